using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Cells;

/// <summary>
/// The Voronoi cells of a cloud, cut by its boundary and built on demand. A cell depends on nothing but the cloud: neither on the
/// threads, nor on which cells were asked for before.
/// </summary>
internal sealed class VoronoiCells(SortedCloud cloud, Workers workers, ITriangulator? triangulator = null)
{
    /// <summary>A cell that is not among the <see cref="WideCells"/> needed no site farther away than this many h.</summary>
    public const double UsualReach = 3;

    private const int Height = SlicedRows.Height, SlicesInChunk = 64;

    private readonly DelaunayNeighbours? _delaunay = triangulator is null ? null : new();
    private readonly List<BoundaryFace> _boundaryFaces = [];
    private readonly List<(int Point, double Radius)> _wideCells = [];
    private readonly Lock _listLock = new();
    private PerWorker<SliceCells>? _builders;
    private PointCloud? _buildersCloud;
    private FlatWalls? _flatWalls;
    private byte[] _builtLanes = [];
    private double[] _volumes = [];
    private Strays[] _strays = [];
    private Tangent[] _tangents = [];
    private long[] _sortKeys = [];
    private bool _isPrepared;

    /// <summary>Points whose number in the host's order is this or more are only sites, such as the halo of another process.</summary>
    public int OwnedCount { get; init; } = int.MaxValue;

    /// <summary>Whether a point of a bare cloud that the boundary gives no cell gets one of its own size, in place of a refusal.</summary>
    public bool KeepsLoosePoints { get; set; }

    /// <summary>Marks those points among the built cells; null unless they are kept.</summary>
    public bool[]? Loose { get; private set; }

    /// <summary>The built cells that had to search farther than usual, and how far, sorted by point.</summary>
    public IReadOnlyList<(int Point, double Radius)> WideCells => _wideCells;

    /// <summary>For each neighbour j of a built cell, the weight |Γ_ij| / d_ij.</summary>
    public SlicedRows Faces { get; } = new(hasValues: true);

    /// <summary>The volume of each built cell; undefined for the others, and zero in the padding.</summary>
    public double[] Volumes => _volumes;

    /// <summary>The boundary faces of all built cells, sorted by point.</summary>
    public ReadOnlySpan<BoundaryFace> BoundaryFaces => CollectionsMarshal.AsSpan(_boundaryFaces);

    /// <summary>Forgets all cells. Call it whenever the cloud has been loaded.</summary>
    public void Reset()
    {
        int padded = SlicedRows.Padded(cloud.Count);
        Faces.Reset(cloud.Count, 0);
        Buffers.Reserve(ref _volumes, padded).AsSpan(cloud.Count..padded).Clear();
        Buffers.Reserve(ref _builtLanes, cloud.SliceCount).AsSpan(0, cloud.SliceCount).Clear();
        _boundaryFaces.Clear();
        _wideCells.Clear();
        _isPrepared = false;
    }

    public void EnsureAll() => Build(null);

    /// <summary>Builds the wanted cells that are missing. In 2D the rest of their slices comes with them.</summary>
    public void Ensure(bool[] wanted) => Build(wanted);

    private void Build(bool[]? wanted)
    {
        Prepare();

        // Room that is never written still counts against a limit on the heap, and the hybrid scheme wants few cells.
        if (Faces.Used == 0)
            Faces.Reset(cloud.Count, RoomFor(wanted));
        int known = _boundaryFaces.Count;
        try
        {
            workers.For(cloud.SliceCount, SlicesInChunk, (cells: this, wanted), static (s, chunk) => s.cells.BuildChunk(chunk, s.wanted));
        }
        catch
        {
            // Some threads hold half a chunk.
            _builders = null;
            Reset();
            throw;
        }
        if (_boundaryFaces.Count > known)
            SortBoundaryFaces();
        _wideCells.Sort();
    }

    /// <summary>The widest row of each wanted slice; in 3D twice over, as a slice is written anew when it gains cells.</summary>
    private long RoomFor(bool[]? wanted)
    {
        long slices = 0;
        for (int first = 0; first < cloud.Count; first += Height)
            slices += wanted is null || wanted.AsSpan(first, Math.Min(Height, cloud.Count - first)).Contains(true) ? 1 : 0;
        return slices * Height * (cloud.Dimension == 2 ? 10 : 48);
    }

    private void Prepare()
    {
        if (_isPrepared)
            return;
        _delaunay?.Load(cloud, triangulator!);
        _flatWalls = new FlatWalls(cloud);
        if (KeepsLoosePoints)
            (Loose, _builders) = (new bool[cloud.Count], null);
        if (cloud.Domain is null)
            Buffers.Reserve(ref _tangents, cloud.Count).AsSpan(0, cloud.Count).Clear();
        else
            Buffers.Reserve(ref _strays, cloud.Count).AsSpan(0, cloud.Count).Clear();
        if (_builders is null || _buildersCloud != cloud.Cloud)
            (_builders, _buildersCloud) = (new PerWorker<SliceCells>(workers, CreateBuilder), cloud.Cloud);
        _isPrepared = true;
    }

    private SliceCells CreateBuilder()
    {
        ICellBuilder builder = cloud.Domain is { } domain
            ? new DomainCellBuilder(cloud, domain, workers.SimdWidth, _strays, new Surroundings(cloud, domain, workers.SimdWidth))
            : new BareCellBuilder(cloud, workers.SimdWidth, _tangents, _flatWalls!, Loose);
        return new SliceCells(cloud, builder, _delaunay, _flatWalls!, workers.SimdWidth);
    }

    [MethodImpl(Simd.Hot)]
    private void BuildChunk(Chunk chunk, bool[]? wanted)
    {
        SliceCells builder = _builders![chunk];
        for (int slice = chunk.Start; slice < chunk.End; slice++)
        {
            uint lanes = WantedLanes(slice, wanted) & ~(uint)_builtLanes[slice];
            if (lanes == 0)
                continue;
            builder.Build(slice, lanes, Faces, _volumes);
            _builtLanes[slice] |= (byte)lanes;
        }
        if (builder.Batch.Slices.IsEmpty)
            return;
        Faces.Write(builder.Batch);
        lock (_listLock)
        {
            _boundaryFaces.AddRange(builder.BoundaryFaces);
            _wideCells.AddRange(builder.WideCells);
        }
        builder.BoundaryFaces.Clear();
        builder.WideCells.Clear();
    }

    [MethodImpl(Simd.Inline)]
    private uint WantedLanes(int slice, bool[]? wanted)
    {
        int first = slice * Height, count = Math.Min(Height, cloud.Count - first);
        if (wanted is not null && !wanted.AsSpan(first, count).Contains(true))
            return 0;
        uint owned = 0, asked = 0;
        for (int lane = 0; lane < count; lane++)
        {
            owned |= cloud.HostIndex[first + lane] < OwnedCount ? 1u << lane : 0;
            asked |= wanted is null || wanted[first + lane] ? 1u << lane : 0;
        }
        return cloud.Dimension == 2 ? owned : owned & asked;
    }

    /// <summary>A stable sort: the faces of one point keep the order in which they were built.</summary>
    private void SortBoundaryFaces()
    {
        Span<BoundaryFace> faces = CollectionsMarshal.AsSpan(_boundaryFaces);
        Span<long> keys = Buffers.Reserve(ref _sortKeys, faces.Length).AsSpan(0, faces.Length);
        for (int k = 0; k < faces.Length; k++)
            keys[k] = (long)faces[k].Point << 32 | (uint)k;
        keys.Sort(faces);
    }
}
