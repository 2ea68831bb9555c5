using FastGfdm.Hypre.OpenMpi;
using FastGfdm.Mpi;
using FastGfdm.Tests.Linear;
using FastGfdm.Tests.Terms;

namespace FastGfdm.Native.Tests;

/// <summary>Each rank also solves the whole problem alone, and compares. Jobs start slowly, so each checks many facts.</summary>
public class DistributedCloudTests
{
    private static readonly SolverOptions Alone = new() { Threads = 1 };
    private static readonly Domain Square = Domain.Box([-1, -1], [1, 1]);

    [Fact]
    public void One_rank_solves_as_one_process_does() => OnRanks(1, Generated_clouds_have_the_points_and_the_error_of_one_process);

    [Fact]
    public void Two_ranks_solve_as_one_process_does_or_say_not_converged() =>
        OnRanks(2, Generated_clouds_have_the_points_and_the_error_of_one_process, No_jump_gives_a_false_claim_of_convergence);

    [Fact]
    public void Two_ranks_run_a_new_term_unchanged() => OnRanks(2, A_new_term_gets_the_exact_u_flows_and_balance);

    [Fact]
    public void Three_ranks_solve_every_scheme_and_floating_bodies() => OnRanks(3, Schemes_and_floating_bodies_are_those_of_one_process);

    [Fact]
    public void Four_ranks_solve_as_one_process_does_and_fail_together() => OnRanks(
        4,
        Generated_clouds_have_the_points_and_the_error_of_one_process,
        A_host_brings_its_own_communicator_and_points,
        A_cloud_that_is_graded_over_many_decades_is_shared_out_evenly,
        Rounded_points_lie_on_the_boundary_on_a_rank_near_the_origin_too,
        A_failure_on_one_rank_reaches_all_and_leaves_them_usable);

    private static void Generated_clouds_have_the_points_and_the_error_of_one_process(Ranks ranks)
    {
        foreach ((int dimension, double h, bool? fit) in new (int, double, bool?)[] { (2, 0.08, null), (2, 0.08, false), (3, 0.3, null) })
        {
            var inclusion = new Inclusion(1e10, dimension);
            (Solution expected, DistributedSolution actual) = SolveBothWays(ranks, inclusion.Problem, _ => h, Alone, new() { Fit = fit });
            Assert.Equal(1, actual.ErrorAgainst(inclusion.Exact).RelativeL2 / expected.ErrorAgainst(inclusion.Exact).RelativeL2, 0.005);
            Assert.Equal(Math.Pow(2, dimension), actual.Volume(), 1e-9);
            Assert.Equal(expected.Probe(new Point(0.001, 0.6)), actual.Probe(new Point(0.001, 0.6)), 1e-6);
            Assert.Equal(1, (double)actual.Cloud.Count * ranks.Count / actual.Cloud.TotalCount, 0.2);
        }
    }

    private static void A_new_term_gets_the_exact_u_flows_and_balance(Ranks ranks)
    {
        foreach ((StripWithNewTerm strip, Scheme scheme) in new[]
            { (StripWithNewTerm.Cooled(), Scheme.Voronoi), (StripWithNewTerm.Blown(), Scheme.Hybrid) })
        {
            DistributedSolution solution =
                SolveBothWays(ranks, strip.Problem, _ => StripWithNewTerm.H, Alone with { Scheme = scheme }).Actual;
            strip.Check(solution.Local, solution.ErrorAgainst(site => strip.Exact(site.X)).Max, isConservative: true);
        }
    }

    private static void A_cloud_that_is_graded_over_many_decades_is_shared_out_evenly(Ranks ranks)
    {
        var corner = new DiffusionProblem(Domain.Box([0, 0], [1, 1]));
        var cloud = DistributedCloud.Generate(ranks, corner, site => 1e-9 + 0.3 * site.Position.Length, null, new() { Fit = false });
        Assert.Equal(1, (double)cloud.Count * ranks.Count / cloud.TotalCount, 0.25);
    }

