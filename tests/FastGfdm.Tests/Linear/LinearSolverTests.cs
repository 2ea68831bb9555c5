using FastGfdm.Compute;
using FastGfdm.Linear;

namespace FastGfdm.Tests.Linear;

public sealed class LinearSolverTests
{
    private static readonly LatticeProblem Disc = new(24) { Diffusivity = LatticeProblem.Disc(1e8) };

    public static TheoryData<LinearMethod> Methods => [.. Enum.GetValues<LinearMethod>()];

    [Theory]
    [InlineData(MatrixKind.Symmetric, LinearMethod.Multigrid)]
    [InlineData(MatrixKind.Skewed, LinearMethod.Multigrid)]
    [InlineData(MatrixKind.MixedSigns, LinearMethod.Ilu)]
    public void Multigrid_is_the_default_for_an_M_matrix(MatrixKind kind, LinearMethod expected)
    {
        using LinearSolver solver = Prepare((Disc with { Kind = kind }).Build().Matrix, null);
        Assert.Equal(expected, solver.Method);
    }

    [Theory, MemberData(nameof(Methods))]
    public void The_scale_of_the_data_does_not_matter(LinearMethod method)
    {
        (WeightMatrix matrix, double[] rhs) = Disc.Build();
        double[] exact = ExtendedSolve.Solve(matrix, rhs);
        int iterations = Solve(matrix, rhs, method).Result.Iterations;
        foreach ((double eta, double source) in new[] { (1e-20, 1e-20), (1e20, 1e20), (1, 1e-30), (1, 1e-250), (1e-20, 1e200) })
        {
            WeightMatrix scaled = (Disc with { Diffusivity = p => eta * Disc.Diffusivity(p) }).Build().Matrix;
            (LinearResult result, double[] u) = Solve(scaled, [.. rhs.Select(value => value * source)], method);
            Assert.True(result.Converged);
            Assert.InRange(result.Iterations, iterations - 1, iterations + 1);
            Assert.InRange(ExtendedSolve.Error([.. u.Select(value => value * eta / source)], exact), 0, 1e-7);
        }
    }

    [Theory, MemberData(nameof(Methods))]
    public void A_zero_right_hand_side_gives_exactly_zero(LinearMethod method)
    {
        (WeightMatrix matrix, double[] u) = Disc.Build();
        using LinearSolver solver = Prepare(matrix, method);
        Assert.True(solver.Solve(new double[u.Length], u, 1e-8, 100).Converged);
        Assert.All(u, value => Assert.Equal(0, value));
    }

    [Theory, MemberData(nameof(Methods))]
    public void A_single_unknown_or_none_is_solved(LinearMethod method)
    {
        WeightMatrix single = LatticeProblem.FromRows([[]], [4], MatrixKind.Symmetric);
        (LinearResult result, double[] u) = Solve(single, [2, 0, 0, 0, 0, 0, 0, 0], method);
        Assert.True(result.Converged);
        Assert.Equal(0.5, u[0], 1e-15);
        Assert.True(Solve(LatticeProblem.FromRows([], [], MatrixKind.Symmetric), [], method).Result.Converged);
    }

    [Theory, MemberData(nameof(Methods))]
    public void A_good_first_guess_needs_no_iteration(LinearMethod method)
    {
        (WeightMatrix matrix, double[] rhs) = Disc.Build();
        using LinearSolver solver = Prepare(matrix, method);
        LinearResult result = solver.Solve(rhs, [.. ExtendedSolve.Solve(matrix, rhs)], 1e-8, 100);
        Assert.Equal((true, 0), (result.Converged, result.Iterations));
    }

