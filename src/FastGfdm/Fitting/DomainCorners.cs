using FastGfdm.Geometry;

namespace FastGfdm.Fitting;

/// <summary>The sharp corners and edges of the domain itself, which fitting keeps points on.</summary>
internal static class DomainCorners
{
    /// <summary>Walls meet in an edge if the cosine between their normals is below this.</summary>
    public const double SharpCosine = 0.83;

    /// <summary>Above this cosine, the normals of two facets differ by rounding alone.</summary>
    private const double FlatCosine = 1 - 1e-10;

    /// <summary>A corner within this multiple of h of a foot could be displaced by the pairs there.</summary>
    private const double CornerReach = 0.93;

    /// <summary>An edge must run on for so many tolerances to show its direction.</summary>
    private const double ShortestEdge = 10;

    /// <summary>Edges that leave a point within 8° of each other are one, seen from two facets.</summary>
    private const double SameEdgeCosine = 0.99;

    public static bool IsSharp(Domain domain, int facet, int other) =>
        Point.Dot(domain.Facets[facet].Normal, domain.Facets[other].Normal) < SharpCosine;

    public static bool HasSharpSide(Domain domain, int facet)
    {
        for (int side = 0; side < domain.Dimension; side++)
        {
            if (IsSharp(domain, facet, domain.Neighbour(facet, side)))
                return true;
        }
        return false;
    }

    /// <summary>Whether two of some facets meet in a bend that is no edge, as on a wall that curves.</summary>
    public static bool AnyBend(Domain domain, List<int> facets)
    {
        foreach (int facet in facets)
        {
            for (int side = 0; side < domain.Dimension; side++)
            {
                int next = domain.Neighbour(facet, side);
                double cosine = Point.Dot(domain.Facets[facet].Normal, domain.Facets[next].Normal);
                if (cosine is >= SharpCosine and < FlatCosine && facets.Contains(next))
                    return true;
            }
        }
        return false;
    }

    /// <summary>The corners within h of some feet.</summary>
    public static IEnumerable<Point> Near(List<Foot> feet, SheetProbe probe)
    {
        Domain domain = probe.Medium.Domain;
        List<int> facets = [];
        HashSet<Point> seen = [];
        foreach (Foot foot in probe.Tile.HasWalls && !domain.IsSampled ? feet : [])
        {
            double reach = CornerReach * probe.H(foot.Position);
            domain.FacetsNear(new Bounds(foot.Position, foot.Position).Inflated(reach), facets);
            for (int k = 0; k < facets.Count * domain.Dimension; k++)
            {
                Point vertex = domain.Facets[facets[k / domain.Dimension]].Side(k % domain.Dimension).From;
                if ((vertex - foot.Position).Length < reach && seen.Add(vertex) && IsCorner(domain, vertex))
                    yield return vertex;
            }
        }
    }

    /// <summary>The unit directions in which sharp edges of a body leave a point, to a tolerance.</summary>
    public static List<Point> EdgesFrom(Domain domain, Point p, double tolerance)
    {
        List<int> facets = [];
        List<Point> directions = [];
        domain.Touching(p, tolerance, facets);
        foreach (int facet in facets)
        {
            for (int side = 0; side < 3; side++)
            {
                (Point from, Point to) = domain.Facets[facet].Side(side);
                if (!IsSharp(domain, facet, domain.Neighbour(facet, side)) || (Facet.ClosestOnSegment(from, to, p) - p).Length > tolerance)
                    continue;
                foreach (Point offset in (ReadOnlySpan<Point>)[from - p, to - p])
                {
                    bool isKnown = directions.Exists(known => Point.Dot(known, offset) > SameEdgeCosine * offset.Length);
                    if (offset.Length > ShortestEdge * tolerance && !isKnown)
                        directions.Add(offset.Normalized());
                }
            }
        }
        return directions;
    }

    private static bool IsCorner(Domain domain, Point vertex)
    {
        List<int> facets = [], walls = [];
        domain.Touching(vertex, 0, facets);
        foreach (int facet in facets)
        {
            if (walls.TrueForAll(wall => IsSharp(domain, facet, wall)))
                walls.Add(facet);
        }
        return walls.Count >= domain.Dimension;
    }
}
