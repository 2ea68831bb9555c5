using FastGfdm.Compute;
using FastGfdm.Hypre;
using FastGfdm.Linear;

namespace FastGfdm.Mpi;

/// <summary>
/// The outer iteration around hypre on all ranks. The rounding of hypre's diagonal is a false leak, and once it rivals the true
/// conductance around a floating region, hypre no longer sees that region's error. So it is believed only if it solves
/// <c>A v = leak</c>, whose answer is 1 everywhere, in one go.
/// </summary>
internal sealed class DistributedLinearSolver(RankPartition partition, Workers workers) : ILinearSolver, IPreconditioner
{
    /// <summary>The error of <c>v</c> is the share of a region's error that each outer step leaves.</summary>
    private const double TrialTolerance = 0.3;

    /// <summary>Below this tolerance, rounding in the updated residual may hide an error.</summary>
    private const double TightTolerance = 1e-10;

    private const string StallAdvice =
        "hypre cannot resolve this matrix to the tolerance, as happens at very large jumps; lower the jump, or solve in one process";

    private static readonly StoppingRule Rule = new(LeastRemainder: 0.5, Patience: 4, StepsToKnowRate: 2);

    private readonly double[] _ownResidual = new double[partition.OwnedCount], _ownCorrection = new double[partition.OwnedCount];
    private DistributedMatrix? _matrix;
    private OuterIteration? _iteration;
    private HypreInverse? _hypre;

    /// <summary>Whether hypre has failed its trial, so that no count of iterations would help.</summary>
    private bool _isBeyondHypre;

    public LinearMethod Method => LinearMethod.Multigrid;

    public Action<int, double>? OnIteration { get; set; }

    public void Setup(WeightMatrix matrix)
    {
        Dispose();
        _iteration = new OuterIteration(_matrix = new DistributedMatrix(matrix, partition, workers));
        CsrMatrix rows = _matrix.OwnRows();
        var setup = new LinearSetup(Method, matrix.IsSymmetric, 1);
        partition.Ranks.Unbroken(ranks => _hypre = new HypreInverse(ranks, rows, partition.FirstNumber, setup));

        double[] trial = new double[_matrix.Vectors.Length];
        Apply(matrix.Leak, trial, int.MaxValue);
        _isBeyondHypre = partition.Any(partition.Owned.Any(row => !(Math.Abs(trial[row] - 1) <= TrialTolerance)));
    }

    public LinearResult Solve(double[] rhs, double[] u, double tolerance, int maxIterations, double scale = 0)
    {
        partition.ClearGhosts(rhs);
        partition.ClearGhosts(u);
        if (_matrix!.MaxNorm(rhs) == 0)
        {
            Array.Clear(u);
            return new LinearResult(true, 0, 0);
        }

        (_iteration!.Iterations, _iteration.OnIteration) = (0, OnIteration);
        var goal = new Goal(tolerance, maxIterations, scale);
        double estimate = Run();
        if (estimate <= tolerance && tolerance < TightTolerance)
            estimate = Run();
        LinearResult result = LinearResult.Of(goal, _iteration.Iterations, estimate);
        if (_isBeyondHypre)
            result = result.Disbelieved(LinearFailure.Stalled);
        return result.Failure == LinearFailure.Stalled ? result with { Advice = StallAdvice } : result;

        double Run()
        {
            _iteration.Start(rhs, u);
            return _iteration.Run(this, Acceleration.Anderson, Rule, goal, u);
        }
    }

    public int Apply(double[] residual, double[] correction, int maxIterations)
    {
        workers.Cancellation.ThrowIfCancellationRequested();
        Array.Clear(correction);
        int[] owned = partition.Owned;
        double largest = 0;
        foreach (int row in owned)
            largest = Math.Max(largest, Math.Abs(residual[row]));
        if (!double.IsNormal(largest = partition.Max(largest)))
        {
            _matrix!.Vectors.Combine(correction, (0 * largest, residual));
            return 1;
        }

        // hypre has absolute thresholds.
        double unit = Math.ScaleB(1, Math.ILogB(largest));
        for (int row = 0; row < owned.Length; row++)
            _ownResidual[row] = residual[owned[row]] / unit;
        int iterations = 0;
        partition.Ranks.Unbroken(_ => iterations = _hypre!.Apply(_ownResidual, _ownCorrection, maxIterations, CancellationToken.None));
        for (int row = 0; row < owned.Length; row++)
            correction[owned[row]] = unit * _ownCorrection[row];
        return iterations;
    }

    public void Dispose() => _hypre?.Dispose();
}
