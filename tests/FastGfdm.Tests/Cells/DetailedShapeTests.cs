using static FastGfdm.Tests.Geometry.Specimens;

namespace FastGfdm.Tests.Cells;

/// <summary>Shapes with far more facets, bodies or fins than h resolves.</summary>
public class DetailedShapeTests
{
    private const int Sectors = 500;

    /// <summary>Each shape with its h, its volume and its surface.</summary>
    private static readonly Dictionary<string, (Func<IEnumerable<Point>> Soup, double H, double Volume, double Surface)> Cases = new()
    {
        ["tilted cylinder of thin facets"] = (() => Cylinder(1, 2).Select(Tilted), 1, 2 * Section(1), 2 * Section(1) + 2 * Perimeter(1)),
        ["crowded cubes"] = (() => Cubes(27), 6, 27, 6 * 27),
        ["tilted cubes, whose boxes overlap"] = (() => Cubes(8).Select(Tilted), 2, 8, 6 * 8),
        ["cubes in a cavity, beside another"] = (() => [.. Cube(-1, 5), .. Cube(-0.5, 4), .. Cubes(2), .. Cube(4.5, 1)], 3, 64, 264),
    };

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Cells_fill_the_shape_and_cover_its_walls(string name)
    {
        (Func<IEnumerable<Point>> soup, double h, double volume, double surface) = Cases[name];
        var cells = new Tessellation(PointCloud.Generate(Solid([.. soup()]), h, threads: 1));

        cells.AssertSound();
        Assert.Equal(volume, cells.Volume, 1e-9);
        Assert.Equal(surface, cells.Cells.BoundaryFaces.ToArray().Sum(face => face.Area), 1e-9);
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(3)]
    public void Cells_fill_a_comb_whose_teeth_crowd_the_points(double h)
    {
        const int Teeth = 40;
        IEnumerable<Point> teeth = Enumerable.Range(0, Teeth).Select(k => 1 - (double)k / Teeth)
            .SelectMany(x => new Point[] { new(x, 1), new(x - 0.01, 1), new(x - 0.01, 0.1), new(x - 1.0 / Teeth, 0.1) });
        var cells = new Tessellation(PointCloud.Generate(Domain.Polygon([new(0, 0), new(1, 0), .. teeth]), h, threads: 1));

        cells.AssertSound();
        Assert.Equal(0.1 + Teeth * 0.01 * 0.9, cells.Volume, 1e-12);
    }

    [Fact]
    public void A_rod_of_thin_facets_conducts_as_its_section_does()
    {
        var problem = new DiffusionProblem(Solid(Cylinder(1, 2)))
        {
            Boundaries = [Boundary.Robin(1, 1).On("back").Named("hot"), Boundary.Robin(1, 0).On("front")],
        };
        var options = new SolverOptions { Scheme = Scheme.Voronoi, Threads = 1, Tolerance = 1e-12 };
        Solution solution = problem.Solve(problem.CreateCloud(0.8, options), options);

        // Two films of resistance 1 and a length of 2.
        Assert.Equal(Section(1) / 4, Math.Abs(solution.Flows["hot"]), 0.01 * Section(1) / 4);
    }

    [Theory]
    [InlineData(Scheme.Voronoi)]
    [InlineData(Scheme.Hybrid)]
    public void No_heat_passes_between_crowded_cubes(Scheme scheme)
    {
        var problem = new DiffusionProblem(Solid([.. Cubes(27)])) { Boundaries = [Boundary.Robin(_ => 1, site => Column(site.X))] };
        var options = new SolverOptions { Scheme = scheme, Threads = 1, Tolerance = 1e-12 };
        PointCloud cloud = problem.CreateCloud(2, options);
        Solution solution = problem.Solve(cloud, options);

        for (int i = 0; i < cloud.Count; i++)
            Assert.Equal(Column(cloud[i].X), solution.U[i], 1e-9);

        static double Column(double x) => Math.Floor((x + 0.25) / 1.5);
    }

    private static double Section(double radius) => 0.5 * Sectors * radius * radius * double.SinPi(2.0 / Sectors);

    private static double Perimeter(double radius) => 2 * Sectors * radius * double.SinPi(1.0 / Sectors);

    private static List<Point> Cylinder(double radius, double length) => Prism(Circle(default, radius, Sectors), default, 0, length);

    private static List<Point> Cube(double low, double side) => Cube(new Point(low, low, low), side);

    private static List<Point> Cube(Point corner, double side) => Brick(corner, corner + new Point(side, side, side));

    /// <summary>Unit cubes in rows of three, half a side apart.</summary>
    private static IEnumerable<Point> Cubes(int count) =>
        Enumerable.Range(0, count).SelectMany(k => Cube(1.5 * new Point(k % 3, k / 3 % 3, k / 9), 1));
}
