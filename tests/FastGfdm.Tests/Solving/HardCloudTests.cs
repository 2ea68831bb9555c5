using System.Globalization;
using FastGfdm.Tests.Cells;

namespace FastGfdm.Tests.Solving;

/// <summary>Points and shapes that break comparable solvers.</summary>
public class HardCloudTests
{
    private static readonly DiffusionProblem Plane = new() { Boundaries = [Boundary.Dirichlet(Linear)] };

    public static TheoryData<Scheme> AllSchemes => [.. Enum.GetValues<Scheme>()];

    [Theory]
    [InlineData(Scheme.Hybrid, 1, 5e5, 5e6)]
    [InlineData(Scheme.Voronoi, 1, 5e5, 5e6)]
    [InlineData(Scheme.Hybrid, 1e-6, 0, 0)]
    [InlineData(Scheme.Voronoi, 1e6, 0, 0)]
    [InlineData(Scheme.Strong, 1e6, 0, 0)]
    [InlineData(Scheme.Conservative, 1e-6, 0, 0)]
    public void Moving_or_scaling_the_domain_keeps_the_error(Scheme scheme, double scale, double x, double y)
    {
        KnownProblem known = PaperProblems.Interior(1e6);
        double Error(double size, Point shift)
        {
            Site Back(Site p) => new((p.Position - shift) / size);
            return new DiffusionProblem(Domain.Box([shift.X - size, shift.Y - size], [shift.X + size, shift.Y + size]))
            {
                Diffusivity = p => known.Problem.Diffusivity(Back(p)),
                Source = p => known.Problem.Source(Back(p)) / (size * size),
                Boundaries = known.Problem.Boundaries,
            }.Solve(0.1 * size, new SolverOptions { Scheme = scheme }).ErrorAgainst(p => known.Exact(Back(p))).RelativeL2;
        }
        Assert.Equal(1, Error(scale, new Point(x, y)) / Error(1, default), 1e-3);
    }

    [Theory]
    [MemberData(nameof(AllSchemes))]
    public void An_exact_lattice_solves(Scheme scheme)
    {
        foreach (Domain box in (Domain[])[PaperProblems.Square, PaperProblems.Cube])
        {
            Solution solution = Plane.Solve(PointCloud.Generate(box, 0.5, new CloudOptions { Kind = CloudKind.Uniform }),
                new SolverOptions { Scheme = scheme });
            Assert.Equal(box.Measure, solution.CellVolumes().ToArray().Sum(), 1e-12);
            Assert.Equal(0, solution.ErrorAgainst(Linear).Max, 1e-7);
        }
    }

    [Theory]
    [InlineData(new double[0])]
    [InlineData(new[] { 0.2 })]
    public void The_same_point_twice_is_refused_with_both_rows(double[] h)
    {
        Point[] points = TestClouds.Points(TestClouds.Irregular(0.2));
        string message = Assert.Throws<InvalidInputException>(() =>
            Plane.Solve(TestClouds.Of(PaperProblems.Square, [.. points, points[300]], h))).Message;
        Assert.Matches($"^point 300 at .* and point {points.Length} at .* are the same point", message);
    }

    [Theory]
    [MemberData(nameof(AllSchemes))]
    public void Too_few_neighbours_or_neighbours_on_a_line_take_the_conservative_row(Scheme scheme)
    {
        // Rows of points five times closer than the rows themselves.
        Point[] rows = [.. Enumerable.Range(0, 51 * 11).Select(i => new Point(i % 51 / 25.0 - 1, i / 51 / 5.0 - 1))];
        foreach (double h in (double[])[0.01, 0.15])
        {
            Solution solution = Plane.Solve(TestClouds.Of(PaperProblems.Square, rows, h), new SolverOptions { Scheme = scheme });
            Assert.Equal(49 * 9, solution.Report.ConservativeRows);
            Assert.Equal(0, solution.ErrorAgainst(Linear).Max, 1e-7);
        }
    }

    [Fact]
    public void A_point_outside_is_refused()
    {
        string message =
            Assert.Throws<InvalidInputException>(() => TestClouds.Of(PaperProblems.Square, [new(0, 0), new(1.01, 0.5)], 0.5)).Message;
        Assert.Equal("point 1 at (1.01, 0.5) lies outside the domain, by 0.01", message);
    }