    private static void Rounded_points_lie_on_the_boundary_on_a_rank_near_the_origin_too(Ranks ranks)
    {
        // To three decimals, the top row lies inside the one strip and outside the other.
        foreach (double top in new[] { 1.0 / 3, 2.0 / 3 })
        {
            int[] own = [.. Enumerable.Range(0, 3 * 401).Where(i => i * ranks.Count / (3 * 401) == ranks.Rank)];
            double[] x = [.. own.Select(i => i / 3 * 0.25)], y = [.. own.Select(i => Math.Round(i % 3 * top / 2, 3))];
            var cloud = DistributedCloud.FromPoints(ranks, Domain.Box([0, 0], [100, top]), x, y, h: [0.3]);
            Assert.Equal(own.Select(i => i % 3 != 1 || i / 3 is 0 or 400), own.Select((_, i) => cloud.Part.Points.IsBoundary(i)));
        }
    }

    private static void Schemes_and_floating_bodies_are_those_of_one_process(Ranks ranks)
    {
        var mixed = new DiffusionProblem(Domain.Polygon([new(0, 0), new(2, 0), new(2, 1), new(1, 1), new(1, 2), new(0, 2)]))
        {
            Source = site => site.X,
            Materials = [Material.Where(site => site.X + site.Y < 0.8) with { Diffusivity = _ => 50, Reaction = _ => 1 }],
            Boundaries = [Boundary.Dirichlet(1).On("top").Named("top"), Boundary.Robin(2, 0.5).On("right").Named("right")],
        };
        foreach (Scheme scheme in Enum.GetValues<Scheme>())
            SolveBothWays(ranks, mixed, site => 0.1 + 0.04 * site.X, Alone with { Scheme = scheme });

        var insulated = new DiffusionProblem(Square) { Source = site => Math.Sin(Math.PI * site.X / 2) };
        Assert.Contains("zero mean", Assert.Single(SolveBothWays(ranks, insulated, _ => 0.15, Alone).Actual.Notes));

        // Only the left body is held. The right one lies on two ranks, and not on the first.
        Point[] corners = [new(0, 0), new(1, 0), new(1, 1), new(0, 1), new(2, 0), new(3, 0), new(3, 1), new(2, 1)];
        int[] edges = [0, 1, 1, 2, 2, 3, 3, 0, 4, 5, 5, 6, 6, 7, 7, 4];
        var bodies = Domain.FromFacets(2, corners, edges, new Dictionary<string, int[]>(), new Dictionary<string, Domain>());
        var apart = new DiffusionProblem(bodies)
        {
            Source = site => Math.Cos(Math.PI * site.Y),
            Boundaries = [Boundary.Dirichlet(1).On("left")],
        };
        Assert.Contains("the body that holds", Assert.Single(SolveBothWays(ranks, apart, _ => 0.1, Alone).Actual.Notes));
    }

    private static void A_host_brings_its_own_communicator_and_points(Ranks world)
    {
        PointCloud source = PointCloud.Generate(Square, 0.1);
        Point[] points = [.. Enumerable.Range(0, source.Count).Select(i => source[i])];
        Point[] normals = [.. Enumerable.Range(0, source.Count).Select(source.Normal)];

        // Rank 0 has no points, rank 1 a single one, and the other two have stripes.
        int Stripes(int i) => i == source.Count / 2 ? 1 : 2 + (int)(2 * points[i].X + 2) % 2;
        SolveHostPoints(world, points, null, [], Stripes);
        SolveHostPoints(world, points, normals, [0.1], i => points[i].Length < 0.5 ? 0 : 1 + i % 3);

        // The two halves face each other across a gap in the cloud that is wider than the usual halo.
        Point[] gapped = [.. points.Where((p, i) => Math.Abs(p.X) > 0.3 || source.IsBoundary(i))];
        SolveHostPoints(world, gapped, null, [0.1], i => gapped[i].X < 0 ? 0 : 3);

        // Each rank alone, on a communicator of its own, with a different problem.
        using var self = new Ranks(Communicator.Self().Handle);
        SolveBothWays(self, new Inclusion(world.Rank + 2).Problem, _ => 0.2, Alone);
        Assert.Equal(1, self.Count);

        // Heat crosses a square of η = 3 from side to side.
        Point[] own = [.. points.Where((_, i) => Stripes(i) == world.Rank)];
        (double[] x, double[] y) = ([.. own.Select(p => p.X)], [.. own.Select(p => p.Y)]);
        Assert.Equal(3, FlowAcross(Communicator.World().Handle, x, y, [.. own.Select(_ => 3.0)]), 1e-6);
    }

