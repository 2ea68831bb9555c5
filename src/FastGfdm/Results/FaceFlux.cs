using FastGfdm.Cells;
using FastGfdm.Cells.Cutting;
using FastGfdm.Geometry;

namespace FastGfdm.Results;

/// <summary>
/// The flux <c>−η∇u</c> in a whole cell, as the least-squares fit to what passes its own faces. The flux across an interface is the
/// same on both sides, so this is right in a layer of any thickness.
/// </summary>
internal static class FaceFlux
{
    /// <summary>A direction in which the faces tell less than this share of the most has no flux.</summary>
    private const double LeastInformation = 1e-10;

    /// <summary>The cell must be built. Each face counts by the volume between it and the point.</summary>
    public static Point In(int cell, ControlVolumes cells, PointValues values)
    {
        (SymmetricTensor matrix, Point moments) = (default, default);
        void Add(Point normal, double volume, double outflow)
        {
            matrix += volume * SymmetricTensor.Outer(normal);
            moments += volume * outflow * normal;
        }

        foreach (int position in cells.Faces.Row(cell))
        {
            int neighbour = cells.Faces.Columns[position];
            Point step = cells.Cloud[neighbour] - cells.Cloud[cell];
            double diffusivity = ControlVolumes.HarmonicMean(values.Diffusivity[cell], values.Diffusivity[neighbour]);
            double volume = 0.5 * cells.Faces.Values[position] * step.LengthSquared;
            Add(step.Normalized(), volume, diffusivity * values.Drop(cell, neighbour) / step.Length);
        }
        foreach (int side in cells.Cut is null ? [] : cells.Cut.Sides(cell))
        {
            CutFace face = cells.Cut!.SeenFrom(side);
            if (!values.Pieces.TryGetValue(face.Front.Node, out PieceField piece))
                continue;
            double slope = Point.Dot(piece.Field.GradientAt(face.Front.Step), face.Normal);
            Add(face.Normal, face.Area * face.Back.Depth, -values.Diffusivity[face.Front.Node] * slope);
        }
        return matrix.PseudoInverse(LeastInformation) * moments;
    }
}
