using FastGfdm.Mpi;
using static FastGfdm.Native.Tests.DistributedCloudTests;

namespace FastGfdm.Native.Tests;

/// <summary>Each rank also estimates the whole problem alone, and compares.</summary>
public class EstimateOnRanksTests
{
    /// <summary>The adjoint solves stop early, and at other iterates with hypre.</summary>
    private const double Agreement = 0.02;

    private static readonly SolverOptions Voronoi = new() { Threads = 1, Scheme = Scheme.Voronoi };
    private static readonly Domain Square = Domain.Box([0, 0], [1, 1]);
    private static readonly Point[] Probes = [new(0.5, 0.3), new(0.1, 0.9), new(1, 0.5)];

    [Fact]
    public void Three_ranks_estimate_as_one_process_does() => OnRanks(
        3,
        A_cut_cloud_has_the_results_and_the_errors_of_one_process,
        An_uncut_cloud_has_the_errors_of_one_process,
        A_rank_without_points_shares_the_errors_and_the_notes,
        Adapting_is_refused);

    private static void A_cut_cloud_has_the_results_and_the_errors_of_one_process(Ranks ranks)
    {
        var problem = new DiffusionProblem(Square)
        {
            Materials =
            [
                Material.In(Domain.Box([0.2, 0.6], [1, 0.602])) with { Diffusivity = _ => 0.01 },
                Material.InBall(new Point(0.5, 0.3), 0.02) with { Diffusivity = _ => 50, Power = 1 },
            ],
            Boundaries = [Boundary.Dirichlet(0).On("bottom").Named("cold"), Boundary.Robin(5, 1).On("top").Named("air")],
        };
        Solution expected = problem.SolveWithError(problem.CreateCloud(0.08, Voronoi), Probes, Voronoi);
        Assert.True(expected.Cloud.IsCut);
        AssertSame(ranks, expected, DistributedCloud.Generate(ranks, problem, 0.08, Voronoi).SolveWithError(problem, Probes, Voronoi));
    }

    /// <summary>The held values have crests between the points, on the walls of several ranks.</summary>
    private static void An_uncut_cloud_has_the_errors_of_one_process(Ranks ranks)
    {
        var problem = new DiffusionProblem(Square)
        {
            Diffusivity = site => 1 + site.X,
            Source = site => site.Y,
            Boundaries = [Boundary.Dirichlet(site => Math.Sin(40 * site.X)).On("bottom").Named("wavy"), Boundary.Flux(1).On("top")],
        };
        foreach (SolverOptions options in new[] { Voronoi, Voronoi with { Scheme = Scheme.Hybrid } })
        {
            Solution expected = problem.SolveWithError(problem.CreateCloud(0.1, options), Probes, options);
            AssertSame(ranks, expected, DistributedCloud.Generate(ranks, problem, 0.1, options).SolveWithError(problem, Probes, options));
        }
    }

    /// <summary>The first probe lies midway between points of two ranks, and only the last rank sees the two values touch.</summary>
    private static void A_rank_without_points_shares_the_errors_and_the_notes(Ranks ranks)
    {
        var problem = new DiffusionProblem
        {
            Boundaries = [Boundary.Dirichlet(1).On("right").Named("hot"), Boundary.Dirichlet(0).On("top").Named("cold")],
        };
        Point[] all = [.. Enumerable.Range(0, 17 * 17).Select(k => new Point(k / 17 / 16.0, k % 17 / 16.0))];
        Point[] own = [.. all.Where(point => ranks.Rank == (point.X < 0.5 ? 1 : 2))];
        Point[] probes = [new(7.5 / 16, 0.5)];
        PointCloud whole = PointCloud.FromPoints(Square, [.. all.Select(p => p.X)], [.. all.Select(p => p.Y)], h: [0.16]);
        var part = DistributedCloud.FromPoints(ranks, Square, [.. own.Select(p => p.X)], [.. own.Select(p => p.Y)], h: [0.16]);

        (DiscretizationError expected, DiscretizationError actual) =
            (problem.SolveWithError(whole, probes, Voronoi).Error, part.SolveWithError(problem, probes, Voronoi).Error);
        Assert.Equal(own.Length, actual.Shares.Length);
        Assert.Equal(1, actual.Probes[0] / expected.Probes[0], Agreement);
        Assert.Equal(1, actual.Values / expected.Values, Agreement);
        Assert.Equal(double.PositiveInfinity, actual.Flows["cold"]);
        Assert.Contains("has no finite value", actual.Notes[0]);
        Assert.Equal(expected.Notes.Count, actual.Notes.Count);
        Assert.Contains("one process", Assert.Throws<InvalidInputException>(() => actual.RadiiFor(0.01)).Message);
        Assert.Contains("outside", Assert.Throws<InvalidInputException>(() => part.SolveWithError(problem, [new(2, 0)])).Message);
    }

    private static void Adapting_is_refused(Ranks ranks) => Assert.Contains("cloud.accuracy", Assert.Throws<InvalidInputException>(
        () => DistributedCloud.Generate(ranks, new DiffusionProblem(Square), 0.1, null, new() { Accuracy = 0.01 })).Message);

    private static void AssertSame(Ranks ranks, Solution expected, DistributedSolution actual)
    {
        Assert.Equal(expected.Cloud.Count, actual.Cloud.TotalCount);
        Assert.All(Probes, probe => Assert.Equal(expected.Probe(probe), actual.Probe(probe), 1e-6));
        Assert.All(expected.Flows, flow => Assert.Equal(flow.Value, actual.Flows[flow.Key], 1e-6));

        static double[] Numbers(DiscretizationError error) => [error.Largest, error.Values, .. error.Flows.Values, .. error.Probes];
        Assert.Equal(Numbers(expected.Error), Numbers(actual.Error), (a, b) => Math.Abs(b / a - 1) <= Agreement);
        Assert.Equal(expected.Error.WorstPlace, actual.Error.WorstPlace);

        Dictionary<Point, int> numbers = Enumerable.Range(0, expected.Cloud.Count).ToDictionary(i => expected.Cloud[i]);
        double[] shares = actual.Error.Shares.ToArray();
        double Alone(int i) => expected.Error.Shares[numbers[new Point(actual.Cloud.X[i], actual.Cloud.Y[i])]];
        Assert.Equal(actual.Cloud.Count, shares.Length);
        Assert.Equal(actual.Error.Largest, ranks.Sum(shares.Sum()), 1e-12);
        Assert.InRange(ranks.Sum(shares.Select((share, i) => Math.Abs(share - Alone(i))).Sum()), 0, Agreement * actual.Error.Largest);
    }
}