    [Theory]
    [InlineData("G6", 1)]
    [InlineData("G6", 1000)]
    [InlineData("F6", 0.01)]
    public void Points_rounded_to_six_digits_stay_on_the_boundary(string format, double size)
    {
        Domain disc = Domain.Polygon(Shapes.Circle(size, 7));
        PointCloud cloud = PointCloud.Generate(disc, 0.15 * size);
        double Round(double value) => double.Parse(value.ToString(format, CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        PointCloud rounded = TestClouds.Of(disc, [.. TestClouds.Points(cloud).Select(p => new Point(Round(p.X), Round(p.Y)))], 0.15 * size);

        Assert.All(Enumerable.Range(0, cloud.Count), i => Assert.Equal(cloud.IsBoundary(i), rounded.IsBoundary(i)));
        var problem = new DiffusionProblem
        {
            Boundaries =
            [Boundary.Neumann(p => p.Normal.X), Boundary.Dirichlet(p => p.X).Where(p => p.Normal.Y > 0)]
        };
        Assert.Equal(0, problem.Solve(rounded).ErrorAgainst(p => p.X).Max, 1e-4 * size);
    }

    [Theory]
    [MemberData(nameof(AllSchemes))]
    public void Nothing_couples_across_a_slit(Scheme scheme)
    {
        const double Half = 1e-4;
        Domain slit = Domain.Polygon(
            [new(-1, -1), new(1, -1), new(1, -Half), new(-0.3, -Half), new(-0.3, Half), new(1, Half), new(1, 1), new(-1, 1)]);
        PointCloud cloud = PointCloud.Generate(slit, p => p.Y > 0 ? 0.15 : 0.11);
        using var solver = new DiffusionSolver(
            new DiffusionProblem { Boundaries = [Boundary.Dirichlet(1).On("top"), Boundary.Dirichlet(-1).On("bottom")] },
            cloud, new SolverOptions { Scheme = scheme });
        var matrix = solver.Assemble().Matrix;
        for (int i = 0; i < cloud.Count; i++)
        {
            foreach (int j in matrix.Columns[matrix.RowStarts[i]..matrix.RowStarts[i + 1]])
            {
                (Point a, Point b) = (cloud[i], cloud[j]);
                if (a.Y * b.Y < 0)
                    Assert.InRange(a.X + (b.X - a.X) * a.Y / (a.Y - b.Y), -1, -0.3 + 10 * Half);
            }
        }

        solver.Solve(new double[cloud.Count]);
        Solution solution = solver.GetSolution();
        Assert.InRange(solution.Probe(new Point(0.8, Half)), 0.7, 1);
        Assert.InRange(solution.Probe(new Point(0.8, -Half)), -1, -0.7);
    }

    [Theory]
    [InlineData(Scheme.Hybrid, 1e-2)]
    [InlineData(Scheme.Hybrid, 1e-4)]
    [InlineData(Scheme.Voronoi, 1e-4)]
    public void Nothing_couples_across_a_slit_in_a_bare_cloud(Scheme scheme, double width)
    {
        PointCloud bare = TestClouds.Bare(PointCloud.Generate(Shapes.Slit(width), 0.1), 0.1);
        using var solver = new DiffusionSolver(Plane, bare, new SolverOptions { Scheme = scheme });
        solver.SetBoundaries(Boundary.Dirichlet(1).On("top"));
        var matrix = solver.Assemble().Matrix;
        bool IsAbove(int i) => bare[i].Y > 0.5 * width * bare[i].X;
        foreach (int i in Enumerable.Range(0, bare.Count).Where(i => bare[i].X > 0.1))
            Assert.All(matrix.Columns[matrix.RowStarts[i]..matrix.RowStarts[i + 1]].ToArray(), j => Assert.Equal(IsAbove(i), IsAbove(j)));
        Assert.True(solver.Solve(new double[bare.Count]).Converged);
    }

    [Fact]
    public void What_matches_nothing_is_refused_by_name()
    {
        static string Refusal(DiffusionProblem problem) =>
            Assert.Throws<InvalidInputException>(() => problem.Solve(TestClouds.Irregular(0.2))).Message;
        Boundary held = Boundary.Dirichlet(0);
        Assert.StartsWith("boundary \"inlet\" matches no", Refusal(new() { Boundaries = [held, held.Where(p => p.X > 2).Named("inlet")] }));
        Assert.StartsWith("boundary 2 is on \"front\"", Refusal(new() { Boundaries = [held, held.On("front")] }));
        Assert.StartsWith("material \"wood\" matches no",
            Refusal(new() { Materials = [Material.In(Domain.Box([3, 3], [4, 4])) with { Name = "wood" }] }));
        Assert.StartsWith("material 1 is on \"core\"", Refusal(new() { Materials = [Material.On("core")] }));
        Assert.Contains("(1.1, 0)",
            Assert.Throws<InvalidInputException>(() => Plane.Solve(TestClouds.Irregular(0.2)).Probe(new Point(1.1, 0))).Message);
    }

    [Fact]
    public void An_h_that_needs_too_much_memory_is_refused_before_allocating()
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Matches("memory|GB",
            Assert.Throws<InvalidInputException>(() => new DiffusionProblem(PaperProblems.Cube).Solve(1e-4)).Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 10 << 20);
    }

    [Theory]
    [InlineData(Scheme.Hybrid, Distance.D2)]
    [InlineData(Scheme.Hybrid, Distance.D1)]
    [InlineData(Scheme.Voronoi, Distance.D2)]
    public void A_radius_that_varies_a_hundredfold_resolves_a_corner_singularity(Scheme scheme, Distance distance)
    {
        // The L-shape lacks the fourth quadrant.
        var problem = new DiffusionProblem(Domain.Polygon(Shapes.LOutline)) { Boundaries = [Boundary.Dirichlet(Singular)] };
        static double Singular(Site p)
        {
            double angle = Math.Atan2(p.Y, p.X);
            return Math.Pow(p.Position.Length, 2.0 / 3) * Math.Sin(2.0 / 3 * (angle < -0.1 ? angle + 2 * Math.PI : angle));
        }
        var options = new SolverOptions { Scheme = scheme, Distance = distance };
        Solution graded = problem.Solve(p => 0.001 + 0.1 * p.Position.Length, options);
        Assert.InRange(graded.ErrorAgainst(Singular).Max, 0, 0.2 * problem.Solve(0.1, options).ErrorAgainst(Singular).Max);
        Assert.InRange(graded.Report.Iterations, 1, 25);
    }

    private static double Linear(Site p) => 1 + p.X - 2 * p.Y + 0.5 * p.Z;
}
