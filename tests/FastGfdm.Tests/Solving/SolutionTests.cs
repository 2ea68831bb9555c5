using FastGfdm.Linear;
using MathNet.Numerics.LinearAlgebra;

namespace FastGfdm.Tests.Solving;

public class SolutionTests
{
    [Theory]
    [InlineData(1.2)]
    [InlineData(1e8)]
    [InlineData(1e-8)]
    public void A_probe_uses_only_its_own_side_of_an_interface(double jump)
    {
        KnownProblem known = PaperProblems.TwoStrip(jump);
        Point[] lattice = [.. Enumerable.Range(0, 20 * 20).Select(i => new Point(i % 20 / 9.5 - 1, i / 20 / 9.5 - 1))];
        Solution solution = known.Problem.Solve(TestClouds.Of(PaperProblems.Square, lattice, 0.26));
        foreach (double x in (double[])[-1, -0.3, -0.04, -1e-4, 0, 1e-4, 0.04, 1])
        {
            foreach (double y in (double[])[-1, 0.123])
                Assert.Equal(known.Exact(new Site(new Point(x, y))), solution.Probe(new Point(x, y)), 1e-7);
        }
    }

    [Theory]
    [InlineData(2, 0.05, 2e-3)]
    [InlineData(3, 0.2, 3e-2)]
    public void The_flux_follows_a_smooth_diffusivity(int dimension, double h, double tolerance)
    {
        PointCloud cloud = TestClouds.Irregular(h, dimension);
        Solution solution = PaperProblems.Held(cloud.Domain!, p => Math.Exp(p.X), _ => 0, p => Math.Exp(-p.X) + p.Y).Problem.Solve(cloud);
        Assert.All(solution.Flux().Index(), at =>
            Assert.Equal(0, (at.Item - new Point(1, -Math.Exp(cloud[at.Index].X))).Length, tolerance));
    }

    [Fact]
    public void A_diffusivity_that_changes_at_every_point_still_has_fluxes_and_probes()
    {
        PointCloud cloud = TestClouds.Irregular(0.1);
        var random = new Random(1);
        double[] diffusivity = [.. Enumerable.Range(0, cloud.Count).Select(_ => 1 + 9 * random.NextDouble())];
        Solution solution = new DiffusionProblem
        {
            Diffusivity = p => diffusivity[p.Index],
            Boundaries = [Boundary.Dirichlet(1).On("left").Named("in"), Boundary.Dirichlet(0).On("right")],
        }.Solve(cloud);
        Assert.Equal(1, solution.Flux().Average(flux => flux.X) / (solution.Flows["in"] / 2), 0.1);
        Assert.Equal(0.5, solution.Probe(new Point(0, 0.1)), 0.05);
    }

    [Fact]
    public void Input_that_is_likely_a_mistake_gets_a_note()
    {
        Boundary held = Boundary.Dirichlet(0);
        Solution plate = new DiffusionProblem(Domain.Box([0, 0], [1, 0.01])) { Source = _ => 1, Boundaries = [held] }
            .Solve(0.1, cloudOptions: new() { Fit = false });
        Assert.Contains("are Dirichlet points", Assert.Single(plate.Notes));

        PointCloud half = TestClouds.Of(Domain.Box([-1, -1], [3, 1]), TestClouds.Points(TestClouds.Irregular(0.2)), 0.2);
        Assert.Contains("may not fill the domain", Assert.Single(new DiffusionProblem { Boundaries = [held] }.Solve(half).Notes));

        Solution shadowed = new DiffusionProblem { Boundaries = [Boundary.Flux(1).On("left"), held] }.Solve(TestClouds.Irregular(0.2));
        Assert.StartsWith("boundary 1 acts on no point", Assert.Single(shadowed.Notes));
    }

