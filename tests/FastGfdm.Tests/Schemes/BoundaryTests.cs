using FastGfdm.Tests.Cells;

namespace FastGfdm.Tests.Schemes;

public class BoundaryTests
{
    private static readonly SolverOptions Voronoi = new() { Scheme = Scheme.Voronoi };
    private static readonly CloudOptions Unfitted = new() { Fit = false };
    private static readonly Point Slope = new(0.7, -1.3, 0.4);

    public static MatrixTheoryData<string, Scheme> ShapesAndSchemes =>
        new(["box", "L", "slit", "ring", "cube", "3D L", "3D slit", "3D ring"], [Scheme.Voronoi, Scheme.Hybrid]);

    [Theory]
    [MemberData(nameof(ShapesAndSchemes))]
    public void A_linear_u_is_exact_under_every_kind_of_boundary(string shape, Scheme scheme)
    {
        Domain domain = Shape(shape);
        PointCloud cloud = PointCloud.Generate(domain, domain.Dimension == 2 ? 0.15 : 0.35);
        Boundary[][] choices =
        [
            [Boundary.Dirichlet(Linear)],
            [Boundary.Neumann(p => Point.Dot(Slope, p.Normal)), Boundary.Dirichlet(Linear).On("left")],
            [Boundary.Flux(p => 3 * Point.Dot(Slope, p.Normal)), Boundary.Dirichlet(Linear).Where(p => p.Y > 0.33)],
            [Boundary.Robin(_ => 5, p => Linear(p) + 3 * Point.Dot(Slope, p.Normal) / 5)],
        ];
        foreach (Boundary[] boundaries in choices)
        {
            Solution solution =
                new DiffusionProblem { Diffusivity = _ => 3, Boundaries = boundaries }.Solve(cloud, new SolverOptions { Scheme = scheme });
            Assert.Equal(0, solution.ErrorAgainst(Linear).Max, 1e-7);
        }
    }

