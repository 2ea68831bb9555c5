using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Terms;

namespace FastGfdm.Schemes;

/// <summary>
/// Estimates how far a conservative row's right-hand side may be from the true integral of the source and the inflow, from how much
/// those vary between neighbouring cells. Summed over a body it is O(h²) for smooth data and O(h) for data that jump.
/// </summary>
internal sealed class QuadratureError(ControlVolumes cells, TermList terms, WallLinks links)
{
    /// <summary>Normals that differ by more than 18° meet at a corner.</summary>
    private const double SameWallCosine = 0.95;

    private readonly SortedCloud _cloud = cells.Cloud;
    private double[] _source = [], _inflow = [], _area = [];

    public void Prepare()
    {
        Buffers.Reserve(ref _source, _cloud.PaddedCount);
        cells.Workers.For(_cloud.PaddedCount, SortedCloud.Grain, (terms, Source: _source), static (s, chunk) =>
            s.terms.WriteSources(chunk, s.Source.AsSpan(chunk.Start, chunk.Length)));

        Buffers.Reserve(ref _inflow, _cloud.Count).AsSpan().Clear();
        links.AddToRightHandSide(_inflow);

        Buffers.Reserve(ref _area, _cloud.Count).AsSpan().Clear();
        foreach (ref readonly BoundaryFace face in cells.WallFaces)
            _area[face.Point] += face.Area;
    }

    public double At(int point)
    {
        SlicedRows faces = cells.Faces;
        double laplacian = 0, farthest = 0, alongWall = 0;
        foreach (int position in faces.Row(point))
        {
            int j = faces.Columns[position];
            laplacian += faces.Values[position] * (_source[j] - _source[point]);
            farthest = Math.Max(farthest, (_cloud[j] - _cloud[point]).LengthSquared);

            // Each cell integrates wall by wall, so a change of inflow at a corner is no error.
            if (_area[point] > 0 && _area[j] > 0 && Point.Dot(_cloud.Normal(point), _cloud.Normal(j)) > SameWallCosine)
                alongWall += (_inflow[j] / _area[j] - _inflow[point] / _area[point]) * Math.Min(_area[point], _area[j]);
        }
        return (Math.Abs(laplacian) * farthest + Math.Abs(alongWall)) / 4;
    }
}
