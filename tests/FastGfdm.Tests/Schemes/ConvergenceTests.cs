namespace FastGfdm.Tests.Schemes;

/// <summary>
/// Errors at h = 0.025 and orders over h = 0.2 … 0.025 on clouds that ignore the interface, against those of an independent
/// implementation on its own clouds. Another cloud moves an error by up to about 2×.
/// </summary>
public class ConvergenceTests
{
    private static readonly double[] Radii = [0.2, 0.1, 0.05, 0.025];

    private static readonly Dictionary<string, SolverOptions> Methods = new()
    {
        ["strong"] = new() { Scheme = Scheme.Strong },
        ["positive"] = new() { Scheme = Scheme.Positive },
        ["plain Neumann"] = new() { Scheme = Scheme.Conservative, ConservativeNeumann = false },
        ["conservative"] = new() { Scheme = Scheme.Conservative },
        ["hybrid"] = new(),
        ["voronoi"] = new() { Scheme = Scheme.Voronoi },
    };

    [Theory]
    [InlineData("two-strip", 1e1, "strong", 4.6e-3, 0.6)]
    [InlineData("two-strip", 1e1, "hybrid, voronoi", 2.3e-4, 1.1)]
    [InlineData("two-strip", 1e10, "strong", 1.1e-2, 1.0)]
    [InlineData("two-strip", 1e10, "positive", 7.2e-4, 1.0)]
    [InlineData("two-strip", 1e10, "plain Neumann", 6.4e-4, 1.1)]
    [InlineData("two-strip", 1e10, "conservative, hybrid, voronoi", 3.6e-4, 1.1)]
    [InlineData("curved", 1e1, "strong", 1.3e-2, 0.6)]
    [InlineData("curved", 1e1, "hybrid, voronoi", 8.2e-4, 1.1)]
    [InlineData("curved", 1e10, "strong", 3.7e-2, 1.0)]
    [InlineData("curved", 1e10, "positive", 1.2e-3, 1.0)]
    [InlineData("curved", 1e10, "plain Neumann, conservative, hybrid, voronoi", 1.1e-3, 1.1)]
    [InlineData("interior", 1e10, "plain Neumann, conservative, hybrid, voronoi", 6.3e-4, 1.3)]
    [InlineData("three-strip", 1e6, "conservative, hybrid, voronoi", 3.5e-4, 1.4)]
    public void A_scheme_converges_as_expected(string problem, double jump, string methods, double error, double order)
    {
        foreach (string method in methods.Split(", "))
        {
            double[] errors = Errors(problem, jump, method);
            Assert.InRange(errors[^1], 0, 2 * error);
            Assert.InRange(PaperProblems.Order(Radii, errors), order - 0.3, 2);
        }
    }

    [Theory]
    [InlineData("two-strip", "positive")]
    [InlineData("two-strip", "plain Neumann")]
    [InlineData("two-strip", "conservative")]
    [InlineData("curved", "positive")]
    [InlineData("curved", "conservative")]
    public void The_papers_hybrids_stall_at_a_small_jump(string problem, string method)
    {
        double[] errors = Errors(problem, 10, method, Radii[^2..]);
        Assert.InRange(errors[1] / errors[0], 0.75, 1.5);
    }

    [Theory]
    [InlineData("strong")]
    [InlineData("positive")]
    public void Schemes_that_conserve_no_flux_fail_on_an_inclusion(string method) =>
        Assert.All(Errors("interior", 1e10, method, Radii[1..]), error => Assert.InRange(error, 0.3, 0.8));

    [Theory]
    [InlineData("strong")]
    [InlineData("positive")]
    [InlineData("plain Neumann")]
    public void Three_strips_need_conservative_Neumann_rows(string method) =>
        Assert.InRange(Errors("three-strip", 1e6, method, [0.05])[0], 10 * Errors("three-strip", 1e6, "conservative", [0.05])[0], 10);

