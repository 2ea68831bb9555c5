using FastGfdm.Clouds;
using static FastGfdm.Tests.Fitting.Composites;
using static FastGfdm.Tests.PaperProblems;

namespace FastGfdm.Tests.Fitting;

public class FittedCloudTests
{
    [Theory]
    [InlineData("square", 2)]
    [InlineData("turned square", 2)]
    [InlineData("checkerboard", 2)]
    [InlineData("T", 2)]
    [InlineData("Y", 2)]
    [InlineData("fan", 2)]
    [InlineData("square", 3)]
    [InlineData("turned square", 3)]
    [InlineData("checkerboard", 3)]
    [InlineData("Y", 3)]
    public void Every_cell_holds_one_material_at_corners_and_junctions(string name, int dimension)
    {
        Field diffusivity = name switch
        {
            "square" => Block(new Point(0.5, 0.4, 0.45), 0),
            "turned square" => Block(new Point(0.5, 0.4, 0.45), 30),
            "checkerboard" => Checkerboard(dimension == 2 ? 0.37 : 1.01),
            "T" => Sectors(new Point(0.1, 0.05), 0, 90, 180),
            "Y" => Sectors(new Point(0.1, 0.05), 10, 130, 250),
            _ => Sectors(new Point(0.1, 0.05), 10, 20, 60, 200),
        };
        double h = dimension == 2 ? 0.1 : 0.25;
        PointCloud cloud = Cloud(dimension == 2 ? Square : Cube, diffusivity, h);
        Assert.Equal(0, cloud.UnfittedPlaces);
        Assert.Equal(0, StrayShare(cloud, diffusivity));
        Assert.InRange(WidestHole(cloud), 0, 0.47 * h);
    }

    [Fact]
    public void The_regions_of_a_mesh_keep_their_areas()
    {
        Domain wedge = Domain.Polygon([new(0, 0), new(2, 0), new(0.7, 0.4)]), strip =
            Domain.Polygon([new(0, 0), new(0.7, 0.4), new(0.7, 1), new(0, 1)]);
        var mesh = Domain.FromFacets(2, [new(0, 0), new(2, 0), new(2, 1), new(0, 1)], [0, 1, 1, 2, 2, 3, 3, 0],
            new Dictionary<string, int[]>(), new Dictionary<string, Domain> { ["wedge"] = wedge, ["strip"] = strip });
        var problem = new DiffusionProblem(mesh)
        {
            Materials = [Material.On("wedge") with { Diffusivity = _ => 2 }, Material.On("strip") with { Diffusivity = _ => 3 }],
            Boundaries = [Boundary.Dirichlet(0)],
        };
        Solution solution = problem.Solve(0.1, Voronoi, cancellation: TestContext.Current.CancellationToken);
        Assert.Equal(wedge.Measure, Volume(solution, 2), 1e-9);
        Assert.Equal(strip.Measure, Volume(solution, 3), 1e-9);
    }

    [Fact]
    public void A_fin_or_a_plate_much_thinner_than_h_keeps_its_volume() =>
        Assert.All([Domain.Box([-0.5, 0], [0.5, 0.005]), Domain.Box([-0.5, -0.5, 0], [0.5, 0.5, 0.02])], shape =>
            Assert.Equal(1, Volume(Embedded(shape), 100) / shape.Measure, 1e-8));

    [Fact]
    public void A_grain_much_smaller_than_h_keeps_its_area()
    {
        // Faces are tangents, and the normal turns by up to 0.43 from one to the next: tan(0.215) / 0.215 = 1.016.
        var grain = Domain.Polygon([.. Enumerable.Range(0, 40).Select(k => 0.03 * Direction(9 * k))]);
        Assert.Equal(1, Volume(Embedded(grain), 100) / grain.Measure, 0.03);
    }

    [Fact]
    public void A_wire_keeps_its_volume_unless_a_place_is_counted()
    {
        Domain[] wires = [.. ((double[])[0.0075, 0.025, 0.075, 0.15]).Select(side => Domain.Box([-1, 0, 0], [0.5, side, side]))];
        var fitted = wires.Zip(wires.Select(Embedded)).Where(wire => wire.Second.Cloud.UnfittedPlaces == 0).ToList();
        Assert.NotEmpty(fitted);
        Assert.All(fitted, wire => Assert.Equal(1, Volume(wire.Second, 100) / wire.First.Measure, 1e-8));
    }

