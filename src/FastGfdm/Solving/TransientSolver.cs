using System.Diagnostics;
using FastGfdm.Clouds;
using FastGfdm.Drivers;
using FastGfdm.Drivers.Stepping;
using FastGfdm.Linear;
using FastGfdm.Results.Estimating;

namespace FastGfdm;

/// <summary>
/// Solves <c>∂H(u)/∂t − ∇·(η∇u) + c u = f</c> step by step, where <c>H</c> holds the capacity and the latent heat. Every row is
/// conservative. Inputs may change between steps, and the last call can be undone. Spans are in the host's order of points. After any
/// exception the solver is at the end of its last whole step. It is not safe for two threads at once.
/// </summary>
public sealed partial class TransientSolver : IDisposable
{
    /// <summary>A step that would end within this share of its size from a stop ends on it.</summary>
    private const double GridSlack = 1e-6;

    private readonly DiffusionSolver _solver;
    private readonly DiffusionProblem _problem;
    private readonly TimeOptions _time;
    private readonly double[] _stops;
    private readonly Matter _matter;
    private readonly Schedule _schedule;
    private readonly StageSolver _stages;
    private readonly Sdirk _method;
    private readonly TimeDriver _driver;
    private readonly Snapshot _before = new();
    private Course? _courseBefore;
    private Pending? _pending = new();
    private bool _isAssembled, _isScheduled;
    private StageTimes _times;

    /// <summary>
    /// Prepares a run from the problem's <see cref="DiffusionProblem.Initial"/> state. The work starts with the first step.
    /// </summary>
    /// <param name="problem">The first coefficients and boundary conditions.</param>
    /// <param name="cloud">The first points.</param>
    /// <param name="time">The end, the report times and the steps.</param>
    /// <param name="options">The linear solver. The scheme must be the default or <see cref="Scheme.Voronoi"/>.</param>
    public TransientSolver(DiffusionProblem problem, PointCloud cloud, TimeOptions? time = null, SolverOptions? options = null)
        : this(problem, cloud, time, options, new Partition())
    {
    }

    internal TransientSolver(DiffusionProblem problem, PointCloud cloud, TimeOptions? time, SolverOptions? options, Partition partition)
    {
        _time = (time ?? new TimeOptions()).Validated();
        _solver = new DiffusionSolver(problem, cloud, options, partition, isTransient: true);
        (_problem, _stops) = (problem, _time.Stops);
        _matter = new Matter(_solver.States);
        _schedule = new Schedule(cloud.Domain?.Bounds ?? cloud.Bounds, value => -partition.Max(-value));
        _stages = _solver.CreateStageSolver();
        _method = new Sdirk(_solver.States, _stages, _schedule, _solver.Vectors);
        _driver = new TimeDriver(_solver.States, _method, _stages, _schedule, _solver.Vectors)
        {
            Accuracy = _time.Accuracy,
            Tolerance = _solver.Options.Tolerance,
            Remedy = _solver.Remedy,
        };
        _driver.Course = new Course { Time = _time.Start, AdaptsUntil = _time.Start };
    }

    /// <summary>The present points.</summary>
    public PointCloud Cloud => _solver.Cloud;

    /// <summary>The time that the run has reached.</summary>
    public double Time => _driver.Course.Time;

    /// <summary>The steps so far.</summary>
    public int Steps => _driver.Course.Steps;

    /// <summary>Whether the run has reached <see cref="TimeOptions.End"/>.</summary>
    public bool HasEnded => Time >= _time.End;

    /// <summary>Whether the run stands at a report time or at its end.</summary>
    public bool IsAtReport => Array.BinarySearch(_stops, Time) >= 0;

    /// <summary>What sources, flows, reaction and storage have left over since the start, relative to the largest of them.</summary>
    public double Imbalance => _driver.Course.Energy.Imbalance;

    internal int Setups => _solver.Setups;

    /// <summary>Takes one step of the solver's own choice. It ends at the next report time at the latest.</summary>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InvalidInputException">An input is refused; the message says where and when.</exception>
    /// <exception cref="NotConvergedException">Not even a short step converges.</exception>
    /// <exception cref="InvalidOperationException">The run has ended, or has neither an end nor a fixed step.</exception>
    public void Advance(CancellationToken cancellation = default)
    {
        if (HasEnded || (_time.Step is null && double.IsInfinity(NextStop())))
            throw new InvalidOperationException(HasEnded ? "The run has ended." : "Give the run an end or a step, or call AdvanceTo.");
        Begin(cancellation);
        StepTowards(double.PositiveInfinity);
    }

