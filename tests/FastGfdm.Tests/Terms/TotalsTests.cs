namespace FastGfdm.Tests.Terms;

public class TotalsTests
{
    private static readonly Domain Square = Domain.Box([0, 0], [1, 1]);
    private static readonly Boundary Sink = Boundary.Dirichlet(0).On("bottom").Named("sink");
    private static readonly SolverOptions Voronoi = new() { Scheme = Scheme.Voronoi, Tolerance = 1e-11 };

    [Theory]
    [InlineData(2, 0.11)]
    [InlineData(2, 0.23)]
    [InlineData(3, 0.3)]
    public void A_power_and_a_flow_leave_through_the_sink_exactly(int dimension, double h)
    {
        double z = dimension - 2;
        var problem = new DiffusionProblem(dimension == 2 ? Square : Domain.Box([0, 0, 0], [1, 1, 1]))
        {
            Materials =
            [
                Material.InBall(new Point(0.4, 0.2, 0.5 * z), 0.31) with { Power = 400 },
                Material.InBall(new Point(0.6, 0.4, 0.5 * z), 0.2) with { Power = -30 },
                Material.InBall(new Point(0.2, 0.2, 0.5 * z), 0.15) with { Source = _ => 0 },
            ],
            Boundaries = [Sink, Boundary.Flow(7).In(new Bounds(new Point(1, 0), new Point(1, 0.63, 0.71 * z))).Named("patch")],
        };
        Solution solution = problem.Solve(h, Voronoi);
        Assert.Equal(7, solution.Flows["patch"], 1e-10);
        Assert.Equal(-377, solution.Flows["sink"], 1e-6);
        Assert.DoesNotContain(solution.Notes, note => note.Contains("inherits"));
    }

    [Theory]
    [InlineData(Scheme.Hybrid)]
    [InlineData(Scheme.Voronoi)]
    [InlineData(Scheme.Strong)]
    [InlineData(Scheme.Positive)]
    [InlineData(Scheme.Conservative)]
    public void Totals_are_spread_evenly_in_every_scheme(Scheme scheme)
    {
        // A flow of 6 through a wall of length 2 is a slope of 3, and a power of 4 in an area of 2 is f = 2.
        Domain slab = Domain.Box([0, 0], [2, 1]);
        SolverOptions options = Voronoi with { Scheme = scheme };
        Boundary[] boundaries = [Sink, Boundary.Flow(6).On("top").Named("top")];
        Solution linear = new DiffusionProblem(slab) { Boundaries = boundaries }.Solve(0.15, options);
        Assert.Equal(3 * 0.7, linear.Probe(new Point(0.3, 0.7)), 1e-7);
        Assert.Equal(6, linear.Flows["top"], 1e-10);

        Material heater = Material.In(slab) with { Power = 4 };
        Solution heated = new DiffusionProblem(slab) { Boundaries = boundaries, Materials = [heater] }.Solve(0.15, options);
        Assert.Equal(5 * 0.7 - 0.7 * 0.7, heated.Probe(new Point(0.3, 0.7)), 2e-3);
        Assert.Equal(-10, heated.Flows["sink"], 1e-7);
    }

    [Fact]
    public void Totals_follow_new_points_new_values_and_a_new_source()
    {
        var problem = new DiffusionProblem(Square)
        {
            Materials = [Material.InBall(new Point(0.5, 0.5), 0.3) with { Power = 5 }],
            Boundaries = [Sink, Boundary.Flow(2).On("top")],
        };
        using var solver = new DiffusionSolver(problem, problem.CreateCloud(0.2, Voronoi), Voronoi);
        double Outflow()
        {
            solver.Solve(new double[solver.Cloud.Count]);
            return -solver.GetSolution().Flows["sink"];
        }

        Assert.Equal(7, Outflow(), 1e-8);
        solver.MovePoints(problem.CreateCloud(0.13, Voronoi));
        Assert.Equal(7, Outflow(), 1e-8);
        solver.SetBoundaryValues(1, [3]);
        Assert.Equal(8, Outflow(), 1e-8);
        solver.SetSource(_ => 1);
        Assert.Equal(4, Outflow(), 1e-8);
    }

