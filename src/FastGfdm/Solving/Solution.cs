using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Results;
using FastGfdm.Schemes;

namespace FastGfdm;

/// <summary>How far a solution is from a known one.</summary>
/// <param name="RelativeL2">
/// The paper's error: the L2 norm of the difference over that of the known solution, weighted by cell volumes.
/// </param>
/// <param name="Max">The largest absolute difference at a point.</param>
public readonly record struct SolutionError(double RelativeL2, double Max)
{
    internal static SolutionError Of((double Error, double Size, double Max) norms) =>
        new(norms.Size > 0 ? norms.Error / norms.Size : norms.Error > 0 ? double.PositiveInfinity : norms.Error, norms.Max);
}

/// <summary>The result of a solve, in the host's order of points. It never changes, and threads may share it.</summary>
public sealed class Solution
{
    private readonly PointValues _values;
    private readonly RowKind[] _kinds;
    private readonly Lazy<SolutionSampler> _sampler;

    /// <summary>Copies arrays in sorted order.</summary>
    internal Solution(ControlVolumes cells, PointValues values, Field? diffusivity, RowKind[] kinds, SolveReport report)
    {
        SortedCloud sorted = cells.Cloud;
        Cloud = sorted.Cloud;
        Report = report;
        _values = values.ToHostOrder(sorted);
        _kinds = Buffers.Allocate<RowKind>(sorted.Count);
        sorted.ToHostOrder(kinds, _kinds);

        int owned = cells.Partition.OwnedCount;
        bool keepsLoosePoints = cells.KeepsLoosePoints;
        _sampler = new(() =>
            new SolutionSampler(Cloud, _values, diffusivity, owned, new Workers(report.Threads)) { KeepsLoosePoints = keepsLoosePoints });
    }

    /// <summary>The points.</summary>
    public PointCloud Cloud { get; }

    /// <summary>The value of <c>u</c> at each point.</summary>
    public ReadOnlySpan<double> U => _values.U;

    /// <summary>The value of η at each point.</summary>
    public ReadOnlySpan<double> Diffusivity => _values.Diffusivity;

    /// <summary>How the solve went.</summary>
    public SolveReport Report { get; private set; }

    /// <summary>With <see cref="SolverOptions.CarryOn"/>, the numbers of the flawed points, ascending.</summary>
    public IReadOnlyList<int> FlawedPoints { get; internal init; } = [];

    /// <summary>The time of a result of a <see cref="TransientSolver"/>; null for a steady one.</summary>
    public double? Time => Instant?.Time;

    /// <summary>The steps that led to it; 0 for a steady one.</summary>
    public int Steps => Instant?.Steps ?? 0;

    /// <summary>The liquid share of each point, from 0 to 1; empty if nothing can melt.</summary>
    public ReadOnlySpan<double> Liquid => Instant?.Liquid;

    /// <summary>The molten volume, or in 2D the area.</summary>
    public double Melted => Instant?.Melted ?? 0;

    internal Instant? Instant { get; init; }

    /// <summary>The unknown of a point's cell, from which a run goes on. In a piece it differs from <c>u</c> at the point.</summary>
    internal double CellValue(int index) => _values.Pieces.TryGetValue(index, out PieceField piece) ? piece.Field.Value : U[index];

    /// <summary>What the user should know about this result, as sentences.</summary>
    public IReadOnlyList<string> Notes { get; internal set; } = [];

    /// <summary><c>∫ η ∂u/∂n</c> over each named boundary, positive into the domain.</summary>
    public IReadOnlyDictionary<string, double> Flows { get; internal init; } = new Dictionary<string, double>();

    /// <summary>The least value of <c>u</c>: at the points, on walls and interfaces, and within thin layers.</summary>
    public double Min { get; internal init; }

    /// <summary>The greatest value of <c>u</c>: at the points, on walls and interfaces, and within thin layers.</summary>
    public double Max { get; internal init; }

    /// <summary><c>∫ f</c> over the domain.</summary>
    public double Power { get; internal init; }

    /// <summary>
    /// What the sources, the reaction and the flows through all boundaries leave over, relative to the largest of them. It is NaN for
    /// least-squares rows on more than 100,000 points, unless the problem has a material or a named boundary.
    /// </summary>
    public double Imbalance { get; internal init; }

