using System.Globalization;
using FastGfdm.Compute;
using FastGfdm.Geometry.Materials;
using FastGfdm.Linear;
using FastGfdm.Schemes;
using FastGfdm.Solving;

namespace FastGfdm;

/// <summary>
/// Solves a problem again and again, and keeps all that has not changed. A new source or new boundary values rebuild nothing; a new
/// η or c keeps the neighbours and the cells; moved points keep the buffers. Spans are in the host's order of points. A field is
/// evaluated by the next solve after it is set, and boundary values by every solve. After any exception the solver can be used
/// again. It is not safe for two threads at once.
/// </summary>
public sealed class DiffusionSolver : IDisposable
{
    private readonly SolverOptions _options;
    private readonly Workers _workers;
    private readonly ILinearSolver _linear;
    private readonly MaterialMap _materials;
    private readonly GivenBoundaryValues _givenValues = new();
    private double[] _u = [], _hostU = [];
    private bool _pointsStale = true, _matrixStale = true, _setupStale = true, _materialsChecked, _disposed;

    /// <summary>The count of values in <see cref="_hostU"/>, which holds the last solution while the points are sorted anew.</summary>
    private int _carried;
    private bool _hasSolution;

    /// <summary>The last solve, until anything changes.</summary>
    private SolveReport? _report;

    /// <summary>Prepares to solve a problem on a cloud. The work starts with the first solve.</summary>
    /// <param name="problem">The first coefficients and boundary conditions.</param>
    /// <param name="cloud">The first points.</param>
    /// <param name="options">The scheme and the linear solver.</param>
    public DiffusionSolver(DiffusionProblem problem, PointCloud cloud, SolverOptions? options = null)
        : this(problem, cloud, options, new Partition())
    {
    }

    internal DiffusionSolver(DiffusionProblem problem, PointCloud cloud, SolverOptions? options, Partition partition, int simdWidth = 0)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(cloud);
        (Cloud, _options) = (cloud, (options ?? new SolverOptions()).Validated());
        _workers = new Workers(_options.Threads) { SimdWidth = simdWidth > 0 ? simdWidth : Simd.Width };
        _linear = partition.CreateSolver(_workers, _options.Method, _options.Backend);
        if (_options.Progress is { } progress)
            _linear.OnIteration = (iteration, error) => progress.Report(new SolveProgress(SolveStage.Solve, iteration, error));

