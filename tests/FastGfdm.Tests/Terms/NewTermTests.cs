using FastGfdm.Cells;
using FastGfdm.Compute;
using FastGfdm.Linear;
using FastGfdm.Terms;

namespace FastGfdm.Tests.Terms;

/// <summary>A term is one class. The solve, the flows and the balance follow from it with no other change.</summary>
public class NewTermTests
{
    private static readonly SolverOptions Voronoi = new() { Scheme = Scheme.Voronoi, Threads = 1 };
    private static readonly Domain Square = Domain.Box([-1, -1], [1, 1]);
    private static readonly PointCloud Cloud = PointCloud.Generate(Square, 0.2);
    private static readonly Boundary[] Walls =
        [Boundary.Dirichlet(1).On("left").Named("hot"), Boundary.Dirichlet(0).On("right").Named("cold"), Boundary.Robin(2, 3).On("top")];

    [Theory]
    [InlineData(Scheme.Voronoi, false)]
    [InlineData(Scheme.Hybrid, false)]
    [InlineData(Scheme.Voronoi, true)]
    [InlineData(Scheme.Hybrid, true)]
    public void A_new_term_gets_the_exact_u_flows_and_balance(Scheme scheme, bool deferred)
    {
        StripWithNewTerm strip = deferred ? StripWithNewTerm.Blown() : StripWithNewTerm.Cooled();
        Solution solution = strip.Problem.Solve(StripWithNewTerm.H, Voronoi with { Scheme = scheme });
        strip.Check(solution, solution.ErrorAgainst(site => strip.Exact(site.X)).Max, deferred || scheme == Scheme.Voronoi);
    }

    /// <summary>Beyond a factor of 1 the plain iteration diverges. Near −1 a correction is a small part of the error.</summary>
    [Theory]
    [InlineData(1, 300)]
    [InlineData(1, -0.99)]
    [InlineData(1e6, 4)]
    [InlineData(1e12, 0.8)]
    [InlineData(1e12, 4)]
    [InlineData(1e16, 4)]
    [InlineData(1e-12, 4)]
    public void A_deferred_flux_gives_what_the_same_flux_gives_in_the_matrix(double jump, double largestFactor)
    {
        // One stiff region lies on a Dirichlet wall, and one floats.
        Field diffusivity = site => site.X < -0.6 || (site.Position - new Point(0.2, 0)).Length < 0.4 ? jump : 1;
        Func<Point, double> factor = at => largestFactor * Math.Min(1, 0.7 + 0.6 * Math.Sin(3 * at.X + 2 * at.Y));
        Solution Solve(Func<ControlVolumes, ITerm> term, double tolerance) =>
            new DiffusionProblem { Diffusivity = diffusivity, Boundaries = Walls, ExtraTerms = cells => [term(cells)] }
                .Solve(Cloud, Voronoi with { Tolerance = tolerance });

        Solution expected = Solve(cells => new ImplicitFlux(cells, diffusivity, factor), 1e-11);
        Solution actual = Solve(cells => new DeferredFlux(cells, diffusivity, factor), 1e-8);
        Assert.Empty(actual.Notes);
        Assert.Equal(0, TestClouds.LargestDifference(expected.U.ToArray(), actual.U.ToArray()), 1e-7);
        double throughput = expected.Flows.Values.Sum(Math.Abs);
        Assert.All(expected.Flows, flow => Assert.Equal(flow.Value, actual.Flows[flow.Key], 1e-7 * throughput));
    }

    [Fact]
    public void A_face_term_gets_cells_and_counts_in_the_flows_of_the_hybrid_scheme()
    {
        var problem = new DiffusionProblem { Boundaries = Walls[..2], ExtraTerms = cells => [new ImplicitFlux(cells, _ => 1, _ => 2)] };
        Solution solution = problem.Solve(Cloud);
        Assert.Equal(0, solution.ErrorAgainst(site => (1 - site.X) / 2).Max, 1e-7);
        Assert.Equal(3, solution.Flows["hot"], 1e-7);
    }

