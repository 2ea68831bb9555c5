namespace FastGfdm.Cells.Cutting;

/// <summary>
/// A flow that leaves a thin wire spreads out as it goes, so the piece round it resists as the logarithm of its depth, and not as the
/// depth itself. Each such piece is taken to be a wedge whose cross-section grows linearly from the wire's surface.
/// </summary>
internal static class Spreading
{
    /// <summary>
    /// A prism has a volume of twice its face times its centroid's depth. One up to this many times that is left as it is.
    /// </summary>
    private const double PrismLike = 1.25;

    /// <summary>A wedge from radius R, with its centroid at a depth b, has that ratio at about <c>1 + 9b/16R</c>.</summary>
    private const double DepthPerRatio = 16.0 / 9;

    public static void Apply(CutCell cell, int dimension)
    {
        double[] interfaces = new double[cell.Pieces.Count];
        foreach (InnerFace face in cell.Faces.Where(face => face.IsInterface))
        {
            interfaces[face.Back] += face.Face.Area;
            interfaces[face.Front] += face.Face.Area;
        }
        foreach (InnerFace face in cell.Faces.Where(face => face.IsInterface))
        {
            face.Resisting = (
                Share(cell, face.Back, face.Front, face.Face, -face.Face.Normal, interfaces[face.Back], dimension),
                Share(cell, face.Front, face.Back, face.Face, face.Face.Normal, interfaces[face.Front], dimension));
        }
    }

    private static double Share(CutCell cell, int outer, int inner, FaceSum face, Point outwards, double area, int dimension)
    {
        CellPiece piece = cell.Pieces[outer];
        double depth = Point.Dot(outwards, piece.Centre - face.Centroid);
        double ratio = piece.Volume / (2 * depth * area);

        // The corner of a large body has a small face too, but there the flow need not spread.
        bool isThin = !cell.Pieces[inner].Region.Holds(cell.Origin + face.Centroid - depth * outwards);
        if (!(depth > 0 && ratio > PrismLike && isThin))
            return 1;

        // From a grain the flow spreads both ways, and still meets the resistance of about its radius.
        double radii = DepthPerRatio * (ratio - PrismLike);
        double radius = dimension == 2 ? 0 : Math.Min(Math.Sqrt(area), Math.Abs(4 * face.Depth(cell.Pieces[inner].Centre)));
        return Math.Clamp(radius / depth, double.LogP1(radii) / radii, 1);
    }
}