    /// <summary>Takes steps of the solver's own choice until a time.</summary>
    /// <param name="time">Where to stop. It may lie beyond the end.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InvalidInputException">An input is refused; the message says where and when.</exception>
    /// <exception cref="NotConvergedException">Not even a short step converges.</exception>
    public void AdvanceTo(double time, CancellationToken cancellation = default)
    {
        if (!(time >= Time && double.IsFinite(time)))
            throw InvalidInputException.Because($"the run is at t = {Time}, so it cannot advance to {time}");
        Begin(cancellation);
        while (Time < time)
            StepTowards(time);
    }

    /// <summary>
    /// Takes a step of a given size. It is divided only at a switch or a pulse of a law, or if its iteration fails. On a linear problem
    /// it allocates nothing.
    /// </summary>
    /// <param name="size">The time to advance by.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InvalidInputException">An input is refused; the message says where and when.</exception>
    /// <exception cref="NotConvergedException">Not even a short step converges.</exception>
    public void Step(double size, CancellationToken cancellation = default)
    {
        double target = Time + size;
        if (!(target > Time && double.IsFinite(target)))
            throw InvalidInputException.Because($"the step at t = {Time} is {size}; it must be positive and finite, and change the time");
        Begin(cancellation);
        while (Time < target)
            Take(target, isFixed: true);
    }

    /// <summary>Goes back to before the last call that advanced the run. Inputs that were set since then stay as they are.</summary>
    /// <exception cref="InvalidOperationException">
    /// There is no such call, it is undone already, or the state was replaced since.
    /// </exception>
    public void Undo()
    {
        _driver.Course = _courseBefore ?? throw new InvalidOperationException("There is no step to undo.");
        _before.Restore(_matter.U, _solver.States.Latent, _solver.Vectors.Length);
        _driver.Forget();
        (_courseBefore, _isAssembled) = (null, false);
    }

    /// <summary>Runs to the end, and gives the result at each report time as it is reached.</summary>
    /// <param name="cancellation">Stops the work.</param>
    public IEnumerable<Solution> Run(CancellationToken cancellation = default)
    {
        if (double.IsInfinity(_time.End))
            throw new InvalidOperationException("Give the run an end, or call AdvanceTo.");
        return _stops.Where(stop => stop > Time || (stop == Time && Steps == 0)).Select(stop =>
        {
            AdvanceTo(stop, cancellation);
            return GetSolution(cancellation);
        });
    }

    /// <summary>A copy of the present state, with its flows, that later steps leave alone.</summary>
    /// <param name="cancellation">Stops the work.</param>
    public Solution GetSolution(CancellationToken cancellation = default) => Measure(cancellation).Solution;

    /// <summary>
    /// Like <see cref="GetSolution"/>, and fills <see cref="Solution.Error"/> with the errors of the cloud and of the steps together.
    /// At the start there is none to estimate.
    /// </summary>
    /// <param name="probes">The positions at which the error of <c>u</c> is wanted.</param>
    /// <param name="cancellation">Stops the work.</param>
    public Solution GetSolutionWithError(IReadOnlyList<Point>? probes = null, CancellationToken cancellation = default) =>
        Estimate(probes ?? [], _driver.Course.Error, cancellation);

    /// <summary>Copies the present <c>u</c>, which is far cheaper than <see cref="GetSolution"/>.</summary>
    /// <param name="u">Gets one value for each point.</param>
    public void GetU(Span<double> u)
    {
        PointCloud.RequireLength("u", u.Length, Cloud.Count);
        Prepare(default);
        if (Cloud.IsCut)
            Assemble(default);
        _solver.WriteInHostOrder(_matter.U.High, u);
    }

    /// <summary>The sensible and latent heat of all points. For a constant capacity it is zero in a solid at <c>u = 0</c>.</summary>
    public double Energy()
    {
        Prepare(default);
        return _matter.Total(_matter.Energy);
    }

    /// <summary>Frees what a native back end holds.</summary>
    public void Dispose() => _solver.Dispose();

    internal Solution Estimate(IReadOnlyList<Point> probes, double timeError, CancellationToken cancellation)
    {
        _solver.CheckProbes(probes);
        (Solution solution, Outcome? outcome) = Measure(cancellation);
        if (Steps == 0)
            return solution;
        double span = _solver.States.Terms.Storage!.Span;
        try
        {
            _solver.Hold(_matter.U, u => _method.Stretch(u, Time - _time.Start));
            _solver.SetUpOwnMatrix();
            return _solver.Estimate(solution, _matter.U, outcome!, probes, timeError);
        }
        finally
        {
            _isAssembled = false;
            _solver.Hold(_matter.U, u => _method.Stretch(u, span));
            _isAssembled = true;
        }
    }