    [Fact]
    public void A_total_that_has_nowhere_to_go_or_no_meaning_is_refused()
    {
        static string Refusal(Material[] materials, params Boundary[] boundaries) => Assert.Throws<InvalidInputException>(
            () => new DiffusionProblem(Square) { Materials = materials, Boundaries = [Sink, .. boundaries] }.Solve(0.2, Voronoi)).Message;
        Material heater = Material.In(Square) with { Name = "chip", Power = 1 };

        Assert.Contains("\"chip\" has no volume", Refusal([heater, Material.In(Square) with { Source = _ => 0 }]));
        Assert.Contains("both a source and a power", Refusal([heater with { Source = _ => 1 }]));
        Assert.Contains("finite", Refusal([heater with { Power = double.NaN }]));
        Assert.Contains("boundary 2 has no area", Refusal([], Boundary.Flow(1).On("top"), Boundary.Flux(0).On("top")));
    }

    [Theory]
    [InlineData(0.3, true)]
    [InlineData(0.5, false)]
    public void A_material_inherits_a_source_with_a_note_only_where_it_overlaps_the_heater(double from, bool overlaps)
    {
        var problem = new DiffusionProblem(Square)
        {
            Materials =
            [
                Material.In(Domain.Box([0, 0], [0.5, 1])) with { Name = "heater", Source = _ => 1 },
                Material.In(Domain.Box([from, 0], [1, 1])) with { Name = "lid", Reaction = _ => 0 },
            ],
            Boundaries = [Sink],
        };

        // A column of this lattice lies on the heater's side.
        double[] x = [.. Enumerable.Range(0, 121).Select(k => k % 11 / 10.0)];
        double[] y = [.. Enumerable.Range(0, 121).Select(k => k / 11 / 10.0)];
        Solution solution = problem.Solve(PointCloud.FromPoints(Square, x, y), Voronoi);
        Assert.Equal(overlaps, solution.Notes.Any(note => note.Contains("material \"lid\" lies over material \"heater\"")));
    }

    [Fact]
    public void Each_wall_of_a_narrow_curved_gap_gets_its_own_ambient()
    {
        static IEnumerable<Point> Arc(double radius) =>
            Enumerable.Range(5, 145).Select(k => radius * new Point(Math.Cos(k * 0.04), Math.Sin(k * 0.04)));
        Point[] slit = [.. Arc(0.5002), .. Arc(0.4998).Reverse()];
        Domain plate = Domain.Polygon([new(-1, -1), new(1, -1), new(1, 1), new(-1, 1)], slit);
        double AtCentre(Field ambient) =>
            new DiffusionProblem(plate) { Boundaries = [Boundary.Robin(_ => 50, ambient).Where(site => site.Position.Length < 0.6)] }
                .Solve(0.25, Voronoi).Probe(default);

        double byNormal = AtCentre(site => Point.Dot(site.Position, site.Normal) > 0 ? 1 : 0);
        Assert.InRange(byNormal, 0.8, 1);
        Assert.Equal(byNormal, AtCentre(site => site.Position.Length < 0.5 ? 1 : 0), 1e-3);
    }

    [Fact]
    public void Boundary_values_are_asked_on_the_wall()
    {
        // Both walls of this ring have several facets to a cell.
        static Point[] Circle(double radius) =>
            [.. Enumerable.Range(0, 200).Select(k => radius * new Point(Math.Cos(k * Math.Tau / 200), Math.Sin(k * Math.Tau / 200)))];
        Domain ring = Domain.Polygon(Circle(1), Circle(0.5));
        double OnWall(Site site) => (ring.Nearest(site.Position).Position - site.Position).Length < 1e-12 ? 1 : double.NaN;
        double Inside(Site site) => ring.Contains(site.Position) ? 1 : double.NaN;

        Boundary[] boundaries = [Boundary.Robin(OnWall, OnWall), Boundary.Dirichlet(Inside).Where(site => site.X > 0.3)];
        Solution solution = new DiffusionProblem(ring) { Boundaries = boundaries }.Solve(0.3, Voronoi);
        Assert.Equal(1, solution.Probe(new Point(-0.7, 0)), 1e-8);
    }
}