    private static double FlowAcross(nint communicator, double[] x, double[] y, double[] conductivity)
    {
        #region mpi-host
        using var ranks = new Ranks(communicator);
        var cloud = DistributedCloud.FromPoints(ranks, Domain.Box([-1, -1], [1, 1]), x, y);
        double[] eta = cloud.WithGhosts(conductivity);
        DistributedSolution solution = cloud.Solve(new DiffusionProblem
        {
            Diffusivity = site => eta[site.Index],
            Boundaries = [Boundary.Dirichlet(1).On("left").Named("hot"), Boundary.Dirichlet(0).On("right")],
        });
        double flow = solution.Flows["hot"];
        #endregion
        return flow;
    }

    private static void A_failure_on_one_rank_reaches_all_and_leaves_them_usable(Ranks ranks)
    {
        DiffusionProblem good = new Inclusion(10).Problem;
        DistributedCloud cloud = DistributedCloud.Generate(ranks, good, 0.1);
        var negative = new DiffusionProblem { Diffusivity = site => site.X + site.Y > 1.8 ? -3 : 1, Boundaries = good.Boundaries };
        Assert.Contains("of rank 3 at", Assert.Throws<InvalidInputException>(() => cloud.Solve(negative)).Message);

        var throwing = new DiffusionProblem { Source = _ => ranks.Rank == 2 ? throw new FormatException("mine") : 1 };
        Exception failure = Assert.ThrowsAny<Exception>(() => cloud.Solve(throwing));
        Assert.Equal(("mine", ranks.Rank == 2), (failure.Message, failure is FormatException));

        using var stop = new CancellationTokenSource();
        var stopping = new SolverOptions { Progress = new OnIteration(ranks.Rank == 1 ? stop.Cancel : () => { }) };
        Assert.ThrowsAny<OperationCanceledException>(() => cloud.Solve(good, stopping, stop.Token));

        Assert.Contains("imbalance", Assert.Throws<InvalidInputException>(() => cloud.Solve(new() { Source = _ => 1 })).Message);
        Assert.Throws<NotConvergedException>(() => cloud.Solve(good, new SolverOptions { MaxIterations = 2 }));
        Assert.Throws<InvalidInputException>(() => cloud.Solve(good).Probe(new Point(2, 0)));
        Assert.Throws<InvalidInputException>(() => DistributedCloud.FromPoints(ranks, Square, [], []));
        Assert.Contains("same point", Assert.Throws<InvalidInputException>(
            () => DistributedCloud.FromPoints(ranks, Square, [ranks.Rank % 3 * 0.1], [0], h: [1]).Solve(good)).Message);
        Assert.True(cloud.Solve(good).Report.Converged);
    }

    private static void No_jump_gives_a_false_claim_of_convergence(Ranks ranks)
    {
        var options = Alone with { ThrowIfNotConverged = false, MaxIterations = 150 };
        foreach (Scheme scheme in new[] { Scheme.Hybrid, Scheme.Voronoi })
        {
            foreach (double jump in new[] { 1e-16, 1e12, 1e13, 1e14, 1e15, 1e16, 1e20 })
            {
                DistributedSolution solution =
                    SolveBothWays(ranks, new Inclusion(jump).Problem, _ => 0.15, options with { Scheme = scheme }).Actual;
                Assert.True(solution.Report.Converged ? jump < 1e20 : jump > 1e12, $"{scheme} at {jump}: {solution.Report}");
            }

            Func<Point, double> inclusions = LatticeProblem.Inclusions(4, seed: 1);
            var scattered = new DiffusionProblem(Domain.Box([0, 0], [1, 1]))
            {
                Diffusivity = site => inclusions(site.Position),
                Source = _ => 1,
                Boundaries = [Boundary.Dirichlet(0)],
            };
            Assert.True(SolveBothWays(ranks, scattered, _ => 0.05, options with { Scheme = scheme }).Actual.Report.Converged);
        }
    }

