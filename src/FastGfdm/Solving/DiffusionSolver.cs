using System.Globalization;
using FastGfdm.Cells;
using FastGfdm.Cells.Cutting;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Drivers;
using FastGfdm.Drivers.Nonlinear;
using FastGfdm.Geometry.Materials;
using FastGfdm.Linear;
using FastGfdm.Results;
using FastGfdm.Schemes;
using FastGfdm.Solving;
using FastGfdm.Terms;
using FastGfdm.Terms.Polynomials;

namespace FastGfdm;

/// <summary>
/// Solves a problem again and again, and keeps all that has not changed. A new source or new boundary values rebuild nothing; a new
/// η or c keeps the neighbours and the cells; moved points keep the buffers. Spans are in the host's order of points. After any
/// exception the solver can be used again. A call that overlaps another thread's throws an <see cref="InvalidOperationException"/>.
/// </summary>
/// <remarks>
/// The fields η, f and c are read by the first solve after they are set or the points have moved, and their values are kept: if what
/// such a delegate returns has changed, set it again. A boundary's value is read by every solve. Its place and its Robin coefficient
/// are read when the matrix is built. Results may read any of them again, so take those before a delegate changes.
/// </remarks>
public sealed partial class DiffusionSolver : IDisposable
{
    private readonly SolverOptions _options;
    private readonly Workers _workers;
    private readonly ILinearSolver _linear;
    private readonly MaterialMap _materials;
    private readonly Coefficients _coefficients;
    private readonly BoundaryConditions _conditions;
    private readonly DiffusionProblem _problem;
    private readonly WallContacts _contacts;
    private readonly PieceFields _pieces;
    private readonly TermList _terms;

    /// <summary>The terms that make up <c>f</c>, without those whose source only belongs to a linear form.</summary>
    private readonly TermList _sources;
    private readonly SteadyDriver _driver;
    private readonly FlowMeter _flowMeter;
    private readonly GivenBoundaryValues _givenValues = new();
    private readonly Lock _inUse = new();
    private double[] _u = [], _hostU = [];
    private bool _pointsStale = true, _materialsChecked, _disposed;

    /// <summary>Noted when a matrix is new, since the flows interpolate on other faces.</summary>
    private (int MatrixVersion, int Count) _harmonicFallbacks;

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

    internal DiffusionSolver(
        DiffusionProblem problem, PointCloud cloud, SolverOptions? options, Partition partition, int simdWidth =
            0, bool isTransient = false)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(cloud);
        (_problem, _options) = (problem, (options ?? new SolverOptions()).Validated());
        if (isTransient || problem.IsNonlinear)
            _options = ForLaws(_options, isTransient ? "a problem in time" : "a problem that depends on u");
        Cloud = CutIfAsked(RepairIfAsked(cloud, partition));
        _workers = new Workers(_options.Threads) { SimdWidth = simdWidth > 0 ? simdWidth : Simd.Width };
        _linear = partition.CreateSolver(_workers, _options.Method, _options.Backend);
        _materials = problem.PlaceMaterials(cloud.Domain, cloud.Dimension, cloud.Bounds);

        var sorted = new SortedCloud(_workers);
        Cells = new ControlVolumes(sorted, _workers, partition, _options.Triangulator) { MaterialAt = site => _materials.At(site) + 1 };
        var moment = new Moment(isTransient);
        _coefficients = new Coefficients(sorted, _workers, moment);
        _coefficients.Diffusivity.Set(_materials.Diffusivity);
        _coefficients.Source.Set(_materials.Source);
        _coefficients.Reaction.Set(_materials.Reaction);
        _conditions = new BoundaryConditions(sorted, _workers, partition, moment) { Entries = [.. problem.Boundaries] };
        WallContacts contacts = _contacts = new WallContacts(Cells, _conditions);

