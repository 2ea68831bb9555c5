using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Clouds;

/// <summary>
/// A cloud's points along a Hilbert curve: the order of every inner array, in which neighbours in space are mostly neighbours in
/// memory. The arrays are padded to whole slices with copies of the last point.
/// </summary>
internal sealed class SortedCloud
{
    /// <summary>Points in a chunk of a light pass over the cloud.</summary>
    public const int Grain = 8192;

    /// <summary>Slices in a chunk of a pass that works on neighbourhoods.</summary>
    public const int SliceGrain = 128;

    private readonly Workers _workers;
    private readonly HilbertSort _sort;
    private readonly Walls _walls;
    private PointCloud? _cloud;
    private double[] _x = [], _y = [], _z = [], _h = [];
    private int[] _hostIndex = [];
    private bool[] _isBoundary = [], _isHostBoundary = [];
    private bool _allowsDuplicates;

    public SortedCloud(Workers workers)
    {
        (_workers, _sort) = (workers, new HilbertSort(workers));
        (Tree, _walls) = (new PointTree(this), new Walls(this));
    }

    public PointCloud Cloud => _cloud ?? throw new InvalidOperationException("No cloud is loaded.");

    public Domain? Domain => Cloud.Domain;

    public int Count { get; private set; }

    public int PaddedCount => SlicedRows.Padded(Count);

    public int SliceCount => PaddedCount / SlicedRows.Height;

    public int Dimension { get; private set; }

    public double[] X => _x;

    public double[] Y => _y;

    /// <summary>Empty in two dimensions.</summary>
    public double[] Z => _z;

    /// <summary>The interaction radii.</summary>
    public double[] H => _h;

    public int[] HostIndex => _hostIndex;

    public bool[] IsBoundary => _isBoundary;

    public PointTree Tree { get; }

    public Point this[int i]
    {
        [MethodImpl(Simd.Inline)]
        get => new(_x[i], _y[i], Dimension == 3 ? _z[i] : 0);
    }

    public Point Normal(int i) => Cloud.Normal(_hostIndex[i]);

    /// <summary>The number by which fields know a point.</summary>
    [MethodImpl(Simd.Inline)]
    public int FieldIndex(int i) => Cloud.FieldIndex(_hostIndex[i]);

    [MethodImpl(Simd.Inline)]
    public Site SiteAt(int i) => new(this[i], FieldIndex(i));

    public string Describe(int i) => Cloud.Describe(_hostIndex[i]);

    /// <summary>False if no two points in the box can have a slit or a gap between them.</summary>
    public bool HasWallsNear(Bounds box) => _walls.AnyNear(box);

    /// <summary>A box that holds all that is connected to a point. Null stands for the whole cloud.</summary>
    public Bounds? BodyAround(int i) => Domain?.BodyAround(this[i], 2 * Cloud.BoundaryTolerance(_hostIndex[i]));

    /// <summary>False if no facet of the domain lies within a distance of a slice's points.</summary>
    [MethodImpl(Simd.Hot)]
    public bool MayHaveWallWithin(int slice, double distance) => Domain?.AnyFacetNear(Tree.SliceBounds(slice).Inflated(distance)) != false;

    /// <summary>False if the slice's points are all more than <c>h/2</c> inside the domain, so that their cells touch no wall.</summary>
    [MethodImpl(Simd.Inline)]
    public bool MayTouchWall(int slice) => MayHaveWallWithin(slice, 0.5 * Tree.Node(0, slice).Radius);

    /// <summary>Whether a slit or a gap lies between two points.</summary>
    public bool Separates(int i, int j) => _walls.Separate(this[i], j);

    /// <summary>Whether a slit or a gap lies between a position and a point.</summary>
    public bool Separates(Point position, int j) => _walls.Separate(position, j);

    /// <summary>Sorts a cloud into the buffers of the last one. As a rule it refuses a cloud that holds a point twice.</summary>
    public void Load(PointCloud cloud, bool allowsDuplicates = false)
    {
        (_cloud, Count, Dimension, _allowsDuplicates) = (cloud, cloud.Count, cloud.Dimension, allowsDuplicates);
        Buffers.Reserve(ref _x, PaddedCount);
        Buffers.Reserve(ref _y, PaddedCount);
        _z = Dimension == 3 ? Buffers.Reserve(ref _z, PaddedCount) : [];
        Buffers.Reserve(ref _h, PaddedCount);
        Buffers.Reserve(ref _hostIndex, PaddedCount);
        Buffers.Reserve(ref _isBoundary, PaddedCount);
        Buffers.Reserve(ref _isHostBoundary, Count).AsSpan().Clear();
        foreach (int point in cloud.BoundaryPoints)
            _isHostBoundary[point] = true;

        _sort.Sort(cloud, _hostIndex, _x, _y);
        _hostIndex.AsSpan(Count..PaddedCount).Fill(_hostIndex[Count - 1]);
        _workers.For(PaddedCount, Grain, CopyPoints);
        Tree.Build(_workers);
        _walls.Reset();
    }

    /// <summary>Brings values from the host's order into this one, padding included.</summary>
    public void FromHostOrder<T>(ReadOnlySpan<T> host, T[] sorted) =>
        _workers.For(PaddedCount, Grain, new Reordering<T>(host, sorted, _hostIndex), [MethodImpl(Simd.Hot)] static (s, chunk) =>
        {
            for (int i = chunk.Start; i < chunk.End; i++)
                s.Target[i] = s.Source[s.HostIndex[i]];
        });

    public void ToHostOrder<T>(T[] sorted, Span<T> host) =>
        _workers.For(Count, Grain, new Reordering<T>(sorted, host, _hostIndex), [MethodImpl(Simd.Hot)] static (s, chunk) =>
        {
            for (int i = chunk.Start; i < chunk.End; i++)
                s.Target[s.HostIndex[i]] = s.Source[i];
        });

    [MethodImpl(Simd.Hot)]
    private void CopyPoints(Chunk chunk)
    {
        PointCloud cloud = Cloud;
        Point previous = chunk.Start > 0 ? cloud[_hostIndex[chunk.Start - 1]] : new Point(double.NaN, 0);
        for (int i = chunk.Start; i < chunk.End; i++)
        {
            int host = _hostIndex[i];
            Point point = cloud[host];
            if (point.X == previous.X && point.Y == previous.Y && point.Z == previous.Z && i < Count && !_allowsDuplicates)
                throw Duplicate(_hostIndex[i - 1], host);
            (_x[i], _y[i], _h[i], _isBoundary[i], previous) =
                (point.X, point.Y, cloud.InteractionRadius(host), _isHostBoundary[host], point);
            if (Dimension == 3)
                _z[i] = point.Z;
        }
    }

    private InvalidInputException Duplicate(int first, int second) =>
        new($"{Cloud.Describe(first)} and {Cloud.Describe(second)} are the same point; remove one of them, or set method.carry_on");

    private readonly ref struct Reordering<T>(ReadOnlySpan<T> source, Span<T> target, int[] hostIndex)
    {
        public readonly ReadOnlySpan<T> Source = source;
        public readonly Span<T> Target = target;
        public readonly int[] HostIndex = hostIndex;
    }
}