    [Fact]
    public void A_smooth_diffusivity_leaves_the_cloud_as_it_is()
    {
        Field[] fields = [_ => 3, p => Math.Exp(40 * p.X), p => 2 + Math.Tanh(1e5 * (p.X - 0.3 * p.Y)), p => Math.Abs(p.X - 0.1), p =>
            2 + Math.Sin(300 * p.X)];
        Assert.All(fields, field =>
        {
            PointCloud cloud = Cloud(Square, field, 0.1);
            Assert.Equal(Points(Cloud(Square, field, 0.1, Unfitted)), Points(cloud));
            Assert.Equal(0, cloud.UnfittedPlaces);
        });
    }

    [Theory]
    [InlineData(Scheme.Hybrid, true)]
    [InlineData(Scheme.Voronoi, true)]
    [InlineData(Scheme.Strong, false)]
    [InlineData(Scheme.Positive, false)]
    [InlineData(Scheme.Conservative, false)]
    public void Only_hybrid_and_voronoi_fit_by_default(Scheme scheme, bool fits)
    {
        Point[] With(bool? fit) =>
            Points(Disc(10).Problem.CreateCloud(0.2, new SolverOptions { Scheme = scheme }, new CloudOptions { Fit = fit }));
        Assert.Equal(With(fits), With(null));
        Assert.NotEqual(With(!fits), With(null));
    }

    [Theory]
    [InlineData(2, 0.05)]
    [InlineData(3, 0.25)]
    public void Jumps_finer_than_h_are_counted_and_left_alone(int dimension, double h)
    {
        Domain domain = dimension == 2 ? Square : Cube;
        PointCloud cloud = Cloud(domain, RandomCells(h / 3), h);
        Assert.True(cloud.UnfittedPlaces > 0);
        Assert.Equal(Points(Cloud(domain, RandomCells(h / 3), h, Unfitted)), Points(cloud));
    }

    [Fact]
    public void A_checkerboard_with_a_side_of_2_h_is_fitted()
    {
        PointCloud cloud = Cloud(Square, Checkerboard(0.21), 0.105);
        Assert.Equal(0, cloud.UnfittedPlaces);
        Assert.Equal(0, StrayShare(cloud, Checkerboard(0.21)));
    }

    [Fact]
    public void A_disc_that_a_wall_cuts_has_no_place_counted() =>
        Assert.All([-0.5, 0.2, 0.6, 0.9], depth =>
            Assert.Equal(0, Cloud(Square, p => new Point(p.X + 1 - 0.3 * depth, p.Y).Length < 0.3 ? 5 : 1, 0.1).UnfittedPlaces));

    [Fact]
    public void A_place_that_cannot_be_fitted_does_not_spoil_the_rest()
    {
        Field noise = RandomCells(0.01);
        PointCloud cloud = Cloud(Square, p => p.X < -0.5 ? noise(p) : p.X < 0.4 ? 1 : 5, 0.05);
        Assert.True(cloud.UnfittedPlaces > 0);
        Assert.Equal(0, StrayShare(cloud, p => p.X < 0.4 ? 1 : 5));
    }

    [Theory]
    [InlineData(2, 0.03)]
    [InlineData(3, 0.2)]
    public void Windows_and_thread_counts_give_the_same_bits(int dimension, double h)
    {
        Field block = Block(new Point(0.5, 0.4, 0.45), 30);

        // In 3D the sheet is left out, as the curves where it would cross the block take very long to fit.
        double offset = dimension == 2 ? 0.2 : 9;
        DiffusionProblem problem = Conductor(dimension == 2 ? Square : Cube, p => block(p) + (p.X + 0.3 * p.Y * p.Y > offset ? 3 : 0));
        var spacing = new Spacing(0, p => h * (1.3 + 0.4 * p.X));
        PointCloud Make(int threads, Bounds? window) =>
            problem.CreatePoints(spacing, new SolverOptions { Threads = threads }, null, TestContext.Current.CancellationToken, window);
        PointCloud whole = Make(1, null);
        Assert.Equal(Points(whole), Points(Make(7, null)));

        Bounds[] halves = [new(new Point(-2, -2, -2), new Point(0.21, 2, 2)), new(new Point(0.21, -2, -2), new Point(2, 2, 2))];
        PointCloud[] parts = [.. halves.Select(half => Make(2, half))];
        Assert.All(halves.Zip(parts), part =>
            Assert.True(Points(whole).Where(part.First.Contains).ToHashSet().SetEquals(Points(part.Second))));
        Assert.Equal(whole.UnfittedPlaces, parts.Sum(part => part.UnfittedPlaces));
    }