        _materials = problem.PlaceMaterials(cloud.Domain, cloud.Dimension, cloud.Bounds);
        System = new Discretization(_options.SchemeSettings, _options.Triangulator, _workers, partition);
        System.Coefficients.Diffusivity.Set(_materials.Diffusivity);
        System.Coefficients.Source.Set(_materials.Source);
        System.Coefficients.Reaction.Set(_materials.Reaction);
        System.Conditions.Entries = [.. problem.Boundaries];
    }

    /// <summary>The present points.</summary>
    public PointCloud Cloud { get; private set; }

    internal Discretization System { get; }

    /// <summary>Replaces η everywhere, materials included.</summary>
    /// <param name="values">One value for each point. They are copied.</param>
    public void SetDiffusivity(ReadOnlySpan<double> values) => Change(System.Coefficients.Diffusivity).Set(values, Cloud);

    /// <summary>Replaces η everywhere, materials included.</summary>
    /// <param name="field">The new coefficient.</param>
    public void SetDiffusivity(Field field) =>
        Change(System.Coefficients.Diffusivity).Set(field ?? throw new ArgumentNullException(nameof(field)));

    /// <summary>Replaces f everywhere, materials included.</summary>
    /// <param name="values">One value for each point. They are copied.</param>
    public void SetSource(ReadOnlySpan<double> values) => Change(System.Coefficients.Source).Set(values, Cloud);

    /// <summary>Replaces f everywhere, materials included.</summary>
    /// <param name="field">The new coefficient.</param>
    public void SetSource(Field field) => Change(System.Coefficients.Source).Set(field ?? throw new ArgumentNullException(nameof(field)));

    /// <summary>Replaces c everywhere, materials included.</summary>
    /// <param name="values">One value for each point. They are copied.</param>
    public void SetReaction(ReadOnlySpan<double> values) => Change(System.Coefficients.Reaction).Set(values, Cloud);

    /// <summary>Replaces c everywhere, materials included.</summary>
    /// <param name="field">The new coefficient.</param>
    public void SetReaction(Field field) =>
        Change(System.Coefficients.Reaction).Set(field ?? throw new ArgumentNullException(nameof(field)));

    /// <summary>Replaces the boundary conditions. The matrix is built anew; the neighbours and the cells stay.</summary>
    /// <param name="boundaries">The new conditions.</param>
    public void SetBoundaries(params IReadOnlyList<Boundary> boundaries)
    {
        System.Conditions.Entries = [.. boundaries];
        _givenValues.Clear();
        (_matrixStale, _report) = (true, null);
    }

    /// <summary>Replaces the values of one boundary: its <c>u</c>, <c>∂u/∂n</c>, inflow or ambient value. Nothing is rebuilt.</summary>
    /// <param name="boundary">The boundary's place in the list, from 0.</param>
    /// <param name="values">
    /// One value for all of it, or one for each point of the cloud, of which only its own are read. They are copied.
    /// </param>
    public void SetBoundaryValues(int boundary, ReadOnlySpan<double> values)
    {
        _givenValues.Set(System.Conditions.Entries, boundary, values, Cloud.Count);
        _report = null;
    }

    /// <summary>
    /// Replaces the points. Fields are evaluated anew. Values given as spans, and the last solution, stay with their points' numbers;
    /// if the count changes, set the values again.
    /// </summary>
    /// <param name="cloud">The new points.</param>
    public void MovePoints(PointCloud cloud)
    {
        ArgumentNullException.ThrowIfNull(cloud);
        if (cloud.Dimension != Cloud.Dimension)
            throw InvalidInputException.Because($"the new points are {cloud.Dimension}D, but the solver is {Cloud.Dimension}D");
        if (_hasSolution)
        {
            _workers.Cancellation = default;
            System.Cloud.ToHostOrder(_u, Buffers.Reserve(ref _hostU, _carried = Cloud.Count));
        }
        (Cloud, _pointsStale, _hasSolution, _report) = (cloud, true, false, null);
    }

    /// <summary>Rebuilds what has changed, and solves. With only a new right-hand side it allocates nothing.</summary>
    /// <param name="u">Gets one value for each point. It stays as it was if an exception is thrown.</param>
    /// <param name="guess">Where the iterations start.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InvalidInputException">The problem is refused; the message says why and where.</exception>
    /// <exception cref="NotConvergedException">The linear solver did not converge.</exception>
    public SolveReport Solve(Span<double> u, InitialGuess guess = InitialGuess.Zero, CancellationToken cancellation = default)
    {
        PointCloud.RequireLength("u", u.Length, Cloud.Count);
        for (int i = 0; guess == InitialGuess.Given && i < u.Length; i++)
        {
            if (!double.IsFinite(u[i]))
                throw InvalidInputException.Because($"{Cloud.Describe(i)}: the initial guess is {u[i]}; it must be finite");
        }
        SolveReport report = SolveInPlace(guess, cancellation, u);
        _workers.Cancellation = default;
        System.Cloud.ToHostOrder(_u, u);
        return report;
    }

    /// <summary>A copy of the last solve's result, with its flows, that later solves leave alone.</summary>
    /// <param name="cancellation">Stops the work. Accurate flows cost from half a solve to three.</param>
    /// <exception cref="InvalidOperationException">Nothing has been solved since the last change.</exception>
    public Solution GetSolution(CancellationToken cancellation = default)
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        SolveReport report = _report
            ?? throw new InvalidOperationException("Nothing has been solved since the last change; call Solve first.");
        _workers.Cancellation = cancellation;
        return Solution.Capture(System, _u, report, new SolutionRefiner(System, _linear, _options));
    }

    /// <summary>The linear system as it now stands, for a host that brings its own solver.</summary>
    /// <param name="cancellation">Stops the work.</param>
    public LinearSystem Assemble(CancellationToken cancellation = default)
    {
        Update(cancellation);
        return new LinearSystem(System);
    }

    /// <summary>Frees what a native back end holds.</summary>
    public void Dispose()
    {
        _disposed = true;
        _linear.Dispose();
    }

    /// <summary>Solves, and keeps <c>u</c> in sorted order.</summary>
    internal SolveReport SolveInPlace(InitialGuess guess, CancellationToken cancellation, ReadOnlySpan<double> given = default)
    {
        _report = null;
        StageTimes times = Update(cancellation);
        if (_setupStale)
        {
            using var setup = new StageClock(SolveStage.Setup, _options.Progress);
            _linear.Setup(System.Matrix);
            (_setupStale, times) = (false, times with { Setup = setup.Elapsed });
        }

        using var clock = new StageClock(SolveStage.Solve, _options.Progress);
        LoadGuess(guess, given);
        double scale = System.DirichletScale();
        LinearResult result = _linear.Solve(System.RightHandSide, _u, _options.Tolerance, _options.MaxIterations, scale);
        if (result is { Converged: true, Iterations: > 0 }
            && _linear.CancellationError(System.RightHandSide, _u, scale) is double floor && floor > 5 * _options.Tolerance)
            result = result with { Converged = false, ErrorEstimate = floor };
        System.FromUnknowns(_u);
        clock.Record(result.Iterations, result.Converged);
        _hasSolution = result.Converged;
        if (!result.Converged && _options.ThrowIfNotConverged)
        {
            throw new NotConvergedException(string.Create(CultureInfo.InvariantCulture,
                $"the solve did not converge: after {result.Iterations} iterations the error of u is about {result.ErrorEstimate:G2}, "
                + $"against a tolerance of {_options.Tolerance:G2}; allow more iterations, or use the voronoi scheme with multigrid"));
        }
        return (_report = Report(result, times with { Solve = clock.Elapsed })).Value;
    }

    private Coefficient Change(Coefficient coefficient)
    {
        _matrixStale |= coefficient != System.Coefficients.Source;
        _report = null;
        return coefficient;
    }

    /// <summary>Brings the linear system up to date. A step counts as done only once it has run to its end.</summary>
    private StageTimes Update(CancellationToken cancellation)
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        (_workers.Cancellation, StageTimes times) = (cancellation, default);
        cancellation.ThrowIfCancellationRequested();
        if (_pointsStale)
        {
            using var neighbours = new StageClock(SolveStage.Neighbours, _options.Progress);
            _matrixStale = true;
            System.Load(Cloud);
            (_pointsStale, times) = (false, new StageTimes { Cloud = Cloud.Elapsed, Neighbours = neighbours.Elapsed });
        }

        using var assembly = new StageClock(SolveStage.Assembly, _options.Progress);
        _givenValues.CheckCount(Cloud.Count);
        if (_matrixStale)
        {
            if (!_materialsChecked)
                _materials.CheckAllMatch(Cloud.Count, i => Cloud[i], System.Partition.Any);
            (_materialsChecked, _setupStale) = (true, true);
            System.AssembleMatrix();
            _matrixStale = false;
        }
        System.AssembleRightHandSide();
        return times with { Assembly = assembly.Elapsed };
    }

    private void LoadGuess(InitialGuess guess, ReadOnlySpan<double> given)
    {
        bool keep = guess == InitialGuess.LastSolution && _hasSolution;
        _hasSolution = false;
        Buffers.Reserve(ref _u, System.Cloud.PaddedCount);
        if (guess == InitialGuess.Given)
            System.Cloud.FromHostOrder(given, _u);
        else if (guess == InitialGuess.LastSolution && _carried == Cloud.Count)
            System.Cloud.FromHostOrder(_hostU, _u);
        else if (!keep)
            _workers.For(System.Cloud.PaddedCount, 1 << 16, _u, static (u, chunk) => u.AsSpan(chunk.Start, chunk.Length).Clear());
        _carried = 0;
        System.ToUnknowns(_u);
    }

    private SolveReport Report(LinearResult result, StageTimes times) => new()
    {
        Converged = result.Converged,
        Iterations = result.Iterations,
        MendingIterations = result.MendingIterations,
        ErrorEstimate = result.ErrorEstimate,
        Method = _linear.Method,
        Threads = _workers.Count,
        SimdWidth = _workers.SimdWidth,
        ConservativeRows = (int)System.Partition.Sum(System.ConservativeRows),
        HarmonicFallbacks = (int)System.Partition.Sum(System.HarmonicFallbacks),
        Times = times,
    };
}
