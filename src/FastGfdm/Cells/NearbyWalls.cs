using System.Runtime.InteropServices;

namespace FastGfdm.Cells;

/// <summary>A facet of the domain, measured from a cell's point. In 2D, C is B.</summary>
internal readonly record struct Wall(int Facet, Point A, Point B, Point C, Plane Plane)
{
    /// <summary>Whether a segment passes through it.</summary>
    public bool IsCrossedBy(Point from, Point to, int dimension)
    {
        if (Plane.Height(from) > 0 == Plane.Height(to) > 0)
            return false;
        Point along = to - from, a = A - from, b = B - from, c = C - from;
        if (dimension == 2)
            return Point.Cross(along, a).Z > 0 != Point.Cross(along, b).Z > 0;
        bool turn = Turns(a, b);
        return turn == Turns(b, c) && turn == Turns(c, a);

        bool Turns(Point p, Point q) => Point.Dot(along, Point.Cross(p, q - p)) > 0;
    }
}

/// <summary>The facets of a domain that come within a radius of a point.</summary>
internal sealed class NearbyWalls(Domain domain)
{
    /// <summary>Testing more walls than this for convexity, pair by pair, would cost more than it can save.</summary>
    private const int MostConvexWalls = 48;

    private readonly List<int> _facets = [];
    private readonly List<Wall> _walls = [];

    public Point Centre { get; private set; }

    public ReadOnlySpan<Wall> Walls => CollectionsMarshal.AsSpan(_walls);

    public void Find(Point centre, double radius)
    {
        Centre = centre;
        _walls.Clear();
        domain.FacetsNear(new Bounds(centre, centre).Inflated(radius), _facets);
        foreach (int index in _facets)
        {
            ref readonly var facet = ref domain.Facets[index];
            var plane = new Plane(facet.Normal, Point.Dot(facet.Normal, facet.A - centre), Plane.Wall);
            if (Math.Abs(plane.Offset) <= radius && (facet.Closest(centre) - centre).LengthSquared <= radius * radius)
                _walls.Add(new Wall(index, facet.A - centre, facet.B - centre, facet.C - centre, plane));
        }
    }

    /// <summary>Whether the domain within the radius is known to be just what the walls' planes leave.</summary>
    public bool AreConvex(double tolerance)
    {
        if (_walls.Count > MostConvexWalls)
            return false;
        foreach (ref readonly Wall wall in Walls)
        {
            foreach (ref readonly Wall other in Walls)
            {
                double a = wall.Plane.Height(other.A), b = wall.Plane.Height(other.B), c = wall.Plane.Height(other.C);
                if (a > tolerance || b > tolerance || c > tolerance)
                    return false;

                // The two sides of a crack lie in one plane.
                if (a + b + c >= -3 * tolerance && Point.Dot(wall.Plane.Normal, other.Plane.Normal) < 0)
                    return false;
            }
        }
        return true;
    }
}
