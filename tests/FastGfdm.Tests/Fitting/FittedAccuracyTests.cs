using FastGfdm.Clouds;
using static FastGfdm.Tests.Fitting.Composites;
using static FastGfdm.Tests.PaperProblems;

namespace FastGfdm.Tests.Fitting;

public class FittedAccuracyTests
{
    [Theory]
    [InlineData("curved", 10, 0)]
    [InlineData("curved", 1e10, 1)]
    [InlineData("interior", 10, 2)]
    [InlineData("interior", 1e10, 0)]
    [InlineData("disc", 10, 3)]
    [InlineData("disc", 1e10, 4)]
    [InlineData("disc", 1e-6, 5)]
    public void Voronoi_is_second_order_in_the_plane(string name, double jump, int seed) =>
        Assert.InRange(OrderOf(Named(name, jump), [0.1, 0.05, 0.025], seed), 1.9, 2.3);

    [Theory]
    [InlineData(0.27)]
    [InlineData(0.7)]
    public void Voronoi_is_second_order_for_other_discs(double radius) =>
        Assert.InRange(OrderOf(Disc(1e10, radius), [0.1, 0.05, 0.025]), 1.9, 2.3);

    [Fact]
    public void Voronoi_is_nearly_second_order_for_a_sphere() => Assert.InRange(OrderOf(Sphere(1e8), [0.24, 0.17, 0.12]), 1.7, 2.5);

    [Fact]
    public void The_interior_problem_is_within_1e_5_at_h_0_0125() => Assert.InRange(Error(Interior(1e10), 0.0125, Voronoi), 0, 1e-5);

    [Theory]
    [InlineData("curved", 10)]
    [InlineData("disc", 1e10)]
    public void Fitting_cuts_the_error_of_the_hybrid_scheme_tenfold(string name, double jump) =>
        Assert.InRange(Error(Named(name, jump), 0.0125, new SolverOptions()), 0,
            0.1 * Error(Named(name, jump), 0.0125, new SolverOptions(), Unfitted));

    [Theory]
    [InlineData("two-strip", 10, CloudKind.Irregular)]
    [InlineData("two-strip", 1e10, CloudKind.Uniform)]
    [InlineData("three-strip", 1e8, CloudKind.Irregular)]
    [InlineData("three-strip", 1e16, CloudKind.Uniform)]
    public void Strips_are_exact(string name, double jump, CloudKind kind) =>
        AssertExact(Named(name, jump), 0.1, new CloudOptions { Kind = kind });

    [Theory]
    [InlineData(3, 0.1)]
    [InlineData(20, 0.1)]
    [InlineData(45, 0)] // from corner to corner
    [InlineData(60, 0.1)]
    [InlineData(88, 0.98)] // meets the top at two degrees
    [InlineData(0, 0.99)] // a coating of h / 10
    public void A_straight_interface_is_exact_at_any_angle_to_the_boundary(double degrees, double height) =>
        AssertExact(Layer(Square, Direction(degrees), height, 9, 10), 0.1);

    [Theory]
    [InlineData(2, 0, true)]
    [InlineData(2, 25, false)]
    [InlineData(10, 0, false)]
    [InlineData(10, 25, true)]
    [InlineData(100, 0, true)]
    [InlineData(100, 25, true)]
    [InlineData(100, 25, false)]
    public void A_layer_thinner_than_h_is_exact(double layersInH, double degrees, bool hasShape) =>
        AssertExact(Layer(Square, Direction(degrees), 0.1, 0.1 + 0.1 / layersInH, 0.01, hasShape), 0.1);

    [Theory]
    [InlineData(-0.2)]
    [InlineData(0.05)]
    public void A_thin_layer_without_a_shape_is_found_beside_the_side_of_a_tile(double offset)
    {
        const double H = 0.05;
        double from = new TileTree(Square, new Spacing(H, null), default).LeafAt(default).Box.Max.X + offset * H;
        AssertExact(Layer(Square, Direction(0), from, from + 0.15 * H, 0.01), H);
    }

    [Theory]
    [InlineData(0.633363, -0.773855, -0.449131, -0.380056)]
    [InlineData(0.642633, -0.766175, 0.240728, 0.301776)]
    [InlineData(-0.847268, -0.531166, -0.592207, -0.588061)]
    public void The_ring_at_one_face_of_a_layer_takes_no_sliver_from_the_other(double x, double y, double from, double to) =>
        AssertExact(Layer(Square, new Point(x, y), from, to, 0.01, hasShape: true), 0.15);

    [Fact]
    public void An_interface_that_meets_a_wall_at_less_than_two_degrees_is_all_but_exact()
    {
        var random = new Random(4);
        for (int seed = 0; seed < 10; seed++)
        {
            Point normal = Direction(89.5 - 1.2 * random.NextDouble());
            KnownProblem wedge = Layer(Square, normal, Point.Dot(normal, new Point(random.NextDouble() - 0.5, 1)), 9, 0.01);
            Assert.InRange(Solve(wedge.Problem, 0.2, Voronoi, new CloudOptions { Seed = seed }).ErrorAgainst(wedge.Exact).Max, 0, 1e-5);
        }
    }

    [Fact]
    public void Random_interfaces_and_layers_are_exact_in_any_polygon()
    {
        Domain[] domains =
        [
            Square,
            Domain.Polygon([new(-1, -1), new(1, -1), new(1, 0), new(0, 0), new(0, 1), new(-1, 1)]),
            Domain.Polygon([.. Enumerable.Range(0, 60).Select(k => Direction(6 * k))]),
        ];
        var random = new Random(11);
        for (int seed = 0; seed < 60; seed++)
        {
            double height = 1.2 * random.NextDouble() - 0.6, thickness = seed % 2 == 0 ? 9 : 0.2 * Math.Pow(10, -2 * random.NextDouble());
            KnownProblem layer =
                Layer(domains[seed % 3], Direction(360 * random.NextDouble()), height, height + thickness, 0.01, seed % 2 == 1);
            AssertExact(layer, 0.2, new CloudOptions { Seed = seed, Kind = seed % 5 == 0 ? CloudKind.Uniform : CloudKind.Irregular });
        }
    }

