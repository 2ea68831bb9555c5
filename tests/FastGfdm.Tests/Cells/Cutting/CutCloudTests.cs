using FastGfdm.Tests.Fitting;

namespace FastGfdm.Tests.Cells.Cutting;

public class CutCloudTests
{
    private static readonly SolverOptions Voronoi = new() { Scheme = Scheme.Voronoi, Threads = 1 };

    private static Domain Square => Domain.Box([0, 0], [1, 1]);

    [Fact]
    public void A_plate_that_grazes_an_edge_of_the_cube_is_exact()
    {
        var normal = new Point(-0.227008386, -0.33741522, -0.913574388);
        KnownProblem plate = Composites.Layer(Domain.Box([-1, -1, -1], [1, 1, 1]), normal, 0.5463696, 0.7508257, 0.01, hasShape: true);
        Solution solution = plate.Problem.Solve(0.3, Composites.Voronoi, new CloudOptions { Seed = 114 });

        Assert.InRange(solution.ErrorAgainst(plate.Exact).Max, 0, 1e-8);
    }

    /// <summary>Round a re-entrant edge, the unknown of a piece may lie in front of one of its walls.</summary>
    [Fact]
    public void Oblique_plates_in_an_angle_are_exact()
    {
        for (int seed = 0; seed < 8 * Effort.Factor; seed++)
        {
            var random = new Random(seed);
            var normal = new Point(random.NextDouble() - 0.5, random.NextDouble() - 0.5, random.NextDouble() - 0.5);
            double height = random.NextDouble() - 0.5;
            KnownProblem plate = Composites.Layer(RandomInterfaceTests.Body("angle"), normal, height, height + 0.015, 0.01, hasShape: true);
            Solution solution = plate.Problem.Solve(0.6, Composites.Voronoi, new CloudOptions { Seed = seed });

            Assert.InRange(solution.ErrorAgainst(plate.Exact).Max, 0, 1e-8);
        }
    }

    [Theory]
    [InlineData(1e-12)]
    [InlineData(1e-6)]
    [InlineData(1e10)]
    [InlineData(1e16)]
    public void A_thin_layer_keeps_its_resistance_at_any_contrast(double diffusivity)
    {
        Solution solution = Layered(diffusivity).Solve(0.2, Voronoi);

        Assert.Equal(1, solution.Flows["in"] * (0.999 + 0.001 / diffusivity), 1e-6);
    }

    [Fact]
    public void A_hosts_points_are_cut_only_when_it_asks_and_keep_their_numbers()
    {
        PointCloud generated = PointCloud.Generate(Square, 0.2);
        PointCloud own = PointCloud.FromPoints(Square, generated.X, generated.Y);
        DiffusionProblem problem = Layered(0.001);
        Solution cut = problem.Solve(own, Voronoi with { Cut = true });

        Assert.Contains("method.cut", Assert.Throws<InvalidInputException>(() => problem.Solve(own, Voronoi)).Message,
            StringComparison.Ordinal);
        Assert.Equal(1 / 1.999, cut.Flows["in"], 1e-8);
        Assert.All(Enumerable.Range(0, own.Count), i => Assert.Equal(i, cut.Cloud.UncutIndex(i)));
        Assert.All(Enumerable.Range(own.Count, cut.Cloud.Count - own.Count),
            i => Assert.InRange((cut.Cloud[i] - own[cut.Cloud.UncutIndex(i)]).Length, 0, 0.2));
    }

    [Fact]
    public void A_thin_heated_plate_has_its_parabola_up_to_the_rim()
    {
        const double Thickness = 0.002;
        var problem = new DiffusionProblem(Domain.Box([0, 0, 0], [0.05, 0.05, Thickness]))
        {
            Source = _ => 8 / (Thickness * Thickness),
            Boundaries = [Boundary.Dirichlet(0).Where(p => p.Normal.Z != 0)],
        };
        Solution solution = problem.Solve(0.01, Voronoi);

        Assert.Equal(1, solution.Max, 1e-3);
        for (double y = 0.0002; y < 0.05; y += 0.0031)
            Assert.Equal(0.96, solution.Probe(new Point(0.0002, y, 0.4 * Thickness)), 0.01);
    }

    /// <summary>Among so many pieces are some so small that their faces hardly face their neighbours.</summary>
    [Fact]
    public void The_iterations_do_not_grow_with_the_count_of_pieces()
    {
        const int Row = 10;
        Material Block(int k) => Material.In(Domain.Box([k % Row + 0.25, k / Row + 0.25], [k % Row + 0.75, k / Row + 0.75]));
        var problem = new DiffusionProblem(Domain.Box([0, 0], [Row, Row]))
        {
            Materials = [.. Enumerable.Range(0, Row * Row).Select(k => Block(k) with { Diffusivity = _ => 10 + 3 * k })],
            Boundaries = [Boundary.Dirichlet(0).On("left"), Boundary.Dirichlet(1).On("right")],
        };

        Assert.InRange(problem.Solve(0.25, Voronoi).Report.Iterations, 1, 130);
    }

    private static DiffusionProblem Layered(double diffusivity) => new(Square)
    {
        Materials = [Material.In(Domain.Box([0.43, -1], [0.431, 2])) with { Diffusivity = _ => diffusivity }],
        Boundaries = [Boundary.Dirichlet(0).On("left"), Boundary.Dirichlet(1).On("right").Named("in")],
    };
}
