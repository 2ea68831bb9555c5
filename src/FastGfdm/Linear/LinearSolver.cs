using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using FastGfdm.Compute;
using FastGfdm.Linear.Multigrid;

namespace FastGfdm.Linear;

/// <summary>
/// Solves a <see cref="WeightMatrix"/>, and decides whether the answer can be believed. An inner solve (ILU, direct, a back end) may be
/// blind to the level of a floating region, so its small corrections prove nothing. On an M-matrix the built-in multigrid has the last
/// word, and mends what it finds. On any other, a method is believed only once it has solved a problem whose answer is known.
/// </summary>
internal sealed class LinearSolver : ILinearSolver
{
    /// <summary>For CG from a guess of zero, rounding in the updated residual matters only at tolerances below this.</summary>
    private const double TightTolerance = 1e-10;

    private const double UnitRoundoff = 1.1e-16;
    private const double TrialTolerance = 1e-3;

    private const int AcceleratedPasses = 2;

    /// <summary>Beyond this contrast of rows, differences too small for an inner solve to see can move a floating region.</summary>
    private const double ExtremeContrast = 1e12;

    /// <summary>Held by less than one Dirichlet point, a body all but floats, and an inner solve may miss its level.</summary>
    private const double LeastAnchoring = 1;

    private static readonly Caution Final = new(LeastRemainder: 0.5, Patience: 30);
    private static readonly Caution Tentative = Final with { Patience = 2, MostGrowth = 4 };
    private static readonly Caution Slow = Final with { LeastRemainder = 30 };
    private static readonly Caution Inner = Final with { MayGiveUp = true };
    private static readonly Caution Wary = Inner with { LeastRemainder = 1e5, StepsToKnowRate = 2 };
    private static readonly Caution Preliminary = new(LeastRemainder: 0, Patience: 2, StepsToKnowRate: 2);

    private readonly Workers _workers;
    private readonly LinearMethod? _method;
    private readonly ILinearBackend? _backend;
    private readonly LocalOperator _operator;
    private readonly OuterIteration _iteration;
    private readonly Hierarchy _multigrid;
    private InnerSolve? _inner;
    private double[] _trial = [];
    private double? _inverseNorm;
    private bool _isReady, _hasMultigrid, _innerPassed, _multigridPassed, _isExtreme;
    private int _mending;

    public LinearSolver(Workers workers, LinearMethod? method, ILinearBackend? backend)
    {
        (_workers, _method, _backend) = (workers, method, backend);
        _operator = new LocalOperator(workers);
        _iteration = new OuterIteration(_operator);
        _multigrid = new Hierarchy(workers);
    }

    public LinearMethod Method { get; private set; }

    public Action<int, double>? OnIteration { get; set; }

    private WeightMatrix Matrix => _operator.Matrix;

    public void Setup(WeightMatrix matrix)
    {
        Dispose();
        (_hasMultigrid, _innerPassed, _multigridPassed, _inverseNorm) = (false, false, false, null);
        _operator.Load(matrix);
        Method = _method ?? _backend?.DefaultMethod ?? (matrix.IsMMatrix ? LinearMethod.Multigrid : LinearMethod.Ilu);
        if (matrix.Count > 0 && PrepareInverse() is { } inverse)
            _inner = new InnerSolve(inverse, matrix.Count, _workers);
        if (_inner is null || matrix.IsMMatrix)
            EnsureMultigrid();
        _isExtreme = !matrix.IsMMatrix && matrix.Survey() is { Contrast: > ExtremeContrast } or { Anchoring: < LeastAnchoring };
        _isReady = true;
    }

    public LinearResult Solve(double[] rhs, double[] u, double tolerance, int maxIterations, double scale = 0)
    {
        if (!_isReady)
            throw new InvalidOperationException("Solve needs a Setup that has finished.");
        if (_operator.MaxNorm(rhs) == 0)
        {
            u.AsSpan(0, _operator.Vectors.Length).Clear();
            return new LinearResult(true, 0, 0);
        }

        var goal = new Goal(tolerance, maxIterations, scale);
        IPreconditioner? believed = Matrix.IsMMatrix ? _multigrid : FindBelievable(maxIterations);
        (_iteration.Iterations, _iteration.OnIteration, _mending) = (0, OnIteration, 0);
        double estimate = Iterate(believed ?? _inner as IPreconditioner ?? _multigrid, rhs, u, goal);
        return believed is null
            ? new LinearResult(false, _iteration.Iterations, Math.Max(estimate, 1))
            : new LinearResult(estimate <= tolerance, _iteration.Iterations, estimate) { MendingIterations = _mending };
    }