    [Theory]
    [InlineData(0, 0, 9)]
    [InlineData(0.4, 0.3, 9)]
    [InlineData(0.9, 0.7, 9)]
    [InlineData(0.4, 0.3, 0.025)]
    public void A_plane_or_a_plate_in_a_cube_is_exact(double y, double z, double thickness) =>
        AssertExact(Layer(Cube, new Point(1, y, z), 0.1, 0.1 + thickness, 0.01), 0.25);

    [Fact]
    public void Random_planes_in_a_cube_are_exact()
    {
        var random = new Random(3);
        for (int seed = 0; seed < 8; seed++)
        {
            var normal = new Point(random.NextDouble() - 0.5, random.NextDouble() - 0.5, random.NextDouble() - 0.5);
            AssertExact(Layer(Cube, normal, 1.2 * random.NextDouble() - 0.6, 9, 0.01), 0.35, new CloudOptions { Seed = seed });
        }
    }

    [Fact]
    public void A_straight_interface_is_exact_where_h_varies()
    {
        KnownProblem layer = Layer(Square, Direction(70), 0.1, 9, 10);
        Solution solution = layer.Problem.Solve(p => 0.02 + 0.08 * (p.X + 1), Voronoi, cancellation: TestContext.Current.CancellationToken);
        Assert.InRange(solution.ErrorAgainst(layer.Exact).Max, 0, 1e-8);
    }

    [Fact]
    public void A_jump_between_smoothly_varying_sides_is_second_order()
    {
        // With η = k eˣ and a flux of 1, u′ = e⁻ˣ / k.
        static double K(double x) => x < 0.13 ? 1 : 1.2;
        KnownProblem known = Held(Square, p => K(p.X) * Math.Exp(p.X), _ => 0, p => (Math.Exp(-0.13) - Math.Exp(-p.X)) / K(p.X));
        Assert.InRange(OrderOf(known, [0.1, 0.05, 0.025]), 1.8, 2.3);
    }

    [Theory]
    [InlineData(0.001)]
    [InlineData(0.002)]
    public void The_roof_of_ISO_10211_meets_all_ten_values(double h)
    {
        Solution solution = Solve(Roof(), h, new SolverOptions { Scheme = Scheme.Voronoi });
        Assert.Equal(0, solution.Cloud.UnfittedPlaces);
        Assert.All(RoofProbes, probe => Assert.Equal(probe.Temperature, solution.Probe(probe.Place), 0.1));
        Assert.Equal(9.5, solution.Flows["inside"], 0.1);
    }

    [Theory]
    [InlineData(Scheme.Voronoi)]
    [InlineData(Scheme.Hybrid)]
    public void Extreme_jumps_cost_neither_iterations_nor_accuracy(Scheme scheme)
    {
        var options = new SolverOptions { Scheme = scheme };
        int unfittedIterations = Solve(Interior(10).Problem, 0.05, options, Unfitted).Report.Iterations;
        foreach (double jump in (double[])[10, 1e10, 1e16, 1e20])
        {
            Solution solution = Solve(Interior(jump).Problem, 0.05, options);
            Assert.InRange(solution.Report.Iterations, 1, 1.5 * unfittedIterations);
            Assert.InRange(solution.ErrorAgainst(Interior(jump).Exact).RelativeL2, 0, 5e-4);
        }
    }

    [Theory]
    [InlineData(Scheme.Voronoi)]
    [InlineData(Scheme.Hybrid)]
    public void The_maximum_principle_holds(Scheme scheme)
    {
        foreach (Field diffusivity in (Field[])[TwoBalls(0.001), RandomCells(0.31), Block(new Point(0.5, 0.002), 20),
            Sectors(default, 10, 20, 200)])
            Assert.All(Solve(Conductor(Square, diffusivity), 0.1, new SolverOptions { Scheme = scheme }).U.ToArray(), u =>
                Assert.InRange(u, -1e-8, 1 + 1e-8));
    }

    [Fact]
    public void Nearly_touching_discs_conduct_as_on_a_cloud_that_is_four_times_finer()
    {
        double Flow(double h) => Solve(Conductor(Square, TwoBalls(0.005)), h, Voronoi).Flows["in"];
        Assert.Equal(1, Flow(0.1) / Flow(0.025), 0.005);
    }

    private static Solution Solve(DiffusionProblem problem, double h, SolverOptions options, CloudOptions? cloud = null) =>
        problem.Solve(h, options, cloud, TestContext.Current.CancellationToken);

    private static double Error(KnownProblem known, double h, SolverOptions options, CloudOptions? cloud = null) =>
        Solve(known.Problem, h, options, cloud).ErrorAgainst(known.Exact).RelativeL2;

    private static double OrderOf(KnownProblem known, double[] hs, int seed = 0) =>
        Order(hs, hs.Select(h => Error(known, h, Voronoi, new CloudOptions { Seed = seed })));

    private static void AssertExact(KnownProblem known, double h, CloudOptions? cloud = null)
    {
        Solution solution = Solve(known.Problem, h, Voronoi, cloud);
        Assert.InRange(solution.ErrorAgainst(known.Exact).Max, 0, 1e-8);
        Assert.Equal(0, solution.Cloud.UnfittedPlaces);
    }
}
