using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Linear;
using FastGfdm.Schemes;
using FastGfdm.Terms;

namespace FastGfdm.Drivers.Nonlinear;

/// <summary>When a nonlinear solve is done.</summary>
/// <param name="Tolerance">For the error of <c>u</c>, relative to the largest <c>|u − Origin|</c> or to <paramref name="Scale"/>.</param>
/// <param name="MostSteps">Of Newton's method. A step that changes a phase counts for less.</param>
/// <param name="MaxIterations">For each linear solve.</param>
/// <param name="Origin">Null for zero.</param>
/// <param name="Scale">The least size against which the error is measured.</param>
internal readonly record struct NewtonGoal(double Tolerance, int MostSteps, int MaxIterations, double[]? Origin = null, double Scale = 0)
{
    /// <summary>Whether to leave out the deferred terms.</summary>
    public bool IsRough { get; init; }
}

/// <summary>
/// Newton's method with damping. Once the matrix has stopped changing, Anderson acceleration makes up for what that leaves out: the
/// deferred terms, interfaces between laws, and a source that rises with <c>u</c>. Collective.
/// </summary>
internal sealed class NewtonDriver
{
    public const string RunawayAdvice =
        "no steady state was found: the source rises with u faster than conduction takes it away, as in thermal runaway; "
        + "lower it, cool the body more, or solve in time";

    private const string UnsettledAdvice = "the nonlinear iteration does not settle, so there may be no steady state; give a first guess "
        + "nearer to the solution, smooth the laws, or solve in time";

    /// <summary>Tighter linear solves save few steps of Newton's method.</summary>
    private const double InnerTolerance = 1e-3;

    /// <summary>While phases change, a step is good for the next cell only.</summary>
    private const double FrontTolerance = 3e-2;

    /// <summary>After a step of more than this share of the spread of <c>u</c>, earlier steps say nothing of the laws.</summary>
    private const double LargeShare = 0.05;

    /// <summary>A deferred term may diverge without acceleration, so its memory lasts at least so many steps.</summary>
    private const int ShortMemory = 4;

    /// <summary>An error of this share of <c>|u|</c> is the rounding of the laws.</summary>
    private const double Rounding = 1e-13;

    /// <summary>A step to where a law is out of range is halved so often.</summary>
    private const int MostRetreats = 30;

    /// <summary>After so many steps that each had to retreat, the solution itself lies where the law is out of range.</summary>
    private const int MostBlockedSteps = 8;

    /// <summary>A front crosses about one cell in a step, so that many of them count for one.</summary>
    private const int PhaseStepsForOne = 4;

    private readonly StateEquation _state;
    private readonly KeptSetup _linear;
    private readonly GlobalVectors _vectors;
    private readonly NewtonStep _stepper;
    private readonly AndersonMixing _mixing;
    private readonly StabilityCheck _stability;
    private readonly Snapshot _before = new();
    private double[] _residual = [], _step = [], _lastStep = [];
    private bool _overflowed;

    public NewtonDriver(StateEquation state, KeptSetup linear, GlobalVectors vectors)
    {
        (_state, _linear, _vectors) = (state, linear, vectors);
        Jacobian = new Jacobian(state);
        _stepper = new NewtonStep(state, Jacobian);
        _mixing = new AndersonMixing(vectors);
        _stability = new StabilityCheck(state, Jacobian, linear, vectors);
    }

    public Jacobian Jacobian { get; }

    /// <summary>Hears the linear iterations so far and the error estimate.</summary>
    public Action<int, double>? OnIteration { get; init; }

    /// <summary>The steps of the last solve.</summary>
    public int Steps { get; private set; }

    /// <summary>Whether the last solve failed because a law is out of range where <c>u</c> is heading.</summary>
    public bool WasBlocked { get; private set; }

    /// <summary>That law's fault, in the process that has it.</summary>
    public InvalidInputException? Fault { get; private set; }

