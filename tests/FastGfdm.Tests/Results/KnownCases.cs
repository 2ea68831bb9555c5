using System.Numerics;
using FastGfdm.Geometry.Expressions;

namespace FastGfdm.Tests.Results;

/// <summary>A problem with its true flows, and its true solution where that is known.</summary>
internal sealed record KnownCase(DiffusionProblem Problem, Dictionary<string, double> Flows, Field Exact = null, Point[] Probes = null)
{
    /// <summary>The true extremes of u.</summary>
    public (double Min, double Max) Range { get; init; } = (0, 1);

    /// <summary>What <see cref="DiscretizationError.Largest"/> estimates.</summary>
    public double TrueError(Solution solution)
    {
        double range = Range.Max - Range.Min;
        double largest = Flows.Values.Max(Math.Abs);
        return Flows.Select(flow => Math.Abs(solution.Flows[flow.Key] - flow.Value) / largest)
            .Concat((Probes ?? []).Select(probe => Math.Abs(solution.Probe(probe) - Exact(new Site(probe))) / range))
            .Append(Math.Abs(solution.Min - Range.Min) / range)
            .Append(Math.Abs(solution.Max - Range.Max) / range)
            .Max();
    }
}

/// <summary>
/// Seeded problems with known answers, smooth and singular. In 3D the singular ones are those of the plane, drawn out along z.
/// </summary>
internal sealed class KnownCases(int dimension, int seed)
{
    private readonly Random _random = new(seed);

    public static Dictionary<string, Func<KnownCases, KnownCase>> Kinds { get; } = new()
    {
        ["waves"] = made => made.Waves(),
        ["harmonic"] = made => made.Harmonic(),
        ["graded"] = made => made.Graded(),
        ["fin"] = made => made.Fin(),
        ["inclusion"] = made => made.Inclusion(),
        ["gaussian"] = made => made.Gaussian(),
        ["corner"] = made => made.Corner(),
        ["checkerboard"] = made => made.Checkerboard(),
        ["electrode"] = made => made.Electrode(),
        ["well"] = made => made.Well(),
    };

    /// <summary>The extent along z, which is 1 in the plane too.</summary>
    private double Depth => dimension == 2 ? 1 : 0.25;

    public static KnownCase Make(string kind, int dimension, int seed) => Kinds[kind](new KnownCases(dimension, seed));

    private static bool IsSideWall(Site site) => site.Normal.Z == 0;

    /// <summary>A product of sines, with the source that it takes.</summary>
    private KnownCase Waves()
    {
        double[] k = [.. Enumerable.Range(0, dimension).Select(_ => Math.PI * (2 * _random.Next(2) + 1))];
        Field exact = p => k.Select((wave, axis) => Math.Sin(wave * p.Position[axis])).Aggregate((a, b) => a * b);
        double squares = k.Sum(wave => wave * wave);
        var problem =
            new DiffusionProblem(Box(1, 1, 1)) { Source = p => squares * exact(p), Boundaries = [Boundary.Dirichlet(0).Named("all")] };
        double flow = -squares * k.Aggregate(1.0, (product, wave) => 2 / wave * product);
        return new KnownCase(problem, new() { ["all"] = flow }, exact, Probes(1, 1, 1)) { Range = (k.Max() > 4 ? -1 : 0, 1) };
    }

    /// <summary>Half a sine on one side, which decays towards the opposite one.</summary>
    private KnownCase Harmonic()
    {
        double length = Between(0.5, 1.5);
        Field exact = p => Math.Sin(Math.PI * p.Y) * Math.Sinh(Math.PI * p.X) / Math.Sinh(Math.PI * length);
        var problem = new DiffusionProblem(Box(length, 1, Depth))
        {
            Boundaries = [Boundary.Dirichlet(0).Where(IsSideWall), Boundary.Dirichlet(exact).On("right").Named("in")],
        };
        return new KnownCase(problem, new() { ["in"] = 2 * Depth / Math.Tanh(Math.PI * length) }, exact, Probes(length, 1, Depth));
    }

    /// <summary>η grows exponentially along a bar.</summary>
    private KnownCase Graded()
    {
        double rate = Between(1, 6);
        Field exact = p => (1 - Math.Exp(-rate * p.X)) / (1 - Math.Exp(-rate));
        var problem = new DiffusionProblem(Box(1, 0.7, Depth)) { Diffusivity = p => Math.Exp(rate * p.X), Boundaries = Across() };
        return new KnownCase(problem, new() { ["in"] = 0.7 * Depth * rate / (1 - Math.Exp(-rate)) }, exact, Probes(1, 0.7, Depth));
    }

