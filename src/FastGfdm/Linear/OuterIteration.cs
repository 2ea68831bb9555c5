using FastGfdm.Compute;

namespace FastGfdm.Linear;

/// <summary>When to stop: at an error of <c>Tolerance · max(‖u‖∞, Scale)</c>, or when the iterations are spent.</summary>
internal readonly record struct Goal(double Tolerance, int MaxIterations, double Scale = 0)
{
    public bool EndsAt(double estimate, int iterations) =>
        estimate <= Math.Max(Tolerance, OuterIteration.Rounding) || iterations >= MaxIterations;
}

/// <summary>How corrections become steps.</summary>
internal enum Acceleration
{
    Conjugate,
    Anderson,
    None,
}

/// <summary>
/// The iteration around a preconditioner, which estimates the error in <c>u</c> from the size of the corrections and from how fast they
/// shrink. The residual is updated and not recomputed: where weights are huge, the rounding of <c>u</c> alone would swamp it.
/// </summary>
internal sealed class OuterIteration(ILinearOperator matrix)
{
    /// <summary>The unit roundoff, with room for a few dozen additions. No estimate is smaller.</summary>
    public const double Rounding = 5e-16;

    /// <summary>How far a correction may understate the error, while no rate of convergence is known.</summary>
    private const double Understatement = 10;

    /// <summary>A correction that changes the residual by less than this share of it says nothing about the error.</summary>
    private const double LeastEffect = 0.5;

    private readonly IAccelerator _symmetric = new FlexibleCg(matrix), _general = new Anderson(matrix), _plain = new Richardson(matrix);
    private double[] _residual = [], _correction = [], _effect = [];
    private double _unit;

    public Action<int, double>? OnIteration { get; set; }

    /// <summary>Counts on from run to run.</summary>
    public int Iterations { get; set; }

    /// <summary>The largest residual, and the summed size of the steps, since <see cref="Start"/>.</summary>
    public (double PeakResidual, double Distance) History { get; private set; }

    /// <summary>Two vectors that are free between a run and the next <see cref="Start"/>.</summary>
    public (double[], double[]) Scratch => (_residual, _correction);

    /// <summary>Computes the residual of <paramref name="u"/>, which is null for zero.</summary>
    public void Start(double[] rhs, double[]? u)
    {
        Buffers.Reserve(ref _residual, matrix.Vectors.Length);
        Buffers.Reserve(ref _correction, matrix.Vectors.Length);
        if (u is not null)
            matrix.Multiply(u, _correction);
        matrix.Vectors.Combine(_residual, (1, rhs), u is null ? (0, rhs) : (-1, _correction));
        (_unit, History) = (1, default);
    }

    /// <summary>Improves <paramref name="u"/>, and returns the estimate of its relative error.</summary>
    public double Run(IPreconditioner preconditioner, Acceleration acceleration, StoppingRule rule, Goal goal, double[] u)
    {
        if (!Normalize())
            return Rounding;
        IAccelerator accelerator = acceleration switch
        {
            Acceleration.Conjugate => _symmetric,
            Acceleration.Anderson => _general,
            _ => _plain,
        };
        double understatement = Math.Max(Understatement, rule.LeastRemainder);
        var rate = new ConvergenceRate();
        double magnitude = Math.Max(goal.Scale, matrix.MaxNorm(u)), estimate = double.PositiveInfinity;
        do
        {
            int cost = preconditioner.Apply(_residual, _correction, Math.Max(1, goal.MaxIterations - Iterations));
            double size = _unit * matrix.MaxNorm(_correction);
            double least = rule.MayGiveUp && !HasEffect() ? Math.Min(1, estimate) : Rounding;
            if (rate.Steps == 0)
            {
                estimate = Math.Max(least, understatement * size / magnitude);
                if (goal.EndsAt(estimate, Iterations))
                    break;
                accelerator.Restart();
            }
            Iterations += cost;
            if (!double.IsFinite(size))
                break;

            Step step = accelerator.Next(_residual, _correction);
            double reach = Math.Abs(_unit * step.Length) * matrix.MaxNorm(step.Direction);
            if (rate.Steps > 0 && reach > rule.MostGrowth * rate.Last)
                break;
            size = Math.Max(size, Take(step, reach, u));

            // A small step cannot change the norm of u by much, which saves a pass.
            magnitude = size < magnitude / 1000 ? magnitude - size : Math.Max(goal.Scale, matrix.MaxNorm(u));
            NoteResidual();
            rate.Add(size);

            // A conjugate step leaves a residual in which the next correction cannot see that step's own error.
            double early = understatement * (acceleration == Acceleration.Conjugate ? rate.LargerOfLastTwo : size);
            estimate = Math.Max(least, (rate.Steps < rule.StepsToKnowRate ? early : rate.Remainder(rule.LeastRemainder)) / magnitude);
            OnIteration?.Invoke(Iterations, estimate);
        }
        while (!double.IsNaN(estimate) && !goal.EndsAt(estimate, Iterations) && rate.StepsSinceHalved < rule.Patience);
        return double.IsNaN(estimate) ? double.PositiveInfinity : estimate;
    }

    private bool HasEffect()
    {
        matrix.Multiply(_correction, Buffers.Reserve(ref _effect, matrix.Vectors.Length));
        return matrix.MaxNorm(_effect) >= LeastEffect * matrix.MaxNorm(_residual);
    }

    /// <summary>Scales the residual to about 1, so that no dot product overflows or underflows. Returns false if it is zero.</summary>
    private bool Normalize()
    {
        double norm = NoteResidual();
        if (double.IsNormal(norm))
        {
            double unit = Math.ScaleB(1, Math.ILogB(norm));
            matrix.Vectors.Combine(_residual, (1 / unit, _residual));
            _unit *= unit;
        }
        return norm != 0;
    }

    /// <summary>On a matrix that is not symmetric, the residual may grow by many orders before it falls.</summary>
    private double NoteResidual()
    {
        double norm = matrix.MaxNorm(_residual);
        History = History with { PeakResidual = Math.Max(History.PeakResidual, _unit * norm) };
        return norm;
    }

    /// <summary>Returns the step's size, or NaN if it is not finite.</summary>
    private double Take(Step step, double size, double[] u)
    {
        if (!double.IsFinite(size))
            return double.NaN;
        matrix.Vectors.Combine(u, (1, u), (_unit * step.Length, step.Direction));
        matrix.Vectors.Combine(_residual, (1, _residual), (-step.Length, step.Image));
        History = History with { Distance = History.Distance + size };
        return size;
    }
}
