namespace FastGfdm.Tests.Drivers;

public sealed class TimeTests
{
    private static readonly Domain Strip = Domain.Box([0, 0], [1, 0.1]);
    private static readonly SolverOptions OneThread = new() { Threads = 1 };

    private static readonly DiffusionProblem Driven = new(Strip)
    {
        Source = Law.OfTime((p, t) => p.X * Math.Cos(3 * t)),
        Boundaries = [Boundary.Robin(_ => 2, Law.OfTime(t => Math.Sin(4 * t))).On("left").Named("left")],
    };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Fixed_steps_converge_at_second_order(bool isNonlinear)
    {
        DiffusionProblem problem = !isNonlinear ? Driven : new(Strip)
        {
            Diffusivity = Law.OfU(u => 1 + u * u),
            Capacity = Law.Of((_, u, t) => 2 + u + t),
            Source = Driven.Source,
            Boundaries = Driven.Boundaries,
        };
        PointCloud cloud = PointCloud.Generate(Strip, 0.15);
        Solution[] ends = [.. ((int[])[10, 20, 40]).Select(steps => End(problem, cloud, new() { End = 0.3, Step = 0.3 / steps }))];
        double Change(int k) => ends[k].ErrorAgainst(p => ends[k + 1].U[p.Index]).Max;
        Assert.InRange(Math.Log2(Change(0) / Change(1)), 1.8, 2.2);
    }

    [Theory]
    [InlineData(1e-2)]
    [InlineData(1e-4)]
    public void Adaptive_steps_keep_their_accuracy_and_land_on_report_times(double accuracy)
    {
        PointCloud cloud = PointCloud.Generate(Strip, 0.15);
        var time = new TimeOptions { End = 2, Report = [0.7, 0, 0.01] };
        using TransientSolver adaptive =
            new(Driven, cloud, time with { Accuracy = accuracy }), fine = new(Driven, cloud, time with { Step = 2e-3 });
        Solution[] results = [.. adaptive.Run()];
        Assert.Equal([0, 0.01, 0.7, 2], results.Select(result => result.Time.Value));
        double range = results.Max(result => result.Max) - results.Min(result => result.Min);
        Assert.All(results.Zip(fine.Run()), pair => Assert.InRange(pair.First.ErrorAgainst(p => pair.Second.U[p.Index]).Max, 0,
            accuracy * range));
        Assert.InRange(adaptive.Imbalance, 0, 1e-8);
        Assert.InRange(adaptive.Setups, 1, adaptive.Steps / 10 + 1);
    }

    [Theory]
    [InlineData(1, 1.0, 0.3)]
    [InlineData(1, 0.003, 0.3)]
    [InlineData(1e10, 0.01, 0.3)]
    [InlineData(1e10, null, 0.3)]
    [InlineData(1e-3, 0.01, 1e-4)]
    [InlineData(1e-3, null, 1e-4)]
    public void A_sudden_start_heats_every_point_without_a_swing(double jump, double? step, double layer)
    {
        var problem = new DiffusionProblem(Strip)
        {
            Materials = [Material.In(Domain.Box([0, 0], [layer, 0.1])) with { Diffusivity = _ => jump, Capacity = _ => 3 }],
            Boundaries = [Boundary.Dirichlet(1).On("left").Named("hot")],
        };
        using var solver = new TransientSolver(problem, problem.CreateCloud(0.08), new() { End = 20 * step ?? 1, Step = step }, OneThread);
        double[] before = new double[solver.Cloud.Count], now = new double[before.Length];
        while (!solver.HasEnded)
        {
            solver.Advance(TestContext.Current.CancellationToken);
            solver.GetU(now);
            Assert.InRange(now.Zip(before, (a, b) => a - b).Min(), -1e-4, 1);
            Assert.InRange(now.Max(), 0, 1 + 1e-6);
            (before, now) = (now, before);
        }
        Assert.InRange(solver.Imbalance, 0, 1e-8);
    }

    [Fact]
    public void The_reported_flow_is_the_heat_that_the_body_gains()
    {
        // One mode decays, of which the wall passes 2 η k exp(−k² t) / 10 with k = π / 2.
        var problem = new DiffusionProblem(Strip)
        {
            Initial = p => 2 * Math.Sin(Math.PI / 2 * p.X),
            Boundaries = [Boundary.Dirichlet(0).On("left").Named("cold")],
        };
        Solution end = End(problem, problem.CreateCloud(0.05), new() { End = 0.5 });
        Assert.Equal(1, end.Flows["cold"] / (-0.1 * Math.PI * Math.Exp(-Math.PI * Math.PI / 8)), 1e-3);
        Assert.Equal(0, end.Power);
    }

