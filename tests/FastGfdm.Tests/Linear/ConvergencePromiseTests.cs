using FastGfdm.Compute;
using FastGfdm.Linear;

namespace FastGfdm.Tests.Linear;

/// <summary>
/// "Converged" means within ten times the tolerance of the solution in extended arithmetic. A symmetric matrix must converge at any
/// jump, and any other up to <see cref="LargestSureJump"/>. Beyond that a solve may fail, if it says so.
/// </summary>
public sealed class ConvergencePromiseTests
{
    /// <summary>Rows that are not conservative amplify rounding by the jump; the docs give 1e13 as the limit.</summary>
    private const double LargestSureJump = 1e12;

    private static readonly double[] Tolerances = [1e-4, 1e-6, 1e-8, 1e-10, 1e-12];

    public static MatrixTheoryData<LinearMethod, MatrixKind> MethodsAndKinds =>
        new(Enum.GetValues<LinearMethod>(), Enum.GetValues<MatrixKind>());

    public static TheoryData<LinearMethod> Methods => [.. Enum.GetValues<LinearMethod>()];

    [Theory, MemberData(nameof(MethodsAndKinds))]
    public void A_floating_disc_is_solved_to_the_tolerance(LinearMethod method, MatrixKind kind)
    {
        double[] jumps = kind == MatrixKind.Symmetric ? [1e-16, 1, 1e6, 1e10, 1e13, 1e16] : [1e-16, 1, 1e6, 1e10];
        foreach (var (seed, jump) in jumps.Index())
            Assert.All(Solve(new(22) { Kind = kind, Diffusivity = LatticeProblem.Disc(jump), Seed = seed }, method), IsConverged);
    }

    [Theory, MemberData(nameof(MethodsAndKinds))]
    public void Floating_inclusions_are_solved_to_the_tolerance(LinearMethod method, MatrixKind kind)
    {
        for (int seed = 0; seed < 3; seed++)
            Assert.All(Solve(new(25) { Kind = kind, Diffusivity = LatticeProblem.Inclusions(4, seed), Seed = seed }, method), IsConverged);
    }

    [Theory, MemberData(nameof(MethodsAndKinds))]
    public void A_huge_jump_is_solved_where_it_must_be_and_never_gives_a_false_claim(LinearMethod method, MatrixKind kind)
    {
        // Solve checks each claim. The jumps stop where 32 digits still give the truth to 1e-12.
        foreach (var (seed, jump) in new[] { 1e12, 1e13, 1e14, 1e15, 1e16, 1e17 }.Index())
        {
            LinearResult[] results = Solve(new(20) { Kind = kind, Diffusivity = LatticeProblem.Disc(jump), Seed = seed }, method);
            if (kind == MatrixKind.Symmetric || jump <= LargestSureJump)
                Assert.All(results, IsConverged);
        }
    }

    [Theory]
    [InlineData(134)]
    [InlineData(140)]
    [InlineData(209)]
    public void A_step_of_ilu_that_is_small_by_chance_is_not_believed(int seed)
    {
        double jump = Math.Pow(10, 8 + 9 * new Random(seed).NextDouble());
        var problem = new LatticeProblem(20) { Kind = MatrixKind.MixedSigns, Diffusivity = LatticeProblem.Disc(jump), Seed = seed };
        Solve(problem, LinearMethod.Ilu);

        // That jump is beyond reach, and Solve only checks its claims. Within reach, the same lattice must converge.
        Assert.True(jump > LargestSureJump);
        Assert.All(Solve(problem with { Diffusivity = LatticeProblem.Disc(1e10) }, LinearMethod.Ilu), IsConverged);
    }

    [Theory, MemberData(nameof(Methods))]
    public void A_wild_first_guess_does_no_harm(LinearMethod method)
    {
        var random = new Random(1);
        var problem = new LatticeProblem(22) { Diffusivity = LatticeProblem.Disc(1e16) };
        Assert.All(Solve(problem, method, guess: () => 1e6 * random.NextDouble()), IsConverged);
    }

    [Theory, MemberData(nameof(Methods))]
    public void A_body_held_at_one_point_is_solved(LinearMethod method) =>
        Assert.All(Solve(new LatticeProblem(22) { IsPinned = true, Diffusivity = LatticeProblem.Disc(1e12) }, method), IsConverged);

    [Theory]
    [InlineData(1e-12)]
    [InlineData(1e-6)]
    [InlineData(1e6)]
    [InlineData(double.NaN)]
    public void A_back_end_with_a_false_leak_is_corrected(double leak)
    {
        var problem = new LatticeProblem(22) { Diffusivity = LatticeProblem.Disc(1e16) };
        LinearResult[] results = Solve(problem, LinearMethod.Direct, new LeakyBackend(leak));
        Assert.All(results, IsConverged);
        Assert.Contains(results, result => result.FinishingIterations > 0);
    }