    [Theory]
    [InlineData(Scheme.Strong)]
    [InlineData(Scheme.Positive)]
    [InlineData(Scheme.Conservative)]
    public void The_papers_Neumann_row_is_exact_for_a_linear_u(Scheme scheme)
    {
        var problem = new DiffusionProblem
        {
            Diffusivity = _ => 3,
            Boundaries =
            [
                Boundary.Neumann(p => Point.Dot(Slope, p.Normal)),
                Boundary.Flux(3 * Slope.X).On("right"),
                Boundary.Robin(_ => 5, p => Linear(p) + 3 * Slope.Y / 5).On("top"),
            ],
        };
        Assert.Equal(0, problem.Solve(TestClouds.Irregular(0.2), new SolverOptions { Scheme = scheme }).ErrorAgainst(Linear).Max, 1e-7);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void A_linear_u_is_exact_where_inner_cells_reach_the_wall(int dimension)
    {
        PointCloud cloud = TestClouds.Scattered(3, 1500, dimension);
        Solution solution = new DiffusionProblem
        {
            Boundaries =
            [Boundary.Dirichlet(Linear), Boundary.Dirichlet(Linear).On("right").Named("right")]
        }.Solve(cloud, Voronoi);
        Assert.Equal(0, solution.ErrorAgainst(Linear).Max, 1e-7);
        Assert.Equal(Slope.X * (dimension == 2 ? 2 : 4), solution.Flows["right"], 1e-6);
    }

    [Theory]
    [InlineData("L")]
    [InlineData("3D L")]
    public void A_linear_u_is_exact_where_a_cell_reaches_round_a_corner(string shape)
    {
        PointCloud full = PointCloud.Generate(Shape(shape), 0.3);
        Point[] sparse = [.. TestClouds.Points(full).Where((p, i) => !full.IsBoundary(i) || new Point(p.X, p.Y).Length > 0.4)];
        Solution solution = new DiffusionProblem { Boundaries = [Boundary.Dirichlet(Linear)] }
            .Solve(TestClouds.Of(full.Domain!, sparse, 0.3), Voronoi);
        Assert.Equal(0, solution.ErrorAgainst(Linear).Max, 1e-7);
    }

    [Theory]
    [InlineData(Scheme.Hybrid)]
    [InlineData(Scheme.Voronoi)]
    [InlineData(Scheme.Strong)]
    public void A_reaction_term_gives_the_cooling_fin(Scheme scheme)
    {
        var fin =
            new DiffusionProblem { Diffusivity = _ => 2, Reaction = _ => 8, Boundaries = [Boundary.Dirichlet(1).On("left").Named("base")] };
        Solution solution = fin.Solve(TestClouds.Irregular(0.05), new SolverOptions { Scheme = scheme });
        Assert.Equal(0, solution.ErrorAgainst(p => Math.Cosh(2 * (1 - p.X)) / Math.Cosh(4)).Max, 1e-3);
        Assert.Equal(2 * 2 * 2 * Math.Tanh(4), solution.Flows["base"], 0.02);
    }

    [Theory]
    [InlineData(Scheme.Hybrid)]
    [InlineData(Scheme.Voronoi)]
    public void NAFEMS_T4_gives_its_reference_temperature(Scheme scheme)
    {
        Solution solution = new DiffusionProblem(Domain.Box([0, 0], [0.6, 1]))
        {
            Diffusivity = _ => 52,
            Boundaries = [Boundary.Dirichlet(100).On("bottom").Named("hot"), Boundary.Robin(750, 0).On("right", "top").Named("air")],
        }.Solve(0.005, new SolverOptions { Scheme = scheme });
        Assert.Equal(18.25, solution.Probe(new Point(0.6, 0.2)), 0.02);
        if (scheme == Scheme.Voronoi)
            Assert.Equal(-1, solution.Flows["air"] / solution.Flows["hot"], 1e-8);
    }

    [Theory]
    [InlineData("L")]
    [InlineData("3D ring")]
    public void The_flows_of_the_Voronoi_scheme_add_up_to_the_source(string shape)
    {
        Domain domain = Shape(shape);
        Solution solution = new DiffusionProblem(domain)
        {
            Diffusivity = p => p.X + p.Y > 0.1 ? 1e9 : 1,
            Source = _ => 2,
            Boundaries =
            [
                Boundary.Flux(0.5).Named("rest"), Boundary.Robin(4, 1).On("bottom").Named("air"),
                Boundary.Dirichlet(1).On("left").Named("left"), Boundary.Dirichlet(1).On("top").Named("top"),
            ],
        }.Solve(0.3, Voronoi, Unfitted);
        Assert.Equal(-2 * domain.Measure, solution.Flows.Values.Sum(), 1e-7);
    }

    [Theory]
    [InlineData(Scheme.Hybrid, 1e10)]
    [InlineData(Scheme.Hybrid, 1e16)]
    [InlineData(Scheme.Voronoi, 1e10)]
    [InlineData(Scheme.Voronoi, 1e16)]
    [InlineData(Scheme.Voronoi, 1e-16)]
    public void Flows_and_fluxes_stay_accurate_where_u_hardly_varies(Scheme scheme, double jump)
    {
        // The interface lies midway between two columns of the lattice, so the discrete solution is exact.
        Point[] lattice = [.. Enumerable.Range(0, 40 * 40).Select(i => new Point(i % 40 / 19.5 - 1, i / 40 / 19.5 - 1))];
        Solution solution = new DiffusionProblem
        {
            Diffusivity = p => p.X < 0 ? 1 : jump,
            Boundaries = [Boundary.Dirichlet(2).On("left").Named("in"), Boundary.Dirichlet(1).On("right").Named("out")],
        }.Solve(TestClouds.Of(PaperProblems.Square, lattice, 0.128), new SolverOptions { Scheme = scheme });

        double flux = 1 / (1 + 1 / jump);
        Assert.Equal(2, solution.Flows["in"] / flux, 1e-7);
        Assert.Equal(-2, solution.Flows["out"] / flux, 1e-7);
        Assert.All(solution.Flux(), vector => Assert.Equal(0, (vector / flux - new Point(1, 0)).Length, 1e-4));
        Assert.Empty(solution.Notes);
    }

    [Fact]
    public void A_flux_picked_by_position_does_not_spill_round_a_corner()
    {
        var problem =
            new DiffusionProblem { Boundaries = [Boundary.Dirichlet(-1).On("left"), Boundary.Flux(1).Where(p => p.X > 1 - 1e-9)] };
        Solution solution = problem.Solve(TestClouds.Irregular(0.2), new SolverOptions { Scheme = Scheme.Strong });
        Assert.Equal(0, solution.ErrorAgainst(p => p.X).Max, 1e-7);
    }

    [Theory]
    [InlineData(Scheme.Strong)]
    [InlineData(Scheme.Hybrid)]
    public void A_wall_with_no_points_on_it_still_holds_its_condition(Scheme scheme)
    {
        Point[] points = [.. TestClouds.Points(TestClouds.Irregular(0.1)).Where(p => Math.Abs(p.Y) < 1)];
        Solution solution =
            PaperProblems.Interior(1).Problem.Solve(TestClouds.Of(PaperProblems.Square, points, 0.1), new() { Scheme = scheme });
        Assert.Equal(0, solution.ErrorAgainst(PaperProblems.Interior(1).Exact).Max, 5e-3);
    }

    [Fact]
    public void Hybrid_flows_balance_round_a_hole_with_corners()
    {
        Solution solution = new DiffusionProblem(Domain.Polygon(Shapes.Circle(0.5, 15), Shapes.Circle(0.1, 7)))
        {
            Boundaries = [Boundary.Dirichlet(0).Named("rim"), Boundary.Dirichlet(1).Where(p => p.Position.Length < 0.2).Named("hole")],
        }.Solve(0.03);
        Assert.Equal(-1, solution.Flows["hole"] / solution.Flows["rim"], 0.01);
    }

    [Fact]
    public void A_later_boundary_overrides_an_earlier_one_and_Dirichlet_wins_at_corners()
    {
        Solution solution = new DiffusionProblem
        {
            Boundaries = [Boundary.Dirichlet(5), Boundary.Dirichlet(1).On("left"), Boundary.Neumann(0).On("top", "bottom")],
        }.Solve(TestClouds.Irregular(0.2));
        Assert.Equal(0, solution.ErrorAgainst(p => 3 + 2 * p.X).Max, 1e-7);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void A_bare_cloud_with_normals_solves_like_one_with_a_domain(int dimension)
    {
        PointCloud cloud = TestClouds.Irregular(dimension == 2 ? 0.1 : 0.3, dimension);
        PointCloud bare = TestClouds.Bare(cloud);
        var problem = new DiffusionProblem
        {
            Diffusivity = p => p.X < 0.1 ? 1 : 1e6,
            Boundaries = [Boundary.Dirichlet(2).On("left").Named("in"), Boundary.Robin(2, 1).On("right")],
        };
        (Solution expected, Solution actual) = (problem.Solve(cloud), problem.Solve(bare));
        Assert.Equal(0, TestClouds.LargestDifference(expected.U, actual.U), 5e-3);
        Assert.Equal(1, actual.Flows["in"] / expected.Flows["in"], 5e-3);
    }

    private static double Linear(Site p) => 0.2 + Point.Dot(Slope, p.Position);

    private static Domain Shape(string name) => name switch
    {
        "box" => PaperProblems.Square,
        "L" => Domain.Polygon(Shapes.LOutline),
        "slit" => Shapes.Slit(1e-3),
        "ring" => Domain.Polygon(Shapes.LOutline, Shapes.Circle(0.25, 40, new Point(-0.5, 0.4))),
        "cube" => PaperProblems.Cube,
        "3D L" => Shapes.Extruded(Shapes.LOutline, 1),
        "3D slit" => Shapes.Extruded(Shapes.SlitOutline(1e-3), 1),
        _ => Shapes.Extruded(Shapes.LOutline, 1, Shapes.Circle(0.25, 24, new Point(-0.5, 0.4))),
    };
}
