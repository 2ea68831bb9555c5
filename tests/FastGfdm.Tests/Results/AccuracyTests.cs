using static System.FormattableString;

namespace FastGfdm.Tests.Results;

public class AccuracyTests(ITestOutputHelper output)
{
    private static readonly SolverOptions Voronoi = new() { Scheme = Scheme.Voronoi, Threads = 1 };

    [Fact]
    public void An_accuracy_that_is_reported_as_met_is_met()
    {
        List<double> ratios = [];
        foreach ((int number, string kind) in KnownCases.Kinds.Keys.Index())
        {
            for (int seed = number; seed < number + 2 * Effort.Factor; seed++)
            {
                (int dimension, double tightest, double loosest) = (seed - number) % 2 == 0 ? (2, 2e-3, 2e-2) : (3, 2e-2, 8e-2);
                KnownCase known = KnownCases.Make(kind, dimension, seed);
                double accuracy = tightest * Math.Pow(loosest / tightest, new Random(seed + 999).NextDouble());
                var wanted = new CloudOptions { Seed = seed, Accuracy = accuracy, MaxPoints = dimension == 2 ? null : 20_000 };
                Solution solution = known.Problem.SolveToAccuracy(known.Probes, Voronoi with { ThrowIfNotConverged = false }, wanted);

                // Short waves have a small net flow, which takes far more points in 3D. All others must get there.
                if (solution.AccuracyMet == false && (kind, dimension) == ("waves", 3))
                    continue;
                Assert.True(solution.AccuracyMet, $"{kind}, seed {seed}");
                ratios.Add(known.TrueError(solution) / accuracy);
                Assert.True(ratios[^1] <= 3, $"{kind}, seed {seed}: the error is {ratios[^1]} times what was asked");
            }
        }
        output.WriteLine(Invariant($"{ratios.Count} cases: {ratios.Count(ratio => ratio > 1)} above, the largest {ratios.Max():F2}"));
        Assert.InRange(ratios.Count(ratio => ratio > 1), 0, ratios.Count / 100);
    }

    /// <summary>With an even h the error of this flow falls as h to the power 1.1 to 1.5, against 2 on a smooth problem.</summary>
    [Theory]
    [InlineData(2, 2e-4)]
    [InlineData(3, 1e-3)]
    public void At_a_reentrant_corner_the_error_falls_as_on_a_smooth_problem(int dimension, double accuracy)
    {
        KnownCase known = KnownCases.Make("corner", dimension, seed: 1);
        Solution solution = known.Problem.SolveToAccuracy(known.Probes, Voronoi with { Degree = 1 }, new() { Accuracy = accuracy });
        (RefinementRound first, RefinementRound last) = (solution.Refinements[0], solution.Refinements[^1]);
        double order = dimension * Math.Log(first.Error / last.Error) / Math.Log((double)last.Points / first.Points);

        output.WriteLine(Invariant($"order {order:F2} over {string.Join(", ", solution.Refinements)}"));
        Assert.True(order >= 1.8, $"the order is {order}");
        Assert.InRange(known.TrueError(solution), 0, accuracy);
        Assert.InRange(solution.Refinements.Sum(round => round.Points), 0, 3 * last.Points);
    }

    [Fact]
    public void At_the_most_points_the_best_result_is_returned_or_thrown()
    {
        KnownCase known = KnownCases.Make("waves", 2, seed: 0);
        var limited = new CloudOptions { Accuracy = 1e-6, MaxPoints = 3000 };
        Solution best = known.Problem.SolveToAccuracy(options: Voronoi with { ThrowIfNotConverged = false }, cloudOptions: limited);

        Assert.False(best.AccuracyMet);
        Assert.InRange(best.Cloud.Count, 1500, 3000);
        Assert.Contains(best.Notes, note => note.Contains("max_points", StringComparison.Ordinal));
        Assert.Throws<NotConvergedException>(() => known.Problem.SolveToAccuracy(options: Voronoi, cloudOptions: limited));
    }

    [Fact]
    public void A_host_that_follows_the_advised_radii_gains_more_than_by_an_even_h()
    {
        KnownCase known = KnownCases.Make("electrode", 2, seed: 0);
        Solution Solve(Field h) => known.Problem.SolveWithError(PointCloud.Generate(known.Problem.Domain, h), options: Voronoi);
        Solution coarse = Solve(_ => 0.1);
        double[] radii = coarse.Error.RadiiFor(coarse.Error.Largest / 10);

        Solution advised = Solve(p => radii[Enumerable.Range(0, radii.Length).MinBy(i => (coarse.Cloud[i] - p.Position).LengthSquared)]);
        Solution even = Solve(_ => 0.1 * Math.Sqrt((double)coarse.Cloud.Count / advised.Cloud.Count));

        Assert.InRange(advised.Error.Largest, 0, even.Error.Largest / 2);
    }

    /// <summary>The flow from a hole of radius a to a rim of radius 1 is 2π / ln(1/a). Two like polygons change that very little.</summary>
    [Fact]
    public void The_radius_may_vary_by_nine_decades_with_few_iterations()
    {
        const double Radius = 1e-9;
        Point[] rim = [.. Enumerable.Range(0, 16).Select(k => new Point(double.CosPi(k / 8.0), double.SinPi(k / 8.0)))];
        var problem = new DiffusionProblem(Domain.Polygon(rim, [.. rim.Select(p => Radius * p)]))
        {
            Boundaries = [Boundary.Dirichlet(0), Boundary.Dirichlet(1).Where(p => p.Position.Length < 0.5).Named("well")],
        };
        Solution solution = problem.Solve(p => 0.5 * Math.Max(Radius, p.Position.Length), Voronoi);

        Assert.Equal(1, solution.Flows["well"] * Math.Log(1 / Radius) / (2 * Math.PI), 0.01);
        Assert.InRange(solution.Report.Iterations, 1, 30);
    }
}
