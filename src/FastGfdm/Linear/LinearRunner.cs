namespace FastGfdm.Linear;

/// <summary>Runs the prepared methods: which goes first, with which acceleration and stopping rule, and what takes over.</summary>
internal sealed class LinearRunner(LocalOperator matrix, OuterIteration iteration, LinearMethods methods, LinearVerifier verifier)
{
    /// <summary>An accelerator that needs more fresh starts than this keeps taking wild steps.</summary>
    private const int AcceleratedPasses = 2;

    /// <summary>To pass multigrid's check with no further iteration, a result has to be this many times inside the tolerance.</summary>
    private const double CheckMargin = 30;

    /// <summary>For conjugate directions on a matrix that is not symmetric: they give way at the first sign of trouble.</summary>
    private static readonly StoppingRule Tentative = StoppingRule.Standard with { Patience = 2, MostGrowth = 4 };

    /// <summary>For plain cycles, which may gain as little as 3% a step.</summary>
    private static readonly StoppingRule Slow = StoppingRule.Standard with { LeastRemainder = 30 };

    /// <summary>For an inner solve that has the last word.</summary>
    private static readonly StoppingRule Inner = StoppingRule.Standard with { MayGiveUp = true };

    /// <summary>The same on an extreme matrix, where a step may be small by chance: it must be five digits inside the tolerance.</summary>
    private static readonly StoppingRule Wary = Inner with { LeastRemainder = 1e5, StepsToKnowRate = 2 };

    /// <summary>For an inner solve that multigrid will check, so that stopping too early costs nothing but iterations.</summary>
    private static readonly StoppingRule Preliminary = new(LeastRemainder: 0, Patience: 2, StepsToKnowRate: 2);

    /// <summary>The iterations of the last run that the built-in multigrid added to finish what an inner solve had left.</summary>
    public int FinishingIterations { get; private set; }

    private WeightMatrix Matrix => matrix.Matrix;

    /// <summary>
    /// Improves <paramref name="u"/>, and returns the estimate of its relative error by <paramref name="judge"/>. It starts afresh from
    /// the true residual for as long as rounding in the updated one may have hidden an error. If acceleration stalls, or keeps taking
    /// wild steps, plain cycles take over.
    /// </summary>
    public double Run(IPreconditioner judge, double[] rhs, double[] u, Goal goal)
    {
        FinishingIterations = 0;
        bool accelerationMayMislead = Matrix.IsMMatrix && !Matrix.IsSymmetric;
        for (int pass = 0; ; pass++)
        {
            bool startsFromZero = matrix.MaxNorm(u) == 0;
            iteration.Start(rhs, startsFromZero ? null : u);

            double estimate;
            if (judge == methods.Inner)
                estimate = RunInner(judge, u, goal);
            else if (pass == 0 && Matrix.IsMMatrix && methods.Inner is { } inner)
                estimate = RunInnerThenMultigrid(inner, u, goal, startsFromZero);
            else if (accelerationMayMislead && pass >= AcceleratedPasses)
                estimate = RunPlainCycles(u, goal);
            else
                estimate = RunMultigrid(u, goal);

            bool hasStalled = !goal.EndsAt(estimate, iteration.Iterations);
            if (hasStalled && accelerationMayMislead && pass < AcceleratedPasses)
            {
                // The next pass is then one of plain cycles, from zero.
                u.AsSpan(0, matrix.Vectors.Length).Clear();
                pass = AcceleratedPasses - 1;
            }
            else if (estimate > goal.Tolerance || !verifier.MayHideRounding(u, goal, startsFromZero))
            {
                return estimate;
            }
        }
    }

    /// <summary>On an extreme matrix an inner solve may pass its trial by luck, so multigrid has a veto.</summary>
    private double RunInner(IPreconditioner inner, double[] u, Goal goal)
    {
        if (!verifier.IsExtreme)
            return iteration.Run(inner, Acceleration.Anderson, Inner, goal, u);
        double estimate = iteration.Run(inner, Acceleration.Anderson, Wary, goal, u);
        return Math.Max(estimate, verifier.ErrorSeenByMultigrid(u, goal));
    }

    /// <summary>Lets the inner solve do the work, unless the first guess is good enough, and multigrid what remains.</summary>
    private double RunInnerThenMultigrid(InnerSolve inner, double[] u, Goal goal, bool startsFromZero)
    {
        double errorOfGuess = startsFromZero ? 1 : verifier.ErrorSeenByMultigrid(u, goal);
        if (errorOfGuess <= goal.Tolerance)
            return errorOfGuess;

        iteration.Run(inner, Acceleration.Anderson, Preliminary, goal with { Tolerance = goal.Tolerance / CheckMargin }, u);
        return RunMultigrid(u, goal);
    }

    /// <summary>
    /// Conjugate directions are the fastest on the hybrid matrix too, which is nearly symmetric. But nothing ensures that they converge
    /// on it, so Anderson acceleration takes over when they falter, or before a wild step. Those come when the residual is mostly the
    /// rounding of <c>u</c> in a stiff region, as after a good guess.
    /// </summary>
    private double RunMultigrid(double[] u, Goal goal)
    {
        if (Matrix.IsSymmetric)
            return RunCycles(Acceleration.Conjugate, StoppingRule.Standard, u, goal);
        double estimate = RunCycles(Acceleration.Conjugate, Tentative, u, goal);
        if (goal.EndsAt(estimate, iteration.Iterations))
            return estimate;
        return RunCycles(Acceleration.Anderson, StoppingRule.Standard, u, goal);
    }

    /// <summary>
    /// Where rows are not conservative and little anchors a body, any error of its shape shows as a far larger correction of its level.
    /// That swamps the inner products of an accelerator, but plain cycles still converge.
    /// </summary>
    private double RunPlainCycles(double[] u, Goal goal) => RunCycles(Acceleration.None, Slow, u, goal);

    private double RunCycles(Acceleration acceleration, StoppingRule rule, double[] u, Goal goal)
    {
        int before = iteration.Iterations;
        double estimate = iteration.Run(methods.Multigrid(), acceleration, rule, goal, u);
        if (methods.Inner is not null)
            FinishingIterations += iteration.Iterations - before;
        return estimate;
    }
}
