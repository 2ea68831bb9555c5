using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Tests.Fitting;

/// <summary>Problems with awkward interfaces.</summary>
internal static class Composites
{
    public static SolverOptions Voronoi { get; } = new() { Scheme = Scheme.Voronoi, Tolerance = 1e-11 };

    public static CloudOptions Unfitted { get; } = new() { Fit = false };

    public static Point Direction(double degrees) => new(double.CosPi(degrees / 180), double.SinPi(degrees / 180));

    /// <summary>
    /// A layer of another material between two heights along a normal. The solution is linear in each part and also slopes along the
    /// layer, so the Voronoi scheme gets it exactly only if all faces between the materials lie on the interface.
    /// </summary>
    public static KnownProblem Layer(Domain domain, Point normal, double from, double to, double diffusivity, bool hasShape = false)
    {
        normal = normal.Normalized();
        Point along = Point.Cross(new Point(0, 0, 1), normal).Normalized();
        double Height(Site p) => Point.Dot(p.Position, normal);
        Field exact = p =>
            Height(p) + (Math.Clamp(Height(p), from, to) - from) * (1 / diffusivity - 1) + 0.7 * Point.Dot(p.Position, along);
        Material material = hasShape
            ? Material.In(Slab(domain.Dimension, normal, along, from, to)) : Material.Where(p => Height(p) > from && Height(p) < to);
        return new KnownProblem(
            new DiffusionProblem(domain)
            {
                Materials = [material with { Diffusivity = _ => diffusivity }],
                Boundaries =
                [Boundary.Dirichlet(exact)]
            }, exact);
    }

    /// <summary>Sectors round a point, which start at ascending angles and have η = 1, 2, 3 and so on.</summary>
    public static Field Sectors(Point centre, params double[] degrees) => p =>
    {
        double angle = (Math.Atan2(p.Y - centre.Y, p.X - centre.X) * 180 / Math.PI - degrees[0] + 720) % 360 + degrees[0];
        return Math.Max(1, degrees.Count(start => start <= angle));
    };

    public static Field Block(Point halfSize, double degrees) => p =>
        Math.Abs(Point.Dot(p.Position, Direction(degrees))) < halfSize.X
            && Math.Abs(Point.Dot(p.Position, Direction(degrees + 90))) < halfSize.Y
        && Math.Abs(p.Z) <= halfSize.Z ? 10 : 1;

    public static Field Checkerboard(double side) => p =>
        (Math.Floor(p.X / side) + Math.Floor(p.Y / side) + Math.Floor(p.Z / side)) % 2 == 0 ? 1 : 10;

    public static Field TwoBalls(double gap) => p => new Point(Math.Abs(p.X - 0.03) - 0.4 - gap / 2, p.Y, p.Z).Length < 0.4 ? 1e4 : 1;

    public static Field RandomCells(double side) => p =>
        Math.Pow(10, 3 * new SplitMix((int)Math.Floor(p.X / side), (int)Math.Floor(p.Y / side), (int)Math.Floor(p.Z / side)).NextDouble());

    /// <summary>A unit drop from left to right.</summary>
    public static DiffusionProblem Conductor(Domain domain, Field diffusivity) =>
        new(domain)
        {
            Diffusivity = diffusivity,
            Boundaries =
            [Boundary.Dirichlet(1).On("left").Named("in"), Boundary.Dirichlet(0).On("right")]
        };

    /// <summary>ISO 10211, case 2.</summary>
    public static DiffusionProblem Roof() => new(Domain.Box([0, 0], [0.5, 0.0475]))
    {
        Diffusivity = _ => 0.029,
        Materials =
        [
            Material.In(Domain.Box([0, 0.0415], [0.5, 0.0475])) with { Diffusivity = _ => 1.15 },
            Material.In(Domain.Box([0, 0.0365], [0.015, 0.0415])) with { Diffusivity = _ => 0.12 },
            Material.In(Domain.Polygon([
                new(0, 0), new(0.5, 0), new(0.5, 0.0015), new(0.0015, 0.0015),
                new(0.0015, 0.035), new(0.015, 0.035), new(0.015, 0.0365), new(0, 0.0365),
            ])) with { Diffusivity = _ => 230 },
        ],
        Boundaries = [Boundary.Robin(1 / 0.06, 0).On("top"), Boundary.Robin(1 / 0.11, 20).On("bottom").Named("inside")],
    };

    public static (Point Place, double Temperature)[] RoofProbes { get; } =
    [
        (new(0, 0.0475), 7.1), (new(0.5, 0.0475), 0.8), (new(0, 0.0415), 7.9), (new(0.015, 0.0415), 6.3), (new(0.5, 0.0415), 0.8),
        (new(0, 0.0365), 16.4), (new(0.015, 0.0365), 16.3), (new(0, 0), 16.8), (new(0.5, 0), 18.3),
    ];

    /// <summary>The share of random places whose nearest point has another η. It is zero if every cell holds one material.</summary>
    public static double StrayShare(PointCloud cloud, Field diffusivity, int samples = 100_000, Func<Point, bool>? counts = null) =>
        Samples(cloud, samples).Count(sample => counts?.Invoke(sample.Place) != false
            && diffusivity(new Site(sample.Place)) != diffusivity(new Site(sample.Nearest))) / (double)samples;

    public static Point[] Points(PointCloud cloud) => [.. Enumerable.Range(0, cloud.Count).Select(i => cloud[i])];

    public static double WidestHole(PointCloud cloud, int samples = 100_000) =>
        Samples(cloud, samples).Max(sample => (sample.Place - sample.Nearest).Length);

    private static IEnumerable<(Point Place, Point Nearest)> Samples(PointCloud cloud, int count)
    {
        var sorted = new SortedCloud(new Workers(1));
        sorted.Load(cloud);
        var random = new Random(1);
        (Point corner, Point size) = (cloud.Bounds.Min, cloud.Bounds.Size);
        return Enumerable.Range(0, count)
            .Select(_ => corner + new Point(size.X * random.NextDouble(), size.Y * random.NextDouble(), size.Z * random.NextDouble()))
            .Where(cloud.Domain!.Contains).Select(place => (place, sorted[sorted.Tree.Nearest(place)]));
    }

    private static Domain Slab(int dimension, Point normal, Point along, double from, double to)
    {
        Point third = Point.Cross(normal, along);
        Point Vertex(int bits) => ((bits & 1) == 0 ? from : to) * normal + ((bits & 2) == 0 ? -3 : 3) * along
            + (dimension == 2 ? 0 : (bits & 4) == 0 ? -3 : 3) * third;
        return dimension == 2
            ? Domain.Polygon([Vertex(0), Vertex(1), Vertex(3), Vertex(2)])
            : Domain.FromSurface(
                [.. Enumerable.Range(0, 8).Select(Vertex)],
                [0, 1, 3, 0, 3, 2, 4, 5, 7, 4, 7, 6, 0, 1, 5, 0, 5, 4, 2, 3, 7, 2, 7, 6, 0, 2, 6, 0, 6, 4, 1, 3, 7, 1, 7, 5]);
    }
}
