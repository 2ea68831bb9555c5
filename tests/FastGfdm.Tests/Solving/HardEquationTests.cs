using FastGfdm.Tests.Linear;

namespace FastGfdm.Tests.Solving;

/// <summary>Equations that break comparable solvers.</summary>
public class HardEquationTests
{
    private static readonly PointCloud Cloud = TestClouds.Irregular(0.1);

    public static TheoryData<Scheme> MainSchemes => [Scheme.Hybrid, Scheme.Voronoi];

    public static MatrixTheoryData<Scheme, LinearMethod> SchemesAndMethods =>
        new([Scheme.Hybrid, Scheme.Voronoi], [LinearMethod.Multigrid, LinearMethod.Ilu, LinearMethod.Direct]);

    [Theory]
    [MemberData(nameof(SchemesAndMethods))]
    public void Scaling_the_equation_changes_nothing(Scheme scheme, LinearMethod method)
    {
        var options = new SolverOptions { Scheme = scheme, Method = method };
        Solution plain = Inclusion(1, 1).Solve(Cloud, options);
        foreach (double factor in (double[])[1e-20, 1e20])
        {
            Solution scaled = Inclusion(factor, factor).Solve(Cloud, options);
            Assert.Equal(0, TestClouds.LargestDifference(plain.U, scaled.U), 1e-7);
            Assert.InRange(scaled.Report.Iterations, plain.Report.Iterations - 2, plain.Report.Iterations + 2);
        }
    }

    [Theory]
    [MemberData(nameof(SchemesAndMethods))]
    public void A_tiny_source_gives_the_scaled_u_and_none_gives_zero(Scheme scheme, LinearMethod method)
    {
        var options = new SolverOptions { Scheme = scheme, Method = method };
        double[] tiny = [.. Inclusion(1, 1e-30).Solve(Cloud, options).U.ToArray().Select(u => 1e30 * u)];
        Assert.Equal(0, TestClouds.LargestDifference(Inclusion(1, 1).Solve(Cloud, options).U, tiny), 1e-7);
        Assert.All(Inclusion(1, 0).Solve(Cloud, options).U.ToArray(), u => Assert.Equal(0, u));
    }

    [Theory]
    [InlineData(Scheme.Hybrid)]
    [InlineData(Scheme.Voronoi)]
    [InlineData(Scheme.Strong)]
    public void Balanced_data_with_no_anchor_give_the_solution_of_zero_mean(Scheme scheme)
    {
        static double Exact(Site p) => Math.Exp(p.X) + p.Y * p.Y - Math.Sinh(1) - 1.0 / 3;
        Solution solution = new DiffusionProblem
        {
            Source = p => -Math.Exp(p.X) - 2,
            Boundaries = [Boundary.Flux(p => Math.Exp(p.X) * p.Normal.X + 2 * p.Y * p.Normal.Y).Named("all")],
        }.Solve(Cloud, new SolverOptions { Scheme = scheme });

        Assert.Equal(0, solution.ErrorAgainst(Exact).Max, 2e-3);
        Assert.Equal(0, solution.U.ToArray().Zip(solution.CellVolumes().ToArray(), (u, volume) => u * volume).Sum(), 1e-12);
        Assert.Contains("zero mean", Assert.Single(solution.Notes));
    }

    [Fact]
    public void Balanced_data_that_jump_are_accepted()
    {
        Solution solution = new DiffusionProblem
        {
            Source = p => p.Position.Length < 0.3 ? 1 / (Math.PI * 0.09) : 0,
            Boundaries = [Boundary.Flux(-1 / 0.7).On("top").Where(p => Math.Abs(p.X) < 0.35)],
        }.Solve(Cloud);
        Assert.True(solution.Probe(default) > solution.Probe(new Point(0, 1)));
    }

    [Theory]
    [InlineData(1, "imbalance is 4 ")]
    [InlineData(0.02, "imbalance is 0.0")]
    public void Unbalanced_data_are_refused_with_the_imbalance(double offset, string expected)
    {
        var problem = new DiffusionProblem { Source = p => offset + (offset < 1 ? Math.Cos(Math.PI * p.X) : 0) };
        Assert.Contains(expected, Assert.Throws<InvalidInputException>(() => problem.Solve(Cloud)).Message);
    }