    [Theory]
    [InlineData(1.05)]
    [InlineData(1.001)]
    public void Hybrid_finds_the_smallest_jumps(double jump) =>
        Assert.InRange(Errors("two-strip", jump, "hybrid", [0.05])[0] / Errors("two-strip", jump, "voronoi", [0.05])[0], 0.7, 1.3);

    [Theory]
    [InlineData("two-strip", "hybrid")]
    [InlineData("two-strip", "voronoi")]
    [InlineData("three-strip", "hybrid")]
    [InlineData("three-strip", "voronoi")]
    [InlineData("curved", "hybrid")]
    [InlineData("curved", "voronoi")]
    public void Accuracy_holds_at_extreme_jumps(string problem, string method)
    {
        foreach (int sign in (int[])[-1, 1])
        {
            double moderate = Errors(problem, Math.Pow(10, 6 * sign), method, [0.1])[0];
            foreach (int exponent in (int[])[10, 11, 12, 16])
                Assert.InRange(Errors(problem, Math.Pow(10, exponent * sign), method, [0.1])[0] / moderate, 0.7, 1.3);
        }
    }

    [Theory]
    [InlineData("voronoi", 20, 1.01)]
    [InlineData("hybrid", 25, 1.3)]
    public void An_inclusion_costs_few_iterations_and_no_accuracy_at_any_jump(string method, int iterations, double growth)
    {
        foreach (double h in Radii[..3])
        {
            double moderate = Errors("interior", 1e6, method, [h])[0];
            foreach (double jump in (double[])[1, 1e2, 1e4, 1e6, 1e8, 1e10, 1e11, 1e12, 1e14, 1e16])
            {
                KnownProblem known = PaperProblems.Interior(jump);
                Solution solution = known.Problem.Solve(TestClouds.Irregular(h), Methods[method]);
                Assert.Equal(LinearMethod.Multigrid, solution.Report.Method);
                Assert.InRange(solution.Report.Iterations, 1, iterations);
                Assert.InRange(solution.ErrorAgainst(known.Exact).RelativeL2, 0, jump < 1e6 ? 0.02 : growth * moderate);
            }
        }
    }

    [Theory]
    [InlineData(10)]
    [InlineData(1e8)]
    public void A_sphere_converges_at_first_order_unfitted(double jump)
    {
        double[] radii = [0.4, 0.28, 0.2, 0.14];
        Assert.InRange(PaperProblems.Order(radii, radii.Select(h => PaperProblems.Sphere(jump).Error(TestClouds.Irregular(h, 3)))), 1, 2.5);
    }

    [Theory]
    [InlineData(2, 0.2)]
    [InlineData(3, 0.4)]
    public void Hybrid_is_second_order_for_a_smooth_diffusivity(int dimension, double coarsest)
    {
        // With η = exp(x + y/2): ∇·(η∇u) = η (Δu + u_x + u_y/2).
        static double Phase(Site p) => 2 * p.X + p.Y - p.Z;
        static double Diffusivity(Site p) => Math.Exp(p.X + p.Y / 2);
        KnownProblem known = PaperProblems.Held(TestClouds.Irregular(coarsest, dimension).Domain!, Diffusivity,
            p => Diffusivity(p) * ((3 + dimension) * Math.Sin(Phase(p)) - 2.5 * Math.Cos(Phase(p))), p => Math.Sin(Phase(p)));
        double[] radii = [coarsest, 0.7 * coarsest, 0.5 * coarsest, 0.35 * coarsest];
        Assert.InRange(PaperProblems.Order(radii, radii.Select(h => known.Error(TestClouds.Irregular(Math.Round(h, 3), dimension)))), 1.8,
            2.6);
    }

    private static double[] Errors(string problem, double jump, string method, double[]? radii = null) =>
        [.. (radii ?? Radii).Select(h => PaperProblems.Named(problem, jump).Error(TestClouds.Irregular(h), Methods[method]))];
}