    /// <summary>A reaction, and a Robin wall to feed it.</summary>
    private KnownCase Fin()
    {
        (double rate, double film) = (Between(1, 8), Decades(0, 2));
        double size = film / (film * Math.Cosh(rate) + rate * Math.Sinh(rate));
        var problem = new DiffusionProblem(Box(1, 0.6, Depth))
        {
            Reaction = _ => rate * rate,
            Boundaries = [Boundary.Robin(film, 1).On("right").Named("in")],
        };
        Field exact = p => size * Math.Cosh(rate * p.X);
        return new KnownCase(problem, new() { ["in"] = 0.6 * Depth * size * rate * Math.Sinh(rate) }, exact, Probes(1, 0.6, Depth))
        {
            Range = (size, size * Math.Cosh(rate)),
        };
    }

    /// <summary>A heated ball of another η, as a material or as a bare delegate. Outside, u is that of a point source.</summary>
    private KnownCase Inclusion()
    {
        (double radius, double eta) = (Between(0.15, 0.35), Decades(-1.5, 4));
        var centre = new Point(Between(0.45, 0.55), Between(0.45, 0.55), dimension == 3 ? 0.5 : 0);
        double power = dimension == 2 ? Math.PI * radius * radius : 4 * Math.PI * Math.Pow(radius, 3) / 3;
        double Outside(double r) => dimension == 2 ? -power * Math.Log(r) / (2 * Math.PI) : power / (4 * Math.PI * r);
        double At(double r) => r >= radius ? Outside(r) : Outside(radius) + (radius * radius - r * r) / (2 * dimension * eta);
        Field exact = p => At((p.Position - centre).Length);
        Material ball = _random.Next(2) == 0 ? Material.InBall(centre, radius) : Material.Where(p => (p.Position - centre).Length < radius);
        var problem = new DiffusionProblem(Box(1, 1, 1))
        {
            Materials = [ball with { Diffusivity = _ => eta, Source = _ => 1 }],
            Boundaries = [Boundary.Dirichlet(exact).Named("all")],
        };
        double farthest = Point.Max(centre, new Point(1, 1, dimension - 2) - centre).Length;
        return new KnownCase(problem, new() { ["all"] = -power }, exact, Probes(1, 1, 1)) { Range = (At(farthest), At(0)) };
    }

    /// <summary>
    /// A unit source from a fiftieth of the bar's width to a thousandth, as a formula. Each end takes its share by the lever rule.
    /// </summary>
    private KnownCase Gaussian()
    {
        double width = Decades(dimension == 2 ? -3 : -2, -1.3);
        var centre = new Point(Between(0.3, 0.7), Between(0.35, 0.65), dimension == 3 ? 0.5 : 0);
        Expression squared = Expression.Square(Expression.X - centre.X) + Expression.Square(Expression.Y - centre.Y)
            + Expression.Square(Expression.Z - centre.Z);
        Expression peak =
            Expression.Apply(SmoothFunction.Exp, -squared / (2 * width * width)) / Math.Pow(2 * Math.PI * width * width, dimension / 2.0);
        var problem = new DiffusionProblem(Box(1, 1, 1))
        {
            Source = Expression.Describe<Field>(p => peak.At(p.Position), () => peak),
            Boundaries = [Boundary.Dirichlet(0).On("left").Named("left"), Boundary.Dirichlet(100).On("right").Named("right")],
        };

        // The drop of 100 keeps the peak of u at the wall, and the η of 1 makes that drop's flow 100.
        return new KnownCase(problem, new() { ["left"] = -100 - (1 - centre.X), ["right"] = 100 - centre.X }) { Range = (0, 100) };
    }

    /// <summary>The singular mode of a re-entrant corner, with the flow through the two walls that meet there.</summary>
    private KnownCase Corner()
    {
        double angle = Math.PI * Between(1.3, 1.9);
        Complex Mode(Point p) => Complex.FromPolarCoordinates(
            Math.Pow(double.Hypot(p.X, p.Y), Math.PI / angle),
                ((Math.Atan2(p.Y, p.X) + 2 * Math.PI + 1e-9) % (2 * Math.PI) - 1e-9) * Math.PI / angle);
        Point Rim(int k) => new(Math.Cos(angle * k / 6), Math.Sin(angle * k / 6));
        bool IsAtCorner(Site p) => IsSideWall(p) && Math.Abs(p.X * p.Normal.X + p.Y * p.Normal.Y) < 1e-9;
        Field exact = p => Mode(p.Position).Imaginary;
        var problem = new DiffusionProblem(Prism([default, .. Enumerable.Range(0, 7).Select(Rim)]))
        {
            Boundaries = [Boundary.Dirichlet(exact).Where(IsSideWall), Boundary.Dirichlet(0).Where(IsAtCorner).Named("corner")],
        };
        Point[] probes = [.. Enumerable.Range(0, 2)
            .Select(_ => Between(0.05, 0.8) * Rim(_random.Next(1, 6)) + new Point(0, 0, (dimension - 2) * Depth / 2))];
        return new KnownCase(problem, new() { ["corner"] = -2 * Depth }, exact, probes);
    }