    [Fact]
    public void Small_or_nearly_balanced_data_are_refused_too()
    {
        DiffusionProblem[] problems =
        [
            new() { Source = p => p.Position.Length < 0.05 ? 1 : 0 },
            new() { Boundaries = [Boundary.Flux(1).On("left"), Boundary.Flux(-0.99).On("right")] },
        ];
        Assert.All(problems, problem =>
            Assert.Contains("imbalance", Assert.Throws<InvalidInputException>(() => problem.Solve(Cloud)).Message));
    }

    [Theory]
    [MemberData(nameof(MainSchemes))]
    public void Separate_bodies_are_anchored_or_balanced_one_by_one(Scheme scheme)
    {
        // Two unit squares with a gap far thinner than h.
        Point[] corners = [new(0, 0), new(1, 0), new(1, 1), new(0, 1), new(1.001, 0), new(2.001, 0), new(2.001, 1), new(1.001, 1)];
        Domain bodies = Domain.FromFacets(2, corners, [0, 1, 1, 2, 2, 3, 3, 0, 4, 5, 5, 6, 6, 7, 7, 4], new Dictionary<string, int[]>(),
            new Dictionary<string, Domain>());
        Solution Solve(Field source) => new DiffusionProblem(bodies)
        {
            Source = p => p.X > 1.0005 ? source(p) : 0,
            Boundaries = [Boundary.Dirichlet(7).On("left")],
        }.Solve(0.05, new SolverOptions { Scheme = scheme });

        Solution solution = Solve(p => Math.PI * Math.PI * Math.Cos(Math.PI * p.Y));
        Assert.Equal(0, solution.ErrorAgainst(p => p.X > 1.0005 ? Math.Cos(Math.PI * p.Y) : 7).Max, 3e-3);
        Assert.Contains("zero mean", Assert.Single(solution.Notes));
        Assert.Matches(@"^the body that holds point \d+ at \([12]\.?.*imbalance is 3 ",
            Assert.Throws<InvalidInputException>(() => Solve(_ => 3)).Message);
    }

    [Theory]
    [MemberData(nameof(SchemesAndMethods))]
    public void No_unknown_and_a_single_unknown_give_the_answer(Scheme scheme, LinearMethod method)
    {
        var problem =
            new DiffusionProblem { Source = _ => -4, Boundaries = [Boundary.Dirichlet(p => p.Position.Length * p.Position.Length + 1)] };
        Point[] nine = [.. Enumerable.Range(0, 9).Select(i => new Point(i % 3 - 1, i / 3 - 1))];
        foreach (Point[] points in (Point[][])[nine, [.. nine.Where(p => p != default)]])
        {
            Solution solution =
                problem.Solve(TestClouds.Of(PaperProblems.Square, points, 1.5), new SolverOptions { Scheme = scheme, Method = method });
            Assert.Equal(0, solution.ErrorAgainst(p => p.Position.Length * p.Position.Length + 1).Max, 1e-12);
        }
    }

    [Theory]
    [MemberData(nameof(MainSchemes))]
    public void A_thousand_floating_inclusions_give_the_exact_discrete_solution(Scheme scheme)
    {
        var random = new Random(7);
        double[] values = [.. Enumerable.Range(0, 32 * 32).Select(_ => Math.Pow(10, 16 * random.NextDouble() - 8))];
        double Diffusivity(Site p)
        {
            (double x, double y) = (16 * (p.X + 1), 16 * (p.Y + 1));
            return Math.Abs(x % 1 - 0.5) < 0.3 && Math.Abs(y % 1 - 0.5) < 0.3 ? values[(int)x + 32 * (int)y] : 1;
        }
        PointCloud cloud = TestClouds.Irregular(0.035);
        using var solver = new DiffusionSolver(
            new DiffusionProblem
            {
                Diffusivity = Diffusivity,
                Boundaries = [Boundary.Dirichlet(0).On("left"), Boundary.Flux(1).On("right")]
            },
            cloud, new SolverOptions { Scheme = scheme });
        double[] u = new double[cloud.Count], exact = new double[cloud.Count];

        solver.Solve(u);

        solver.System.Cloud.ToHostOrder(
            SubtractionFreeSolve.Solve(solver.System.Matrix, solver.System.RightHandSide, i => solver.System.Cloud.X[i]), exact);
        Assert.InRange(ExtendedSolve.Error(u, exact), 0, 1e-7);
    }