    /// <summary>
    /// A rounding of each source moves <c>u</c> by up to <c>ε A⁻¹|b|</c>. With sources of one sign that is just <c>ε u</c>.
    /// </summary>
    public double CancellationError(double[] rhs, double[] u, double scale)
    {
        if (!Matrix.IsMMatrix || !Has(rhs, sign: -1) || !Has(rhs, sign: 1))
            return 0;
        (double[] sizes, double[] response) = _iteration.Scratch;
        TensorPrimitives.Abs(rhs.AsSpan(0, _operator.Vectors.Length), sizes);
        _multigrid.Apply(sizes, response);
        return UnitRoundoff * _operator.MaxNorm(response) / Math.Max(scale, _operator.MaxNorm(u));
    }

    /// <summary>The levels of the multigrid, if there is one.</summary>
    public override string ToString() => _hasMultigrid ? _multigrid.ToString() : Method.ToString();

    public void Dispose()
    {
        _inner?.Dispose();
        (_inner, _isReady) = (null, false);
    }

    private IApproximateInverse? PrepareInverse() => (_backend, Method) switch
    {
        (not null, _) => _backend.Prepare(Matrix.ToCsr(), new LinearSetup(Method, Matrix.IsSymmetric, _workers.Count)),
        (_, LinearMethod.Ilu) => new BiCgStab2(new IluKernels(Matrix, _workers)),
        (_, LinearMethod.Direct) => new SparseDirect(Matrix.ToCsr(), Matrix.IsSymmetric, _workers.Cancellation),
        _ => null,
    };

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

    private void EnsureMultigrid()
    {
        if (!_hasMultigrid)
            _multigrid.Setup(Matrix);
        _hasMultigrid = true;
    }

    /// <summary>
    /// Starts afresh from the true residual for as long as rounding in the updated one may have hidden an error. If acceleration
    /// stalls, or keeps taking wild steps, plain cycles take over.
    /// </summary>
    private double Iterate(IPreconditioner believed, double[] rhs, double[] u, Goal goal)
    {
        bool mayMislead = Matrix.IsMMatrix && !Matrix.IsSymmetric;
        for (int pass = 0; ; pass++)
        {
            bool isCold = _operator.MaxNorm(u) == 0;
            _iteration.Start(rhs, isCold ? null : u);
            double estimate = believed == _inner ? RunInner(believed, u, goal)
                : pass == 0 && _inner is not null && Matrix.IsMMatrix ? RunInnerThenMultigrid(_inner, u, goal, isCold)
                : pass >= AcceleratedPasses && mayMislead ? RunPlainCycles(u, goal)
                : RunMultigrid(u, goal);
            if (mayMislead && pass < AcceleratedPasses && !goal.EndsAt(estimate, _iteration.Iterations))
            {
                u.AsSpan(0, _operator.Vectors.Length).Clear();
                pass = AcceleratedPasses - 1;
                continue;
            }
            if (estimate > goal.Tolerance || (isCold && Matrix.IsSymmetric && _inner is null && goal.Tolerance >= TightTolerance))
                return estimate;

            double allowed = goal.Tolerance * Math.Max(goal.Scale, _operator.MaxNorm(u));
            (double peakResidual, double distance) = _iteration.History;
            if (distance <= 4 * allowed || OuterIteration.Rounding * Math.Max(distance, peakResidual * InverseNorm()) <= allowed)
                return estimate;
        }
    }

    /// <summary>On an extreme matrix an inner solve may pass its trial by luck, so multigrid has a veto.</summary>
    private double RunInner(IPreconditioner inner, double[] u, Goal goal)
    {
        double estimate = _iteration.Run(inner, Acceleration.Anderson, _isExtreme ? Wary : Inner, goal, u);
        return _isExtreme ? Math.Max(estimate, JudgeByMultigrid(u, goal)) : estimate;
    }

    /// <summary>The error that one cycle sees. It takes no step.</summary>
    private double JudgeByMultigrid(double[] u, Goal goal)
    {
        EnsureMultigrid();
        return _iteration.Run(_multigrid, Acceleration.Anderson, Final, goal with { MaxIterations = 0 }, u);
    }