    /// <summary>
    /// The materials by name, in the problem's order. One without a name is "material 1" and so on, and the part of the domain that is
    /// in none comes first, as "background". Materials of one name count as one.
    /// </summary>
    public IReadOnlyDictionary<string, MaterialResult> Materials { get; internal init; } = new Dictionary<string, MaterialResult>();

    /// <summary>The named boundaries, as in <see cref="Flows"/>.</summary>
    public IReadOnlyDictionary<string, BoundaryResult> Boundaries { get; internal init; } = new Dictionary<string, BoundaryResult>();

    /// <summary>How far these results may be from the true ones; null unless that was asked for.</summary>
    /// <seealso cref="DiffusionProblem.SolveWithError(PointCloud, IReadOnlyList{Point}?, SolverOptions?, CancellationToken)"/>
    public DiscretizationError? Error { get; internal set; }

    /// <summary>Whether the <see cref="CloudOptions.Accuracy"/> was reached; null if none was asked for.</summary>
    public bool? AccuracyMet { get; internal set; }

    /// <summary>The clouds that were tried on the way to that accuracy.</summary>
    public IReadOnlyList<RefinementRound> Refinements { get; internal set; } = [];

    /// <summary>Why the accuracy was not met, and what was reached. It is also one of the notes.</summary>
    internal string? Shortfall { get; set; }

    /// <summary>Those of the report, to which later stages and earlier rounds add.</summary>
    internal StageTimes Times { get => Report.Times; set => Report = Report with { Times = value }; }

    /// <summary>What the terms produce within the domain.</summary>
    internal Production? Production { get; init; }

    internal SolutionSampler Sampler => _sampler.Value;

    /// <summary>The material of a point: its place in the problem's list, counted from 1, or 0 for the background.</summary>
    /// <param name="index">The point's number.</param>
    public int MaterialNumber(int index)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)Cloud.Count, nameof(index));
        return _values.Materials?[index] ?? 0;
    }

    /// <summary>Whether a point has the conservative row.</summary>
    /// <param name="index">The point's number.</param>
    public bool IsConservative(int index) => _kinds[index] == RowKind.Conservative;

    /// <summary>The value of <c>u</c> at any position, from that position's own material.</summary>
    /// <param name="position">A position in the domain or on its boundary.</param>
    /// <exception cref="InvalidInputException">The position lies outside.</exception>
    public double Probe(Point position) => Cloud.Covers(position)
        ? _sampler.Value.Probe(position)
        : throw new InvalidInputException($"the probe at {position} lies outside the domain");

    /// <summary>The values of <c>u</c> along a line. Where it leaves the domain, as across a hole, they are NaN.</summary>
    /// <param name="line">Its ends lie in the domain or on its boundary.</param>
    /// <exception cref="InvalidInputException">An end lies outside.</exception>
    public double[] ProbeAlong(ProbeLine line)
    {
        ArgumentNullException.ThrowIfNull(line);
        return line.Sample(Probe, Cloud.Covers);
    }

    /// <summary>Computes the flux <c>−η∇u</c> at each point, from its own material.</summary>
    public Point[] Flux() => _sampler.Value.Flux();

    /// <summary>The volume, or in 2D the area, of each point's cell or piece. The first call builds all cells.</summary>
    public ReadOnlySpan<double> CellVolumes() => _sampler.Value.CellVolumes();

    /// <summary>Compares <c>u</c> with a known solution at the points.</summary>
    /// <param name="exact">The known solution.</param>
    /// <exception cref="InvalidInputException">The known solution is not finite at some point.</exception>
    public SolutionError ErrorAgainst(Field exact) => SolutionError.Of(ErrorNorms(exact));

    /// <summary>The L2 norms of the error and of the known solution, and the largest error.</summary>
    internal (double Error, double Size, double Max) ErrorNorms(Field exact)
    {
        ArgumentNullException.ThrowIfNull(exact);
        return _sampler.Value.ErrorNorms(Time is double time && Law.Behind(exact) is { OfState: false } law
            ? site => law.Value(site, 0, time)
            : exact);
    }
}