    [Theory]
    [MemberData(nameof(MainSchemes))]
    public void Sources_that_cancel_behind_an_insulator_are_not_called_solved(Scheme scheme)
    {
        // The last bit of the outer sources decides the level of the core against the rest.
        var problem = new DiffusionProblem
        {
            Diffusivity = p => p.Position.Length switch { < 0.3 => 10, < 0.5 => 1e-16, _ => 1 },
            Boundaries = [Boundary.Flux(1).On("left"), Boundary.Flux(-1).On("right")],
        };
        var failure = Assert.Throws<NotConvergedException>(() => problem.Solve(Cloud, new SolverOptions { Scheme = scheme }));
        Assert.Contains("sources cancel", failure.Message);
    }

    [Theory]
    [MemberData(nameof(MainSchemes))]
    public void The_iteration_limit_is_never_reported_as_solved(Scheme scheme)
    {
        var options = new SolverOptions { Scheme = scheme, MaxIterations = 3 };
        string message = Assert.Throws<NotConvergedException>(() => Inclusion(1, 1).Solve(Cloud, options)).Message;
        Assert.Contains("3 iterations", message);
        Assert.Contains("raise solver.max_iterations", message);

        Solution kept = Inclusion(1, 1).Solve(Cloud, options with { ThrowIfNotConverged = false });
        Assert.False(kept.Report.Converged);
        Assert.Contains(kept.Notes, note => note.Contains("raise solver.max_iterations", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("diffusivity", 0)]
    [InlineData("diffusivity", -3)]
    [InlineData("diffusivity", double.NaN)]
    [InlineData("diffusivity", double.PositiveInfinity)]
    [InlineData("source", double.NaN)]
    [InlineData("source", double.NegativeInfinity)]
    [InlineData("reaction", -1)]
    [InlineData("reaction", double.NaN)]
    [InlineData("value", double.PositiveInfinity)]
    [InlineData("Robin coefficient", -1)]
    public void A_coefficient_out_of_range_is_refused_with_its_point(string name, double value)
    {
        int culprit = Enumerable.Range(0, Cloud.Count).First(i => Cloud[i].X == 1 && Math.Abs(Cloud[i].Y) < 0.5);
        Field Spoiled(string which) => p => which == name && p.Index == culprit ? value : 1;
        var problem = new DiffusionProblem
        {
            Diffusivity = Spoiled("diffusivity"),
            Source = Spoiled("source"),
            Reaction = Spoiled("reaction"),
            Boundaries = [Boundary.Robin(Spoiled("Robin coefficient"), Spoiled("value"))],
        };
        string message = Assert.Throws<InvalidInputException>(() => problem.Solve(Cloud)).Message;
        Assert.StartsWith($"point {culprit} at (1, ", message);
        Assert.Contains(name, message);
    }

    [Fact]
    public void A_negative_interpolated_face_takes_the_harmonic_mean_and_is_counted()
    {
        var options = new SolverOptions { Scheme = Scheme.Voronoi, FaceDiffusivity = FaceDiffusivity.Interpolated };
        Solution solution = Inclusion(1, 1).Solve(Cloud, options);
        Assert.InRange(solution.Report.HarmonicFallbacks, 1, Cloud.Count);
        Assert.Contains($"{solution.Report.HarmonicFallbacks} faces", Assert.Single(solution.Notes));
        Assert.True(solution.U.ToArray().Min() >= 0);

        KnownProblem smooth = PaperProblems.Held(PaperProblems.Square, p => 2 + p.X, _ => 0, p => Math.Log(2 + p.X));
        Assert.Equal(0, smooth.Problem.Solve(Cloud, options).Report.HarmonicFallbacks);
        Assert.InRange(smooth.Error(Cloud, options), 0, 1e-4);
    }

    private static DiffusionProblem Inclusion(double diffusivity, double source) => new()
    {
        Diffusivity = p => p.Position.Length < 0.5 ? 1e8 * diffusivity : diffusivity,
        Source = _ => source,
        Boundaries = [Boundary.Dirichlet(0)],
    };
}