    /// <inheritdoc cref="StabilityCheck.FindGain"/>
    public double Gain { get; private set; }

    private Partition All => _state.Cells.Partition;

    /// <summary>Improves a state whose Dirichlet points are set. If it converges, the equation is left assembled for the result.</summary>
    public LinearResult Solve(in State u, in NewtonGoal goal)
    {
        (Steps, WasBlocked, Fault) = (0, false, null);
        if (!_state.TryAssemble(u))
            return Blocked(default);
        if (_state.Equation.Constraints.Floating.Any)
            return Floating();
        Jacobian.Build();
        _linear.Renew(Jacobian.Matrix);
        Buffers.Reserve(ref _lastStep, _vectors.Length).AsSpan().Clear();
        _mixing.Start();

        LinearResult result = Iterate(u, goal);
        Gain = result.Converged ? _stability.FindGain(goal.MaxIterations) : 0;
        return Gain < 1 ? result : Failed(result, RunawayAdvice);
    }

    private static LinearResult Failed(LinearResult total, string advice) =>
        total with { Converged = false, Failure = LinearFailure.Stalled, Advice = advice };

    private LinearResult Iterate(in State u, in NewtonGoal goal)
    {
        var total = new LinearResult(false, 0, double.PositiveInfinity);
        bool isDeferred = _state.Equation.HasDeferredPart && !goal.IsRough, phaseChanged = false, ranAway = false;
        double lastSize = double.PositiveInfinity, damping = 1, effort = 0;
        int remembered = 0, timesMet = 0, blockedSteps = 0;
        while (effort < goal.MostSteps)
        {
            Steps++;
            LinearResult solve = SolveForStep(u, phaseChanged ? FrontTolerance : InnerTolerance, goal);
            total = total with { Iterations = total.Iterations + solve.Iterations };
            (double least, double greatest) = _vectors.Range(u.High);
            double size = _vectors.MaxNorm(_step), magnitude = Math.Max(-least, greatest), spread = greatest - least;
            if (!double.IsFinite(size) || !solve.Converged)
                return ranAway ? Failed(total, RunawayAdvice) : total with { Failure = solve.Failure, Advice = solve.Advice };

            // A step that undoes the last one without getting shorter is half of a cycle.
            double ratio = size / lastSize;
            bool swings = remembered <= 1 && ratio > 0.7 && Turns(size, lastSize);
            damping = swings ? Math.Max(damping / 2, 1.0 / 64) : Math.Min(1, 1.5 * damping);
            _vectors.Combine(_lastStep, (1, _step));
            _mixing.Accelerate(_step);
            remembered++;
            double taken = _vectors.MaxNorm(_step);
            _stepper.Weigh(_step, back: true);

            double share = remembered == 1 ? damping : 1;
            if (_state.HasNonlinearForcing)
                share = Math.Min(share, Math.Max(1, 2 * magnitude) / taken);
            double wanted = share;
            if (!TryTake(u, ref share, (least, greatest), out phaseChanged))
                return Blocked(total);
            blockedSteps = share < wanted ? blockedSteps + 1 : 0;
            if (blockedSteps == MostBlockedSteps)
                return Blocked(total);
            if (_state.Equation.Constraints.Floating.Any)
                return Floating();

            bool isFast = !isDeferred && ratio is > 0 and < 0.1 && share == 1;
            double error = isFast ? 2 * Math.Max(ratio, InnerTolerance) * size : Math.Max(taken, _mixing.Amplification * size);
            double allowed = Math.Max(goal.Tolerance * Math.Max(goal.Scale, Extent(u, goal.Origin)), Rounding * magnitude);
            total = total with { ErrorEstimate = error == 0 ? 0 : goal.Tolerance * error / allowed };
            OnIteration?.Invoke(total.Iterations, total.ErrorEstimate);
            timesMet = (phaseChanged ? size : error) <= allowed ? timesMet + 1 : 0;
            if (timesMet == (isDeferred || _state.Terms.Slope.IsActive ? 2 : 1))
                return total with { Converged = true, ErrorEstimate = Math.Min(total.ErrorEstimate, goal.Tolerance) };

            bool isLarge = share * taken > LargeShare * spread && remembered >= (isDeferred ? ShortMemory : 1);
            if (Relinearize(isLarge) || (phaseChanged && !isDeferred) || share < 1)
            {
                _mixing.Start();
                remembered = 0;
            }
            ranAway = _stability.HasFeedback();
            lastSize = size;
            effort += phaseChanged ? 1.0 / PhaseStepsForOne : 1;
        }
        return Failed(total, ranAway ? RunawayAdvice : UnsettledAdvice);
    }