    internal static void OnRanks(int count, params Action<Ranks>[] facts)
    {
        Backends.Named("hypre");
        ChildProcess.RunOnRanks(count, () =>
        {
            using Ranks ranks = Ranks.World();
            Assert.Equal(count, ranks.Count);
            foreach (Action<Ranks> fact in facts)
                ranks.Together(() => fact(ranks));
        });
    }

    private static (Solution Expected, DistributedSolution Actual) SolveBothWays(
        Ranks ranks, DiffusionProblem problem, Field h, SolverOptions options, CloudOptions cloud = null)
    {
        Solution expected = problem.Solve(h, options with { Tolerance = 1e-10 }, cloud);
        DistributedSolution actual = DistributedCloud.Generate(ranks, problem, h, options, cloud).Solve(problem, options);
        AssertSame(expected, actual);
        return (expected, actual);
    }

    /// <summary>The diffusivity is an array that each rank has for its own points alone.</summary>
    private static void SolveHostPoints(Ranks ranks, Point[] points, Point[] normals, double[] h, Func<int, int> rankOf)
    {
        int[] all = [.. Enumerable.Range(0, points.Length)], own = [.. all.Where(i => rankOf(i) == ranks.Rank)];
        double[] Axis(Point[] vectors, int[] rows, int axis) => [.. rows.Select(i => vectors[i][axis])];
        double[] Diffusivities(int[] rows) => [.. rows.Select(i => points[i].Length < 0.5 ? 1e8 : 1 + i % 7 * 0.01)];
        DiffusionProblem Problem(double[] diffusivity) => new()
        {
            Diffusivity = site => diffusivity[site.Index],
            Source = _ => 1,
            Boundaries = [Boundary.Dirichlet(0).On("left", "top").Named("held"), Boundary.Flux(1).On("right").Named("heated")],
        };

        PointCloud whole = normals is null
            ? PointCloud.FromPoints(Square, Axis(points, all, 0), Axis(points, all, 1), h: h)
            : PointCloud.FromNormals(Axis(points, all, 0), Axis(points, all, 1), [], Axis(normals, all, 0), Axis(normals, all, 1), [], h);
        (double[] x, double[] y) = (Axis(points, own, 0), Axis(points, own, 1));
        DistributedCloud part = normals is null
            ? DistributedCloud.FromPoints(ranks, Square, x, y, h: h)
            : DistributedCloud.FromNormals(ranks, x, y, [], Axis(normals, own, 0), Axis(normals, own, 1), [], h);
        Assert.Equal(x, part.X.ToArray());
        Solution expected = Problem(Diffusivities(all)).Solve(whole, Alone with { Tolerance = 1e-10 });
        AssertSame(expected, part.Solve(Problem(part.WithGhosts(Diffusivities(own)))));
    }

    /// <summary>The same points to the bit and, if the ranks claim to have converged, <c>u</c> within ten tolerances.</summary>
    private static void AssertSame(Solution expected, DistributedSolution actual)
    {
        DistributedCloud cloud = actual.Cloud;
        Assert.Equal((expected.Cloud.Count, expected.Report.ConservativeRows), (cloud.TotalCount, actual.Report.ConservativeRows));
        if (!actual.Report.Converged)
            return;

        Dictionary<Point, int> numbers = Enumerable.Range(0, expected.Cloud.Count).ToDictionary(i => expected.Cloud[i]);
        double tolerance = 1e-7 * Math.Max(-actual.Min, actual.Max);
        for (int i = 0; i < cloud.Count; i++)
            Assert.Equal(expected.U[numbers[new Point(cloud.X[i], cloud.Y[i], cloud.Z.IsEmpty ? 0 : cloud.Z[i])]], actual.U[i], tolerance);
        Assert.Equal(expected.U.ToArray().Min(), actual.Min, tolerance);
        Assert.All(expected.Flows, flow => Assert.Equal(flow.Value, actual.Flows[flow.Key], 1e-6 * Math.Abs(flow.Value)));
        Assert.Equal(cloud.Count, actual.Flux().Length);
    }

    private sealed class OnIteration(Action act) : IProgress<SolveProgress>
    {
        public void Report(SolveProgress value)
        {
            if (value.Iteration > 0)
                act();
        }
    }
}
