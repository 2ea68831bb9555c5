namespace FastGfdm.Linear;

/// <summary>Why a solve did not converge. Each cause has a remedy of its own.</summary>
internal enum LinearFailure
{
    None,

    /// <summary>The iterations were spent.</summary>
    IterationLimit,

    /// <summary>The method stopped gaining before that, or failed its trial.</summary>
    Stalled,

    /// <summary>The tolerance is finer than a double can hold.</summary>
    Precision,

    /// <summary>Sources cancel, so that their rounding alone moves <c>u</c> by more than the tolerance.</summary>
    Cancellation,
}

/// <summary>How a solve ended. The estimate is of the largest error in <c>u</c>, relative to the largest <c>|u|</c>.</summary>
internal readonly record struct LinearResult(bool Converged, int Iterations, double ErrorEstimate)
{
    /// <summary>Those of the iterations that the built-in multigrid added to finish what another method had left.</summary>
    public int FinishingIterations { get; init; }

    public LinearFailure Failure { get; init; }

    /// <summary>Why the solve fell short and what the user can do, where the solver knows more than <see cref="Failure"/> says.</summary>
    public string? Advice { get; init; }

    /// <summary>The result of an iteration that has ended with this estimate.</summary>
    public static LinearResult Of(Goal goal, int iterations, double estimate)
    {
        if (estimate <= goal.Tolerance)
            return new LinearResult(true, iterations, estimate);
        LinearFailure failure = goal.Tolerance < OuterIteration.Rounding ? LinearFailure.Precision
            : iterations >= goal.MaxIterations ? LinearFailure.IterationLimit
            : LinearFailure.Stalled;
        return new LinearResult(false, iterations, estimate) { Failure = failure };
    }

    /// <summary>This result from a method that failed its trial, so that all of <c>u</c> may be wrong.</summary>
    public LinearResult Disbelieved(LinearFailure cause) =>
        this with { Converged = false, ErrorEstimate = Math.Max(ErrorEstimate, 1), Failure = cause };

    /// <summary>This result where <see cref="ILinearSolver.CancellationError"/> is more than the tolerance allows.</summary>
    public LinearResult LostToCancellation(double error) =>
        this with { Converged = false, ErrorEstimate = error, Failure = LinearFailure.Cancellation };
}