        Diffusion = new DiffusionTerm(Cells, _coefficients.Diffusivity, _options.FaceDiffusivity);
        var boundary = new BoundaryTerm(sorted, _conditions, contacts, _coefficients.Diffusivity, moment);
        StateTerms laws = CreateStateTerms(moment);
        ITerm[] terms =
        [
            Diffusion,
            new ReactionTerm(_coefficients.Reaction),
            new SourceTerm(_coefficients.Source),
            new PowerTerm(Cells, _materials, _coefficients.Source, moment),
            laws.Slope,
            .. laws.Storage is { } storage ? [storage] : Array.Empty<ITerm>(),
            boundary,
            new FlowTerm(Cells, _conditions, contacts),
            .. problem.ExtraTerms(Cells),
        ];
        _sources = new TermList([.. terms.Where(term => term is not (SlopeTerm or StorageTerm))], _workers, partition);
        var uncorrected = new TermList(terms, _workers, partition);
        _pieces = new PieceFields(Cells, _coefficients.Diffusivity, uncorrected, _conditions, contacts);
        var walls = new PolynomialWalls(Cells, _conditions, contacts, boundary);
        Polynomials = new PolynomialFluxTerm(Cells, _coefficients, uncorrected, walls) { KeepsVolumes = _materials.HasPowers };
        terms = [.. terms, new CutFaceTerm(Cells, _coefficients.Diffusivity, _pieces), Polynomials];
        _terms = new TermList(laws.Latent is { } latent ? [.. terms, latent] : terms, _workers, partition);

        if (_options.Scheme != Scheme.Voronoi)
            LeastSquares = new LeastSquaresRows(sorted, _workers, partition, _options.SchemeSettings, _conditions, Diffusion, boundary);
        System = new DiscreteEquation(Cells, _terms, _conditions, new RowAssembler(Cells, _terms, _conditions, contacts, LeastSquares))
        {
            IsAlwaysAnchored = isTransient,
        };
        AllowFlaws();
        _flowMeter = new FlowMeter(System, Cells, _terms, _conditions, contacts);
        Vectors = new GlobalVectors(sorted, _workers, partition);
        Action<int, double>? onIteration = _options.Progress is { } progress && !isTransient
            ? (iteration, error) => progress.Report(new SolveProgress(SolveStage.Solve, iteration, error))
            : null;
        _driver = new SteadyDriver(System, _linear, Vectors) { OnIteration = onIteration };

