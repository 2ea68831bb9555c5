using FastGfdm.Compute;
using FastGfdm.Linear;
using FastGfdm.Tests.Solving;

namespace FastGfdm.Tests.Linear;

/// <summary>The paper's schemes give M-matrices that are far from symmetric: a row inside an inclusion may weigh points outside.</summary>
public sealed class PaperSchemeTests
{
    [Theory]
    [InlineData(Scheme.Positive)]
    [InlineData(Scheme.Conservative)]
    public void Every_claim_is_true_and_jumps_to_1e10_converge(Scheme scheme)
    {
        foreach (double jump in new[] { 1e4, 1e10, 1e13, 1e16 })
        {
            var options = new SolverOptions { Scheme = scheme, Threads = 1 };
            using var assembled = new DiffusionSolver(PaperProblems.Interior(jump).Problem, TestClouds.Irregular(0.1), options);
            assembled.Assemble();
            (WeightMatrix matrix, double[] rhs) = (assembled.System.Matrix, assembled.System.RightHandSide);
            Assert.True(matrix.IsMMatrix);
            double[] exact = SubtractionFreeSolve.Solve(matrix, rhs, i => assembled.System.Cloud.X[i])[..matrix.Count];
            foreach (LinearMethod method in Enum.GetValues<LinearMethod>())
            {
                using var solver = new LinearSolver(new Workers(1), method, null);
                double[] u = new double[rhs.Length];
                solver.Setup(matrix);
                LinearResult result = solver.Solve(rhs, u, 1e-8, 300);
                double error = ExtendedSolve.Error(u, exact);
                Assert.True(result.Converged ? error <= 1e-7 : jump > 1e10, $"{method} at {jump}: error {error}, {result}");
            }
        }
    }
}
