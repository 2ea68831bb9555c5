using CsCheck;
using FastGfdm.Clouds;
using FastGfdm.Linear;
using FastGfdm.Schemes;

namespace FastGfdm.Tests.Schemes;

public class MatrixPropertyTests
{
    /// <summary>Clouds with and without order, and a ball of another η, under every kind of boundary.</summary>
    private static readonly Gen<(PointCloud Cloud, DiffusionProblem Problem)> Cases =
        Gen.Select(Gen.Int[0, 1000], Gen.Int[2, 3], Gen.Bool, Gen.Double[-12, 12], Gen.Double[0.2, 1.1],
            (seed, dimension, scattered, exponent, radius) =>
        {
            PointCloud cloud = scattered ? TestClouds.Scattered(seed, 400, dimension) : TestClouds.Irregular(dimension == 2
                ? 0.15
                : 0.45, dimension, seed % 5);
            return (cloud, new DiffusionProblem
            {
                Diffusivity = p => (p.Position - new Point(0.2, -0.1)).Length < radius
                    ? Math.Pow(10, exponent)
                    : 1 + 0.5 * Math.Sin(3 * p.X),
                Source = p => Math.Max(0, Math.Sin(seed + 7 * p.X * p.Y)),
                Boundaries = [Boundary.Dirichlet(0).On("left"), Boundary.Robin(3, 0).On("top")],
            });
        });

    [Fact]
    public void Hybrid_gives_an_M_matrix() => ForAll((cloud, problem) =>
    {
        using var solver = new DiffusionSolver(problem, cloud);
        LinearSystem system = solver.Assemble();
        foreach ((int row, int column, double value) in Entries(system.Matrix))
            Assert.True(row == column ? value > 0 && system.Leak[row] >= 0 : value <= 1e-12 * Entry(system.Matrix, row, row));
    });

    [Theory]
    [InlineData(Scheme.Hybrid)]
    [InlineData(Scheme.Voronoi)]
    public void A_source_that_is_nowhere_negative_gives_no_negative_u(Scheme scheme) => ForAll((cloud, problem) =>
    {
        double[] u = problem.Solve(cloud, new SolverOptions { Scheme = scheme }).U.ToArray();
        Assert.True(u.Max() > 0 && u.Min() >= -1e-7 * u.Max());
    });

    [Theory]
    [InlineData(Scheme.Hybrid, FaceDiffusivity.Harmonic)]
    [InlineData(Scheme.Conservative, FaceDiffusivity.Harmonic)]
    [InlineData(Scheme.Voronoi, FaceDiffusivity.Harmonic)]
    [InlineData(Scheme.Voronoi, FaceDiffusivity.Interpolated)]
    public void What_leaves_one_conservative_cell_enters_the_next(Scheme scheme, FaceDiffusivity faces) => ForAll((cloud, problem) =>
    {
        using var solver = new DiffusionSolver(problem, cloud, new SolverOptions { Scheme = scheme, FaceDiffusivity = faces });
        CsrMatrix matrix = solver.Assemble().Matrix;
        var kinds = new RowKind[cloud.Count];
        solver.System.Cloud.ToHostOrder(solver.System.Rows.Kinds, kinds);
        foreach ((int row, int column, double value) in Entries(matrix))
        {
            if (kinds[row] == RowKind.Conservative && kinds[column] == RowKind.Conservative)
                Assert.Equal(value, Entry(matrix, column, row), 1e-9 * Math.Min(Entry(matrix, row, row), Entry(matrix, column, column)));
        }
    });

    [Fact]
    public void On_a_uniform_cloud_the_three_strip_flux_error_is_constant()
    {
        KnownProblem known = PaperProblems.ThreeStrip(1e6);
        Solution solution =
            known.Problem.Solve(0.05, new SolverOptions { Scheme = Scheme.Conservative }, new CloudOptions { Kind = CloudKind.Uniform });
        double exactFlux = 1.5 / (1 + 1e-6 + 1e-2);
        double[] errors = [.. solution.Flux().Select(flux => flux.X - exactFlux)];
        Assert.InRange(Math.Abs(errors[0]), 1e-4, 0.1);
        Assert.InRange(errors.Max() - errors.Min(), 0, 1e-7);
    }

    [Fact]
    public void A_steep_but_smooth_diffusivity_is_no_jump()
    {
        int Switched(Field diffusivity) => new DiffusionProblem { Diffusivity = diffusivity, Boundaries = [Boundary.Dirichlet(0)] }
            .Solve(TestClouds.Irregular(0.05)).Report.ConservativeRows;
        Assert.InRange(Switched(p => Math.Exp(5 * Math.Sin(2 * p.X) * p.Y)), 0, 0.03 * TestClouds.Irregular(0.05).Count);
    }

    [Fact]
    public void Hybrid_builds_cells_only_around_the_switched_points()
    {
        using var solver = new DiffusionSolver(PaperProblems.Interior(1e10).Problem, TestClouds.Irregular(0.025));
        solver.Assemble();
        int cells = 8 * solver.Cells.Faces.Width.Take(solver.System.Cloud.SliceCount).Count(width => width > 0);
        Assert.InRange(cells, solver.System.Rows.ConservativeCount, 2 * solver.System.Rows.ConservativeCount);
    }

    [Theory]
    [InlineData(2, Scheme.Strong)]
    [InlineData(2, Scheme.Hybrid)]
    [InlineData(3, Scheme.Strong)]
    [InlineData(3, Scheme.Positive)]
    [InlineData(3, Scheme.Conservative)]
    [InlineData(3, Scheme.Hybrid)]
    public void Every_vector_width_gives_the_same_solution(int dimension, Scheme scheme)
    {
        PointCloud cloud = TestClouds.Irregular(dimension == 2 ? 0.2 : 0.45, dimension);
        double[] Solve(int width)
        {
            using var solver = new DiffusionSolver((dimension == 2 ? PaperProblems.Disc(1e4) : PaperProblems.Sphere(1e4)).Problem,
                cloud, new SolverOptions { Scheme = scheme }, new Partition(), width);
            double[] u = new double[cloud.Count];
            Assert.Equal(width, solver.Solve(u).SimdWidth);
            return u;
        }
        double[] scalar = Solve(1);
        Assert.All([2, 4, 8], width => Assert.Equal(0, TestClouds.LargestDifference(scalar, Solve(width)), 1e-7));
    }

    private static void ForAll(Action<PointCloud, DiffusionProblem> check)
    {
        var random = new PCG(1, 20220411);
        for (int sample = 0; sample < 10; sample++)
        {
            (PointCloud cloud, DiffusionProblem problem) = Cases.Generate(random, null, out _);
            check(cloud, problem);
        }
    }

    private static IEnumerable<(int Row, int Column, double Value)> Entries(CsrMatrix matrix) =>
        Enumerable.Range(0, matrix.RowCount).SelectMany(row =>
        Enumerable.Range(matrix.RowStarts[row], matrix.RowStarts[row + 1] - matrix.RowStarts[row])
            .Select(k => (row, matrix.Columns[k], matrix.Values[k])));

    private static double Entry(CsrMatrix matrix, int row, int column) =>
        matrix.Columns[matrix.RowStarts[row]..matrix.RowStarts[row + 1]].BinarySearch(column) is >= 0 and int k
            ? matrix.Values[matrix.RowStarts[row] + k]
            : 0;
}
