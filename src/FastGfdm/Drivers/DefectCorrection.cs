using System.Numerics.Tensors;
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
    /// <summary>For the solves of an equation with a deferred part. Tighter ones save no steps, and looser ones hardly any work.</summary>
    public const double DeferredTolerance = 1e-2;

    private const double RefiningTolerance = 1e-4;

    /// <summary>A converged linear solve is within this many times its tolerance.</summary>
    private const double SolverSlack = 10;

    /// <summary>At three digits or more each, so many steps exhaust a double-double.</summary>
    private const int MostRefiningSteps = 8;

    /// <summary>A correction below this share of the spread of <c>u</c> will soon be only the rounding of the fluxes.</summary>
    private const double NoiseShare = 1e-12;

    /// <summary>An error that its correction understates shows only in the step after, so the rule must hold twice running.</summary>
    private const int Confirmations = 2;

    /// <summary>The correction must halve within so many steps. Within a cycle of the acceleration it may rise, so that is two.</summary>
    private const int Patience = 2 * (AndersonMixing.Depth + 1);

    private const string StallAdvice = "the corrections to the two-point fluxes do not settle; try another h";

    private readonly AndersonMixing _mixing = new(vectors);
    private double[] _residual = [], _step = [], _resistances = [];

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
        int stepsSinceHalved = 0, timesMet = 0;
        bool isWeighted = false;
        _mixing.Start();
        while (stepsSinceHalved < Patience)
        {
            int allowed = rule.IterationsAllowed(total.Iterations);
            if (allowed <= 0)
                return total with { Failure = LinearFailure.IterationLimit };
            LinearResult solve = SolveForStep(u, DeferredTolerance, allowed, scale: 0);
            total = Add(total, solve);
            if (!solve.Converged)
                return total;

            if (!isWeighted && timesMet == 0 && vectors.MaxNorm(_step) < NoiseShare * vectors.Spread(u.High))
            {
                isWeighted = true;
                total = Add(total, FindResistances(allowed));
                lastHalved = double.PositiveInfinity;
                _mixing.Start();
            }
            (double size, double understatement) = Accelerate(isWeighted);
            double error = understatement * vectors.MaxNorm(_step);
            if (!double.IsFinite(error))
                break;
            vectors.Add(u, _step);

            timesMet = rule.IsMet(u, new Correction(_step, understatement, error, total.Iterations)) ? timesMet + 1 : 0;
            if (timesMet == Confirmations)
                return total with { Converged = true };

            stepsSinceHalved++;
            if (size < lastHalved / 2)
                (lastHalved, stepsSinceHalved) = (size, 0);
        }
        return total with { Failure = LinearFailure.Stalled, Advice = StallAdvice };
    }

    /// <summary>Turns the correction into a step. Returns the correction's size, and how many times the step the error may be.</summary>
    private (double Size, double Understatement) Accelerate(bool isWeighted)
    {
        Span<double> step = _step.AsSpan(0, vectors.Length);
        if (isWeighted)
            TensorPrimitives.Divide(step, _resistances.AsSpan(0, step.Length), step);
        double size = vectors.MaxNorm(_step);
        _mixing.Accelerate(_step);
        double stepSize = vectors.MaxNorm(_step);
        if (isWeighted)
            TensorPrimitives.Multiply(step, _resistances.AsSpan(0, step.Length), step);
        return (size, size == 0 ? 1 : Math.Max(1, _mixing.Amplification * size / stepSize));
    }

    /// <summary>
    /// Finds each point's response to a unit of inflow in every row. Rounding in the fluxes moves <c>u</c> in that proportion, so
    /// hardly at all in a stiff region that a wall holds. Divided by it, corrections show that region's error beneath the others' noise.
    /// </summary>
    private LinearResult FindResistances(int maxIterations)
    {
        Span<double> resistances = Buffers.Reserve(ref _resistances, vectors.Length).AsSpan(0, vectors.Length);
        resistances.Clear();
        for (int i = 0; i < resistances.Length; i++)
            _residual[i] = equation.Rows.HasRow(i) ? 1 : 0;
        LinearResult solve = linear.Solve(_residual, _resistances, RefiningTolerance, maxIterations);
        double largest = vectors.MaxNorm(_resistances);
        foreach (ref double resistance in resistances)
            resistance = resistance > 0 ? resistance / largest : 1;
        return solve;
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