    /// <summary>Leaves the correction in the units of <c>u</c>.</summary>
    private LinearResult SolveForStep(in State u, double tolerance, in NewtonGoal goal)
    {
        _state.Equation.Residual(u, Buffers.Reserve(ref _residual, _vectors.Length), implicitOnly: goal.IsRough);
        Buffers.Reserve(ref _step, _vectors.Length);
        if (!double.IsFinite(_vectors.MaxNorm(_residual)))
            return new LinearResult(false, 0, double.PositiveInfinity) { Failure = LinearFailure.Stalled, Advice = UnsettledAdvice };
        LinearResult solve = _linear.Solve(_residual, _step, tolerance, goal.MaxIterations);
        _stepper.BalanceMeltingRows(_residual, _step);
        _stepper.Weigh(_step, back: false);
        return solve;
    }

    private bool Turns(double size, double lastSize)
    {
        double overlap = 0;
        _vectors.Dots(new Span<double>(ref overlap), (_step, _lastStep));
        return size > 0 && lastSize > 0 && overlap < -0.5 * _vectors.Norm(_step) * _vectors.Norm(_lastStep);
    }

    /// <summary>Takes a share of the step, or less if a law is out of range there, and assembles. False if no share will do.</summary>
    private bool TryTake(in State u, ref double share, (double, double) range, out bool phaseChanged)
    {
        _before.Take(u, _state.Latent, _vectors.Length);
        for (int retreat = 0; ; retreat++)
        {
            phaseChanged = _stepper.Take(u, _step, share, range);
            if (_state.TryAssemble(u))
                return true;
            NoteFault();
            _before.Restore(u, _state.Latent, _vectors.Length);
            if (retreat == MostRetreats || !_state.TryAssemble(u))
                return false;
            share /= 2;
        }
    }

    /// <summary>Returns whether the matrix is new.</summary>
    private bool Relinearize(bool wholly)
    {
        if (wholly)
            Jacobian.Build();
        else if (!Jacobian.Follow())
            return false;
        _linear.Renew(Jacobian.Matrix);
        return true;
    }

    private double Extent(in State u, double[]? origin)
    {
        if (origin is null)
            return _vectors.MaxNorm(u.High);
        _vectors.Combine(_residual, (1, u.High), (-1, origin));
        return _vectors.MaxNorm(_residual);
    }

    private void NoteFault() => (Fault, _overflowed) = (_state.Moment.Fault, _state.Moment is { Fault: not null, FaultIsOverflow: true });

    private LinearResult Blocked(LinearResult total)
    {
        if (Steps == 0)
            NoteFault();
        WasBlocked = Steps == 0 || !All.Any(_overflowed);
        return Failed(total with { ErrorEstimate = double.PositiveInfinity }, RunawayAdvice);
    }

    /// <summary>The level of such a body would change its laws, so no mean can be chosen for it.</summary>
    private LinearResult Floating() => _state.Terms.Slope.IsActive
        ? Failed(new LinearResult(false, 0, double.PositiveInfinity), RunawayAdvice)
        : throw new InvalidInputException(
            "a body has no Dirichlet, Robin, radiation or reaction term to set the level of u, on which its laws depend; fix u somewhere");
}
