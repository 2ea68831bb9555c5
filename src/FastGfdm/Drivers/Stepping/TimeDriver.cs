using FastGfdm.Linear;
using FastGfdm.Results;
using FastGfdm.Schemes;
using FastGfdm.Terms;
using static System.FormattableString;

namespace FastGfdm.Drivers.Stepping;

/// <summary>All that the choice of steps remembers. To restore it and the state undoes steps.</summary>
internal record struct Course
{
    public double Time { get; set; }

    public int Steps { get; set; }

    /// <summary>The size that the next adaptive step tries; zero for all the way.</summary>
    public double NextSize { get; set; }

    /// <summary>The largest change that <c>u</c> has shown, in space or in time. Errors are relative to it.</summary>
    public double Range { get; set; }

    public double Lowest { get; set; }

    public double Highest { get; set; }

    /// <summary>The steps since the state or the inputs last jumped.</summary>
    public int CalmSteps { get; set; }

    /// <summary>Until this time, steps that should be fixed are adaptive.</summary>
    public double AdaptsUntil { get; set; }

    public EnergyBalance Energy { get; set; }

    /// <summary>The error of <c>u</c> that the last few steps have estimated for themselves.</summary>
    public double Error { get; set; }
}

/// <summary>Chooses the steps: by their error or by a fixed size, landing on switches and never passing a pulse. Collective.</summary>
internal sealed class TimeDriver(StateEquation state, Sdirk method, StageSolver stages, Schedule schedule, GlobalVectors vectors)
{
    /// <summary>The error of a step grows as its square, and the next one aims at this share of what is allowed.</summary>
    private const double Safety = 0.85;

    private const double MostGrowth = 5, MostShrinking = 0.1;

    /// <summary>A step that may grow by less keeps its size, and with it the matrix.</summary>
    private const double LeastGrowth = 1.2;

    /// <summary>A step that does not converge is tried again at this share of its size.</summary>
    private const double Retreat = 0.3;

    /// <summary>A stage that fails so often at ever shorter steps has no solution.</summary>
    private const int MostFailures = 25;

    /// <summary>Of the time: a shorter step would be lost in its rounding.</summary>
    private const double ShortestShare = 1e-11;

    /// <summary>So many of the shortest steps in a row mean that <c>u</c> leaves every bound.</summary>
    private const int MostShortestSteps = 50;

    /// <summary>
    /// While <c>u</c> grows from a uniform state, its range says nothing of what is small. A step that was too long shows what is to come,
    /// and this share of that stands in.
    /// </summary>
    private const double PreviewShare = 0.05;

    /// <summary>The error of a stage is measured against at least this share of the range.</summary>
    private const double SmallChangeShare = 1e-3;

    /// <summary>The stiff parts of a jump have died away after so many steps.</summary>
    private const int SuddenSteps = 3;

    /// <summary>A difference of less than this share of <c>|u|</c> may be rounding.</summary>
    private const double Rounding = 1e-12;

    /// <summary>The error of a step still counts by this share after the next, which may have been short or lucky.</summary>
    private const double Fading = 0.7;

    private Course _course;
    private int _shortestSteps;
    private double _lastSize = 1, _error;

    public ref Course Course => ref _course;

    public required double Accuracy { get; init; }

    public required double Tolerance { get; init; }

    /// <summary>Says why a linear solve has failed.</summary>
    public required Func<LinearResult, string> Remedy { get; init; }

    /// <summary>Call it when the state, the points or the inputs have jumped.</summary>
    public void Disturb()
    {
        _course.CalmSteps = 0;
        method.Forget();
    }

    /// <summary>Call it when steps were undone.</summary>
    public void Forget() => method.Forget();

    /// <summary>Assembles the equation for the state as it is.</summary>
    public void Hold(in State u) => method.Hold(u, _course.Time, _lastSize);

    /// <summary>
    /// Takes one step towards a time. A fixed one goes all the way unless it meets a switch or a pulse, or its iteration fails. After an
    /// exception the state is as it was.
    /// </summary>
    public void Step(in State u, double target, bool isFixed)
    {
        Observe(u);
        double from = _course.Time, size = Math.Min(target - from, isFixed && _course.AdaptsUntil <= from ? double.MaxValue : Wanted());
        double limit = schedule.FirstSwitch(from, Math.Min(target, from + 2 * size));
        if (isFixed && _course.AdaptsUntil <= from && (schedule.FirstPulse(from, limit) < limit || !schedule.IsResolved(from, limit)))
            _course.AdaptsUntil = limit;

        bool adapts = !isFixed || _course.AdaptsUntil > from;
        size = adapts ? Math.Min(size, Wanted()) : size;
        if (adapts && (_course.NextSize == 0 || _course.CalmSteps == 0))
            size = ResolvedSize(from, Math.Min(size, limit - from));
        for (int failures = 0; ;)
        {
            double to = End(from, size, limit), shortest = ShortestShare * Math.Abs(from);
            bool isShortest = to - from <= 2 * shortest;
            double? error = Attempt(u, from, to, adapts);
            if (error <= 1 || (error is not null && isShortest && _shortestSteps < MostShortestSteps))
            {
                _shortestSteps = error <= 1 ? 0 : _shortestSteps + 1;
                Accept(u, to, adapts ? Math.Max(NextSize(to - from, size, error.Value), shortest) : 0);
                return;
            }

            if (error is not null)
                Preview(u, from, to);
            method.Reject(u);
            if (isShortest || (error is null && (++failures == MostFailures || !state.IsNonlinear)))
                GiveUp(error is not null);
            size =
                Math.Max(shortest, (to - from) * (error is double excess ? Math.Max(MostShrinking, Safety / Math.Sqrt(excess)) : Retreat));
        }
    }

