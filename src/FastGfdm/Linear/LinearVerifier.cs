using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Linear;

/// <summary>
/// Decides what can be believed. An inner solve (ILU, direct, a back end) may be blind to the level of a floating region, so its small
/// corrections prove nothing. On an M-matrix the built-in multigrid has the last word. On any other, a method is believed only once it
/// has solved a problem whose answer is known.
/// </summary>
internal sealed class LinearVerifier(Workers workers, LocalOperator matrix, OuterIteration iteration, LinearMethods methods)
{
    /// <summary>For CG from a guess of zero, rounding in the updated residual matters only at tolerances below this.</summary>
    private const double TightTolerance = 1e-10;

    /// <summary>Steps that add up to no more than this many allowed errors have left no rounding that matters.</summary>
    private const double ShortDistance = 4;

    private const double UnitRoundoff = 1.1e-16;

    /// <summary>A blind method misses a floating region's level altogether, so three digits are enough to tell.</summary>
    private const double TrialTolerance = 1e-3;

    /// <summary>"Converged" promises an error within ten tolerances.</summary>
    private const double LargestTrialError = 10 * TrialTolerance;

    /// <summary>Beyond this contrast of rows, differences too small for an inner solve to see can move a floating region.</summary>
    private const double ExtremeContrast = 1e12;

    /// <summary>Held by less than one Dirichlet point, a body all but floats, and an inner solve may miss its level.</summary>
    private const double LeastAnchoring = 1;

    /// <summary>Enough rows that filling them outweighs handing them to a thread.</summary>
    private const int FillGrain = 1 << 14;

    private double[] _trial = [];
    private double? _inverseNorm;
    private bool _innerPassed, _multigridPassed;

    /// <summary>Whether an inner solve may pass its trial by luck on this matrix.</summary>
    public bool IsExtreme { get; private set; }

    /// <summary>Whether the last <see cref="FindBelievable"/> had to break off a trial at the iteration limit.</summary>
    public bool TrialWasCutShort { get; private set; }

    private WeightMatrix Matrix => matrix.Matrix;

    private int Length => matrix.Vectors.Length;

    /// <summary>Forgets what was known of the last matrix.</summary>
    public void Setup()
    {
        _innerPassed = false;
        _multigridPassed = false;
        _inverseNorm = null;
        IsExtreme = !Matrix.IsMMatrix && Matrix.Survey() is { Contrast: > ExtremeContrast } or { Anchoring: < LeastAnchoring };
    }

    /// <summary>The method whose estimate of the error counts, or null if there is none. A passed trial holds for the matrix.</summary>
    public IPreconditioner? FindBelievable(int maxIterations)
    {
        TrialWasCutShort = false;
        if (Matrix.IsMMatrix)
            return methods.Multigrid();

        if (methods.Inner is { } inner && !_multigridPassed)
        {
            _innerPassed = _innerPassed || PassesTrial(inner, maxIterations);
            if (_innerPassed)
                return inner;
        }
        _multigridPassed = _multigridPassed || PassesTrial(methods.Multigrid(), maxIterations);
        return _multigridPassed ? methods.Multigrid() : null;
    }

    /// <summary>The error that one cycle sees in the iteration's residual. It takes no step.</summary>
    public double ErrorSeenByMultigrid(double[] u, Goal goal) =>
        iteration.Run(methods.Multigrid(), Acceleration.Anderson, StoppingRule.Standard, goal with { MaxIterations = 0 }, u);

    /// <summary>Whether rounding in the updated residual may have hidden an error from the pass that has just met its goal.</summary>
    public bool MayHideRounding(double[] u, Goal goal, bool startedFromZero)
    {
        bool wasPlainCg = startedFromZero && Matrix.IsSymmetric && methods.Inner is null;
        if (wasPlainCg && goal.Tolerance >= TightTolerance)
            return false;

        double allowed = goal.Tolerance * Math.Max(goal.Scale, matrix.MaxNorm(u));
        (double peakResidual, double distance) = iteration.History;
        if (distance <= ShortDistance * allowed)
            return false;

        double rounding = OuterIteration.Rounding * Math.Max(distance, peakResidual * InverseNorm());
        return !(rounding <= allowed);
    }

    /// <summary>
    /// A rounding of each source moves <c>u</c> by up to <c>ε A⁻¹|b|</c>. With sources of one sign that is just <c>ε u</c>.
    /// </summary>
    public double CancellationError(double[] rhs, double[] u, double scale)
    {
        if (!Matrix.IsMMatrix || !Has(rhs, sign: -1) || !Has(rhs, sign: 1))
            return 0;
        (double[] sizes, double[] response) = iteration.Scratch;
        TensorPrimitives.Abs(rhs.AsSpan(0, Length), sizes);
        methods.Multigrid().Apply(sizes, response);
        return UnitRoundoff * matrix.MaxNorm(response) / Math.Max(scale, matrix.MaxNorm(u));
    }

    [MethodImpl(Simd.Hot)]
    private bool Has(double[] values, double sign)
    {
        foreach (double value in values.AsSpan(0, Matrix.Count))
        {
            if (sign * value > 0)
                return true;
        }
        return false;
    }

    /// <summary>About <c>‖A⁻¹‖∞</c>, which for an M-matrix is <c>‖A⁻¹ 1‖∞</c>.</summary>
    private double InverseNorm()
    {
        if (_inverseNorm is null)
        {
            (double[] ones, double[] response) = iteration.Scratch;
            workers.For(Length, FillGrain, (Matrix, ones), [MethodImpl(Simd.Hot)] static (s, chunk) =>
            {
                for (int row = chunk.Start; row < chunk.End; row++)
                    s.ones[row] = s.Matrix.IsIsolated(row) ? 0 : 1;
            });
            methods.Multigrid().Apply(ones, response);
            _inverseNorm = matrix.MaxNorm(response);
        }
        return _inverseNorm.Value;
    }

    /// <summary>Solves <c>A v = leak</c>, whose answer is exactly 1, in floating regions as anywhere else.</summary>
    private bool PassesTrial(IPreconditioner preconditioner, int maxIterations)
    {
        Span<double> trial = Buffers.Reserve(ref _trial, Length).AsSpan(0, Length);
        for (int row = 0; row < trial.Length; row++)
            trial[row] = Matrix.IsIsolated(row) ? 1 : 0;

        iteration.Iterations = 0;
        iteration.OnIteration = null;
        iteration.Start(Matrix.Leak, _trial);
        iteration.Run(preconditioner, Acceleration.Anderson, StoppingRule.Standard, new Goal(TrialTolerance, maxIterations), _trial);
        TrialWasCutShort |= iteration.Iterations >= maxIterations;

        foreach (double value in trial)
        {
            if (!(Math.Abs(value - 1) <= LargestTrialError))
                return false;
        }
        return true;
    }
}