    private (Solution Solution, Outcome? Outcome) Measure(CancellationToken cancellation)
    {
        Assemble(cancellation);
        var instant = new Instant(Time, Steps, Imbalance, null, 0);
        if (_solver.States.Latent is { } latent)
            instant = instant with { Liquid = _matter.InHostOrder(i => latent.Liquid[i]), Melted = _matter.Total(_matter.Melted) };
        LinearResult result = _stages.Result with { Converged = true, Iterations = (int)Math.Min(int.MaxValue, _stages.Iterations) };
        return _solver.Measure(_matter.U, result, _times, instant);
    }

    private double NextStop() =>
        LookupTable.CountUpTo(_stops, Time) is int next && next < _stops.Length ? _stops[next] : double.PositiveInfinity;

    private void Begin(CancellationToken cancellation)
    {
        Prepare(cancellation);
        _before.Take(_matter.U, _solver.States.Latent, _solver.Vectors.Length);
        _courseBefore = _driver.Course;
    }

    /// <summary>Fixed steps lie on one grid from the start, whatever lands between them.</summary>
    private void StepTowards(double time)
    {
        double target = Math.Min(time, NextStop());
        if (_time.Step is double step)
        {
            double next = _time.Start + step * (Math.Floor((Time - _time.Start) / step + GridSlack) + 1);
            if (!(next > Time))
                throw InvalidInputException.Because($"the time step {step} is lost in the rounding of t = {Time}; make it longer");
            target = next < target - GridSlack * step ? next : target;
        }
        Take(target, isFixed: _time.Step is not null);
    }

    private void Take(double target, bool isFixed)
    {
        long start = Stopwatch.GetTimestamp();
        _isAssembled = false;
        _driver.Step(_matter.U, target, isFixed);
        _isAssembled = true;
        _times = _times with { Solve = _times.Solve + Stopwatch.GetElapsedTime(start) };
        _solver.States.RefuseNegativeKelvin();
        _solver.Options.Progress?.Report(new SolveProgress(SolveStage.Solve, Steps, _stages.Result.ErrorEstimate) { Time = Time });
    }

    private void Assemble(CancellationToken cancellation)
    {
        Prepare(cancellation);
        if (!_isAssembled)
            _solver.Hold(_matter.U, state => _driver.Hold(state));
        _isAssembled = true;
    }

    /// <summary>Loads new points and sets a new state. It counts as done only once it has run to its end.</summary>
    private void Prepare(CancellationToken cancellation)
    {
        StageTimes loading = _solver.LoadPoints(cancellation);
        _times = _times with { Cloud = _times.Cloud + loading.Cloud, Neighbours = _times.Neighbours + loading.Neighbours };
        if (_pending is { } pending)
        {
            long start = Stopwatch.GetTimestamp();
            _solver.States.Moment.Time = Time;
            _matter.Load();
            _matter.Set(pending.U ?? InitialValues(), pending.Liquid ?? InitialLiquid());
            if (pending is { Masses: { } masses, Energies: { } energies })
                _matter.Carry(masses, energies);
            else if (pending.Masses is not null)
                _matter.Weigh(pending.Masses);
            _driver.Disturb();
            (_pending, _courseBefore, _isAssembled) = (null, null, false);
            _times = _times with { Assembly = _times.Assembly + Stopwatch.GetElapsedTime(start) };
        }
        if (!_isScheduled)
        {
            _schedule.Clear();
            foreach (Field? field in _solver.Fields())
                _schedule.Add(field);
            _isScheduled = true;
        }
    }

    private double[] InitialValues() =>
        _solver.AtPoints(_problem.Initial ?? DiffusionProblem.Zero, "initial value", Time, double.IsFinite, "finite");

    private double[] InitialLiquid() => _problem.InitialLiquid is { } liquid && _solver.States.Latent is not null
        ? _solver.AtPoints(liquid, "initial liquid share", Time, share => share is >= 0 and <= 1, "from 0 to 1")
        : [];

    /// <summary>
    /// The state to set once the points are loaded, in the host's order. What is null comes from the problem or the cells.
    /// </summary>
    private sealed record Pending(double[]? U = null, double[]? Liquid = null, double[]? Masses = null, double[]? Energies = null);
}

/// <summary>What a result of a run has beyond a steady one.</summary>
internal sealed record Instant(double Time, int Steps, double Imbalance, double[]? Liquid, double Melted);
