using System.Runtime.InteropServices;
using FastGfdm.Geometry;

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

/// <summary>The facets of a domain near a point.</summary>
internal sealed class NearbyWalls(Domain domain)
{
    /// <summary>Testing more facets than this for convexity, pair by pair, would cost more than it can save.</summary>
    private const int MostConvexFacets = 64;

    private readonly List<int> _facets = [];
    private readonly List<Wall> _walls = [];
    private bool _areAllListed;

    public ReadOnlySpan<Wall> Walls => CollectionsMarshal.AsSpan(_walls);

    /// <summary>Finds those that may meet a box, which is measured from the centre.</summary>
    public void Find(Point centre, Bounds box)
    {
        _walls.Clear();
        _areAllListed = true;
        domain.FacetsNear(new Bounds(centre + box.Min, centre + box.Max), _facets);
        foreach (int facet in _facets)
            Add(facet, centre);
    }

    /// <summary>Finds those within a radius, if the domain there is just what their planes leave.</summary>
    public bool TryFindConvex(Point centre, double radius, double tolerance)
    {
        _walls.Clear();
        _areAllListed = domain.TryFacetsNear(new Bounds(centre, centre).Inflated(radius), MostConvexFacets, _facets);
        if (!_areAllListed)
            return false;
        foreach (int facet in _facets)
        {
            if (domain.Facets[facet].DistanceSquared(centre) <= radius * radius)
                Add(facet, centre);
        }
        return AreConvex(tolerance);
    }

    /// <summary>False if the normals of the facets last looked at are too alike for any two to face each other.</summary>
    public bool MayFaceEachOther()
    {
        if (!_areAllListed)
            return true;

        // Of two normals more than a right angle apart, one is more than half that from any third.
        foreach (int facet in _facets)
        {
            if (Point.Dot(domain.Facets[facet].Normal, domain.Facets[_facets[0]].Normal) < Math.Sqrt(0.5))
                return true;
        }
        return false;
    }

    private void Add(int index, Point centre)
    {
        ref readonly Facet facet = ref domain.Facets[index];
        var plane = new Plane(facet.Normal, -facet.Height(centre), Plane.Wall);
        _walls.Add(new Wall(index, facet.A - centre, facet.B - centre, facet.C - centre, plane));
    }

    private bool AreConvex(double tolerance)
    {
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
