using FastGfdm.Clouds;

namespace FastGfdm.Tests.Terms;

public class DegreeTests
{
    private const double Radius = 0.45;

    private static readonly Domain Square = Domain.Box([-1, -1], [1, 1]), Cube = Domain.Box([-1, -1, -1], [1, 1, 1]);
    private static readonly Point Centre = new(0.1, -0.05);

    [Theory]
    [InlineData(2, 2)]
    [InlineData(2, 3)]
    [InlineData(2, 4)]
    [InlineData(3, 2)]
    [InlineData(3, 3)]
    [InlineData(3, 4)]
    public void A_polynomial_of_the_degree_is_exact_with_its_probes_fluxes_and_flows(int dimension, int degree)
    {
        // With s = 2 + k·x: u = s^degree, between walls of every kind.
        var k = new Point(0.6, -0.5, dimension == 3 ? 0.3 : 0);
        double Power(Point x, int less) => Math.Pow(2 + Point.Dot(k, x), degree - less);
        Point Gradient(Point x) => degree * Power(x, 1) * k;
        var problem = new DiffusionProblem(dimension == 2 ? Square : Cube)
        {
            Diffusivity = _ => 3,
            Source = site => -3 * degree * (degree - 1) * k.LengthSquared * Power(site.Position, 2),
            Boundaries = WallsOfEveryKind(x => Power(x, 0), Gradient, _ => 3, film: 1e4),
        };
        Solution solution = problem.Solve(dimension == 2 ? 0.25 : 0.5, Options(degree));

        // The fits are stored in single precision.
        double allowed = 2e-7 * solution.Max;
        Assert.Equal(0, solution.ErrorAgainst(site => Power(site.Position, 0)).Max, allowed);
        var probe = new Point(0.313, -0.977, dimension == 3 ? 0.4 : 0);
        Assert.Equal(Power(probe, 0), solution.Probe(probe), allowed);
        Assert.All(solution.Flux().Index(), flux =>
            Assert.Equal(0, (flux.Item + 3 * Gradient(solution.Cloud[flux.Index])).Length, 300 * allowed));
        Assert.Equal(0, solution.Flows.Values.Sum() + solution.Power, 1e-8 * Math.Abs(solution.Power));
        if (dimension == 2)
            Assert.Equal(3 * k.X / k.Y * (Power(new Point(-1, -1), 0) - Power(new Point(-1, 1), 0)), solution.Flows["left"], 10 * allowed);
    }

    [Theory]
    [InlineData(3, 3)]
    [InlineData(4, 3)]
    [InlineData(4, 1e5)]
    public void The_order_is_the_degree_with_a_smooth_diffusivity_a_reaction_and_every_kind_of_wall(int degree, double film)
    {
        (DiffusionProblem problem, Field exact) = Smooth(film);
        Solution coarse = problem.Solve(0.1, Options(degree)), fine = problem.Solve(0.05, Options(degree));

        // The integral of −η ∂u/∂x along x = −1.
        double flow = -2 * Math.Cos(-1.7) * Math.Exp(-1) * (Math.Exp(1.5) - Math.Exp(-1.5)) / 1.5;
        Assert.InRange(Order(coarse, fine, solution => solution.ErrorAgainst(exact).RelativeL2), degree - 0.3, degree + 3);
        Assert.Equal(flow, fine.Flows["left"], 2e-6);
        Assert.Equal(0, fine.Imbalance, 1e-9);
    }

    [Theory]
    [InlineData(3, 1e3)]
    [InlineData(4, 1e3)]
    [InlineData(4, 1e-3)]
    public void The_order_is_the_degree_across_a_curved_interface(int degree, double jump)
    {
        (DiffusionProblem problem, Field exact) = Inclusion(2, jump);
        Solution coarse = problem.Solve(0.16, Options(degree)), fine = problem.Solve(0.07, Options(degree));
        Assert.InRange(Order(coarse, fine, solution => solution.ErrorAgainst(exact).RelativeL2), degree - 0.3, degree + 2);

        Point beside = Centre + 1.01 * Radius * new Point(0.8, 0.6);
        Assert.Equal(exact(new Site(beside)), fine.Probe(beside), 10 * fine.ErrorAgainst(exact).Max);
    }