    /// <summary>No stage lies at a step's start, so a first step must be short enough to see a law that dies away at once.</summary>
    private double ResolvedSize(double from, double size)
    {
        for (double part = size; part > ShortestShare * Math.Max(size, Math.Abs(from)); part /= 2)
        {
            if (schedule.IsResolved(from, from + part))
                return part;
        }

        // A power of the time looks the same at every scale.
        return size;
    }

    private double Wanted() => _course.NextSize > 0 ? _course.NextSize : double.MaxValue;

    /// <summary>Two equal steps are better than a full one and a sliver.</summary>
    private double End(double from, double size, double limit)
    {
        double left = limit - from;
        double to = left <= size * (1 + 1e-9) ? limit : left < 1.5 * size ? from + left / 2 : from + size;
        return schedule.FirstPulse(from, to);
    }

    /// <summary>The step's error over what is allowed; null if a stage did not converge.</summary>
    private double? Attempt(in State u, double from, double to, bool adapts)
    {
        double size = to - from;
        _lastSize = Math.Abs(size - _lastSize) <= Math.Min(Schedule.Margin * Math.Abs(to), 1e-9 * size) ? _lastSize : size;
        double magnitude = Math.Max(Math.Abs(_course.Lowest), Math.Abs(_course.Highest));
        double range = Math.Max(_course.Range, state.Latent is { } latent ? SmallChangeShare * LargestLeap(latent) : 0);
        var scales = new StepScales(
            SmallChangeShare * range,
            Noise: Math.Max(10 * Tolerance * range, Rounding * magnitude),
            NegligibleEnergy: Tolerance * _course.Energy.Gross / (10 + _course.Steps),
            IsSudden: _course.CalmSteps < SuddenSteps);
        try
        {
            if (!method.Attempt(u, from, to, _lastSize, scales))
                return null;
            (double low, double high) = vectors.Range(u.High);
            range = Math.Max(range, Math.Max(high, _course.Highest) - Math.Min(low, _course.Lowest));
            double allowed = Math.Max(Accuracy * range, scales.Noise), error = _error = method.Error(0.1 * allowed, range);
            return double.IsNaN(error) ? null : error == 0 || !adapts ? 0 : error / allowed;
        }
        catch
        {
            method.Reject(u);
            throw;
        }
    }

    private double LargestLeap(LatentTerm latent)
    {
        double largest = 0;
        for (int i = 0; i < state.Cells.Cloud.Count; i++)
            largest = Math.Max(largest, latent.Leap(i));
        return state.Cells.Partition.Max(largest);
    }

    /// <summary>A step that was cut short says nothing against the size that was wanted.</summary>
    private double NextSize(double taken, double wanted, double error)
    {
        double growth = Math.Min(MostGrowth, Safety / Math.Sqrt(error));
        if (growth == MostGrowth && _course.NextSize > 0)
            return Math.Max(growth * taken, wanted);
        return growth is >= Safety / 0.95 and < LeastGrowth ? taken : Math.Max(growth, MostShrinking) * taken;
    }

    private void Accept(in State u, double time, double nextSize)
    {
        method.Accept();
        _course.Time = time;
        _course.Steps++;
        _course.CalmSteps++;
        _course.NextSize = nextSize;
        _course.Energy += method.Energy;
        _course.Error = Math.Max(_error, Fading * _course.Error);
        Observe(u);
        if (schedule.HasSwitchAt(time))
            Disturb();
    }

    private void Observe(in State u)
    {
        (double low, double high) = vectors.Range(u.High);
        bool isFirst = _course.Steps == 0;
        _course.Lowest = isFirst ? low : Math.Min(low, _course.Lowest);
        _course.Highest = isFirst ? high : Math.Max(high, _course.Highest);
        _course.Range = Math.Max(_course.Range, _course.Highest - _course.Lowest);
    }

    /// <summary>A step that ends on a pulse takes it to be as long as itself, so only the share that the pulse fills counts.</summary>
    private void Preview(in State u, double from, double to)
    {
        double share = 1;
        while (share > ShortestShare && !schedule.IsResolved(to - share * (to - from), to))
            share /= 2;
        (double low, double high) = vectors.Range(u.High);
        double range = Math.Max(high, _course.Highest) - Math.Min(low, _course.Lowest);
        if (!state.Terms.Slope.IsActive || range < 1 / PreviewShare * Math.Max(1, Math.Abs(_course.Highest)))
            _course.Range = Math.Max(_course.Range, PreviewShare * share * range);
    }

    private void GiveUp(bool convergedLast)
    {
        if (!convergedLast && state.IsNonlinear && stages.Newton.WasBlocked)
            state.ThrowFault(stages.Newton.Fault);
        string cause = !convergedLast && !state.IsNonlinear ? Remedy(stages.Result)
            : state.Terms.Slope.IsActive ? "u seems to grow without bound, as in thermal runaway"
            : "even the shortest step fails; check the laws for poles, or raise solver.tolerance";
        throw new NotConvergedException(
            Invariant($"the run cannot get past t = {_course.Time:G7}, where u has reached {_course.Highest:G4}: {cause}"));
    }
}
