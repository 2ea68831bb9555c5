namespace FastGfdm;

/// <summary>The stages of a solve, in their order.</summary>
public enum SolveStage
{
    /// <summary>Generating and fitting the cloud, or checking the host's points.</summary>
    Cloud,

    /// <summary>Sorting the points and finding their neighbours.</summary>
    Neighbours,

    /// <summary>Evaluating the coefficients and building stencils, cells and the linear system.</summary>
    Assembly,

    /// <summary>Building the multigrid hierarchy or the factors.</summary>
    Setup,

    /// <summary>The iterations.</summary>
    Solve,

    /// <summary>Estimating the discretization error, where that is asked for.</summary>
    Estimate,

    /// <summary>
    /// A round on the way to an accuracy starts. The iteration counts the rounds before it, and the estimate is the last one's.
    /// </summary>
    Refinement,
}

/// <summary>Where a solve stands.</summary>
/// <param name="Stage">The stage that is running.</param>
/// <param name="Iteration">The iterations so far; 0 at the start of a stage.</param>
/// <param name="ErrorEstimate">The estimated relative error of <c>u</c>; infinite until there is one.</param>
public readonly record struct SolveProgress(SolveStage Stage, int Iteration, double ErrorEstimate)
{
    /// <summary>The time that a <see cref="TransientSolver"/> has reached, whose steps count as iterations; else null.</summary>
    public double? Time { get; internal init; }
}

/// <summary>The time that each stage took. A stage that a solve could skip took none. With an accuracy, all rounds count.</summary>
public readonly record struct StageTimes
{
    /// <inheritdoc cref="SolveStage.Cloud"/>
    public TimeSpan Cloud { get; internal init; }

    /// <inheritdoc cref="SolveStage.Neighbours"/>
    public TimeSpan Neighbours { get; internal init; }

    /// <inheritdoc cref="SolveStage.Assembly"/>
    public TimeSpan Assembly { get; internal init; }

    /// <inheritdoc cref="SolveStage.Setup"/>
    public TimeSpan Setup { get; internal init; }

    /// <inheritdoc cref="SolveStage.Solve"/>
    public TimeSpan Solve { get; internal init; }

    /// <inheritdoc cref="SolveStage.Estimate"/>
    public TimeSpan Estimate { get; internal init; }

    internal StageTimes Plus(StageTimes other) => new()
    {
        Cloud = Cloud + other.Cloud,
        Neighbours = Neighbours + other.Neighbours,
        Assembly = Assembly + other.Assembly,
        Setup = Setup + other.Setup,
        Solve = Solve + other.Solve,
        Estimate = Estimate + other.Estimate,
    };
}

/// <summary>How a solve went.</summary>
public readonly record struct SolveReport
{
    /// <summary>Whether <c>u</c> is within ten times the tolerance of the exact solution of the discrete equations.</summary>
    public bool Converged { get; internal init; }

    /// <summary>The iterations of the linear solver.</summary>
    public int Iterations { get; internal init; }

    /// <summary>The estimated largest error of <c>u</c> against that exact solution, relative to the largest <c>|u|</c>.</summary>
    public double ErrorEstimate { get; internal init; }

    /// <summary>The linear solver that ran.</summary>
    public LinearMethod Method { get; internal init; }

    /// <summary>The highest degree of the fluxes.</summary>
    public int Degree { get; internal init; }

    /// <summary>The threads that ran.</summary>
    public int Threads { get; internal init; }

    /// <summary>The doubles in a vector of the stencil kernel.</summary>
    public int SimdWidth { get; internal init; }

    /// <summary>The points, Dirichlet ones aside, that have the conservative row.</summary>
    public int ConservativeRows { get; internal init; }

    /// <summary>The faces whose interpolated diffusivity was not positive, and that took the harmonic mean.</summary>
    public int HarmonicFallbacks { get; internal init; }

    /// <summary>The time of each stage.</summary>
    public StageTimes Times { get; internal init; }

    /// <summary>Those of the iterations in which the built-in multigrid finished what another method had left.</summary>
    internal int FinishingIterations { get; init; }

    /// <summary>Why the solve did not converge and what the user can do; null if it did.</summary>
    internal string? Advice { get; init; }
}
