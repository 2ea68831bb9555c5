using FastGfdm.Geometry;

namespace FastGfdm.Cells.Cutting;

/// <summary>How a face lies to the volume on one side of it.</summary>
/// <param name="Node">The volume's point.</param>
/// <param name="Depth">The length of this volume's material that the two-point flux passes through.</param>
/// <param name="Step">From the volume's unknown to the face's centroid.</param>
/// <param name="Bent">The bending tensor times that step.</param>
/// <param name="Volume">The volume; zero for a boundary point's whole cell, whose faces may not tell its gradient.</param>
internal readonly record struct FaceSide(int Node, double Depth, Point Step, Point Bent, double Volume);

/// <summary>
/// A face of a piece. If <c>u</c> is linear on each side with the gradient <c>g</c> along the face, the flux into the back is exactly
/// <c>Area · (u_front − u_back − Along · g) / (Back.Depth / η_back + Front.Depth / η_front)</c>.
/// </summary>
/// <param name="Back">The side that the normal points away from.</param>
/// <param name="Front">The other.</param>
/// <param name="Area">The face's area.</param>
/// <param name="Normal">Its unit normal.</param>
/// <param name="Along">What the two depths leave of the step from the back's unknown to the front's.</param>
/// <param name="IsInterface">Whether the two sides are different regions.</param>
internal readonly record struct CutFace(FaceSide Back, FaceSide Front, double Area, Point Normal, Point Along, bool IsInterface)
{
    /// <summary>A depth is at least this share of its step, which keeps the weight positive and finite.</summary>
    private const double LeastShare = 0.05;

    /// <summary>The same face seen from its front.</summary>
    public CutFace Reversed => new(Front, Back, Area, -Normal, -Along, IsInterface);

    /// <summary>A face across which the flux passes through each material in turn, along the normal.</summary>
    public static CutFace AcrossInterface(FaceSide back, FaceSide front, double area, Point normal, (double Back, double Front) resisting)
    {
        double behind = DepthOf(back.Step, normal);
        double ahead = DepthOf(front.Step, -normal);
        Point along = back.Step - front.Step - (behind + ahead) * normal;
        (back, front) = (back with { Depth = resisting.Back * behind }, front with { Depth = resisting.Front * ahead });
        return new CutFace(back, front, area, normal, along, IsInterface: true);
    }

    /// <summary>
    /// Any other face. Its weight is as if it faced the step between the unknowns. A smaller one would leave a small piece's flux almost
    /// wholly to the deferred part, which then settles slowly or not at all.
    /// </summary>
    public static CutFace Oblique(FaceSide back, FaceSide front, double area, Point normal, bool isInterface)
    {
        Point step = back.Step - front.Step;
        double across = Point.Dot(step, normal);
        double length = step.LengthSquared > 0 ? step.Length : LeastShare * area;
        double share = across > 0 ? Math.Clamp(Point.Dot(back.Step, normal) / across, LeastShare, 1 - LeastShare) : 0.5;
        (back, front) = (back with { Depth = share * length }, front with { Depth = (1 - share) * length });
        return new CutFace(back, front, area, normal, step - length * normal, isInterface);
    }

    /// <summary>
    /// How far an unknown lies behind a face. One that lies in front, as in a pocket that sectors did not resolve, is mirrored.
    /// </summary>
    public static double DepthOf(Point step, Point normal) =>
        Point.Dot(step, normal) is > 0 and double depth ? depth : Math.Max(-Point.Dot(step, normal), LeastShare * step.Length);
}

/// <summary>How a wall face lies to its piece, with the meanings of <see cref="FaceSide"/> and <see cref="CutFace"/>.</summary>
internal readonly record struct PieceWall(double Depth, Point Along, Point Step, Point Bent);

/// <summary>A piece as the solver knows it.</summary>
/// <param name="Node">Its point.</param>
/// <param name="Centroid">The step from its unknown to its centroid.</param>
/// <param name="PointOffset">The step from its unknown to its point.</param>
/// <param name="Bending">The directions in which its source bends <c>u</c>.</param>
internal readonly record struct PieceShape(int Node, Point Centroid, Point PointOffset, SymmetricTensor Bending);
