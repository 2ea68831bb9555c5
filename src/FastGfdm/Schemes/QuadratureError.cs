using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Schemes;

/// <summary>
/// Estimates how far a conservative row's right-hand side may be from the true integral of the source and the inflow, from how much
/// those vary between neighbouring cells. Summed over a body it is O(h²) for smooth data and O(h) for data that jump.
/// </summary>
internal sealed class QuadratureError(Discretization system)
{
    private double[] _inflow = [], _area = [];

    public void Prepare()
    {
        Buffers.Reserve(ref _inflow, system.Cloud.Count).AsSpan().Clear();
        Buffers.Reserve(ref _area, system.Cloud.Count).AsSpan().Clear();
        foreach (ref readonly BoundaryTerm term in system.Terms.All)
            _inflow[term.Row] += term.Weight * system.Terms.Values[term.Site];
        foreach (ref readonly BoundaryFace face in system.Cells.BoundaryFaces)
            _area[face.Point] += face.Area;
    }

    public double At(int point)
    {
        (SortedCloud cloud, SlicedRows faces, Coefficient source) = (system.Cloud, system.Cells.Faces, system.Coefficients.Source);
        double laplacian = 0, farthest = 0, alongWall = 0;
        foreach (int position in faces.Row(point))
        {
            int j = faces.Columns[position];
            laplacian += faces.Values[position] * (source[j] - source[point]);
            farthest = Math.Max(farthest, (cloud[j] - cloud[point]).LengthSquared);

            // Each cell integrates wall by wall, so a change of inflow at a corner is no error.
            if (_area[point] > 0 && _area[j] > 0 && Point.Dot(cloud.Normal(point), cloud.Normal(j)) > 0.95)
                alongWall += (_inflow[j] / _area[j] - _inflow[point] / _area[point]) * Math.Min(_area[point], _area[j]);
        }
        return (Math.Abs(laplacian) * farthest + Math.Abs(alongWall)) / 4;
    }
}