    [Fact]
    public void A_back_end_with_a_false_leak_is_not_believed_where_weights_are_negative()
    {
        var problem = new LatticeProblem(22) { Kind = MatrixKind.MixedSigns, Diffusivity = LatticeProblem.Disc(1e10) };
        LinearResult[] results = Solve(problem, LinearMethod.Direct, new LeakyBackend(1e-3));
        Assert.All(results, IsConverged);
        Assert.All(results, result => Assert.True(result.FinishingIterations > 0));
    }

    [Fact]
    public void A_back_end_that_gives_up_after_its_trial_is_not_believed()
    {
        var problem = new LatticeProblem(12) { Kind = MatrixKind.MixedSigns };
        Assert.All(Solve(problem, LinearMethod.Direct), IsConverged);
        Assert.All(Solve(problem, LinearMethod.Direct, new TiringBackend()), result => Assert.False(result.Converged));
    }

    [Theory, MemberData(nameof(MethodsAndKinds))]
    public void A_solve_that_a_higher_limit_would_finish_blames_the_limit(LinearMethod method, MatrixKind kind)
    {
        var problem = new LatticeProblem(22) { Kind = kind, Diffusivity = LatticeProblem.Disc(1e6) };
        LinearResult[] results = Solve(problem, method, maxIterations: 1);
        Assert.Contains(results, result => !result.Converged);
        Assert.All(results, result => Assert.Equal(result.Converged ? LinearFailure.None : LinearFailure.IterationLimit, result.Failure));
    }

    [Fact]
    public void A_solve_that_ends_before_its_limit_has_stalled()
    {
        var problem = new LatticeProblem(22) { Kind = MatrixKind.MixedSigns, Diffusivity = LatticeProblem.Disc(1e30) };
        (WeightMatrix matrix, double[] rhs) = problem.Build();
        using var solver = new LinearSolver(new Workers(1), LinearMethod.Multigrid, null);
        solver.Setup(matrix);
        Assert.Equal(LinearFailure.Stalled, solver.Solve(rhs, new double[rhs.Length], 1e-8, 100_000).Failure);
    }

    private static void IsConverged(LinearResult result) => Assert.True(result.Converged, result.ToString());

    /// <summary>Solves at each tolerance, and fails on a claim that is false.</summary>
    private static LinearResult[] Solve(
        LatticeProblem problem, LinearMethod method, ILinearBackend? backend = null, Func<double>? guess = null, int maxIterations = 500)
    {
        (WeightMatrix matrix, double[] rhs) = problem.Build();
        double[] exact = ExtendedSolve.Solve(matrix, rhs);
        using var solver = new LinearSolver(new Workers(1), method, backend);
        solver.Setup(matrix);
        return [.. Tolerances.Select(tolerance =>
        {
            double[] u = [.. rhs.Select(value => value == 0 ? 0 : guess?.Invoke() ?? 0)];
            LinearResult result = solver.Solve(rhs, u, tolerance, maxIterations);
            double error = ExtendedSolve.Error(u, exact);
            Assert.True(!result.Converged || error <= 10 * tolerance, $"seed {problem.Seed}, {tolerance}: error {error}, {result}");
            return result;
        })];
    }

    /// <summary>A direct solver that serves the two calls of a trial, does half the work in the next, and then gives up.</summary>
    private sealed class TiringBackend : ILinearBackend, IApproximateInverse
    {
        private SparseDirect? _direct;
        private int _calls;

        public string Name => "tiring";

        public LinearMethod DefaultMethod => LinearMethod.Direct;

        public IApproximateInverse Prepare(CsrMatrix matrix, LinearSetup setup)
        {
            _direct = new SparseDirect(matrix, setup.IsSymmetric, CancellationToken.None);
            return this;
        }

        public int Apply(ReadOnlySpan<double> residual, Span<double> correction, int maxIterations, CancellationToken cancellation)
        {
            double share = ++_calls <= 2 ? 1 : _calls == 3 ? 0.5 : 0;
            int used = _direct!.Apply(residual, correction, maxIterations, cancellation);
            foreach (ref double value in correction)
                value *= share;
            return used;
        }

        public void Dispose() => _direct?.Dispose();
    }

    /// <summary>A direct solver whose diagonal is too large by a share, which pins a floating region.</summary>
    private sealed class LeakyBackend(double leak) : ILinearBackend
    {
        public string Name => "leaky";

        public LinearMethod DefaultMethod => LinearMethod.Direct;

        public IApproximateInverse Prepare(CsrMatrix matrix, LinearSetup setup)
        {
            double[] values = [.. matrix.Values];
            for (int row = 0; row < matrix.RowCount; row++)
                values[matrix.RowStarts[row] + matrix.Columns[matrix.RowStarts[row]..].IndexOf(row)] *= 1 + leak;
            var leaky = new CsrMatrix(matrix.RowCount, matrix.ColumnCount, [.. matrix.RowStarts], [.. matrix.Columns], values);
            return new SparseDirect(leaky, setup.IsSymmetric, CancellationToken.None);
        }
    }
}