    /// <summary>Four squares, whose flow is the geometric mean by Keller's duality.</summary>
    private KnownCase Checkerboard()
    {
        double eta = Decades(0.3, dimension == 2 ? 1.3 : 0.7);
        DiffusionProblem problem = _random.Next(2) == 0
            ? new(Box(1, 1, Depth)) { Diffusivity = p => (p.X - 0.5) * (p.Y - 0.5) > 0 ? eta : 1, Boundaries = Across() }
            : new(Box(1, 1, Depth))
            {
                Materials = [Material.In(Box(0.5, 0.5, Depth)) with { Diffusivity = _ => eta },
                    Material.In(Box(1, 1, Depth, from: 0.5)) with { Diffusivity = _ => eta }],
                Boundaries = Across(),
            };
        return new KnownCase(problem, new() { ["in"] = Depth * Math.Sqrt(eta) });
    }

    /// <summary>
    /// A strip contact on an insulated wall, with the square-root singularity at its edge. Its equipotentials are ellipses.
    /// </summary>
    private KnownCase Electrode()
    {
        double half = Between(0.1, 0.5);
        Complex Angle(Point p) => Complex.Log(new Complex(p.X, p.Y) / half
            + Complex.Sqrt(new Complex(p.X, p.Y) / half - 1) * Complex.Sqrt(new Complex(p.X, p.Y) / half + 1));
        Field exact = p => Angle(p.Position).Real;
        var pad = new Bounds(default, new Point(half, 0, (dimension - 2) * Depth));
        var problem = new DiffusionProblem(Box(1, 1, Depth))
        {
            Boundaries = [Boundary.Dirichlet(exact).On("right", "top"), Boundary.Dirichlet(0).In(pad).On("bottom").Named("pad")],
        };
        return new KnownCase(problem, new() { ["pad"] = -Depth * Math.PI / 2 }, exact, Probes(1, 1, Depth))
        {
            Range = (0, exact(new Site(new Point(1, 1)))),
        };
    }

    /// <summary>A small hole. In 3D it is a cube-shaped cavity round a point source.</summary>
    private KnownCase Well()
    {
        double radius = Decades(dimension == 2 ? -3 : -1.7, -1);
        Field exact = p => dimension == 2 ? -Math.Log(p.Position.Length) : 1 / p.Position.Length;
        Point Corner(int bits) => new((bits & 1) * 2 - 1, (bits & 2) - 1, dimension == 3 ? (bits & 4) / 2 - 1 : 0);
        int[] sides = [0, 4, 6, 0, 6, 2, 1, 3, 7, 1, 7, 5, 0, 1, 5, 0, 5, 4, 2, 6, 7, 2, 7, 3, 0, 2, 3, 0, 3, 1, 4, 5, 7, 4, 7, 6];
        Point[] square = [Corner(0), Corner(1), Corner(3), Corner(2)];
        Domain domain = dimension == 2
            ? Domain.Polygon(square, [.. square.Select(p => radius * p)])
            : Domain.FromSurface([.. Enumerable.Range(0, 16).Select(k => (k < 8 ? 1 : radius) * Corner(k))],
                [.. sides, .. sides.Select(k => k + 8)]);
        var problem = new DiffusionProblem(domain)
        {
            Boundaries = [Boundary.Dirichlet(exact).Named("rim"), Boundary.Dirichlet(exact).Where(p => p.Position.Length < 0.5)],
        };
        return new KnownCase(problem, new() { ["rim"] = -2 * (dimension - 1) * Math.PI }, exact, [Between(0.2, 0.8) * Corner(7)])
        {
            Range = (exact(new Site(Corner(7))), exact(new Site(new Point(radius, 0)))),
        };
    }

    private static Boundary[] Across() => [Boundary.Dirichlet(0).On("left"), Boundary.Dirichlet(1).On("right").Named("in")];

    private Domain Box(double x, double y, double z, double from = 0) =>
        dimension == 2 ? Domain.Box([from, from], [x, y]) : Domain.Box([from, from, 0], [x, y, z]);

    /// <summary>A polygon that can be seen whole from its first vertex.</summary>
    private Domain Prism(Point[] outline)
    {
        int n = outline.Length;
        return dimension == 2 ? Domain.Polygon(outline) : Domain.FromSurface(
            [.. outline, .. outline.Select(p => p with { Z = Depth })],
            [
                .. Enumerable.Range(1, n - 2).SelectMany(k => (int[])[0, k, k + 1, n, n + k, n + k + 1]),
                .. Enumerable.Range(0, n).SelectMany(k => (int[])[k, (k + 1) % n, n + k, (k + 1) % n, n + (k + 1) % n, n + k]),
            ]);
    }

    /// <summary>Half of the cases have none.</summary>
    private Point[] Probes(double x, double y, double z) => [.. Enumerable.Range(0, 2 * _random.Next(2))
        .Select(_ => new Point(Between(0.05, 0.95) * x, Between(0.05, 0.95) * y, dimension == 3 ? Between(0.05, 0.95) * z : 0))];

    private double Between(double low, double high) => low + (high - low) * _random.NextDouble();

    private double Decades(double low, double high) => Math.Pow(10, Between(low, high));
}
