using System.Runtime.CompilerServices;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm;

/// <summary>Points with their interaction radii, in the host's order. A cloud never changes, and threads may share it.</summary>
public sealed partial class PointCloud
{
    private readonly double[] _x, _y, _z;
    private readonly Func<int, string>? _describe;

    /// <summary>One radius for all points, or one for each.</summary>
    private double[] _radii = [1];
    private int[] _boundaryPoints = [];
    private Point[] _normals = [];

    /// <summary>In a cut cloud, the point of the uncut one in whose cell each point lies; else empty.</summary>
    private int[] _sites = [];

    /// <summary>How far from the boundary a point on it may be: this share of the largest coordinate, or this share of h.</summary>
    private (double OfCoordinates, double OfRadius) _rounding = (1e-14, 1e-7);

    /// <summary>For each point a tolerance that is less than the usual one, or zero; empty if all are zero.</summary>
    private double[] _tolerances = [];

    private PointCloud(Domain? domain, double[] x, double[] y, double[] z, int count, Func<int, string>? describe, Workers workers)
    {
        (Domain, _x, _y, _z, Count, _describe) = (domain, x, y, z, count, describe);
        Dimension = z.Length > 0 ? 3 : 2;
        var boxes = new Bounds[Workers.ChunkCount(count, SortedCloud.Grain)];
        workers.For(count, SortedCloud.Grain, chunk => boxes[chunk.Index] = Enclose(chunk));
        Bounds = boxes.Aggregate(Bounds.Empty, static (all, box) => all.Union(box));
    }

    /// <summary>The number of points.</summary>
    public int Count { get; }

    /// <summary>2 or 3.</summary>
    public int Dimension { get; }

    /// <summary>The shape that the points fill; null for a bare cloud, whose boundary is known only by its normals.</summary>
    public Domain? Domain { get; }

    /// <summary>The smallest box around the points.</summary>
    public Bounds Bounds { get; private init; }

    /// <summary>The first coordinates.</summary>
    public ReadOnlySpan<double> X => _x.AsSpan(0, Count);

    /// <summary>The second coordinates.</summary>
    public ReadOnlySpan<double> Y => _y.AsSpan(0, Count);

    /// <summary>The third coordinates; empty in two dimensions.</summary>
    public ReadOnlySpan<double> Z => Dimension == 3 ? _z.AsSpan(0, Count) : default;

    /// <summary>The places on an interface that fitting had to leave as they were. Zero for a cloud that is not fitted.</summary>
    public int UnfittedPlaces { get; private init; }

    /// <summary>
    /// Whether its cells are cut by a problem's materials. A cut cell has a point for each piece: the largest piece keeps the number
    /// of the cell's own point, and the others come after all such points.
    /// </summary>
    public bool IsCut => Cells is not null;

    /// <summary>The problem for which the cells were found to need no cutting, if any.</summary>
    internal object? UncutFor { get; set; }

    internal IStoredCells? Cells { get; private init; }

    /// <summary>The numbers of the boundary points, ascending.</summary>
    internal ReadOnlySpan<int> BoundaryPoints => _boundaryPoints;

    /// <summary>Whether the library made the points, which then fill the domain and line its walls.</summary>
    internal bool IsGenerated => _rounding != HostRounding;

    /// <summary>Whether the points were generated and not fitted, nor their cells cut.</summary>
    internal bool IgnoresInterfaces { get; set; }

    internal bool HasUniformRadius => _radii.Length == 1;

    /// <summary>How long the cloud took to make or to check.</summary>
    internal TimeSpan Elapsed { get; set; }

    /// <summary>The position of a point.</summary>
    /// <param name="index">The point's number.</param>
    public Point this[int index]
    {
        [MethodImpl(Simd.Inline)]
        get => new(X[index], _y[index], Dimension == 3 ? _z[index] : 0);
    }

    /// <summary>The radius <c>h</c> of a point's neighbourhood.</summary>
    /// <param name="index">The point's number.</param>
    [MethodImpl(Simd.Inline)]
    public double InteractionRadius(int index) => _radii[HasUniformRadius ? 0 : index];

    /// <summary>Whether a point lies on the boundary.</summary>
    /// <param name="index">The point's number.</param>
    public bool IsBoundary(int index) => Array.BinarySearch(_boundaryPoints, index) >= 0;

    /// <summary>The outward unit normal at a boundary point, averaged at corners and edges; zero at any other point.</summary>
    /// <param name="index">The point's number.</param>
    public Point Normal(int index) => Array.BinarySearch(_boundaryPoints, index) is >= 0 and int at ? _normals[at] : default;

    /// <summary>The number that a point had before the cloud was cut: for a piece, that of the point whose cell it lies in.</summary>
    /// <param name="index">The point's number.</param>
    public int UncutIndex(int index) => IsCut ? _sites[index] : index;

    /// <summary>The <see cref="Site.Index"/> of a point. A host that has its own points cut still keeps its arrays by those.</summary>
    [MethodImpl(Simd.Inline)]
    internal int FieldIndex(int index) => _sites.Length == 0 || IsGenerated ? index : _sites[index];

    /// <summary>Names a point in a message.</summary>
    internal string Describe(int index) =>
        _describe?.Invoke(index) ?? FormattableString.Invariant($"point {index} at {this[index].ToString(Dimension)}");

    /// <summary>How far from the boundary a point may be and still lie on it.</summary>
    [MethodImpl(Simd.Inline)]
    internal double BoundaryTolerance(int index)
    {
        if (OwnTolerance(index) is > 0 and double own)
            return own;

        // A rank finds its boundary points before it knows the box of the whole cloud, but all ranks know the domain's.
        Bounds box = Domain?.Bounds ?? Bounds;
        Point farthest = Point.Max(box.Max, -box.Min);
        double h = InteractionRadius(index), magnitude = Math.Max(farthest.X, Math.Max(farthest.Y, farthest.Z));
        return Math.Min(0.05 * h, Math.Max(_rounding.OfCoordinates * magnitude, _rounding.OfRadius * h));
    }

    /// <summary>Whether a position lies in the body or, up to rounding, on its boundary.</summary>
    internal bool Covers(Point position)
    {
        if (Cells is not null)
            return Cells.Sites.Covers(position);
        if (!position.IsFinite || (Dimension == 2 && position.Z != 0))
            return false;
        if (Domain is not null && Domain.Contains(position))
            return true;
        int rim = _boundaryPoints.Length > 0 ? _boundaryPoints.MinBy(i => (this[i] - position).LengthSquared) : 0;
        if (Domain is not null)
            return (Domain.Nearest(position).Position - position).Length <= Math.Max(BoundaryTolerance(rim), 1e-3 * InteractionRadius(rim));

        int nearest = Enumerable.Range(0, Count).MinBy(i => (this[i] - position).LengthSquared);
        Point offset = position - this[nearest];
        return offset.Length <= InteractionRadius(nearest)
            && Point.Dot(offset, Normal(nearest)) <= 0.2 * offset.Length + BoundaryTolerance(nearest);
    }

    [MethodImpl(Simd.Inline)]
    private double OwnTolerance(int index) => _tolerances.Length > 0 ? _tolerances[index] : 0;

    [MethodImpl(Simd.Hot)]
    private Bounds Enclose(Chunk chunk)
    {
        Bounds box = Bounds.Empty;
        for (int i = chunk.Start; i < chunk.End; i++)
        {
            if (!this[i].IsFinite)
                throw new InvalidInputException($"{Describe(i)}: a coordinate is not a finite number");
            box = box.Union(this[i]);
        }
        return box;
    }
}
