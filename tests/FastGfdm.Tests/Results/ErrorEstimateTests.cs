using static System.FormattableString;

namespace FastGfdm.Tests.Results;

public class ErrorEstimateTests(ITestOutputHelper output)
{
    private static readonly SolverOptions Voronoi = new() { Scheme = Scheme.Voronoi, Threads = 1 };

    private static Domain Square => Domain.Box([0, 0], [1, 1]);

    [Fact]
    public void The_estimate_is_at_least_a_third_of_the_error_and_mostly_within_ten_times()
    {
        List<double> ratios = [];
        foreach ((int number, string kind) in KnownCases.Kinds.Keys.Index())
        {
            for (int seed = 0; seed < 6 * Effort.Factor; seed++)
            {
                int dimension = seed % 6 == 1 ? 3 : 2;
                KnownCase known = KnownCases.Make(kind, dimension, seed);
                double draw = new Random(seed + 999).NextDouble();
                double h = dimension == 2 ? 0.04 * Math.Pow(5, draw) : 0.14 * Math.Pow(2, draw);
                SolverOptions options = Voronoi with { Scheme = (seed + number) % 3 == 2 ? Scheme.Hybrid : Scheme.Voronoi };
                var cloudOptions = new CloudOptions { Seed = seed, Fit = seed % 5 == 4 ? false : null };
                PointCloud cloud =
                    known.Problem.CreateCloud(h * Math.Pow(known.Problem.Domain.Measure, 1.0 / dimension), options, cloudOptions);
                Solution solution = known.Problem.SolveWithError(cloud, known.Probes, options);

                ratios.Add(solution.Error.Largest / known.TrueError(solution));
                Assert.True(ratios[^1] >= 1.0 / 3, $"{kind}, seed {seed}: the estimate is {ratios[^1]} times the error");
            }
        }
        ratios.Sort();
        output.WriteLine(Invariant($"{ratios.Count} cases: least {ratios[0]:F2}, a tenth below {ratios[ratios.Count / 10]:F2}, ")
            + Invariant($"median {ratios[ratios.Count / 2]:F2}, a tenth above {ratios[ratios.Count * 9 / 10]:F2}"));
        Assert.InRange(ratios.Count(ratio => ratio > 10), 0, ratios.Count / 10);
    }

    [Fact]
    public void An_exact_solution_has_no_error_and_no_note()
    {
        var problem = new DiffusionProblem(Square)
        {
            Boundaries = [Boundary.Dirichlet(0).On("left"), Boundary.Dirichlet(1).On("right").Named("in")],
        };
        Solution solution = problem.SolveWithError(problem.CreateCloud(0.1, Voronoi), [new Point(0.3, 0.4)], Voronoi);

        Assert.InRange(solution.Error.Largest, 0, 1e-6);
        Assert.Empty(solution.Error.Notes);
    }

    [Fact]
    public void A_large_error_is_traced_to_its_place()
    {
        var problem = new DiffusionProblem(Square)
        {
            Diffusivity = p => (p.X - 0.5) * (p.Y - 0.5) > 0 ? 100 : 1,
            Boundaries = [Boundary.Dirichlet(0).On("left"), Boundary.Dirichlet(1).On("right").Named("in")],
        };
        Solution solution = problem.SolveWithError(problem.CreateCloud(0.05, Voronoi), options: Voronoi);
        DiscretizationError error = solution.Error;

        Assert.True(error.Flows["in"] > Math.Abs(solution.Flows["in"] - 10) / 3);
        Assert.InRange((error.WorstPlace - new Point(0.5, 0.5)).Length, 0, 0.05);
        Assert.Equal(error.Largest, error.Shares.ToArray().Sum(), 1e-9);
        Assert.Contains("cloud.accuracy", Assert.Single(error.Notes), StringComparison.Ordinal);
    }

    [Fact]
    public void A_layer_between_a_hosts_points_shows_in_the_estimate()
    {
        var problem = new DiffusionProblem(Square)
        {
            Materials = [Material.In(Domain.Box([0.503, -1], [0.508, 2])) with { Diffusivity = _ => 0.005 }],
            Boundaries = [Boundary.Dirichlet(0).On("left"), Boundary.Dirichlet(1).On("right").Named("in")],
        };
        Solution solution = problem.SolveWithError(PointCloud.Generate(Square, 0.1), options: Voronoi);

        Assert.InRange(solution.Flows["in"] - 1 / 1.995, 0.2, 3 * solution.Error.Flows["in"]);
    }

    [Fact]
    public void The_flow_between_two_values_that_touch_is_named_as_having_no_finite_value()
    {
        var problem = new DiffusionProblem(Square)
        {
            Boundaries = [Boundary.Dirichlet(0).On("left").Named("cold"), Boundary.Dirichlet(1).On("top").Named("hot")],
        };
        Solution solution =
            problem.SolveToAccuracy(options: Voronoi with { ThrowIfNotConverged = false }, cloudOptions: new() { Accuracy = 0.05 });

        Assert.False(solution.AccuracyMet);
        Assert.Equal(double.PositiveInfinity, solution.Error.Flows["hot"]);
        Assert.Contains(solution.Error.Notes, note => note.Contains("no finite value", StringComparison.Ordinal));
    }
}
