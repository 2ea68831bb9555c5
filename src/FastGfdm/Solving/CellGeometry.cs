using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Linear;
using FastGfdm.Solving;

namespace FastGfdm;

/// <summary>
/// The measures of a cloud's Voronoi cells, in the host's order of points. In 2D a volume is an area, and an area a length.
/// </summary>
public sealed class CellGeometry
{
    private readonly double[] _volumes, _boundaryAreas;

    internal CellGeometry(SortedCloud cloud, ControlVolumes cells)
    {
        cloud.ToHostOrder(cells.Volumes, _volumes = new double[cloud.Count]);
        _boundaryAreas = new double[cloud.Count];
        foreach (ref readonly BoundaryFace face in cells.WallFaces)
            _boundaryAreas[cloud.HostIndex[face.Point]] += face.Area;

        var builder = new CsrBuilder(cloud, cloud.Count);
        for (int i = 0; i < cloud.Count; i++)
        {
            foreach (int position in cells.Faces.Row(i))
            {
                int j = cells.Faces.Columns[position];
                builder.Add(cloud.HostIndex[i], j, cells.Faces.Values[position] * (cloud[j] - cloud[i]).Length);
            }
        }
        FaceAreas = builder.Build();
    }

    /// <summary>The volume of each cell.</summary>
    public ReadOnlySpan<double> Volumes => _volumes;

    /// <summary>The area of the domain's boundary that belongs to each cell.</summary>
    public ReadOnlySpan<double> BoundaryAreas => _boundaryAreas;

    /// <summary>Entry <c>(i, j)</c> is the area of the face between the cells of points <c>i</c> and <c>j</c>.</summary>
    public CsrMatrix FaceAreas { get; }
}
