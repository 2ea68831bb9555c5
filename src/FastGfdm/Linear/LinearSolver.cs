using FastGfdm.Compute;

namespace FastGfdm.Linear;

/// <summary>
/// Solves a <see cref="WeightMatrix"/> in one process. <see cref="LinearMethods"/> chooses a method, <see cref="LinearRunner"/> runs
/// it, and <see cref="LinearVerifier"/> decides whether its result can be believed.
/// </summary>
internal sealed class LinearSolver : ILinearSolver
{
    private readonly LocalOperator _operator;
    private readonly OuterIteration _iteration;
    private readonly LinearMethods _methods;
    private readonly LinearVerifier _verifier;
    private readonly LinearRunner _runner;
    private bool _isReady;

    public LinearSolver(Workers workers, LinearMethod? method, ILinearBackend? backend)
    {
        _operator = new LocalOperator(workers);
        _iteration = new OuterIteration(_operator);
        _methods = new LinearMethods(workers, method, backend);
        _verifier = new LinearVerifier(workers, _operator, _iteration, _methods);
        _runner = new LinearRunner(_operator, _iteration, _methods, _verifier);
    }

    public LinearMethod Method => _methods.Chosen;

    public Action<int, double>? OnIteration { get; set; }

    public void Setup(WeightMatrix matrix)
    {
        _isReady = false;
        _operator.Load(matrix);
        _methods.Setup(matrix);
        _verifier.Setup();
        _isReady = true;
    }

    public void Refresh(WeightMatrix matrix)
    {
        if (!_isReady || _methods.Inner is not null || !matrix.IsMMatrix)
        {
            Setup(matrix);
            return;
        }
        _isReady = false;
        _methods.Multigrid().Refresh();
        _verifier.Setup();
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

        // With no method to believe, the chosen one still gives the best u that there is.
        IPreconditioner? believed = _verifier.FindBelievable(maxIterations);
        IPreconditioner judge = believed ?? (IPreconditioner?)_methods.Inner ?? _methods.Multigrid();

        var goal = new Goal(tolerance, maxIterations, scale);
        _iteration.Iterations = 0;
        _iteration.OnIteration = OnIteration;
        double estimate = _runner.Run(judge, rhs, u, goal);

        LinearResult result = LinearResult.Of(goal, _iteration.Iterations, estimate);
        if (believed is null)
            return result.Disbelieved(_verifier.TrialWasCutShort ? LinearFailure.IterationLimit : LinearFailure.Stalled);
        return result with { FinishingIterations = _runner.FinishingIterations };
    }

    public double CancellationError(double[] rhs, double[] u, double scale) => _verifier.CancellationError(rhs, u, scale);

    /// <summary>The levels of the multigrid, if there is one.</summary>
    public override string ToString() => _methods.ToString();

    public void Dispose()
    {
        _methods.Dispose();
        _isReady = false;
    }
}
