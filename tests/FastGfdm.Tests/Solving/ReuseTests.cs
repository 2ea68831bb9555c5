using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace FastGfdm.Tests.Solving;

/// <summary>What a host that embeds the solver relies on. These tests measure the whole process, so they run alone.</summary>
[CollectionDefinition(nameof(ReuseTests), DisableParallelization = true)]
[Collection(nameof(ReuseTests))]
public class ReuseTests
{
    private static readonly PointCloud Cloud = TestClouds.Irregular(0.05);

    public static TheoryData<Scheme> MainSchemes => [Scheme.Hybrid, Scheme.Voronoi];

    [Theory]
    [MemberData(nameof(MainSchemes))]
    public void Each_change_gives_the_bits_of_a_cold_solve(Scheme scheme)
    {
        var options = new SolverOptions { Scheme = scheme };
        (Field diffusivity, Field source, Field reaction, PointCloud cloud) = (Disc(0), _ => 1, _ => 0, Cloud);
        Boundary[] boundaries = [Boundary.Dirichlet(0), Boundary.Robin(2, 1).On("top").Named("air")];
        DiffusionProblem Problem() => new() { Diffusivity = diffusivity, Source = source, Reaction = reaction, Boundaries = boundaries };
        using var solver = new DiffusionSolver(Problem(), cloud, options);
        StageTimes Check()
        {
            double[] u = new double[cloud.Count];
            SolveReport report = solver.Solve(u);
            Solution cold = Problem().Solve(cloud, options);
            Assert.Equal(cold.U.ToArray(), u);
            Assert.Equal(cold.Flows, solver.GetSolution().Flows);
            return report.Times;
        }
        Check();

        solver.SetSource(TestClouds.Sample(cloud, source = p => p.X));
        solver.SetBoundaryValues(0, TestClouds.Sample(cloud, p => p.Y));
        solver.SetBoundaryValues(1, [4]);
        boundaries = [Boundary.Dirichlet(p => cloud[p.Index].Y), Boundary.Robin(2, 4).On("top").Named("air")];
        Assert.Equal((TimeSpan.Zero, TimeSpan.Zero), Check() is var same ? (same.Neighbours, same.Setup) : default);

        solver.SetDiffusivity(TestClouds.Sample(cloud, diffusivity = Disc(0.3)));
        solver.SetReaction(reaction = p => 5 + p.X);
        Assert.Equal(TimeSpan.Zero, Check().Neighbours);

        solver.SetBoundaries(boundaries = [Boundary.Flux(1), Boundary.Dirichlet(3).On("left").Named("held")]);
        Assert.Equal(TimeSpan.Zero, Check().Neighbours);

        foreach (double h in (double[])[0.1, 0.035])
        {
            solver.MovePoints(cloud = TestClouds.Irregular(h));
            Assert.Contains("set it again", Assert.Throws<InvalidInputException>(() => solver.Solve(new double[cloud.Count])).Message);
            solver.SetDiffusivity(TestClouds.Sample(cloud, diffusivity));
            solver.SetSource(source);
            Check();
        }
    }

    [Theory]
    [MemberData(nameof(MainSchemes))]
    public void A_new_right_hand_side_allocates_under_a_kilobyte(Scheme scheme)
    {
        using var solver = new DiffusionSolver(Inclusion(), Cloud, new SolverOptions { Scheme = scheme, Threads = 2 });
        double[] u = new double[Cloud.Count], source = TestClouds.Sample(Cloud, p => p.X);
        long Allocated()
        {
            long before = GC.GetTotalAllocatedBytes(precise: true);
            source[100]++;
            solver.SetSource(source);
            solver.SetBoundaryValues(0, source);
            solver.Solve(u);
            return GC.GetTotalAllocatedBytes(precise: true) - before;
        }

        // The test runner's own threads allocate now and then.
        Assert.InRange(Enumerable.Range(0, 9).Select(_ => Allocated()).Order().ElementAt(4), 0, 1000);
    }

