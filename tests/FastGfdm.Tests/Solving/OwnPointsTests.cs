using static FastGfdm.Tests.Solving.HostClouds;

namespace FastGfdm.Tests.Solving;

/// <summary>Clouds that other programs make, with the default scheme.</summary>
public class OwnPointsTests
{
    private static readonly DiffusionProblem Across = Between("left", "right"), Upwards = Between("bottom", "top");

    [Fact]
    public void A_coating_thinner_than_six_digits_keeps_its_inner_points()
    {
        const double Thickness = 5e-5;
        double[] ys = [0, 1e-5, 2e-5, 3e-5, 4e-5, 4.5e-5, 5.5e-5, .. Refined(26, 1e-4)[1..]];
        var problem = new DiffusionProblem { Diffusivity = p => p.Y < Thickness ? Thickness : 1, Boundaries = Upwards.Boundaries };
        Assert.Equal(1 / (2 - Thickness), problem.Solve(Lattice(Even(21), ys).InBox(0.125)).Flows["high"], 1e-6);
    }

    [Fact]
    public void A_thin_section_in_map_coordinates_keeps_its_inner_points()
    {
        PointCloud cloud = Lattice(Even(51), Even(21)).Moved(p => new Point(5e5 + 1e4 * p.X, 10 * p.Y)).InBox(500);
        Assert.Equal(49 * 19, Enumerable.Range(0, cloud.Count).Count(i => !cloud.IsBoundary(i)));
        Assert.Equal(1000, Upwards.Solve(cloud).Flows["high"], 1e-3);
    }

    [Theory]
    [InlineData(2, new double[0])]
    [InlineData(2, new[] { 0.01 })]
    [InlineData(3, new double[0])]
    public void Cell_centres_need_no_point_on_a_wall(int dimension, double[] h)
    {
        double[] centres = [.. Enumerable.Range(0, 6).Select(i => (i + 0.5) / 6)];
        PointCloud cloud = Lattice(centres, centres, dimension == 3 ? centres : null).InBox(h);
        Solution solution = Across.Solve(cloud);
        Assert.Equal(1, solution.Flows["high"], 1e-7);
        Assert.Equal(0, solution.ErrorAgainst(p => p.X).Max, 1e-7);
        Assert.Throws<InvalidInputException>(() =>
            new DiffusionProblem { Boundaries = [Boundary.Dirichlet(0).Where(p => p.X > 2)] }.Solve(cloud));
    }

    [Theory]
    [InlineData(3e-3)]
    [InlineData(1e-3)]
    [InlineData(1e-6)]
    public void A_lattice_refined_towards_a_wall_converges_quickly(double first)
    {
        Solution solution = Across.Solve(Lattice(Even(60), Refined(40, first)).InBox());
        Assert.Equal(0, solution.ErrorAgainst(p => p.X).Max, 1e-7);
        Assert.InRange(solution.Report.Iterations, 1, 30);
    }

    [Fact]
    public void A_boundary_layer_that_is_a_small_part_of_a_lattice_converges()
    {
        const double Step = 1.0 / 100;
        List<double> ys = [0];
        for (double step = 0.01 * Step; ys[^1] < 3; step = Math.Min(1.2 * step, Step))
            ys.Add(ys[^1] + step);
        HostClouds points = Lattice(Even(101), [.. ys]) with { Max = new Point(1, ys[^1]) };
        Assert.Equal(0, Across.Solve(points.InBox()).ErrorAgainst(p => p.X).Max, 1e-7);
    }

    [Fact]
    public void Random_points_take_as_few_iterations_as_even_ones()
    {
        var random = new Random(1);
        PointCloud cloud = Framed(2, 100, 10_000, () => new Point(random.NextDouble(), random.NextDouble())).InBox();
        Assert.InRange(Across.Solve(cloud).Report.Iterations, 1, 20);
    }