    [Theory, MemberData(nameof(Methods))]
    public void The_iteration_limit_is_kept_and_reported(LinearMethod method)
    {
        (WeightMatrix matrix, double[] rhs) = (Disc with { Diffusivity = LatticeProblem.Disc(1e14) }).Build();
        using LinearSolver solver = Prepare(matrix, method);
        LinearResult result = solver.Solve(rhs, new double[rhs.Length], 1e-12, 1);
        Assert.Equal((false, 1), (result.Converged, result.Iterations));
        Assert.True(result.ErrorEstimate > 1e-12);
    }

    [Theory, MemberData(nameof(Methods))]
    public void A_tolerance_below_rounding_is_never_met(LinearMethod method)
    {
        (WeightMatrix matrix, double[] rhs) = Disc.Build();
        using LinearSolver solver = Prepare(matrix, method);
        LinearResult result = solver.Solve(rhs, new double[rhs.Length], 1e-20, 10_000);
        Assert.False(result.Converged);
        Assert.InRange(result.Iterations, 1, 100);
    }

    [Theory, MemberData(nameof(Methods))]
    public void A_cancelled_solver_can_be_used_again(LinearMethod method)
    {
        (WeightMatrix matrix, double[] rhs) = Disc.Build();
        using var source = new CancellationTokenSource();
        var workers = new Workers(2) { Cancellation = source.Token };
        using var solver = new LinearSolver(workers, method, null) { OnIteration = (_, _) => source.Cancel() };
        solver.Setup(matrix);
        Assert.Throws<OperationCanceledException>(() => solver.Solve(rhs, new double[rhs.Length], 1e-8, 100));
        Assert.Throws<OperationCanceledException>(() => solver.Setup(matrix));

        workers.Cancellation = default;
        double[] u = new double[rhs.Length];
        solver.Setup(matrix);
        solver.Solve(rhs, u, 1e-8, 100);
        Assert.Equal(Solve(matrix, rhs, method).U, u);
    }

    [Theory]
    [InlineData(LinearMethod.Multigrid, MatrixKind.Symmetric)]
    [InlineData(LinearMethod.Multigrid, MatrixKind.Skewed)]
    [InlineData(LinearMethod.Ilu, MatrixKind.MixedSigns)]
    [InlineData(LinearMethod.Direct, MatrixKind.Symmetric)]
    public void A_repeated_solve_allocates_nothing(LinearMethod method, MatrixKind kind)
    {
        (WeightMatrix matrix, double[] rhs) = (Disc with { Side = 50, Kind = kind }).Build();
        using LinearSolver solver = Prepare(matrix, method);
        double[] u = new double[rhs.Length];
        Assert.True(Allocated() > 0);

        // The solver does the same each time, but the runtime may charge the thread for work of its own.
        Assert.Equal(0, Math.Min(Allocated(), Math.Min(Allocated(), Allocated())));

        long Allocated()
        {
            Array.Clear(u);
            long before = GC.GetAllocatedBytesForCurrentThread();
            if (method == LinearMethod.Multigrid)
                solver.Setup(matrix);
            solver.Solve(rhs, u, 1e-4, 100);
            solver.Solve(rhs, u, 1e-8, 100);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
    }

    [Fact]
    public void Ilu_needs_few_iterations_and_no_mending()
    {
        (WeightMatrix matrix, double[] rhs) = (Disc with { Side = 120, Kind = MatrixKind.Skewed }).Build();
        LinearResult result = Solve(matrix, rhs, LinearMethod.Ilu).Result;
        Assert.Equal((true, 0), (result.Converged, result.FinishingIterations));
        Assert.InRange(result.Iterations, 1, 15);
    }

    private static LinearSolver Prepare(WeightMatrix matrix, LinearMethod? method)
    {
        var solver = new LinearSolver(new Workers(1), method, null);
        solver.Setup(matrix);
        return solver;
    }

    private static (LinearResult Result, double[] U) Solve(WeightMatrix matrix, double[] rhs, LinearMethod method)
    {
        using LinearSolver solver = Prepare(matrix, method);
        double[] u = new double[rhs.Length];
        return (solver.Solve(rhs, u, 1e-8, 100), u);
    }
}