    [Theory]
    [InlineData(2, 1e-16, 0.12, 1e-4)]
    [InlineData(2, 1e16, 0.12, 1e-5)]
    [InlineData(3, 1e16, 0.3, 2e-3)]
    public void An_extreme_jump_costs_neither_digits_nor_the_balance(int dimension, double jump, double h, double allowed)
    {
        (DiffusionProblem problem, Field exact) = Inclusion(dimension, jump);
        Solution solution = problem.Solve(h, Options(4) with { Tolerance = 1e-8 });
        Assert.Empty(solution.Notes);
        Assert.Equal(0, solution.ErrorAgainst(exact).Max, allowed);
        Assert.Equal(0, solution.Flows["left"] + solution.Flows["rest"], 1e-7 * Math.Abs(solution.Flows["left"]));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_source_that_ends_at_a_curved_interface_heats_the_true_volume(bool asMaterial)
    {
        static double Squared(Site site) => (site.Position - Centre).LengthSquared / (Radius * Radius);
        static double Exact(Site site) => Radius * Radius * (Squared(site) < 1 ? (1 - Squared(site)) / 10 : -Math.Log(Squared(site)));
        Solution solution = new DiffusionProblem(Square)
        {
            Diffusivity = site => !asMaterial && Squared(site) < 1 ? 10 : 1,
            Source = site => !asMaterial && Squared(site) < 1 ? 4 : 0,
            Materials = asMaterial ? [Material.InBall(Centre, Radius) with { Diffusivity = _ => 10, Source = _ => 4 }] : [],
            Boundaries = [Boundary.Dirichlet(Exact).Named("rim")],
        }.Solve(0.1, Options(4));

        // The flat faces alone miss it by 5e-4.
        Assert.Equal(1, -solution.Flows["rim"] / (4 * Math.PI * Radius * Radius), 2e-6);
        Assert.Equal(-solution.Flows["rim"], solution.Power, 1e-8);
        Assert.Equal(0, solution.ErrorAgainst(Exact).Max, 5e-6);
    }

    [Theory]
    [InlineData(1, 0.0, false)]
    [InlineData(2, 0.3, true)]
    [InlineData(3, 0.5, false)]
    [InlineData(4, 3.0, false)]
    [InlineData(5, 3.0, true)]
    public void A_hosts_own_points_gain_however_uneven_they_are(int seed, double jitter, bool hasUniformDiffusivity)
    {
        const int Side = 30;
        var random = new Random(seed);
        double Moved(int k) => k is 0 or Side ? k : Math.Abs(Side - Math.Abs(Side - Math.Abs(k + jitter * (2 * random.NextDouble() - 1))));
        Point[] points = [.. from i in Enumerable.Range(0, Side + 1)
                             from j in Enumerable.Range(0, Side + 1)
                             select new Point(2 * Moved(i) / Side - 1, 2 * Moved(j) / Side - 1)];
        PointCloud cloud = PointCloud.FromPoints(Square, [.. points.Select(p => p.X)], [.. points.Select(p => p.Y)]);
        (DiffusionProblem problem, Field exact) = Smooth(film: 3, slope: hasUniformDiffusivity ? 0 : 1);

        double plain = problem.Solve(cloud, Options(1)).ErrorAgainst(exact).RelativeL2;
        foreach (int degree in (int[])[3, 4])
        {
            Solution solution = problem.Solve(cloud, Options(degree));
            Assert.DoesNotContain(solution.Notes, note => note.Contains("settle", StringComparison.Ordinal));
            Assert.InRange(solution.ErrorAgainst(exact).RelativeL2, 0, plain / 10);
        }
    }

    [Fact]
    public void Thin_layers_and_corners_take_degree_1_and_the_rest_stays_high()
    {
        // A coat on the right half of an L.
        var problem = new DiffusionProblem(Domain.Polygon([new(0, 0), new(2, 0), new(2, 1), new(1, 1), new(1, 2), new(0, 2)]))
        {
            Materials = [Material.In(Domain.Box([1.5, -1], [1.502, 2])) with { Diffusivity = _ => 1e-3 }],
            Boundaries = [Boundary.Dirichlet(site => site.X < 1.5 ? site.X : site.X < 1.502 ? 1.5 + 1e3 * (site.X - 1.5) : site.X + 1.998)],
        };
        using var solver = new DiffusionSolver(problem, problem.CreateCloud(0.12, Options(4)), Options(4));
        solver.Solve(new double[solver.Cloud.Count]);
        Assert.Equal(0, solver.GetSolution().ErrorAgainst(problem.Boundaries[0].Value).Max, 1e-8);

        SortedCloud cloud = solver.Cells.Cloud;
        byte DegreeAt(double x, double y) => solver.Polynomials.Degrees![cloud.Tree.Nearest(new Point(x, y))];
        Assert.Equal([1, 1, 4, 4, 4], [DegreeAt(1, 1), DegreeAt(1.501, 0.5), DegreeAt(1.3, 0.5), DegreeAt(1.7, 0.5), DegreeAt(0, 0)]);
    }

    [Fact]
    public void Where_four_squares_meet_the_flow_is_as_good_as_at_degree_1()
    {
        var problem = new DiffusionProblem(Square)
        {
            Diffusivity = site => site.X * site.Y > 0 ? 10 : 1,
            Boundaries = [Boundary.Dirichlet(1).On("left").Named("in"), Boundary.Dirichlet(0).On("right")],
        };

        // By Keller's duality it is the geometric mean.
        double Error(int degree) => Math.Abs(problem.Solve(0.15, Options(degree)).Flows["in"] - Math.Sqrt(10));
        Assert.InRange(Error(4), 0, 1.03 * Error(1));
    }

    [Fact]
    public void The_bits_do_not_depend_on_the_threads_and_the_values_hardly_on_the_vector_width()
    {
        (DiffusionProblem problem, _) = Inclusion(2, 50);
        PointCloud cloud = problem.CreateCloud(0.13, Options(4));
        double[] Solve(int threads, int width)
        {
            using var solver = new DiffusionSolver(problem, cloud, Options(4) with { Threads = threads }, new Partition(), width);
            double[] u = new double[cloud.Count];
            solver.Solve(u);
            return u;
        }

        double[] expected = Solve(1, 0);
        Assert.Equal(expected, Solve(3, 0));
        foreach (int width in (int[])[1, 2, 8])
            Assert.Equal(0, TestClouds.LargestDifference(expected, Solve(1, width)), 1e-8);
    }

    [Fact]
    public void A_solver_that_is_used_again_gives_what_a_new_one_gives()
    {
        (DiffusionProblem problem, _) = Smooth(film: 3);
        PointCloud cloud = problem.CreateCloud(0.2, Options(3));
        var first = new DiffusionProblem { Boundaries = [Boundary.Dirichlet(1)] };
        using var solver = new DiffusionSolver(first, problem.CreateCloud(0.3), Options(3));
        solver.Solve(new double[solver.Cloud.Count]);
        solver.MovePoints(cloud);
        solver.SetDiffusivity(problem.Diffusivity);
        solver.SetReaction(problem.Reaction);
        solver.SetBoundaries(problem.Boundaries);
        double[] u = new double[cloud.Count];
        solver.Solve(u);
        solver.SetSource(problem.Source);
        solver.Solve(u);
        Assert.Equal(problem.Solve(cloud, Options(3)).U.ToArray(), u);
    }

    [Theory]
    [InlineData(3, 1e3)]
    [InlineData(4, 1e-3)]
    public void The_estimate_is_above_the_error_and_far_below_that_of_degree_1(int degree, double jump)
    {
        (DiffusionProblem problem, Field exact) = Inclusion(2, jump);
        Point[] probes = [new(0.31, 0.72), new(0.5, 0.2), new(0.05, 0.1)];
        PointCloud cloud = problem.CreateCloud(0.1, Options(degree));
        Solution plain = problem.SolveWithError(cloud, probes, Options(1)), high = problem.SolveWithError(cloud, probes, Options(degree));
        foreach ((int k, Point probe) in probes.Index())
            Assert.InRange(high.Error!.Probes[k], Math.Abs(high.Probe(probe) - exact(new Site(probe))), plain.Error!.Probes[k] / 2);
    }

    [Fact]
    public void A_tight_accuracy_picks_degree_4_and_holds_for_a_maximum_between_the_points()
    {
        static double Exact(Site site) => Math.Cos(Math.PI * site.X / 2) * Math.Cos(Math.PI * site.Y / 2);
        var probe = new Point(0.37, -0.61);
        Solution solution = new DiffusionProblem(Square)
        {
            Source = site => Math.PI * Math.PI / 2 * Exact(site),
            Boundaries = [Boundary.Dirichlet(0).Named("rim")],
        }.SolveToAccuracy([probe], cloudOptions: new CloudOptions { Accuracy = 1e-5 });

        Assert.Equal((4, true), (solution.Report.Degree, solution.AccuracyMet));
        Assert.InRange(solution.Cloud.Count, 0, 15_000);
        Assert.Equal(1, solution.Max, 1e-5);
        Assert.Equal(Exact(new Site(probe)), solution.Probe(probe), 1e-5);
        Assert.Equal(1, solution.Flows["rim"] / -8, 1e-5);
    }

    [Fact]
    public void A_scheme_that_has_no_degree_is_refused()
    {
        DiffusionProblem problem = Smooth(film: 3).Problem;
        var refusal = Assert.Throws<InvalidInputException>(() => problem.Solve(0.3, Options(3) with { Scheme = Scheme.Strong }));
        Assert.Equal("the scheme strong has no degree 3; use voronoi", refusal.Message);
    }

    private static SolverOptions Options(int degree) => new() { Scheme = Scheme.Voronoi, Degree = degree, Tolerance = 1e-10, Threads = 1 };

    private static double Order(Solution coarse, Solution fine, Func<Solution, double> error) =>
        2 * Math.Log(error(coarse) / error(fine)) / Math.Log((double)fine.Cloud.Count / coarse.Cloud.Count);

    private static Boundary[] WallsOfEveryKind(Func<Point, double> u, Func<Point, Point> gradient, Func<Point, double> eta, double film)
    {
        double Slope(Site site) => Point.Dot(gradient(site.Position), site.Normal);
        return
        [
            Boundary.Neumann(Slope).Named("others"),
            Boundary.Flux(site => eta(site.Position) * Slope(site)).On("bottom").Named("bottom"),
            Boundary.Robin(_ => film, site => u(site.Position) + eta(site.Position) * Slope(site) / film).On("top").Named("top"),
            Boundary.Dirichlet(site => u(site.Position)).On("left").Named("left"),
        ];
    }

    /// <summary><c>u = sin(2x + 0.3) exp(y)</c> with <c>η = exp(slope (x + y/2))</c> and <c>c = 2 + x</c>.</summary>
    private static (DiffusionProblem Problem, Field Exact) Smooth(double film, double slope = 1)
    {
        static double U(Point p) => Math.Sin(2 * p.X + 0.3) * Math.Exp(p.Y);
        static Point Gradient(Point p) => new(2 * Math.Cos(2 * p.X + 0.3) * Math.Exp(p.Y), U(p));
        double Eta(Point p) => Math.Exp(slope * (p.X + p.Y / 2));
        double Source(Point p) => (2 + p.X) * U(p) - Eta(p) * (slope * (Gradient(p).X + Gradient(p).Y / 2) - 3 * U(p));
        var problem = new DiffusionProblem(Square)
        {
            Diffusivity = site => Eta(site.Position),
            Reaction = site => 2 + site.X,
            Source = site => Source(site.Position),
            Boundaries = WallsOfEveryKind(U, Gradient, Eta, film),
        };
        return (problem, site => U(site.Position));
    }

    /// <summary>A disc or a ball in a uniform field, at a level of 1, which rounding would lose at a huge jump.</summary>
    private static (DiffusionProblem Problem, Field Exact) Inclusion(int dimension, double jump)
    {
        double Exact(Site site) => 1 + (site.X - Centre.X)
            * (1 + (1 - jump) / (dimension - 1 + jump) * Math.Pow(Radius / Math.Max(Radius, (site.Position - Centre).Length), dimension));
        var problem = new DiffusionProblem(dimension == 2 ? Square : Cube)
        {
            Diffusivity = site => (site.Position - Centre).Length < Radius ? jump : 1,
            Boundaries = [Boundary.Dirichlet(Exact).Named("rest"), Boundary.Dirichlet(Exact).On("left").Named("left")],
        };
        return (problem, Exact);
    }
}
