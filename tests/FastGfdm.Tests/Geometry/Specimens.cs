namespace FastGfdm.Tests.Geometry;

/// <summary>Shapes for the tests of domains and of generated clouds.</summary>
internal static class Specimens
{
    public static readonly Point[] LOutline = [new(0, 0), new(2, 0), new(2, 1), new(1, 1), new(1, 2), new(0, 2)];

    public static Domain Square => Domain.Box([-1, -1], [1, 1]);

    public static Domain Cube => Domain.Box([-1, -1, -1], [1, 1, 1]);

    /// <summary>The unit square, cut from the middle of its right side to its centre.</summary>
    public static Point[] SlitOutline(double width) =>
        [new(0, 0), new(1, 0), new(1, 0.5), new(0.5, 0.5), new(0.5, 0.5 + width), new(1, 0.5 + width), new(1, 1), new(0, 1)];

    public static Point[] Circle(Point centre, double radius, int vertices) =>
        [.. Enumerable.Range(0, vertices).Select(k => centre + radius * Direction((double)k / vertices))];

    /// <summary>A simple polygon with spikes and notches.</summary>
    public static Point[] Star(Random random, int count) =>
        [.. Enumerable.Range(0, count).Select(k => (0.4 + 0.6 * random.NextDouble()) * Direction((k + 0.6 * random.NextDouble()) / count))];

    /// <summary>Three vertices for each triangle of a prism, whose outline is all in view from the hub.</summary>
    public static List<Point> Prism(Point[] outline, Point hub, double bottom, double top)
    {
        var soup = new List<Point>();
        Point down = new(0, 0, bottom), up = new(0, 0, top);
        for (int k = 0; k < outline.Length; k++)
        {
            Point a = outline[k], b = outline[(k + 1) % outline.Length];
            soup.AddRange([hub + down, b + down, a + down, hub + up, a + up, b + up, a + down, b + down, b + up, a + down, b + up, a + up]);
        }
        return soup;
    }

    public static List<Point> LBlock() => Prism(LOutline, new Point(0.5, 0.5), 0, 1);

    public static List<Point> Brick(Point min, Point max) =>
        [.. Domain.Box([min.X, min.Y, min.Z], [max.X, max.Y, max.Z]).Facets.ToArray().SelectMany(f => new[] { f.A, f.B, f.C })];

    /// <summary>A rotation that leaves no axis in a plane of the others.</summary>
    public static Point Tilted(Point p) => new Point(2 * p.X - p.Y + 2 * p.Z, 2 * p.X + 2 * p.Y - p.Z, -p.X + 2 * p.Y + 2 * p.Z) / 3;

    public static Domain Solid(IReadOnlyList<Point> soup) => Domain.FromSurface(soup, [.. Enumerable.Range(0, soup.Count)]);

    public static Point Within(Bounds box, Random random) =>
        box.Min + new Point(box.Size.X * random.NextDouble(), box.Size.Y * random.NextDouble(), box.Size.Z * random.NextDouble());

    public static NetTopologySuite.Geometries.Polygon Reference(params Point[][] rings)
    {
        NetTopologySuite.Geometries.LinearRing[] closed =
            [.. rings.Select(ring => new NetTopologySuite.Geometries.LinearRing([.. ring.Append(ring[0]).Select(Coordinate)]))];
        return new(closed[0], closed[1..]);
    }

    public static NetTopologySuite.Geometries.Coordinate Coordinate(Point p) => new(p.X, p.Y);

    private static Point Direction(double turns) => new(double.CosPi(2 * turns), double.SinPi(2 * turns));
}