    [Theory]
    [InlineData(1, 5e5, 5e6, 1)]
    [InlineData(1e-6, 0, 0, 1e20)]
    [InlineData(1e6, 0, 0, 1e-20)]
    public void A_moved_or_scaled_problem_gets_the_same_cloud(double scale, double x, double y, double factor)
    {
        Field block = Block(new Point(0.3, 0.2), 30);
        double Diffusivity(Point p) => block(new Site(p)) * ((p - new Point(0.9, 0.7)).Length < 0.5 ? 7 : 1);
        var shift = new Point(x, y);
        Point[] plain = Points(Cloud(Square, p => Diffusivity(p.Position), 0.1));
        Point[] moved = Points(Cloud(Domain.Box([x - scale, y - scale], [x + scale, y + scale]), p =>
            factor * Diffusivity((p.Position - shift) / scale), 0.1 * scale));
        Assert.Equal(plain.Length, moved.Length);
        Assert.All(plain.Zip(moved), both => Assert.InRange(((both.Second - shift) / scale - both.First).Length, 0, 1e-4));
    }

    [Fact]
    public void The_diffusivity_is_asked_for_only_within_the_domain_and_without_an_index()
    {
        var slit = Domain.Polygon([new(-1, -1), new(1, -1), new(1, -0.002), new(0, 0), new(1, 0.002), new(1, 1), new(-1, 1)]);
        double Diffusivity(Site p) =>
            !slit.Contains(p.Position) || p.Index != -1 ? throw new InvalidOperationException() : p.X + 0.2 * p.Y < 0.5 ? 1 : 2;
        PointCloud cloud = Cloud(slit, Diffusivity, 0.1);
        Assert.All(Enumerable.Range(0, cloud.Count), i =>
            Assert.Equal(cloud.IsBoundary(i), (slit.Nearest(cloud[i]).Position - cloud[i]).Length < 1e-14));
        Assert.All(Points(cloud), p => Assert.True(slit.Contains(p)));
    }

    [Fact]
    public void A_corner_of_the_domain_beside_an_interface_stays_a_point() =>
        Assert.Contains(new Point(1, 1), Points(Cloud(Square, p => p.X < 0.98 ? 1 : 2, 0.1)));

    [Theory]
    [InlineData(0)]
    [InlineData(-1)]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    public void A_bad_diffusivity_is_left_for_the_solver_to_refuse(double value)
    {
        DiffusionProblem problem = Conductor(Square, p => p.X < 0.2 ? 1 : value);
        PointCloud cloud = problem.CreateCloud(0.2, cancellation: TestContext.Current.CancellationToken);
        Assert.Throws<InvalidInputException>(() => problem.Solve(cloud, cancellation: TestContext.Current.CancellationToken));
    }

    [Fact]
    public void An_exception_of_the_diffusivity_reaches_the_caller() =>
        Assert.Throws<FormatException>(() =>
            Cloud(Square, p => Math.Abs(p.X) < 1e-9 ? throw new FormatException() : p.X < 0 ? 1 : 2, 0.03));

    private static PointCloud Cloud(Domain domain, Field diffusivity, double h, CloudOptions? options = null) =>
        Conductor(domain, diffusivity).CreateCloud(h, Voronoi, options, TestContext.Current.CancellationToken);

    private static Solution Embedded(Domain shape) => new DiffusionProblem(shape.Dimension == 2 ? Square : Cube)
    {
        Materials = [Material.In(shape) with { Diffusivity = _ => 100 }],
        Boundaries = [Boundary.Dirichlet(0)],
    }.Solve(0.25, Voronoi, cancellation: TestContext.Current.CancellationToken);

    private static double Volume(Solution solution, double diffusivity) =>
        Enumerable.Range(0, solution.Cloud.Count).Where(i => solution.Diffusivity[i] == diffusivity).Sum(i => solution.CellVolumes()[i]);
}
