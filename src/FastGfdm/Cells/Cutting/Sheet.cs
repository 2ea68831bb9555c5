using FastGfdm.Geometry.Expressions;

namespace FastGfdm.Cells.Cutting;

/// <summary>The part of a facet that lies in a fragment: of the domain's wall, or of a material's shape.</summary>
/// <param name="Shape">The part.</param>
/// <param name="Plane">The facet's plane, with the outward normal.</param>
/// <param name="Facet">The wall's facet, −1 on the wall of a bare cloud, or <see cref="OfMaterial"/>.</param>
/// <param name="Tolerance">A vertex this close to a plane lies on it.</param>
internal sealed record Sheet(Polygon Shape, Plane Plane, int Facet, double Tolerance) : IConvexPart<Sheet>
{
    public const int OfMaterial = -2;

    public bool IsWall => Facet != OfMaterial;

    public Point Centroid => Shape.Centroid;

    public void AddVertices(List<Point> vertices) => vertices.AddRange(Shape.Vertices);

    public Point Project(Point vector) => vector - Point.Dot(vector, Plane.Normal) * Plane.Normal;

    public Polygon? Section(in Plane plane)
    {
        if (Shape.SidesOf(plane, Tolerance) != Sides.Both)
            return null;
        List<Point> crossings = [];
        Shape.AddCrossings(plane, Tolerance, crossings);
        Point first = crossings[0];
        return new Polygon([first, crossings.MaxBy(crossing => (crossing - first).LengthSquared)]);
    }

    public (Sheet Back, Sheet Front)? Split(in Plane plane, Expression? level = null) => Shape.SidesOf(plane, Tolerance) == Sides.Both
        ? (this with { Shape = Shape.Behind(plane, Tolerance) }, this with { Shape = Shape.Behind(plane.Flipped, Tolerance) })
        : null;
}
