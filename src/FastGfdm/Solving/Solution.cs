using FastGfdm.Cells;
using FastGfdm.Cells.Cutting;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Results;
using FastGfdm.Schemes;
using FastGfdm.Terms;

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
    private readonly double[] _u, _diffusivity;
    private readonly RowKind[] _kinds;
    private readonly Lazy<SolutionSampler> _sampler;

    /// <summary>Copies arrays in sorted order. <paramref name="low"/> holds further digits of <c>u</c>, if any are known.</summary>
    internal Solution(ControlVolumes cells, double[] u, double[]? low, Coefficient diffusivity, RowKind[] kinds, SolveReport report,
        PieceFields fields)
    {
        SortedCloud sorted = cells.Cloud;
        Cloud = sorted.Cloud;
        Report = report;
        _u = InHostOrder(sorted, u);
        Dictionary<int, LocalField> pieces = [];
        foreach (PieceShape piece in cells.Cut?.Pieces ?? [])
        {
            int point = sorted.HostIndex[piece.Node];
            pieces[point] = fields.Of(piece, u[piece.Node]);
            _u[point] = pieces[point].At(piece.PointOffset);
        }
        _diffusivity = InHostOrder(sorted, diffusivity.Values);
        _kinds = InHostOrder(sorted, kinds);

        double[]? hostLow = low is null ? null : InHostOrder(sorted, low);
        Field? field = diffusivity.Field;
        int owned = cells.Partition.OwnedCount;
        _sampler = new(() => new SolutionSampler(Cloud, _u, hostLow, _diffusivity, field, owned, new Workers(report.Threads), pieces));
    }

    /// <summary>The points.</summary>
    public PointCloud Cloud { get; }

    /// <summary>The value of <c>u</c> at each point.</summary>
    public ReadOnlySpan<double> U => _u;

    /// <summary>The value of η at each point.</summary>
    public ReadOnlySpan<double> Diffusivity => _diffusivity;

    /// <summary>How the solve went.</summary>
    public SolveReport Report { get; }

    /// <summary>What the user should know about this result, as sentences.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    /// <summary><c>∫ η ∂u/∂n</c> over each named boundary, positive into the domain.</summary>
    public IReadOnlyDictionary<string, double> Flows { get; internal init; } = new Dictionary<string, double>();

    /// <summary>What the terms produce within the domain. It is measured with the flows, so only if a boundary has a name.</summary>
    internal Production? Production { get; init; }

    /// <summary>Whether a point has the conservative row.</summary>
    /// <param name="index">The point's number.</param>
    public bool IsConservative(int index) => _kinds[index] == RowKind.Conservative;

    /// <summary>The value of <c>u</c> at any position, from points on that position's side of any jump.</summary>
    /// <param name="position">A position in the domain or on its boundary.</param>
    /// <exception cref="InvalidInputException">The position lies outside.</exception>
    public double Probe(Point position) => Cloud.Covers(position)
        ? _sampler.Value.Probe(position)
        : throw new InvalidInputException($"the probe at {position} lies outside the domain");

    /// <summary>Computes the flux <c>−η∇u</c> at each point, from points on its side of any jump.</summary>
    public Point[] Flux() => _sampler.Value.Flux();

    /// <summary>The volume, or in 2D the area, of each point's Voronoi cell. The first call builds all cells.</summary>
    public ReadOnlySpan<double> CellVolumes() => _sampler.Value.CellVolumes();

    /// <summary>Compares <c>u</c> with a known solution at the points.</summary>
    /// <param name="exact">The known solution.</param>
    /// <exception cref="InvalidInputException">The known solution is not finite at some point.</exception>
    public SolutionError ErrorAgainst(Field exact) => SolutionError.Of(ErrorNorms(exact));

    /// <summary>The L2 norms of the error and of the known solution, and the largest error.</summary>
    internal (double Error, double Size, double Max) ErrorNorms(Field exact)
    {
        ArgumentNullException.ThrowIfNull(exact);
        return _sampler.Value.ErrorNorms(exact);
    }

    private static T[] InHostOrder<T>(SortedCloud cloud, T[] sorted)
        where T : unmanaged
    {
        T[] host = Buffers.Allocate<T>(cloud.Count);
        cloud.ToHostOrder(sorted, host);
        return host;
    }
}