    /// <summary>Lets the inner solve do the work, unless the first guess is good enough, and multigrid what remains.</summary>
    private double RunInnerThenMultigrid(InnerSolve inner, double[] u, Goal goal, bool isCold)
    {
        double ofGuess = isCold ? 1 : JudgeByMultigrid(u, goal);
        if (ofGuess <= goal.Tolerance)
            return ofGuess;

        // To pass multigrid's check with no further iteration, the result has to be well inside the tolerance.
        _iteration.Run(inner, Acceleration.Anderson, Preliminary, goal with { Tolerance = goal.Tolerance / 30 }, u);
        return RunMultigrid(u, goal);
    }

    /// <summary>
    /// Conjugate directions are the fastest on the hybrid matrix too, which is nearly symmetric. But nothing ensures that they converge
    /// on it, so Anderson acceleration takes over when they falter, or before a wild step. Those come when the residual is mostly the
    /// rounding of <c>u</c> in a stiff region, as after a good guess.
    /// </summary>
    private double RunMultigrid(double[] u, Goal goal)
    {
        double estimate = RunCycles(Acceleration.Conjugate, Matrix.IsSymmetric ? Final : Tentative, u, goal);
        return Matrix.IsSymmetric || goal.EndsAt(estimate, _iteration.Iterations)
            ? estimate
            : RunCycles(Acceleration.Anderson, Final, u, goal);
    }

    /// <summary>
    /// Where rows are not conservative and little anchors a body, any error of its shape shows as a far larger correction of its level.
    /// That swamps the inner products of an accelerator, but plain cycles still converge.
    /// </summary>
    private double RunPlainCycles(double[] u, Goal goal) => RunCycles(Acceleration.None, Slow, u, goal);

    private double RunCycles(Acceleration acceleration, Caution caution, double[] u, Goal goal)
    {
        int before = _iteration.Iterations;
        double estimate = _iteration.Run(_multigrid, acceleration, caution, goal, u);
        _mending += _inner is null ? 0 : _iteration.Iterations - before;
        return estimate;
    }

    /// <summary>About <c>‖A⁻¹‖∞</c>, which for an M-matrix is <c>‖A⁻¹ 1‖∞</c>.</summary>
    private double InverseNorm()
    {
        if (_inverseNorm is null)
        {
            EnsureMultigrid();
            (double[] ones, double[] response) = _iteration.Scratch;
            _workers.For(_operator.Vectors.Length, 1 << 14, (Matrix, ones), [MethodImpl(Simd.Hot)] static (s, chunk) =>
            {
                for (int row = chunk.Start; row < chunk.End; row++)
                    s.ones[row] = s.Matrix.IsIsolated(row) ? 0 : 1;
            });
            _multigrid.Apply(ones, response);
            _inverseNorm = _operator.MaxNorm(response);
        }
        return _inverseNorm.Value;
    }

    private IPreconditioner? FindBelievable(int maxIterations)
    {
        if (_inner is not null && !_multigridPassed && (_innerPassed = _innerPassed || PassesTrial(_inner, maxIterations)))
            return _inner;
        EnsureMultigrid();
        return (_multigridPassed = _multigridPassed || PassesTrial(_multigrid, maxIterations)) ? _multigrid : null;
    }

    /// <summary>Solves <c>A v = leak</c>, whose answer is exactly 1, in floating regions as anywhere else.</summary>
    private bool PassesTrial(IPreconditioner preconditioner, int maxIterations)
    {
        Span<double> trial = Buffers.Reserve(ref _trial, _operator.Vectors.Length).AsSpan(0, _operator.Vectors.Length);
        for (int row = 0; row < trial.Length; row++)
            trial[row] = Matrix.IsIsolated(row) ? 1 : 0;
        (_iteration.Iterations, _iteration.OnIteration) = (0, null);
        _iteration.Start(Matrix.Leak, _trial);
        _iteration.Run(preconditioner, Acceleration.Anderson, Final, new Goal(TrialTolerance, maxIterations), _trial);
        foreach (double value in trial)
        {
            if (!(Math.Abs(value - 1) <= 10 * TrialTolerance))
                return false;
        }
        return true;
    }
}
