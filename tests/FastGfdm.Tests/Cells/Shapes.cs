using NetTopologySuite.Geometries;
using NetTopologySuite.Triangulate.Polygon;

namespace FastGfdm.Tests.Cells;

internal static class Shapes
{
    public static Point[] LOutline => [new(-1, -1), new(0, -1), new(0, 0), new(1, 0), new(1, 1), new(-1, 1)];

    /// <summary>A square with a slit of this width above the positive x axis.</summary>
    public static Point[] SlitOutline(double width) =>
        [new(-1, -1), new(1, -1), new(1, 0), new(0, 0), new(1, width), new(1, 1), new(-1, 1)];

    public static Point[] Circle(double radius, int count, Point centre = default) =>
        [.. Enumerable.Range(0, count).Select(k => 2 * Math.PI * k / count)
            .Select(t => centre + radius * new Point(Math.Cos(t), Math.Sin(t)))];

    public static Domain Slit(double width) => Domain.Polygon(SlitOutline(width));

    public static Domain Polygon(Point[] outline, double offset, double scale) =>
        Domain.Polygon([.. outline.Select(p => scale * p + new Point(offset / 10, offset))]);

    public static Domain Segments(Point[] vertices, int[] ends) =>
        Domain.FromFacets(2, vertices, ends, new Dictionary<string, int[]>(), new Dictionary<string, Domain>());

    /// <summary>A prism from z = 0 over a polygon, moved by a function.</summary>
    public static Domain Extruded(Point[] outline, double height, Point[] hole = null, Func<Point, Point> move = null)
    {
        var up = new Point(0, 0, height);
        Point[][] rings = hole is null ? [outline] : [outline, hole];
        LinearRing[] closed = [.. rings.Select(ring => new LinearRing([.. ring.Append(ring[0]).Select(p => new Coordinate(p.X, p.Y))]))];
        Point[] floor = [.. ConstrainedDelaunayTriangulator.Triangulate(new Polygon(closed[0], closed[1..]))
            .Coordinates.Where((_, k) => k % 4 < 3).Select(c => new Point(c.X, c.Y))];
        IEnumerable<Point> sides = rings.SelectMany(ring => ring.Zip([.. ring[1..], ring[0]]))
            .SelectMany(e => new[] { e.First, e.Second, e.Second + up, e.First, e.Second + up, e.First + up });
        Point[] soup = [.. floor.Concat(floor.Select(p => p + up)).Concat(sides).Select(move ?? (p => p))];
        return Domain.FromSurface(soup, [.. Enumerable.Range(0, soup.Length)]);
    }
}
