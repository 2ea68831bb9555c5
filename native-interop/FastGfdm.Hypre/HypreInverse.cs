using FastGfdm.Hypre.OpenMpi;
using FastGfdm.Linear;

namespace FastGfdm.Hypre;

/// <summary>BoomerAMG as the inner solve of the outer iteration, for one rank's block of rows.</summary>
internal sealed class HypreInverse : IApproximateInverse
{
    private const double Reduction = 1e-6;

    /// <summary>hypre cannot be interrupted, and a solve that takes longer than this has met the rounding of the diagonal.</summary>
    private const int MostIterations = 60;

    private readonly BoomerAmg _solver;

    public HypreInverse(Communicator ranks, CsrMatrix rows, int firstRow, LinearSetup setup)
    {
        RequireMultigrid(setup.Method);
        _solver = new BoomerAmg(ranks, rows, firstRow, new AmgSettings(setup.IsSymmetric, Reduction));
        _solver.Setup();
    }

    public static void RequireMultigrid(LinearMethod method)
    {
        if (method != LinearMethod.Multigrid)
            throw new InvalidInputException("the back end hypre has only the method multigrid; for ilu or direct, use managed or mkl");
    }

    public int Apply(ReadOnlySpan<double> residual, Span<double> correction, int maxIterations, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        return Math.Max(1, _solver.Solve(residual, correction, Math.Min(maxIterations, MostIterations)));
    }

    public void Dispose() => _solver.Dispose();
}