    [Theory]
    [MemberData(nameof(MainSchemes))]
    public void Moved_points_reuse_the_buffers_and_the_last_solution(Scheme scheme)
    {
        PointCloud first = TestClouds.Irregular(0.025);
        PointCloud moved =
            TestClouds.Of(first.Domain!, [.. TestClouds.Points(first).Select(p => p + 1e-7 * (1 - p.X * p.X) * new Point(1, 0))], 0.025);
        using var solver =
            new DiffusionSolver(PaperProblems.Interior(1).Problem, first, new SolverOptions { Scheme = scheme, Threads = 1 });
        double[] u = new double[first.Count];
        (long Bytes, int Iterations) Step(PointCloud cloud)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            solver.MovePoints(cloud);
            int iterations = solver.Solve(u, InitialGuess.LastSolution).Iterations;
            return (GC.GetAllocatedBytesForCurrentThread() - before, iterations);
        }
        var (cold, _, warm) = (Step(first), Step(moved), Step(first));
        Assert.InRange(warm.Bytes, 0, cold.Bytes / 20);
        Assert.InRange(warm.Iterations, 0, cold.Iterations / 2);
        Assert.InRange(solver.Solve(u, InitialGuess.Given).Iterations, 0, 3);
    }

    [Fact]
    public void A_good_guess_saves_iterations_though_its_rounding_in_a_stiff_region_is_most_of_its_residual()
    {
        DiffusionProblem problem = PaperProblems.Interior(1e10).Problem;
        CancellationToken token = TestContext.Current.CancellationToken;
        (int warm, int cold) = (0, 0);
        for (int seed = 0; seed < 4; seed++)
        {
            PointCloud cloud = problem.CreateCloud(0.025, null, new CloudOptions { Seed = seed }, token);
            double[] u = problem.Solve(cloud, new SolverOptions { Tolerance = 1e-7 }, token).U.ToArray();
            using var solver = new DiffusionSolver(problem, cloud, new SolverOptions { Tolerance = 1e-11 });
            warm += solver.Solve(u, InitialGuess.Given, token).Iterations;
            cold += solver.Solve(u, InitialGuess.Zero, token).Iterations;
        }
        Assert.InRange(warm, 1, cold - 1);
    }

    [Theory]
    [InlineData(2, 0.025, Scheme.Hybrid)]
    [InlineData(2, 0.025, Scheme.Voronoi)]
    [InlineData(2, 0.05, Scheme.Strong)]
    [InlineData(3, 0.2, Scheme.Hybrid)]
    public void Any_count_of_threads_gives_the_same_bits(int dimension, double h, Scheme scheme)
    {
        DiffusionProblem known = (dimension == 2 ? PaperProblems.Disc(1e6) : PaperProblems.Sphere(1e6)).Problem;
        var problem = new DiffusionProblem(known.Domain)
        {
            Diffusivity = known.Diffusivity,
            Boundaries = [known.Boundaries[0].On("left", "top").Named("held")]
        };
        double[] Run(int threads)
        {
            Solution solution = problem.Solve(h, new SolverOptions { Scheme = scheme, Threads = threads });
            return [.. solution.Cloud.X, .. solution.U, solution.Flows["held"], solution.Probe(new Point(0.5, 0.1))];
        }
        double[] single = Run(1);
        Assert.All([2, 2, 7], threads => Assert.True(single.SequenceEqual(Run(threads))));
    }

    [Fact]
    public void Ten_thousand_solves_keep_memory_flat()
    {
        PointCloud cloud = TestClouds.Irregular(0.5);
        using var solver = new DiffusionSolver(Inclusion(), cloud);
        double[] u = new double[cloud.Count];
        long Run(int solves)
        {
            for (int step = 0; step < solves; step++)
            {
                if (step % 10 == 0)
                    solver.MovePoints(cloud);
                else if (step % 10 == 5)
                    solver.SetDiffusivity(Disc(step % 7 * 0.05));
                solver.Solve(u);
            }
            return GC.GetTotalMemory(forceFullCollection: true);
        }
        long settled = Run(100);
        Assert.InRange(Run(10_000) - settled, long.MinValue, 200_000);
    }

    [Theory]
    [InlineData("diffusivity")]
    [InlineData("source")]
    [InlineData("boundary")]
    [InlineData("place")]
    [InlineData("progress")]
    public void A_callbacks_exception_reaches_the_caller_and_the_solver_lives(string culprit)
    {
        bool broken = true;
        T Pass<T>(string name, T value) => broken && name == culprit ? throw new FormatException(name) : value;
        using var solver = new DiffusionSolver(
            new DiffusionProblem
            {
                Diffusivity = p => Pass(p.X > 0.5 ? "diffusivity" : "", Disc(0)(p)),
                Source = _ => Pass("source", 1),
                Boundaries = [Boundary.Dirichlet(_ => Pass("boundary", 0)).Where(_ => Pass("place", true))],
            },
            Cloud, new SolverOptions { Threads = 3, Progress = new Watcher(at => Pass(at.Iteration > 2 ? "progress" : "", 0)) });
        double[] u = new double[Cloud.Count];

        Assert.Equal(culprit, Assert.Throws<FormatException>(() => solver.Solve(u)).Message);
        Assert.All(u, value => Assert.Equal(0, value));
        broken = false;
        solver.Solve(u);
        Assert.Equal(Inclusion().Solve(Cloud).U.ToArray(), u);
    }

    [Theory]
    [InlineData(SolveStage.Neighbours, 0)]
    [InlineData(SolveStage.Assembly, 0)]
    [InlineData(SolveStage.Setup, 0)]
    [InlineData(SolveStage.Solve, 3)]
    public void Cancelling_ends_the_stage_and_the_solver_lives(SolveStage stage, int iteration)
    {
        using var source = new CancellationTokenSource();
        SolveProgress last = default;
        var watcher = new Watcher(at =>
        {
            if (((last = at).Stage, at.Iteration) == (stage, iteration))
                source.Cancel();
        });
        using var solver = new DiffusionSolver(Inclusion(), Cloud, new SolverOptions { Progress = watcher });
        double[] u = new double[Cloud.Count];

        Assert.ThrowsAny<OperationCanceledException>(() => solver.Solve(u, cancellation: source.Token));
        Assert.Equal((stage, iteration), (last.Stage, last.Iteration));
        solver.Solve(u, InitialGuess.LastSolution);
        Assert.Equal(Inclusion().Solve(Cloud).U.ToArray(), u);
    }

    [Fact]
    public void Each_stage_shows_in_tracing_and_metrics()
    {
        List<string> traced = [], metered = [];
        using var activities = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "FastGfdm",
            Sample = (ref _) => ActivitySamplingResult.AllData,
            ActivityStopped = activity => traced.Add(activity.OperationName),
        };
        ActivitySource.AddActivityListener(activities);
        using var meters =
            new MeterListener { InstrumentPublished = (instrument, listener) => listener.EnableMeasurementEvents(instrument) };
        meters.SetMeasurementEventCallback<double>((instrument, _, tags, _) => metered.Add($"{instrument.Name} {tags[0].Value}"));
        meters.Start();

        Inclusion().Solve(0.2);

        string[] stages = ["cloud", "neighbours", "assembly", "setup", "solve"];
        Assert.Equal(stages, traced);
        Assert.Equal(stages.Select(stage => $"fastgfdm.stage.duration {stage}"), metered);
    }

    private static Field Disc(double centre) => p => (p.Position - new Point(centre, 0)).Length < 0.4 ? 1e8 : 1;

    private static DiffusionProblem Inclusion() =>
        new(PaperProblems.Square) { Diffusivity = Disc(0), Source = _ => 1, Boundaries = [Boundary.Dirichlet(0)] };

    private sealed class Watcher(Action<SolveProgress> watch) : IProgress<SolveProgress>
    {
        public void Report(SolveProgress value) => watch(value);
    }
}
