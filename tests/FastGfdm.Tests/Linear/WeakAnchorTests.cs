using FastGfdm.Compute;
using FastGfdm.Linear;
using FastGfdm.Tests.Solving;

namespace FastGfdm.Tests.Linear;

/// <summary>An insulated body that only a tiny reaction anchors. With rows that are not conservative, its level is hard to find.</summary>
public sealed class WeakAnchorTests
{
    [Fact]
    public void The_default_solver_converges_to_the_exact_discrete_solution()
    {
        for (int seed = 0; seed < 24; seed++)
        {
            var problem = new DiffusionProblem(Domain.Box([-1, -1], [1, 1]))
            {
                Diffusivity = p => p.X * p.X + p.Y * p.Y < 0.3 ? 1e3 : 1,
                Source = p => Math.Sin(3 * p.X) + 1,
                Reaction = _ => 1e-6,
            };
            using DiffusionSolver assembled = Assemble(problem, 0.15 + 0.004 * seed, seed, Scheme.Hybrid);
            (WeightMatrix matrix, double[] rhs) = (assembled.System.Matrix, assembled.System.RightHandSide);
            double[] exact = SubtractionFreeSolve.Solve(matrix, rhs, i => assembled.System.Cloud.X[i]);
            Assert.All([1e-4, 1e-8], tolerance => Assert.True(SolveAndCheck(matrix, rhs, exact, tolerance).Converged, $"seed {seed}"));
        }
    }

    /// <summary>This is the one case that may fail, if it says so.</summary>
    [Fact]
    public void Ilu_that_misses_the_level_is_not_believed() => SolveSlab(Scheme.Positive, reaction: 1e-6);

    [Theory]
    [InlineData(Scheme.Positive, 1)]
    [InlineData(Scheme.Voronoi, 1e-6)]
    public void The_same_body_converges_with_a_firm_anchor_or_with_conservative_rows(Scheme scheme, double reaction) =>
        Assert.True(SolveSlab(scheme, reaction).Converged);

    private static LinearResult SolveSlab(Scheme scheme, double reaction)
    {
        var problem = new DiffusionProblem(Domain.Box([-1, -1, -1], [1, 1, 1]))
        {
            Diffusivity = p => Math.Abs(p.X - 0.1) < 0.3 ? 1e3 : 1,
            Source = p => Math.Sin(3 * p.X) + 0.3,
            Reaction = _ => reaction,
        };
        using DiffusionSolver assembled = Assemble(problem, 0.6, 660, scheme);
        (WeightMatrix matrix, double[] rhs) = (assembled.System.Matrix, assembled.System.RightHandSide);
        Assert.Equal(scheme == Scheme.Voronoi, matrix.IsMMatrix);
        return SolveAndCheck(matrix, rhs, ExtendedSolve.Solve(matrix, rhs), 1e-6);
    }

    private static DiffusionSolver Assemble(DiffusionProblem problem, double h, int seed, Scheme scheme)
    {
        var options = new SolverOptions { Scheme = scheme, Threads = 1 };
        var solver = new DiffusionSolver(problem, problem.CreateCloud(h, options, new CloudOptions { Seed = seed, Fit = false }), options);
        solver.Assemble();
        return solver;
    }

    private static LinearResult SolveAndCheck(WeightMatrix matrix, double[] rhs, double[] exact, double tolerance)
    {
        using var solver = new LinearSolver(new Workers(1), null, null);
        double[] u = new double[rhs.Length];
        solver.Setup(matrix);
        LinearResult result = solver.Solve(rhs, u, tolerance, 1000);
        double error = ExtendedSolve.Error(u, exact);
        Assert.True(!result.Converged || error <= 10 * tolerance, $"{tolerance}: error {error}, {result}");
        return result;
    }
}