    [Fact]
    public void A_floating_body_keeps_its_zero_mean_under_a_deferred_flux()
    {
        var problem = new DiffusionProblem
        {
            Boundaries = [Boundary.Flux(1).On("left"), Boundary.Flux(-1).On("right")],
            ExtraTerms = cells => [new DeferredFlux(cells, _ => 1, _ => 3)],
        };
        Solution solution = problem.Solve(Cloud, Voronoi);
        Assert.Equal(0, solution.U.ToArray().Zip(solution.CellVolumes().ToArray(), (u, volume) => u * volume).Sum(), 1e-12);
        Assert.Equal(0.25, solution.Probe(new Point(-0.5, 0)) - solution.Probe(new Point(0.5, 0)), 1e-7);
    }

    [Fact]
    public void A_deferred_solve_that_falls_short_says_so()
    {
        DiffusionProblem blown = StripWithNewTerm.Blown().Problem;
        Assert.Throws<NotConvergedException>(() => blown.Solve(0.1, Voronoi with { MaxIterations = 15 }));

        // Nothing conducts in the middle, where the source has no way out.
        var blocked = new DiffusionProblem
        {
            Source = _ => 1,
            Boundaries = Walls,
            ExtraTerms = cells => [new DeferredFlux(cells, _ => 1, at => at.Length < 0.5 ? -1 : 0)],
        };
        Assert.Throws<NotConvergedException>(() => blocked.Solve(Cloud, Voronoi));

        // Only the deferred decay holds u, at a level that a floating body's zero mean would miss.
        var unanchored = new DiffusionProblem
        {
            Source = site => site.X,
            Boundaries = [Boundary.Flux(0)],
            ExtraTerms = cells => [new Wind(cells, 1, 1)],
        };
        Assert.Throws<NotConvergedException>(() => unanchored.Solve(Cloud, Voronoi));
    }

