using NetTopologySuite.Operation.Valid;
using Nts = NetTopologySuite.Geometries;

namespace FastGfdm.Geometry;

/// <summary>Checks a polygon and brings it to a form that does not depend on how its rings were written down.</summary>
internal static class PolygonRings
{
    public static (List<Point> Vertices, int[] Segments) Connect(IReadOnlyList<Point> outline, IReadOnlyList<IReadOnlyList<Point>> holes)
    {
        List<Point[]> rings = [Canonical(outline, "outline")];
        for (int k = 0; k < holes.Count; k++)
            rings.Add(Canonical(holes[k], FormattableString.Invariant($"hole {k + 1}")));
        Validate(rings);

        // A hole may touch another ring at a vertex, which is then one vertex.
        var numbers = new Dictionary<Point, int>();
        var vertices = new List<Point>();
        var segments = new List<int>();
        foreach (Point[] ring in rings)
        {
            foreach (Point vertex in ring)
            {
                if (numbers.TryAdd(vertex, vertices.Count))
                    vertices.Add(vertex);
            }
            for (int k = 0; k < ring.Length; k++)
                segments.AddRange([numbers[ring[k]], numbers[ring[(k + 1) % ring.Length]]]);
        }
        return (vertices, [.. segments]);
    }

    /// <summary>Without repeated vertices, from the least vertex towards the lesser of its two neighbours.</summary>
    private static Point[] Canonical(IReadOnlyList<Point> ring, string name)
    {
        ArgumentNullException.ThrowIfNull(ring);
        Bounds bounds = Bounds.Empty;
        foreach (Point vertex in ring)
        {
            if (!vertex.IsFinite || vertex.Z != 0)
                throw InvalidInputException.Because($"The polygon's {name} has the vertex {vertex}; give two finite coordinates.");
            bounds = bounds.Union(vertex);
        }

        var distinct = new List<Point>();
        double rounding = bounds.Rounding;
        foreach (Point vertex in ring)
        {
            if (distinct.Count == 0 || (vertex - distinct[^1]).Length > rounding)
                distinct.Add(vertex);
        }
        if (distinct.Count > 1 && (distinct[^1] - distinct[0]).Length <= rounding)
            distinct.RemoveAt(distinct.Count - 1);
        int count = distinct.Count, first = 0;
        if (count < 3)
            throw InvalidInputException.Because($"The polygon's {name} has {count} distinct vertices; it needs at least 3.");

        for (int k = 1; k < count; k++)
            first = Precedes(distinct[k], distinct[first]) ? k : first;
        int step = Precedes(distinct[(first + 1) % count], distinct[(first + count - 1) % count]) ? 1 : -1;
        var ordered = new Point[count];
        for (int k = 0; k < count; k++)
            ordered[k] = distinct[(first + count + step * k) % count];
        return ordered;
    }

    private static bool Precedes(Point a, Point b) => a.X < b.X || (a.X == b.X && a.Y < b.Y);

    private static void Validate(List<Point[]> rings)
    {
        static Nts.LinearRing Close(Point[] ring) => new([.. ring.Append(ring[0]).Select(p => new Nts.Coordinate(p.X, p.Y))]);
        Nts.LinearRing[] closed = [.. rings.Select(Close)];
        if (new IsValidOp(new Nts.Polygon(closed[0], closed[1..])).ValidationError is not { } error)
            return;
        var place = new Point(error.Coordinate.X, error.Coordinate.Y);
        throw new InvalidInputException(error.ErrorType switch
        {
            TopologyValidationErrors.HoleOutsideShell => $"The polygon's hole at {place} lies outside its outline; move or remove it.",
            TopologyValidationErrors.NestedHoles => $"The polygon's hole at {place} lies inside another hole; remove it.",
            TopologyValidationErrors.DisconnectedInteriors => $"The polygon's holes cut it in two at {place}; move them apart.",
            _ => $"The polygon crosses or touches itself at {place}; list the vertices in order round it, and give a slit some width.",
        });
    }
}
