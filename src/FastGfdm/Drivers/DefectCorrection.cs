using FastGfdm.Compute;
using FastGfdm.Linear;
using FastGfdm.Schemes;
using FastGfdm.Terms;

namespace FastGfdm.Drivers;

/// <summary>
/// The iteration <c>u += Solve(matrix, Residual(u))</c> on a double-double <c>u</c>, until a stopping rule is met. If the matrix is the
/// whole equation, this is iterative refinement and each step gains several digits. With a deferred part, the steps are accelerated.
/// </summary>
internal sealed class DefectCorrection(DiscreteEquation equation, ILinearSolver linear, GlobalVectors vectors)
{
    /// <summary>For the solves of an equation with a deferred part. Looser ones blur the steps that the acceleration compares.</summary>
    public const double DeferredTolerance = 1e-3;

    private const double RefiningTolerance = 1e-4;

    /// <summary>A converged linear solve is within this many times its tolerance.</summary>
    private const double SolverSlack = 10;

    /// <summary>At three digits or more each, so many steps exhaust a double-double.</summary>
    private const int MostRefiningSteps = 8;

    /// <summary>The rounding of the fluxes alone gives corrections of up to about this share of the spread of <c>u</c>.</summary>
    private const double NoiseShare = 1e-14;

    /// <summary>An error that its correction understates shows only in the step after, so the rule must hold twice running.</summary>
    private const int Confirmations = 2;

    private const string StallAdvice = "the corrections to the two-point fluxes do not settle; try another h";

    private readonly AndersonMixing _mixing = new(vectors);
    private double[] _residual = [], _step = [];

    /// <summary>Improves <paramref name="u"/>. The result is converged if the rule was met; its estimate is left to the rule.</summary>
    public LinearResult Run(in State u, IStoppingRule rule) => equation.HasDeferredPart ? Iterate(u, rule) : Refine(u, rule);

    /// <summary>The largest change that one more plain step would make; infinite if that cannot be found.</summary>
    public double NextCorrection(in State u, int maxIterations) =>
        SolveForStep(u, DeferredTolerance, maxIterations, scale: 0).Converged ? vectors.MaxNorm(_step) : double.PositiveInfinity;

    private static LinearResult Add(LinearResult total, LinearResult solve) => total with
    {
        Iterations = total.Iterations + solve.Iterations,
        FinishingIterations = total.FinishingIterations + solve.FinishingIterations,
        Failure = solve.Failure,
        Advice = solve.Advice,
    };

    private LinearResult Refine(in State u, IStoppingRule rule)
    {
        LinearResult total = default;
        double scale = rule.NegligibleError / RefiningTolerance;
        for (int step = 0; step < MostRefiningSteps; step++)
        {
            LinearResult solve = SolveForStep(u, RefiningTolerance, rule.IterationsAllowed(total.Iterations), scale);
            total = Add(total, solve);
            if (!solve.Converged)
                break;
            vectors.Add(u, _step);
            double remainder = SolverSlack * RefiningTolerance * Math.Max(scale, vectors.MaxNorm(_step));
            if (rule.IsMet(u, new Correction(_step, Understatement: 1, remainder, total.Iterations)))
                return total with { Converged = true };
        }
        return total;
    }

    private LinearResult Iterate(in State u, IStoppingRule rule)
    {
        LinearResult total = default;
        double lastHalved = double.PositiveInfinity;
        int stepsSinceHalved = 0, stepsInNoise = 0, timesMet = 0;
        _mixing.Start();
        while (stepsSinceHalved < AndersonMixing.Depth && stepsInNoise < AndersonMixing.Depth)
        {
            int allowed = rule.IterationsAllowed(total.Iterations);
            if (allowed <= 0)
                return total with { Failure = LinearFailure.IterationLimit };
            LinearResult solve = SolveForStep(u, DeferredTolerance, allowed, scale: 0);
            total = Add(total, solve);
            if (!solve.Converged)
                return total;

            // Noise would steer the acceleration, while plain steps still gain digits where η is huge and the differences are tiny.
            double size = vectors.MaxNorm(_step);
            if (size <= NoiseShare * vectors.Spread(u.High))
            {
                _mixing.Forget();
                stepsInNoise++;
            }
            _mixing.Accelerate(_step);
            double stepSize = vectors.MaxNorm(_step);
            if (!double.IsFinite(stepSize))
                break;
            vectors.Add(u, _step);

            double error = Math.Max(stepSize, _mixing.Amplification * size);
            var correction = new Correction(_step, stepSize > 0 ? error / stepSize : 1, error, total.Iterations);
            timesMet = rule.IsMet(u, correction) ? timesMet + 1 : 0;
            if (timesMet == Confirmations)
                return total with { Converged = true };

            stepsSinceHalved++;
            if (size < lastHalved / 2)
                (lastHalved, stepsSinceHalved) = (size, 0);
        }
        return total with { Failure = LinearFailure.Stalled, Advice = StallAdvice };
    }

    /// <summary>The host's progress hears nothing of these solves, whose estimates are not those of <c>u</c>.</summary>
    private LinearResult SolveForStep(in State u, double tolerance, int maxIterations, double scale)
    {
        equation.Residual(u, Buffers.Reserve(ref _residual, vectors.Length));
        Buffers.Reserve(ref _step, vectors.Length).AsSpan(0, vectors.Length).Clear();
        linear.OnIteration = null;
        return linear.Solve(_residual, _step, tolerance, maxIterations, scale);
    }
}