    [Fact]
    public void A_higher_degree_lowers_the_error_of_a_run_and_the_estimate_covers_it()
    {
        Field exact = Law.OfTime((p, t) => Math.Exp(-5 * t) * Math.Sin(p.X + 1) * Math.Cos(2 * p.Y));
        var problem = new DiffusionProblem(Domain.Box([0, 0], [1, 1])) { Initial = exact, Boundaries = [Boundary.Dirichlet(exact)] };
        PointCloud cloud = problem.CreateCloud(0.25);
        Solution Run(int degree)
        {
            using var solver =
                new TransientSolver(problem, cloud, new() { Step = 2e-3 }, new() { Scheme = Scheme.Voronoi, Degree = degree });
            solver.AdvanceTo(0.1);
            return solver.GetSolutionWithError([new Point(0.5, 0.3)]);
        }
        (Solution plain, Solution cubic) = (Run(1), Run(3));
        Assert.InRange(cubic.ErrorAgainst(exact).Max, 0, plain.ErrorAgainst(exact).Max / 4);
        double miss = Math.Abs(plain.Probe(new Point(0.5, 0.3)) - Math.Exp(-0.5) * Math.Sin(1.5) * Math.Cos(0.6));
        Assert.InRange(plain.Error.Probes[0], miss, 0.01);
        Assert.Equal(0, cubic.Power);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(1.0)]
    public void A_short_pulse_in_a_table_brings_all_its_heat(double? step)
    {
        var pulse = new LookupTable([5.3, 5.3001, 5.3002], [0, 1e4, 0]);
        var problem = new DiffusionProblem(Strip) { Boundaries = [Boundary.Flow(Law.OfTime(pulse)).On("left")] };
        using var solver = new TransientSolver(problem, problem.CreateCloud(0.2), new() { Step = step });
        solver.AdvanceTo(10, TestContext.Current.CancellationToken);
        Assert.Equal(1, solver.Energy(), 1e-7);
    }

    [Fact]
    public void An_undone_step_leaves_no_trace()
    {
        PointCloud cloud = Driven.CreateCloud(0.15);
        using TransientSolver straight = new(Driven, cloud), redone = new(Driven, cloud);
        foreach (TransientSolver solver in (TransientSolver[])[straight, redone])
            solver.Step(0.1);
        redone.SetSource(_ => 100);
        redone.Step(0.3);
        redone.Undo();
        Assert.Throws<InvalidOperationException>(redone.Undo);
        foreach (TransientSolver solver in (TransientSolver[])[straight, redone])
        {
            solver.SetSource(_ => 1);
            solver.Step(0.2);
        }
        Assert.Equal((straight.Time, straight.Steps), (redone.Time, redone.Steps));
        Assert.Equal(straight.Energy(), redone.Energy(), 1e-10);
    }

    [Fact]
    public void Linear_steps_of_changing_size_allocate_nothing()
    {
        using var solver = new TransientSolver(Driven, Driven.CreateCloud(0.03), options: OneThread);
        long least = long.MaxValue;
        for (int step = 0; step < 10; step++)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            solver.Step(0.01 + 0.001 * step);
            least = Math.Min(least, GC.GetAllocatedBytesForCurrentThread() - before);
        }
        Assert.InRange(least, 0, 1000);
    }

    [Fact]
    public void A_capacity_that_turns_negative_is_refused_with_its_place_and_time()
    {
        var problem = new DiffusionProblem(Strip) { Capacity = Law.OfU(u => u < 2 ? 1 : -1), Source = _ => 1 };
        string message = Assert.Throws<InvalidInputException>(() => End(problem, problem.CreateCloud(0.3), new() { End = 5 })).Message;
        Assert.Matches(@"^point .*capacity is -1 for u = 2.* at t = (2|1\.9999)", message);
    }

    [Fact]
    public void A_runaway_in_time_ends_when_u_leaves_all_bounds()
    {
        // u = −log(1 − t)
        var problem = new DiffusionProblem(Strip) { Source = Law.OfU(Math.Exp) };
        string message = Assert.Throws<NotConvergedException>(() => End(problem, problem.CreateCloud(0.5), new() { End = 5 })).Message;
        Assert.Matches(@"past t = (0\.99|1\.00).*runaway", message);
    }

    private static Solution End(DiffusionProblem problem, PointCloud cloud, TimeOptions time)
    {
        using var solver = new TransientSolver(problem, cloud, time, OneThread);
        return solver.Run().Last();
    }
}
