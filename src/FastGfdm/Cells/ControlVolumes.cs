using System.Runtime.CompilerServices;
using FastGfdm.Cells.Cutting;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Cells;

/// <summary>
/// The control volumes of a cloud, one for each point: all that terms, schemes and results know of cells. They are built on demand,
/// and only for the points that this process owns. Those of a cut cloud come with it.
/// </summary>
internal sealed class ControlVolumes(SortedCloud cloud, Workers workers, Partition partition, ITriangulator? triangulator = null)
{
    /// <summary>The wall faces cover the domain's boundary if they lack no more than this share of it, which is rounding.</summary>
    private const double UncoveredShare = 1e-9;

    private readonly VoronoiCells _voronoi = new(cloud, workers, triangulator) { OwnedCount = partition.OwnedCount };
    private int[] _materials = [];
    private bool _hasMaterials;

    public SortedCloud Cloud => cloud;

    public Workers Workers => workers;

    public Partition Partition => partition;

    /// <summary>
    /// For each neighbour of a built volume, the face's area over the distance between the two points. Building more volumes may move
    /// the entries of those that exist.
    /// </summary>
    public SlicedRows Faces => Cut?.Faces ?? _voronoi.Faces;

    /// <summary>The measure of each built volume; undefined for the others, and zero in the padding.</summary>
    public double[] Volumes => Cut?.Volumes ?? _voronoi.Volumes;

    /// <summary>The pieces of the domain's boundary that belong to built volumes, sorted by point.</summary>
    public ReadOnlySpan<BoundaryFace> WallFaces => Cut is null ? _voronoi.BoundaryFaces : Cut.WallFaces;

    /// <summary>The pieces and their faces, if the cloud is cut. <see cref="Faces"/> has entries of zero for those faces.</summary>
    public CutVolumes? Cut { get; private set; }

    /// <inheritdoc cref="VoronoiCells.KeepsLoosePoints"/>
    public bool KeepsLoosePoints { get => _voronoi.KeepsLoosePoints; set => _voronoi.KeepsLoosePoints = value; }

    /// <summary>Whether a point has a volume of its own size, because the boundary of its bare cloud gives it none.</summary>
    public bool IsLoose(int point) => Cut is null && _voronoi.Loose?[point] == true;

    /// <summary>Gives the number of the material at a site.</summary>
    public Func<Site, int> MaterialAt { get; init; } = _ => 0;

    /// <summary>The same bits for either order of the two, and no overflow.</summary>
    [MethodImpl(Simd.Inline)]
    public static double HarmonicMean(double a, double b)
    {
        double low = double.MinNative(a, b);
        double high = double.MaxNative(a, b);
        return low * (2 * high / (low + high));
    }

    /// <summary>The two-point weight of the face at a position in a row of <see cref="Faces"/>, for a value of η in each volume.</summary>
    [MethodImpl(Simd.Inline)]
    public double FaceWeight(int row, int position, double[] diffusivity) =>
        Faces.Values[position] * HarmonicMean(diffusivity[row], diffusivity[Faces.Columns[position]]);

    /// <summary>
    /// The material of each volume, ghosts included: 0 for the background, else its place in the problem's list, from 1. The first call
    /// for a cloud runs a loop of the workers, so it must not come from within one.
    /// </summary>
    public int[] Materials()
    {
        if (_hasMaterials)
            return _materials;
        Buffers.Reserve(ref _materials, cloud.PaddedCount);
        workers.For(cloud.PaddedCount, SortedCloud.Grain, chunk =>
        {
            for (int i = chunk.Start; i < chunk.End; i++)
                _materials[i] = MaterialAt(cloud.SiteAt(i));
        });
        _hasMaterials = true;
        return _materials;
    }

    /// <summary>Forgets all volumes. Call it whenever the cloud has been loaded.</summary>
    public void Reset()
    {
        Cut = cloud.Cloud.Cells is CutTable table ? new CutVolumes(table, cloud, workers) : null;
        if (Cut is null)
            _voronoi.Reset();
        _hasMaterials = false;
    }

    /// <summary>Builds the wanted volumes that are missing. Others may come with them.</summary>
    public void Ensure(bool[] wanted)
    {
        if (Cut is null)
            _voronoi.Ensure(wanted);
    }

    public void EnsureAll()
    {
        if (Cut is null)
            _voronoi.EnsureAll();
    }

    /// <summary>Builds every volume that touches the boundary.</summary>
    public void EnsureAlongWalls()
    {
        if (Cut is not null)
            return;
        bool[] wanted = new bool[cloud.PaddedCount];
        cloud.IsBoundary.AsSpan(0, cloud.Count).CopyTo(wanted);
        Ensure(wanted);
        if (cloud.Domain is not Domain domain || WallFacesCover(domain))
            return;

        // Where boundary points are sparse, the volumes of inner points reach the boundary too.
        for (int slice = 0; slice < cloud.SliceCount; slice++)
        {
            if (cloud.MayTouchWall(slice))
                wanted.AsSpan(slice * SlicedRows.Height, SlicedRows.Height).Fill(true);
        }
        Ensure(wanted);
    }

    private bool WallFacesCover(Domain domain)
    {
        double whole = 0;
        foreach (ref readonly var facet in domain.Facets)
            whole += facet.Measure;
        double covered = 0;
        foreach (ref readonly BoundaryFace face in WallFaces)
            covered += face.Area;
        return covered > (1 - UncoveredShare) * whole;
    }
}
