namespace FastGfdm.Tests.Drivers;

public sealed class NonlinearTests
{
    private static readonly Domain Square = Domain.Box([0, 0], [1, 1]), Strip = Domain.Box([0, 0], [1, 0.1]);
    private static readonly Boundary[] ZeroToOne = [Boundary.Dirichlet(0).On("left"), Boundary.Dirichlet(1).On("right").Named("hot")];

    [Fact]
    public void A_diffusivity_of_u_converges_to_the_Kirchhoff_solution_at_second_order()
    {
        // With η = exp(u), exp(u) is harmonic.
        static double Exact(Site p) => Math.Log(3 + Math.Exp(2 * p.X) * Math.Sin(2 * p.Y));
        var problem = new DiffusionProblem(Square) { Diffusivity = Law.OfU(Math.Exp), Boundaries = [Boundary.Dirichlet(Exact)] };
        double coarse = problem.Solve(0.16).ErrorAgainst(Exact).RelativeL2, fine = problem.Solve(0.04).ErrorAgainst(Exact).RelativeL2;
        Assert.InRange(Math.Log(coarse / fine, 4), 1.7, 2.6);
    }

    [Theory]
    [InlineData(13.8)]
    [InlineData(-13.8)]
    public void A_diffusivity_that_varies_a_millionfold_converges_from_a_plain_start(double rate)
    {
        var problem = new DiffusionProblem(Strip) { Diffusivity = Law.OfU(u => Math.Exp(rate * u)), Boundaries = ZeroToOne };
        Solution solution = problem.Solve(0.05);
        Assert.Equal(1, solution.Flows["hot"] / (0.1 * (Math.Exp(rate) - 1) / rate), 1e-6);
        Assert.InRange(solution.ErrorAgainst(p => Math.Log(1 - p.X + p.X * Math.Exp(rate)) / rate).Max, 0, 1e-6);
    }

    [Theory]
    [InlineData(0.5, 1e6)]
    [InlineData(0.999, 1e3)]
    [InlineData(0.3, 1e-6)]
    public void A_diffusivity_that_jumps_at_a_value_of_u_gives_the_exact_flow(double at, double above)
    {
        var problem = new DiffusionProblem(Strip) { Diffusivity = Law.OfU(u => u < at ? 1 : above), Boundaries = ZeroToOne };
        Assert.Equal(1, problem.Solve(0.05).Flows["hot"] / (0.1 * (at + above * (1 - at))), 1e-6);
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(13.8, true)]
    [InlineData(-8, true)]
    [InlineData(3, false)]
    public void Two_materials_with_laws_of_their_own_pass_one_flow(double rate, bool fits)
    {
        var problem = new DiffusionProblem(Strip)
        {
            Diffusivity = Law.OfU(u => Math.Exp(rate * u)),
            Materials = [Material.In(Domain.Box([0.43, 0], [1, 0.1])) with { Diffusivity = Law.OfU(u => 5 + 20 * u) }],
            Boundaries = ZeroToOne,
        };
        double Left(double u) => (Math.Exp(rate * u) - 1) / rate / 0.43;
        double between = Roots.Between(0, 1, u => Left(u) - (5 * (1 - u) + 10 * (1 - u * u)) / 0.57);
        Solution solution = problem.Solve(0.03, new SolverOptions { Cut = true }, new CloudOptions { Fit = fits });
        Assert.Equal(1, solution.Flows["hot"] / (0.1 * Left(between)), 2e-3);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(300)]
    public void A_body_that_only_radiates_sheds_its_power(double ambient)
    {
        var problem = new DiffusionProblem(Square)
        {
            Diffusivity = _ => 1e9,
            Source = _ => 4e5,
            Boundaries = [Boundary.Radiation(0.5, ambient).Named("skin")],
        };
        Solution solution = problem.Solve(0.3);
        Assert.Equal(Math.Pow(Math.Pow(ambient, 4) + 1e5 / (0.5 * 5.670374419e-8), 0.25), solution.Max, 1e-3);
        Assert.Equal(-4e5, solution.Flows["skin"], 1e-2);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3.45)]
    public void Bratus_problem_has_its_lower_solution_up_to_the_critical_source(double strength)
    {
        Solution solution = Heated(u => strength * Math.Exp(u)).Solve(0.03);
        double angle = Roots.Between(0, 4.79, a => a - Math.Sqrt(2 * strength) * Math.Cosh(a / 4));
        Assert.Equal(1, solution.Probe(new Point(0.5, 0.05)) / (2 * Math.Log(Math.Cosh(angle / 4))), 2e-3);
        Assert.Equal(angle * Math.Tanh(angle / 4) * 0.2, solution.Power, 2e-3);
    }

    [Theory]
    [InlineData(3.55, true)]
    [InlineData(100, true)]
    [InlineData(11, false)]
    [InlineData(30, false)]
    public void A_runaway_is_never_returned_as_a_solution(double strength, bool isExponential)
    {
        // Beyond π², the linear source has a solution at which no body would stay.
        DiffusionProblem problem = Heated(u => isExponential ? strength * Math.Exp(u) : 1 + strength * u);
        var failure = Assert.Throws<NotConvergedException>(() => problem.Solve(0.1, new SolverOptions { ThrowIfNotConverged = false }));
        Assert.Contains("no steady state", failure.Message);
    }

    [Fact]
    public void A_source_that_falls_with_u_anchors_an_insulated_body()
    {
        Solution solution = new DiffusionProblem(Square) { Source = Law.OfU(u => 8 - u * u * u) }.Solve(0.3);
        Assert.Equal(2, solution.Min, 1e-7);
        Assert.Equal(2, solution.Max, 1e-7);
    }

    [Fact]
    public void What_cannot_be_solved_is_refused_by_name()
    {
        static string Refusal(DiffusionProblem problem, SolverOptions? options = null) =>
            Assert.Throws<InvalidInputException>(() => problem.Solve(0.1, options)).Message;

        Assert.Contains("for u = ", Refusal(new(Strip) { Diffusivity = Law.OfU(u => 0.8 - u), Boundaries = ZeroToOne }));
        Assert.Contains("the problem is steady", Refusal(new(Strip) { Source = Law.OfTime(t => t), Boundaries = ZeroToOne }));
        Assert.Contains("depends on u", Refusal(new(Strip) { Boundaries = [Boundary.Dirichlet(Law.OfU(u => u))] }));
        Assert.Contains("emissivity", Refusal(new(Strip) { Boundaries = [Boundary.Radiation(1.5, 300)] }));
        Assert.Contains("level of u", Refusal(new(Strip) { Diffusivity = Law.OfU(Math.Exp) }));
        Assert.Contains("scheme strong", Refusal(Heated(Math.Exp), new SolverOptions { Scheme = Scheme.Strong }));
        Assert.Contains("method.degree", Refusal(new(Strip) { Boundaries = [Boundary.Radiation(1, 300)] },
            new() { Scheme = Scheme.Voronoi, Degree = 2 }));
        Assert.Contains("row 2", Assert.Throws<InvalidInputException>(() => new LookupTable([1, 0], [1, 1])).Message);
    }

    private static DiffusionProblem Heated(Func<double, double> source) =>
        new(Strip) { Source = Law.OfU(source), Boundaries = [Boundary.Dirichlet(0).On("left", "right")] };
}
