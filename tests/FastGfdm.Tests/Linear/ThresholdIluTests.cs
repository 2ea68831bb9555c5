using FastGfdm.Compute;
using FastGfdm.Linear;

namespace FastGfdm.Tests.Linear;

public sealed class ThresholdIluTests
{
    [Fact]
    public void The_order_takes_each_row_once() => Assert.All(
        [1, 4, 5, 8, 64, 1000], count => Assert.Equal(Enumerable.Range(0, count), EliminationOrder.FineToCoarse(count).Order()));

    [Theory]
    [InlineData(MatrixKind.Symmetric)]
    [InlineData(MatrixKind.Skewed)]
    public void The_factors_are_exact_for_a_constant_even_in_a_floating_region(MatrixKind kind)
    {
        WeightMatrix matrix = new LatticeProblem(50) { Kind = kind, Diffusivity = LatticeProblem.Disc(1e14) }.Build().Matrix;
        double[] ones = new double[SlicedRows.Padded(matrix.Count)];
        new ThresholdIlu(matrix, default).Solve(matrix.Leak, ones);
        Assert.All(ones, value => Assert.Equal(1, value, 1e-12));
    }

    [Fact]
    public void A_cloud_with_sixteen_times_the_points_takes_few_more_iterations()
    {
        int Iterations(double h) => PaperProblems.Interior(1e10).Problem
            .Solve(h, new SolverOptions { Scheme = Scheme.Strong, Threads = 1 }).Report.Iterations;
        Assert.InRange(Iterations(0.025), 1, 2 * Iterations(0.1));
    }

    [Fact]
    public void A_jump_in_the_strong_form_adds_little_fill()
    {
        long Entries(double jump)
        {
            var options = new SolverOptions { Scheme = Scheme.Strong, Threads = 1 };
            using var solver = new DiffusionSolver(PaperProblems.Interior(jump).Problem, TestClouds.Irregular(0.05), options);
            solver.Assemble();
            return new ThresholdIlu(solver.System.Matrix, default).EntryCount;
        }
        Assert.InRange((double)Entries(1e10) / Entries(1), 0.5, 1.5);
    }
}