    [Fact]
    public void With_a_deferred_term_a_good_guess_saves_work_and_a_new_source_allocates_nothing()
    {
        DiffusionProblem problem = StripWithNewTerm.Blown().Problem;
        using var solver = new DiffusionSolver(problem, problem.CreateCloud(0.1), Voronoi);
        double[] u = new double[solver.Cloud.Count], source = new double[u.Length];
        solver.SetSource(source);
        int cold = solver.Solve(u).Iterations;
        Assert.InRange(solver.Solve(u, InitialGuess.LastSolution).Iterations, 0, cold / 2);

        long before = GC.GetAllocatedBytesForCurrentThread();
        solver.SetSource(source);
        solver.Solve(u);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1000);
    }

    [Theory]
    [InlineData(Scheme.Voronoi)]
    [InlineData(Scheme.Hybrid)]
    [InlineData(Scheme.Strong)]
    public void The_residual_is_the_right_hand_side_less_the_product(Scheme scheme)
    {
        var problem = new DiffusionProblem { Diffusivity = p => 2 + p.X, Reaction = p => 1 + p.Y, Source = p => p.X, Boundaries = Walls };
        using var solver = new DiffusionSolver(problem, Cloud, Voronoi with { Scheme = scheme });
        solver.Assemble();
        var random = new Random(12);
        double[] u = [.. Enumerable.Range(0, solver.System.Cloud.PaddedCount).Select(_ => random.NextDouble())];
        double[] expected = new double[u.Length], actual = new double[u.Length];
        solver.System.Constraints.ToUnknowns(u);
        solver.System.Matrix.Residual(solver.System.RightHandSide, u, expected, new Workers(1));
        solver.System.Constraints.FromUnknowns(u);
        solver.System.Residual(new State(u, new double[u.Length]), actual);
        Assert.All(expected.Zip(actual), pair => Assert.Equal(pair.First, pair.Second, 1e-11));
    }

    [Fact]
    public void Assembly_reports_what_the_terms_and_the_rows_wrote()
    {
        (bool Symmetric, bool M) Report(Scheme scheme, PointCloud cloud, Func<ControlVolumes, ITerm[]> terms)
        {
            var problem = new DiffusionProblem { Boundaries = [Boundary.Dirichlet(0)], ExtraTerms = terms };
            using var solver = new DiffusionSolver(problem, cloud, Voronoi with { Scheme = scheme });
            solver.Assemble();
            WeightMatrix matrix = solver.System.Matrix;
            return (matrix.IsSymmetric, matrix.IsMMatrix);
        }

        foreach (Scheme scheme in new[] { Scheme.Voronoi, Scheme.Hybrid })
        {
            Assert.Equal((true, true), Report(scheme, Cloud, cells => [new ImplicitFlux(cells, _ => 1, _ => -0.5)]));
            Assert.Equal((true, false), Report(scheme, Cloud, cells => [new ImplicitFlux(cells, _ => 1, at => at.X > 0.5 ? -2 : 0)]));
            Assert.Equal((false, true), Report(scheme, Cloud, cells => [new ImplicitFlux(cells, _ => 1, _ => 1) { IsSymmetric = false }]));
            Assert.False(Report(scheme, Cloud, _ => [new Cooling(-1, 0)]).M);
        }
        Assert.Equal((false, true), Report(Scheme.Hybrid, Cloud, _ => []));
        Assert.Equal((false, false), Report(Scheme.Strong, TestClouds.Scattered(1, 400, 2), _ => []));
    }

    [Fact]
    public void Two_materials_with_one_diffusivity_are_two()
    {
        var problem = new DiffusionProblem
        {
            Materials =
            [
                Material.Where(p => p.X > 0) with { Diffusivity = _ => 5 },
                Material.Where(p => p.Y > 0) with { Diffusivity = _ => 5 },
            ],
            Boundaries = Walls,
        };
        using var solver = new DiffusionSolver(problem, Cloud);
        foreach (PointCloud cloud in new[] { Cloud, PointCloud.Generate(Square, 0.3) })
        {
            solver.MovePoints(cloud);
            solver.Assemble();
            Point[] points = [.. Enumerable.Range(0, cloud.Count).Select(i => solver.Cells.Cloud[i])];
            Assert.Equal(points.Select(p => p.Y > 0 ? 2 : p.X > 0 ? 1 : 0), solver.Cells.Materials()[..cloud.Count]);
        }
    }

    /// <summary>The two-point flux times a factor, which is taken midway between the points.</summary>
    private abstract class ScaledFlux(ControlVolumes cells, Field diffusivity, Func<Point, double> factor) : ICellTerm
    {
        private double[] _diffusivity = [];

        protected SlicedRows Faces => cells.Faces;

        public void Update(Inputs changed) =>
            _diffusivity = [.. Enumerable.Range(0, cells.Cloud.PaddedCount).Select(i => diffusivity(new Site(cells.Cloud[i])))];

        public void MarkCells(Span<bool> needed) => needed.Fill(true);

        protected double Weight(int row, int position) =>
            factor(0.5 * (cells.Cloud[row] + cells.Cloud[Faces.Columns[position]])) * cells.FaceWeight(row, position, _diffusivity);
    }

    private sealed class ImplicitFlux(ControlVolumes cells, Field diffusivity, Func<Point, double> factor)
        : ScaledFlux(cells, diffusivity, factor), IFaceTerm
    {
        public bool IsSymmetric { get; init; } = true;

        public void AddWeights(int slice, Span<double> weights)
        {
            for (int k = 0; k < weights.Length; k++)
                weights[k] += Weight(slice * SlicedRows.Height + k % SlicedRows.Height, Faces.Start[slice] + k);
        }
    }

    private sealed class DeferredFlux(ControlVolumes cells, Field diffusivity, Func<Point, double> factor)
        : ScaledFlux(cells, diffusivity, factor), IDeferredTerm
    {
        public void AddFaceInflow(Chunk rows, in State u, Span<double> inflow)
        {
            for (int i = rows.Start; i < rows.End; i++)
            {
                foreach (int position in Faces.Row(i))
                    inflow[i - rows.Start] += Weight(i, position) * u.Difference(Faces.Columns[position], i);
            }
        }
    }
}
