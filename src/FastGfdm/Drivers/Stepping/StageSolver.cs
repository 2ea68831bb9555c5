using System.Numerics.Tensors;
using FastGfdm.Compute;
using FastGfdm.Drivers.Nonlinear;
using FastGfdm.Linear;
using FastGfdm.Results;
using FastGfdm.Schemes;
using FastGfdm.Terms;

namespace FastGfdm.Drivers.Stepping;

/// <summary>
/// Solves one implicit stage for its change of <c>u</c>, to the tolerance of that change, so that errors do not add up over many steps.
/// A linear stage allocates nothing. Collective.
/// </summary>
internal sealed class StageSolver(
    StateEquation state, NewtonDriver newton, KeptSetup linear, EnergyMeter meter, GlobalVectors vectors, double tolerance,
        int maxIterations)
    : IStoppingRule
{
    /// <summary>A stage that needs more is cheaper in two halves.</summary>
    private const int MostNewtonSteps = 30;

    /// <summary>A deferred term takes steps of its own.</summary>
    private const int MostStepsWithDeferredPart = 100;

    /// <summary>Beside a jump of 1e10, an accurate <c>u</c> is not yet an accurate flow. Each further solve gains several digits.</summary>
    private const int MostRefinements = 3;

    private const double RefiningTolerance = 1e-4;

    /// <summary>For the solve that filters the error of a step, of which one digit is enough.</summary>
    private const double FilterTolerance = 0.3;

    /// <summary>A change of less than this share of <c>|u|</c> is rounding.</summary>
    private const double Rounding = 1e-14;

    private readonly DefectCorrection _correction = new(state.Equation, linear.Solver, vectors);
    private double[] _residual = [], _step = [];
    private int _matrixVersion = -1, _weightsVersion = -1;
    private double _allowedError;

    /// <summary>The rates of the last stage that converged.</summary>
    public EnergyBalance Rates { get; private set; }

    /// <summary>The linear iterations of all stages.</summary>
    public long Iterations { get; private set; }

    /// <summary>The last solve of a stage.</summary>
    public LinearResult Result { get; private set; }

    public NewtonDriver Newton => newton;

    double IStoppingRule.NegligibleError => 0;

    /// <summary>Improves a guess whose Dirichlet points are set.</summary>
    /// <param name="u">The guess.</param>
    /// <param name="scale">A change of <c>u</c> that is small enough to count as none when errors are judged.</param>
    /// <param name="negligibleRate">An imbalance of the rates that would not show in that of the whole run.</param>
    public bool Solve(in State u, double scale, double negligibleRate)
    {
        if (!Count(state.IsNonlinear ? SolveNonlinear(u, scale) : SolveLinear(u, scale)))
            return false;
        Rates = meter.Measure(u);
        LinearResult solved = Result;
        for (int round = 0; round < MostRefinements && Rates.Miss > Math.Max(tolerance * Rates.Gross, negligibleRate); round++)
        {
            double miss = Rates.Miss;
            if (!Count(state.IsNonlinear ? SolveNonlinear(u, scale) : Correct(u, RefiningTolerance, scale: 0)) && state.IsNonlinear)
                return false;
            Rates = meter.Measure(u);
            if (Rates.Miss > miss / 2)
                break;
        }
        Result = solved;
        return true;
    }

    /// <summary>Replaces inflows to the rows by the change of <c>u</c> that the last stage would answer them with.</summary>
    public void Respond(double[] inflows, double negligible)
    {
        Buffers.Reserve(ref _step, vectors.Length);
        Iterations += linear.Solve(inflows, _step, FilterTolerance, maxIterations, negligible).Iterations;
        if (state.IsNonlinear)
            TensorPrimitives.Multiply(_step.AsSpan(0, vectors.Length), newton.Jacobian.Scales.AsSpan(0, vectors.Length), inflows);
        else
            vectors.Combine(inflows, (1, _step));
    }

    int IStoppingRule.IterationsAllowed(int spent) => maxIterations - spent;

    bool IStoppingRule.IsMet(in State u, in Correction correction) => correction.Remainder <= _allowedError;

    private bool Count(LinearResult result)
    {
        Iterations += result.Iterations;
        Result = result;
        return result.Converged;
    }

    private LinearResult SolveNonlinear(in State u, double scale)
    {
        _matrixVersion = -1;
        int steps = state.Equation.HasDeferredPart ? MostStepsWithDeferredPart : MostNewtonSteps;
        return newton.Solve(u, new NewtonGoal(tolerance, steps, maxIterations, state.Terms.Storage!.Start, scale));
    }

    private LinearResult SolveLinear(in State u, double scale)
    {
        DiscreteEquation equation = state.Equation;
        state.TryAssemble(u);
        if (_weightsVersion != equation.WeightsVersion && equation.HasDeferredPart)
            linear.Forget();
        if (_matrixVersion != equation.MatrixVersion || !linear.IsReady)
            linear.Renew(equation.Matrix);
        (_matrixVersion, _weightsVersion) = (equation.MatrixVersion, equation.WeightsVersion);

        scale = Math.Max(Math.Max(scale, Change(u)), Rounding / tolerance * vectors.MaxNorm(u.High));
        if (!equation.HasDeferredPart)
            return Correct(u, tolerance, scale);

        LinearResult first = Correct(u, DefectCorrection.DeferredTolerance, scale: 0);
        _allowedError = tolerance * Math.Max(scale, Change(u));
        LinearResult rest = _correction.Run(u, this);
        return rest with { Iterations = first.Iterations + rest.Iterations, ErrorEstimate = rest.Converged ? tolerance : 1 };
    }

    private double Change(in State u)
    {
        vectors.Combine(Buffers.Reserve(ref _step, vectors.Length), (1, u.High), (-1, state.Terms.Storage!.Start));
        return vectors.MaxNorm(_step);
    }

    private LinearResult Correct(in State u, double within, double scale)
    {
        state.Equation.Residual(u, Buffers.Reserve(ref _residual, vectors.Length));
        LinearResult result = linear.Solve(_residual, _step, within, maxIterations, scale);
        if (result.Converged)
            vectors.Add(u, _step);
        return result;
    }
}
