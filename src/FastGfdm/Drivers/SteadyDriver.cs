using FastGfdm.Compute;
using FastGfdm.Linear;
using FastGfdm.Schemes;
using FastGfdm.Terms;

namespace FastGfdm.Drivers;

/// <summary>Finds the <c>u</c> at which an assembled equation's residual vanishes. Every method is collective.</summary>
internal sealed class SteadyDriver
{
    /// <summary>Rounding may take half of the ten tolerances that a converged solve promises.</summary>
    private const double RoundingAllowance = 5;

    /// <summary>Where <c>u</c> varies by less than this share of its size, the tolerance is taken relative to the variation.</summary>
    private const double SmallVariation = 1e-3;

    private const string UnanchoredAdvice = "a body that nothing anchors does not balance; fix u somewhere on it";

    private readonly DiscreteEquation _equation;
    private readonly ILinearSolver _linear;
    private readonly GlobalVectors _vectors;
    private readonly DefectCorrection _correction;
    private readonly ErrorRule _errorRule;
    private double[] _low = [];
    private int? _setupVersion;

    public SteadyDriver(DiscreteEquation equation, ILinearSolver linear, GlobalVectors vectors)
    {
        _equation = equation;
        _linear = linear;
        _vectors = vectors;
        _correction = new DefectCorrection(equation, linear, vectors);
        _errorRule = new ErrorRule(vectors);
    }

    /// <summary>Hears the iterations so far and the error estimate.</summary>
    public Action<int, double>? OnIteration { get; init; }

    public bool NeedsSetup => _setupVersion != _equation.MatrixVersion;

    /// <summary>Prepares the linear solver for the present matrix.</summary>
    public void Setup()
    {
        _linear.Setup(_equation.Matrix);
        _setupVersion = _equation.MatrixVersion;
    }

    /// <summary>Call it when another has set the linear solver up.</summary>
    public void ForgetSetup() => _setupVersion = null;

    /// <summary>Turns the guess in <paramref name="u"/> into the solution. Once warm, it allocates nothing.</summary>
    public LinearResult Solve(double[] u, double tolerance, int maxIterations)
    {
        Constraints constraints = _equation.Constraints;
        constraints.ToUnknowns(u);
        double scale = constraints.DirichletScale();
        LinearResult result;
        if (_equation.HasDeferredPart)
        {
            result = SolveWithDeferredPart(u, tolerance, maxIterations, scale);
            return WithVariation(WithRoundingFloor(result, u, tolerance, scale), u, tolerance, maxIterations);
        }

        _linear.OnIteration = OnIteration;
        result = _linear.Solve(_equation.RightHandSide, u, tolerance, maxIterations, scale);
        result = WithRoundingFloor(result, u, tolerance, scale);
        constraints.FromUnknowns(u);
        return WithVariation(result, u, tolerance, maxIterations);
    }

    /// <summary>Carries a solution past the digits of a double, until a rule is met. False if it is not.</summary>
    public bool Refine(in State u, IStoppingRule rule) => _correction.Run(u, rule).Converged;

    private LinearResult SolveWithDeferredPart(double[] u, double tolerance, int maxIterations, double scale)
    {
        // The implicit parts alone give a start, but they would spoil a guess that already holds the deferred ones.
        LinearResult start = default;
        _linear.OnIteration = null;
        if (_vectors.MaxNorm(u) == 0)
            start = _linear.Solve(_equation.RightHandSide, u, DefectCorrection.DeferredTolerance, maxIterations, scale);
        _equation.Constraints.FromUnknowns(u);

        Buffers.Reserve(ref _low, _vectors.Length).AsSpan().Clear();
        var state = new State(u, _low);
        _errorRule.Start(tolerance, maxIterations, start.Iterations, OnIteration);
        LinearResult result = _correction.Run(state, _errorRule);
        result = result with
        {
            Iterations = start.Iterations + result.Iterations,
            FinishingIterations = start.FinishingIterations + result.FinishingIterations,
            ErrorEstimate = _errorRule.Estimate,
            Advice = result.Converged ? null : result.Advice ?? start.Advice,
        };
        if (!_equation.Constraints.Floating.Any)
            return result;

        // The steps have moved the floating bodies' means. To shift them back must leave the equation solved.
        _equation.Constraints.FromUnknowns(u);
        double left = result.Converged ? _correction.NextCorrection(state, maxIterations) : 0;
        double size = _vectors.MaxNorm(u);
        return left > RoundingAllowance * tolerance * size
            ? result with { Converged = false, ErrorEstimate = left / size, Advice = UnanchoredAdvice }
            : result;
    }

    /// <summary>A small variation on a high level, such as a pressure's, would drown in an error that is relative to that level.</summary>
    private LinearResult WithVariation(LinearResult result, double[] u, double tolerance, int maxIterations)
    {
        if (!result.Converged)
            return result;
        double variation = _vectors.Spread(u) / _vectors.MaxNorm(u);
        if (!(variation < SmallVariation))
            return result;

        Buffers.Reserve(ref _low, _vectors.Length).AsSpan().Clear();
        _errorRule.Start(Math.Max(tolerance * variation, OuterIteration.Rounding), maxIterations, result.Iterations, onStep: null);
        LinearResult added = _correction.Run(new State(u, _low), _errorRule);
        _equation.Constraints.FromUnknowns(u);
        return result with
        {
            Iterations = result.Iterations + added.Iterations,
            ErrorEstimate = added.Converged ? Math.Max(_errorRule.Estimate, OuterIteration.Rounding) : result.ErrorEstimate,
        };
    }

    /// <summary>Where sources cancel, their rounding moves <c>u</c> in a way that no iteration shows.</summary>
    private LinearResult WithRoundingFloor(LinearResult result, double[] u, double tolerance, double scale)
    {
        if (!result.Converged || result.Iterations == 0)
            return result;
        double floor = _linear.CancellationError(_equation.RightHandSide, u, scale);
        return floor > RoundingAllowance * tolerance ? result.LostToCancellation(floor) : result;
    }
}