        States = new StateEquation(System, Cells, _conditions, moment, laws);
        _kept = new KeptSetup(_linear);
        _newton = new NewtonDriver(States, _kept, Vectors) { OnIteration = onIteration };
        _steadyNewton = new SteadyNewton(States, contacts, _newton);
    }

    /// <summary>The present points. With <see cref="SolverOptions.Cut"/> set, these are the given ones once their cells are cut.</summary>
    public PointCloud Cloud { get; private set; }

    internal DiscreteEquation System { get; }

    internal ControlVolumes Cells { get; }

    internal DiffusionTerm Diffusion { get; }

    internal PolynomialFluxTerm Polynomials { get; }

    /// <summary>Null for the Voronoi scheme.</summary>
    internal LeastSquaresRows? LeastSquares { get; }

    /// <summary>Replaces η everywhere, materials included.</summary>
    /// <param name="values">One value for each point. They are copied.</param>
    public void SetDiffusivity(ReadOnlySpan<double> values)
    {
        using Claim claim = new(_inUse);
        Change(Inputs.Diffusivity).Diffusivity.Set(values, Cloud);
    }

    /// <summary>Replaces η everywhere, materials included.</summary>
    /// <param name="field">The new coefficient.</param>
    public void SetDiffusivity(Field field)
    {
        using Claim claim = new(_inUse);
        Change(Inputs.Diffusivity).Diffusivity.Set(field ?? throw new ArgumentNullException(nameof(field)));
    }

    /// <summary>Replaces f everywhere, materials included.</summary>
    /// <param name="values">One value for each point. They are copied.</param>
    public void SetSource(ReadOnlySpan<double> values)
    {
        using Claim claim = new(_inUse);
        Change(Inputs.Source).Source.Set(values, Cloud);
    }

    /// <summary>Replaces f everywhere, materials included.</summary>
    /// <param name="field">The new coefficient.</param>
    public void SetSource(Field field)
    {
        using Claim claim = new(_inUse);
        Change(Inputs.Source).Source.Set(field ?? throw new ArgumentNullException(nameof(field)));
    }

    /// <summary>Replaces c everywhere, materials included.</summary>
    /// <param name="values">One value for each point. They are copied.</param>
    public void SetReaction(ReadOnlySpan<double> values)
    {
        using Claim claim = new(_inUse);
        Change(Inputs.Reaction).Reaction.Set(values, Cloud);
    }

    /// <summary>Replaces c everywhere, materials included.</summary>
    /// <param name="field">The new coefficient.</param>
    public void SetReaction(Field field)
    {
        using Claim claim = new(_inUse);
        Change(Inputs.Reaction).Reaction.Set(field ?? throw new ArgumentNullException(nameof(field)));
    }

    /// <summary>Replaces the boundary conditions. The matrix is built anew; the neighbours and the cells stay.</summary>
    /// <param name="boundaries">The new conditions.</param>
    public void SetBoundaries(params IReadOnlyList<Boundary> boundaries)
    {
        using Claim claim = new(_inUse);
        _conditions.Entries = [.. boundaries];
        _givenValues.Clear();
        Change(Inputs.Boundaries);
    }

    /// <summary>Replaces the values of one boundary: its <c>u</c>, <c>∂u/∂n</c>, inflow, total or ambient. Nothing is rebuilt.</summary>
    /// <param name="boundary">The boundary's place in the list, from 0.</param>
    /// <param name="values">
    /// One value for all of it, or one for each point of the cloud, of which only its own are read. They are copied.
    /// </param>
    public void SetBoundaryValues(int boundary, ReadOnlySpan<double> values)
    {
        using Claim claim = new(_inUse);
        _givenValues.Set(_conditions.Entries, boundary, values, Cloud.Count);
        _report = null;
    }

    /// <summary>
    /// Replaces the points. Fields are evaluated anew. Values given as spans, and the last solution, stay with their points' numbers;
    /// if the count changes, set the values again.
    /// </summary>
    /// <param name="cloud">The new points.</param>
    public void MovePoints(PointCloud cloud)
    {
        using Claim claim = new(_inUse);
        ArgumentNullException.ThrowIfNull(cloud);
        if (cloud.Dimension != Cloud.Dimension)
            throw InvalidInputException.Because($"the new points are {cloud.Dimension}D, but the solver is {Cloud.Dimension}D");
        cloud = CutIfAsked(RepairIfAsked(cloud, Cells.Partition));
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
        using Claim claim = new(_inUse);
        PointCloud.RequireLength("u", u.Length, Cloud.Count);
        for (int i = 0; guess == InitialGuess.Given && i < u.Length; i++)
        {
            if (!double.IsFinite(u[i]))
                throw InvalidInputException.Because($"{Cloud.Describe(i)}: the initial guess is {u[i]}; it must be finite");
        }
        SolveReport report = SolveInPlace(guess, cancellation, u);
        WriteInHostOrder(_u, u);
        return report;
    }

    /// <summary>The linear system as it now stands, for a host that brings its own solver.</summary>
    /// <remarks>On a cut cloud, or above degree 1, it holds only the two-point fluxes, and so is less accurate than a solve.</remarks>
    /// <param name="cancellation">Stops the work.</param>
    public LinearSystem Assemble(CancellationToken cancellation = default)
    {
        using Claim claim = new(_inUse);
        if (States.IsNonlinear)
            throw new InvalidInputException("a problem that depends on u has no linear system to export; call Solve");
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
        if (States.IsNonlinear)
            return (_report = SolveNonlinear(guess, given, LoadPoints(cancellation))).Value;
        StageTimes times = Update(cancellation);
        if (_driver.NeedsSetup)
        {
            using var setup = new StageClock(SolveStage.Setup, _options.Progress);
            _driver.Setup();
            times = times with { Setup = setup.Elapsed };
        }

        using var clock = new StageClock(SolveStage.Solve, _options.Progress);
        LoadGuess(guess, given);
        LinearResult result = _driver.Solve(_u, _options.Tolerance, _options.MaxIterations);
        while (result.Failure == LinearFailure.Stalled && Polynomials.IsActive)
            result = SolveAtLowerDegree(result);
        clock.Record(result.Iterations, result.Converged);
        _hasSolution = result.Converged;
        if (result.Failure == LinearFailure.Stalled && FallBackOnCells())
            return SolveInPlace(guess, cancellation, given);
        if (!result.Converged && _options.ThrowIfNotConverged)
        {
            throw new NotConvergedException(string.Create(CultureInfo.InvariantCulture,
                $"the solve did not converge: after {result.Iterations} iterations the error of u is about {result.ErrorEstimate:G2}, "
                + $"against a tolerance of {_options.Tolerance:G2}; {Remedy(result)}"));
        }
        return (_report = Report(result, times with { Solve = clock.Elapsed })).Value;
    }

    /// <summary>Gives <c>u</c> at the points, where that of a piece is not its unknown.</summary>
    internal void WriteInHostOrder(double[] sorted, Span<double> u)
    {
        _workers.Cancellation = default;
        System.Cloud.ToHostOrder(sorted, u);
        foreach (PieceShape piece in Cells.Cut?.Pieces ?? [])
            u[System.Cloud.HostIndex[piece.Node]] = _pieces.Of(piece, sorted[piece.Node]).At(piece.PointOffset);
    }

    internal string Remedy(LinearResult result) => ConvergenceAdvice.For(result, _options.Scheme, _linear.Method);

    /// <summary>Fits that are each safe may still be unstable together. The lower degree holds until the points change.</summary>
    private LinearResult SolveAtLowerDegree(LinearResult failed)
    {
        Polynomials.Degree--;
        System.Invalidate(Inputs.Boundaries);
        System.Assemble();
        _driver.Setup();
        LoadGuess(InitialGuess.Zero, default);
        LinearResult result = _driver.Solve(_u, _options.Tolerance, _options.MaxIterations);
        return result with { Iterations = failed.Iterations + result.Iterations };
    }

    /// <summary>Strong rows in a small graded part of a host's cloud can stall the solve. Collective.</summary>
    private bool FallBackOnCells()
    {
        if (!System.Rows.HasLeastSquaresRows || Cells.Partition.Any(Cloud.IsGenerated) || LeastSquares?.GiveUpStrongRows() != true)
            return false;
        Change(Inputs.Diffusivity);
        return true;
    }

    private PointCloud CutIfAsked(PointCloud cloud) => _options.Cut == true ? _problem.CutCells(cloud, _options) : cloud;

    /// <summary>Notes a change, and returns the coefficients for the caller to make it.</summary>
    private Coefficients Change(Inputs changed)
    {
        System.Invalidate(changed);
        _report = null;
        return _coefficients;
    }

    /// <summary>Sorts new points, and checks what is given for them. A step counts as done only once it has run to its end.</summary>
    internal StageTimes LoadPoints(CancellationToken cancellation)
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        (_workers.Cancellation, StageTimes times) = (cancellation, default);
        cancellation.ThrowIfCancellationRequested();
        if (_pointsStale)
        {
            using var neighbours = new StageClock(SolveStage.Neighbours, _options.Progress);
            System.Load(Cloud);
            Polynomials.Degree = _options.Degree ?? 1;
            _kept.Forget();
            (_pointsStale, times) = (false, new StageTimes { Cloud = Cloud.Elapsed, Neighbours = neighbours.Elapsed });
        }

        RefuseLawsAtHigherDegree();
        _givenValues.CheckCount(Cloud.Count);
        if (!_materialsChecked)
            _materials.CheckAllMatch(Cloud.Count, i => Cloud[i], Cells.Partition.Any);
        _materialsChecked = true;
        return times;
    }

    /// <summary>Brings the linear system up to date.</summary>
    private StageTimes Update(CancellationToken cancellation)
    {
        StageTimes times = LoadPoints(cancellation);
        using var assembly = new StageClock(SolveStage.Assembly, _options.Progress);
        States.Moment.U = Buffers.Reserve(ref _u, System.Cloud.PaddedCount);
        System.Assemble();
        if (_harmonicFallbacks.MatrixVersion != System.MatrixVersion)
            _harmonicFallbacks = (System.MatrixVersion, Diffusion.HarmonicFallbacks);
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
    }

    private SolveReport Report(LinearResult result, StageTimes times) => new()
    {
        Converged = result.Converged,
        Iterations = result.Iterations,
        FinishingIterations = result.FinishingIterations,
        ErrorEstimate = result.ErrorEstimate,
        Advice = result.Converged ? null : Remedy(result),
        Method = _linear.Method,
        Degree = Polynomials.Degree,
        Threads = _workers.Count,
        SimdWidth = _workers.SimdWidth,
        ConservativeRows = (int)Cells.Partition.Sum(System.Rows.ConservativeCount),
        HarmonicFallbacks = (int)Cells.Partition.Sum(_harmonicFallbacks.Count),
        Times = times,
    };
}
