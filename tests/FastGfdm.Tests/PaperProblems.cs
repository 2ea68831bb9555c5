namespace FastGfdm.Tests;

/// <summary>A problem with its exact solution.</summary>
internal sealed record KnownProblem(DiffusionProblem Problem, Field Exact)
{
    public double Error(PointCloud cloud, SolverOptions? options = null) => Problem.Solve(cloud, options).ErrorAgainst(Exact).RelativeL2;
}

/// <summary>The test cases of Kraus, Kuhnert, Meister and Suchde, arXiv:2204.05191, and an inclusion in a uniform field.</summary>
internal static class PaperProblems
{
    public static Domain Square { get; } = Domain.Box([-1, -1], [1, 1]);

    public static Domain Cube { get; } = Domain.Box([-1, -1, -1], [1, 1, 1]);

    public static KnownProblem Named(string name, double jump) => name switch
    {
        "two-strip" => TwoStrip(jump),
        "three-strip" => ThreeStrip(jump),
        "curved" => Curved(jump),
        "interior" => Interior(jump),
        "disc" => Disc(jump),
        "sphere" => Sphere(jump),
        _ => throw new ArgumentException(name),
    };

    public static KnownProblem TwoStrip(double jump) =>
        Strips(p => p.X < 0 ? 1 : jump, p => 2 - (Math.Min(p.X, 0) + 1 + Math.Max(p.X, 0) / jump) / (1 + 1 / jump));

    public static KnownProblem ThreeStrip(double jump, double rightJump = 1e-4)
    {
        const double Third = 1.0 / 3;
        double Resistance(double x) =>
            Math.Min(x, -Third) + 1 + (Math.Clamp(x, -Third, Third) + Third) / jump + Math.Max(x - Third, 0) / (jump * rightJump);
        return Strips(p => p.X < -Third ? 1 : p.X < Third ? jump : jump * rightJump, p => 2 - Resistance(p.X) / Resistance(1));
    }

    public static KnownProblem Curved(double jump)
    {
        static double Above(Site p) => p.Y - 2 * p.X * p.X * p.X;
        double Diffusivity(Site p) => Math.Max(1, Above(p) > 0 ? 1 / jump : jump);
        return Held(Square, Diffusivity, p => -120 * Math.Pow(p.X, 4) + 24 * p.X * (p.Y - 15) - 2, p =>
            Above(p) * (Above(p) - 30) / Diffusivity(p));
    }

    public static KnownProblem Interior(double jump)
    {
        static double Hill(Site p) => Math.Cos(Math.PI * p.X / 2) * Math.Cos(Math.PI * p.Y / 2);
        double Diffusivity(Site p) => Hill(p) > 0.75 ? jump : 1;
        return new KnownProblem(
            new DiffusionProblem(Square)
            {
                Diffusivity = Diffusivity,
                Source = p =>
                Math.PI * Math.PI / 2 * Hill(p),
                Boundaries = [Boundary.Dirichlet(0)]
            },
            p => (Hill(p) - 0.75) / Diffusivity(p) + 0.75);
    }

    public static KnownProblem Disc(double jump, double radius = 0.45) => Inclusion(Square, new Point(0.1, -0.05), radius, jump);

    public static KnownProblem Sphere(double jump, double radius = 0.5) => Inclusion(Cube, default, radius, jump);

    /// <summary>A problem whose whole boundary holds the exact solution.</summary>
    public static KnownProblem Held(Domain domain, Field diffusivity, Field source, Field exact) =>
        new(new DiffusionProblem(domain) { Diffusivity = diffusivity, Source = source, Boundaries = [Boundary.Dirichlet(exact)] }, exact);

    /// <summary>The least-squares slope of log error against log h.</summary>
    public static double Order(IEnumerable<double> hs, IEnumerable<double> errors) =>
        MathNet.Numerics.Fit.Line([.. hs.Select(h => Math.Log(h))], [.. errors.Select(e => Math.Log(e))]).B;

    public static KnownProblem Inclusion(Domain domain, Point centre, double radius, double jump) => Held(
        domain,
        p => (p.Position - centre).Length < radius ? jump : 1,
        _ => 0,
        p => (p.X - centre.X) * (1 + (1 - jump) / (domain.Dimension - 1
            + jump) * Math.Pow(radius / Math.Max((p.Position - centre).Length, radius), domain.Dimension)));

    private static KnownProblem Strips(Field diffusivity, Field exact) => new(
        new DiffusionProblem(Square)
        {
            Diffusivity = diffusivity,
            Boundaries = [Boundary.Dirichlet(2).On("left"), Boundary.Dirichlet(1).On("right")]
        },
        exact);
}