    [Fact]
    public void Flows_that_do_not_balance_get_a_note()
    {
        var problem = new DiffusionProblem
        {
            Diffusivity = PaperProblems.ThreeStrip(1e6).Problem.Diffusivity,
            Boundaries = [Boundary.Dirichlet(2).On("left").Named("in"), Boundary.Dirichlet(1).On("right")],
        };
        Assert.Contains("out of balance",
            Assert.Single(problem.Solve(TestClouds.Irregular(0.1), new() { Scheme = Scheme.Positive }).Notes));
        Assert.Empty(problem.Solve(TestClouds.Irregular(0.1)).Notes);

        var heated = new DiffusionProblem { Source = _ => 1, Boundaries = [Boundary.Dirichlet(0).Named("rim")] };
        foreach (PointCloud cloud in (PointCloud[])[TestClouds.Irregular(0.7, 3), TestClouds.Irregular(0.1)])
        {
            Solution solution = heated.Solve(cloud);
            Assert.Equal(cloud.Dimension == 3, Math.Abs(solution.Flows["rim"] / cloud.Domain!.Measure + 1) > 0.02);
            Assert.Equal(cloud.Dimension == 3, solution.Notes.Count > 0);
        }
    }

    [Fact]
    public void A_later_material_overrides_only_what_it_sets()
    {
        Solution solution = new DiffusionProblem
        {
            Diffusivity = _ => 2,
            Materials =
            [
                Material.In(Domain.Box([0, -5], [5, 5])) with { Diffusivity = _ => 3, Source = _ => 1 },
                Material.Where(p => p.Y > 0.5) with { Diffusivity = _ => 4 },
            ],
            Boundaries = [Boundary.Dirichlet(0).Named("rim")],
        }.Solve(TestClouds.Irregular(0.05), new SolverOptions { Scheme = Scheme.Voronoi });
        Assert.Equal(TestClouds.Sample(solution.Cloud, p => p.Y > 0.5 ? 4 : p.X >= 0 ? 3 : 2), solution.Diffusivity.ToArray());
        Assert.Equal(-2, solution.Flows["rim"], 0.02);
    }

    [Theory]
    [InlineData(Scheme.Hybrid)]
    [InlineData(Scheme.Strong)]
    public void Another_library_solves_the_exported_system_to_the_same_u(Scheme scheme)
    {
        PointCloud cloud = TestClouds.Irregular(0.3);
        using var solver = new DiffusionSolver(PaperProblems.TwoStrip(100).Problem, cloud, new SolverOptions { Scheme = scheme });
        LinearSystem system = solver.Assemble();
        CsrMatrix a = system.Matrix;
        Matrix<double> dense = Matrix<double>.Build.DenseOfMatrix(Matrix<double>.Build.SparseFromCompressedSparseRowFormat(
            a.RowCount, a.ColumnCount, a.Values.Length, a.RowStarts.ToArray(), a.Columns.ToArray(), a.Values.ToArray()));
        double[] u = new double[cloud.Count];
        solver.Solve(u);
        Assert.Equal(0, TestClouds.LargestDifference(u, dense.Solve(Vector<double>.Build.Dense(system.RightHandSide.ToArray())).ToArray()),
            1e-7);
        Assert.Equal(0, TestClouds.LargestDifference(system.Leak, dense.RowSums().ToArray()), 1e-10);
    }

    [Fact]
    public void The_cells_of_a_lattice_are_its_squares()
    {
        Point[] nine = [.. Enumerable.Range(0, 9).Select(i => new Point(i % 3 - 1, i / 3 - 1))];
        CellGeometry cells = new CloudOperators(TestClouds.Of(PaperProblems.Square, nine, 1.5)).Cells();
        Assert.Equal(0, TestClouds.LargestDifference([0.25, 0.5, 0.25, 0.5, 1, 0.5, 0.25, 0.5, 0.25], cells.Volumes), 1e-12);
        Assert.Equal(0, TestClouds.LargestDifference([1, 1, 1, 1, 0, 1, 1, 1, 1], cells.BoundaryAreas), 1e-12);
        Range centre = cells.FaceAreas.RowStarts[4]..cells.FaceAreas.RowStarts[5];
        Assert.Equal([1, 3, 5, 7], cells.FaceAreas.Columns[centre].ToArray());
        Assert.Equal(0, TestClouds.LargestDifference([1, 1, 1, 1], cells.FaceAreas.Values[centre]), 1e-12);
    }
}