    [Theory]
    [InlineData(2, 16, 400)]
    [InlineData(3, 4, 220)]
    public void Graded_stretched_clumped_and_distant_clouds_reproduce_a_linear_u(int dimension, int seeds, int count)
    {
        for (int seed = 0; seed < seeds; seed++)
        {
            HostClouds points = HostClouds.Random(seed, dimension, count);
            int axis = seed / 4 % 2;
            double Linear(Site p) => (p.Position - points.Min)[axis] / (points.Max - points.Min)[axis];
            foreach (PointCloud cloud in (PointCloud[])[points.InBox(), points.Bare()])
                Assert.Equal(0, (axis == 0 ? Across : Upwards).Solve(cloud).ErrorAgainst(Linear).Max, 1e-6);
        }
    }

    [Fact]
    public void A_condition_on_the_normal_is_asked_only_about_the_hosts_normals()
    {
        for (int seed = 0; seed < 10; seed++)
        {
            PointCloud cloud = Lattice(Even(51), Even(51)).Jittered(seed, 0.1 / 50).Bare();
            Assert.InRange(ErrorUnderALid(cloud, site => site.Normal.Y > 0.5), 0, 1e-3);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Dirichlet_points_chosen_by_number_are_those_chosen_by_position(bool isBare)
    {
        HostClouds frame = Framed(2, 11, 0, () => default);
        HostClouds points = frame with
        {
            Points = [.. frame.Points, .. Lattice(Even(41), Even(41)).Points.Where(p => frame.Normal(p).Length == 0)],
        };
        PointCloud cloud = isBare ? points.Bare() : points.InBox();
        double byPosition = ErrorUnderALid(cloud, site => site.Y > 1 - 1e-9);
        Assert.InRange(byPosition, 0, 2e-3);
        Assert.Equal(byPosition, ErrorUnderALid(cloud, site => points.Points[site.Index].Y == 1), 1e-9);
    }

    [Theory]
    [InlineData(Scheme.Hybrid)]
    [InlineData(Scheme.Voronoi)]
    public void A_small_variation_on_a_high_level_keeps_its_digits(Scheme scheme)
    {
        const double Level = 101325, Variation = 1e-3;
        var problem = new DiffusionProblem
        {
            Boundaries = [Boundary.Dirichlet(Level).On("left"), Boundary.Dirichlet(Level + Variation).On("right")],
        };
        Solution solution = problem.Solve(Lattice(Even(41), Even(41)).Jittered(0, 0.002).InBox(), new SolverOptions { Scheme = scheme });
        Assert.InRange(solution.ErrorAgainst(p => Level + Variation * p.X).Max, 0, 1e-6 * Variation);
    }

    [Fact]
    public void A_closed_tank_loses_the_mean_of_its_source_if_the_host_asks()
    {
        PointCloud cloud = Lattice(Even(31), Even(31)).Bare();
        var options = new SolverOptions { RemoveMean = true };
        var offset = new DiffusionProblem { Source = p => 0.3 + Math.Cos(Math.PI * p.X) };
        Assert.Contains("method.remove_mean", Assert.Throws<InvalidInputException>(() => offset.Solve(cloud)).Message);
        Assert.InRange(offset.Solve(cloud, options).ErrorAgainst(p => Math.Cos(Math.PI * p.X) / (Math.PI * Math.PI)).Max, 0, 2e-4);

        var rounding = new DiffusionProblem { Source = p => 1e-16 * (p.Index % 3) };
        Assert.InRange(rounding.Solve(cloud, options).ErrorAgainst(_ => 0).Max, 0, 1e-16);
    }

    [Fact]
    public void A_second_thread_is_refused_while_a_solve_runs()
    {
        PointCloud cloud = Lattice(Even(5), Even(5)).InBox();
        using var solver = new DiffusionSolver(Across, cloud, new SolverOptions { Threads = 1 });
        Action[] calls = [() => solver.Solve(new double[cloud.Count]), () => solver.SetSource(_ => 1), () => solver.MovePoints(cloud)];
        Exception?[] refusals = [];
        solver.SetSource(site =>
        {
            if (site.Index == 12)
            {
                var other = new Thread(() => refusals = [.. calls.Select(call => Record.Exception(call))]);
                other.Start();
                other.Join();
            }
            return 0;
        });
        double[] u = new double[cloud.Count];
        solver.Solve(u);
        Assert.Equal(calls.Length, refusals.OfType<InvalidOperationException>().Count());
        Assert.Equal(0.5, u[12], 1e-7);
    }

    [Fact]
    public void A_source_is_kept_until_it_is_set_again_and_a_boundary_value_is_not()
    {
        (double source, double wall) = (1, 0);
        var problem = new DiffusionProblem { Source = _ => source, Boundaries = [Boundary.Dirichlet(_ => wall)] };
        using var solver = new DiffusionSolver(problem, Lattice(Even(5), Even(5)).InBox());
        double Centre()
        {
            double[] u = new double[solver.Cloud.Count];
            solver.Solve(u);
            return u[12];
        }

        double first = Centre();
        (source, wall) = (2, 1);
        Assert.Equal(first + 1, Centre(), 1e-7);
        solver.SetSource(problem.Source);
        Assert.Equal(2 * first + 1, Centre(), 1e-7);
    }

    [Theory]
    [InlineData(Scheme.Hybrid, false)]
    [InlineData(Scheme.Hybrid, true)]
    [InlineData(Scheme.Voronoi, false)]
    public void Inner_points_can_be_held(Scheme scheme, bool isBare)
    {
        HostClouds points = Lattice(Even(41), Even(41));
        Boundary middle = Boundary.Held(1).Where(site => points.Points[site.Index].X == 0.5).Named("middle");
        var problem = new DiffusionProblem { Boundaries = [Boundary.Dirichlet(0).On("left", "right"), middle] };
        Solution solution = problem.Solve(isBare ? points.Bare() : points.InBox(), new SolverOptions { Scheme = scheme });
        Assert.Equal(0, solution.ErrorAgainst(p => 1 - Math.Abs(2 * p.X - 1)).Max, 1e-7);
        Assert.Equal(4, solution.Flows["middle"], 1e-6);
    }

    [Fact]
    public void One_held_point_drains_the_whole_source()
    {
        Boundary drain = Boundary.Held(0).Where(site => site.Index == 220).Named("drain");
        var problem = new DiffusionProblem { Source = _ => 3, Boundaries = [drain] };
        Solution solution = problem.Solve(Lattice(Even(21), Even(21)).InBox(), new SolverOptions { Scheme = Scheme.Voronoi });
        Assert.Equal(-3, solution.Flows["drain"], 1e-6);
        Assert.Equal(0, solution.U[220]);
    }

    [Theory]
    [InlineData(0.15)]
    [InlineData(0.07)]
    public void The_estimate_covers_the_edge_of_a_held_region(double h)
    {
        const double Radius = 0.3;
        Boundary core = Boundary.Held(1).Where(site => site.Position.Length < Radius).Named("core");
        var problem = new DiffusionProblem(Domain.Polygon(Cells.Shapes.Circle(1, 200))) { Boundaries = [Boundary.Dirichlet(0), core] };
        using var solver = new DiffusionSolver(problem, problem.CreateCloud(h));
        solver.Solve(new double[solver.Cloud.Count]);
        Solution solution = solver.GetSolutionWithError();
        double error = Math.Abs(solution.Flows["core"] + 2 * Math.PI / Math.Log(Radius));
        Assert.InRange(solution.Error!.Flows["core"] / error, 0.7, 5);
    }

    private static DiffusionProblem Between(string low, string high) =>
        new() { Boundaries = [Boundary.Dirichlet(0).On(low), Boundary.Dirichlet(1).On(high).Named("high")] };

    /// <summary>The unit square with a source of 2, held at zero on top.</summary>
    private static double ErrorUnderALid(PointCloud cloud, Func<Site, bool> isLid) =>
        new DiffusionProblem { Source = _ => 2, Boundaries = [Boundary.Dirichlet(0).Where(isLid)] }
            .Solve(cloud).ErrorAgainst(p => 1 - p.Y * p.Y).Max;
}
