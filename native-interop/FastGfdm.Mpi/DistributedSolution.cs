using System.Numerics.Tensors;

namespace FastGfdm.Mpi;

/// <summary>The result of a solve on many ranks. Every method is collective, and every figure is that of the whole cloud.</summary>
public sealed class DistributedSolution
{
    internal DistributedSolution(DistributedCloud cloud, Solution local)
    {
        (Cloud, Local) = (cloud, local);
        Notes = Shared(local.Notes);
        if (local.Error is { } error && Ranks.Count > 1)
            (error.IsSpread, error.Remedy) = (true, "lower h there, or let cloud.accuracy find a cloud in one process");
    }

    /// <summary>The points.</summary>
    public DistributedCloud Cloud { get; }

    /// <summary>The value of <c>u</c> at each of this rank's own points.</summary>
    public ReadOnlySpan<double> U => Local.U[..Cloud.Count];

    /// <inheritdoc cref="Solution.Time"/>
    public double? Time => Local.Time;

    /// <summary>The liquid share of each of this rank's own points; empty if nothing can melt.</summary>
    public ReadOnlySpan<double> Liquid => Local.Liquid.IsEmpty ? [] : Local.Liquid[..Cloud.Count];

    /// <inheritdoc cref="Solution.Melted"/>
    public double Melted => Local.Melted;

    /// <inheritdoc cref="Solution.Min"/>
    public double Min => Local.Min;

    /// <inheritdoc cref="Solution.Max"/>
    public double Max => Local.Max;

    /// <inheritdoc cref="Solution.Power"/>
    public double Power => Local.Power;

    /// <inheritdoc cref="Solution.Imbalance"/>
    public double Imbalance => Local.Imbalance;

    /// <inheritdoc cref="Solution.Materials"/>
    public IReadOnlyDictionary<string, MaterialResult> Materials => Local.Materials;

    /// <inheritdoc cref="Solution.Boundaries"/>
    public IReadOnlyDictionary<string, BoundaryResult> Boundaries => Local.Boundaries;

    /// <summary>How the solve went. The times and the threads are this rank's.</summary>
    public SolveReport Report => Local.Report;

    /// <inheritdoc cref="Solution.Notes"/>
    public IReadOnlyList<string> Notes { get; }

    /// <inheritdoc cref="Solution.Flows"/>
    public IReadOnlyDictionary<string, double> Flows => Local.Flows;

    /// <summary>
    /// The estimated error, after <see cref="DistributedCloud.SolveWithError"/>; else null. Its shares are those of this rank's own points.
    /// </summary>
    public DiscretizationError? Error => Local.Error;

    /// <summary>This rank's points and ghosts.</summary>
    internal Solution Local { get; }

    private Ranks Ranks => Cloud.Ranks;

    /// <summary>The value of <c>u</c> at any position, from the rank that owns the nearest point.</summary>
    /// <param name="position">The same on every rank.</param>
    /// <exception cref="InvalidInputException">The position lies outside.</exception>
    public double Probe(Point position) => Ranks.Together(() => Ranks.Sum(Cloud.IsNearestRank(position) ? Local.Probe(position) : 0));

    /// <inheritdoc cref="Solution.ProbeAlong"/>
    public double[] ProbeAlong(ProbeLine line) => Ranks.Together(() =>
    {
        ArgumentNullException.ThrowIfNull(line);
        return line.Sample(Probe, Cloud.Covers);
    });

    /// <summary>Computes the flux <c>−η∇u</c> at each of this rank's own points.</summary>
    public Point[] Flux() => Ranks.Together(() => Local.Flux()[..Cloud.Count]);

    /// <inheritdoc cref="Solution.ErrorAgainst"/>
    public SolutionError ErrorAgainst(Field exact) => Ranks.Together(() =>
    {
        (double Error, double Size, double Max)[] parts = Ranks.Gather(Local.ErrorNorms(exact));
        return SolutionError.Of(parts.Aggregate((a, b) =>
            (double.Hypot(a.Error, b.Error), double.Hypot(a.Size, b.Size), Math.Max(a.Max, b.Max))));
    });

    /// <summary>The sum of the volumes of all cells.</summary>
    public double Volume() => Ranks.Together(() => Ranks.Sum(TensorPrimitives.Sum(Local.CellVolumes())));

    /// <summary>The volumes of this rank's own cells.</summary>
    internal double[] CellVolumes() => Ranks.Together(() => Local.CellVolumes()[..Cloud.Count].ToArray());

    /// <summary>Values at this rank's own points, followed by the owners' at its ghosts.</summary>
    internal T[] WithGhosts<T>(T[] own)
        where T : unmanaged => [.. own, .. Ranks.Together(() => Cloud.Part.Halo.Exchange(point => own[point]))];

    /// <summary>The notes of the first rank that has the most. Only its owner sees a wide cell; the other notes are common.</summary>
    private string[] Shared(IReadOnlyList<string> own)
    {
        int speaker = Ranks.Gather(own.Count).Index().MaxBy(rank => rank.Item).Index;
        char[] text = Ranks.Rank == speaker ? [.. string.Join('\0', own)] : [];
        char[] received = Ranks.Swap<char>([.. Enumerable.Repeat(text, Ranks.Count)])[speaker];
        return new string(received).Split('\0', StringSplitOptions.RemoveEmptyEntries);
    }
}
