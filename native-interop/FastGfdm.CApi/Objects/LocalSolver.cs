namespace FastGfdm.CApi;

/// <summary>A solver in one process, with every level of reuse.</summary>
internal sealed class LocalSolver : HostSolver, IDisposable
{
    private readonly DiffusionSolver _solver;

    /// <summary>Only its boundaries are kept up to date. The arrays of their values belong to this solver.</summary>
    private Equation _equation;

    /// <summary>Boundaries are handed over by the next solve, when their arrays must fit the points.</summary>
    private bool _boundariesStale = true, _isSolved;

    public LocalSolver(Equation equation, PointCloud cloud, SolverOptions options)
    {
        if (equation.IsNonlinear && options.Scheme == Scheme.Hybrid)
            options = options with { Scheme = Scheme.Voronoi };
        _solver = new DiffusionSolver(new DiffusionProblem(), cloud, options);
        _equation = equation with { Coefficients = [] };
        foreach ((int number, HostBoundary boundary) in equation.Boundaries.Index())
            _equation = _equation.With(number, Datum.Value, boundary.Data[0] with { Values = [.. boundary.Data[0].Values] });
        foreach ((int coefficient, HostField field) in equation.Coefficients.Take((int)Coefficient.Capacity).Index())
        {
            // The solver spends nothing on a source or a reaction that it was never given.
            if (coefficient == (int)Coefficient.Diffusivity || field.Values is not [0])
                Set((Coefficient)coefficient, field.Values, field.Function);
        }
    }

    public override void Set(Coefficient coefficient, ReadOnlySpan<double> values, Field? function)
    {
        Field? field = function ?? (values is [double constant] ? _ => constant : null);
        switch (coefficient, field)
        {
            case (Coefficient.Diffusivity, null): _solver.SetDiffusivity(values); break;
            case (Coefficient.Source, null): _solver.SetSource(values); break;
            case (Coefficient.Reaction, null): _solver.SetReaction(values); break;
            case (Coefficient.Diffusivity, not null): _solver.SetDiffusivity(field); break;
            case (Coefficient.Source, not null): _solver.SetSource(field); break;
            case (Coefficient.Reaction, not null): _solver.SetReaction(field); break;
            default: throw new InvalidInputException("the solver is steady, and so has no capacity and no latent heat");
        }
        _isSolved = false;
    }

    public override void Set(int boundary, Datum datum, ReadOnlySpan<double> values, Field? function)
    {
        bool onlyValues = datum == Datum.Value && function is null && (uint)boundary < _equation.Boundaries.Length;
        if (function is null && values.Length != 1)
            PointCloud.RequireLength("the array", values.Length, _solver.Cloud.Count);
        if (onlyValues && _equation.Boundaries[boundary].Data[0].Values is double[] kept && kept.Length == values.Length)
            values.CopyTo(kept);
        else
            _equation = _equation.With(boundary, datum, new HostField([.. values], function));

        (_boundariesStale, _isSolved) = (_boundariesStale || !onlyValues, false);
        if (!_boundariesStale)
            _solver.SetBoundaryValues(boundary, values);
    }

    public override void MovePoints(HostCloud cloud)
    {
        _solver.MovePoints(cloud.Whole);
        (_boundariesStale, _isSolved) = (true, false);
    }

    public override unsafe void Solve(InitialGuess guess, int count, double* u)
    {
        (CancellationToken cancellation, Report, _isSolved) = (Cancellation, null, false);
        HandOverBoundaries();
        Report = _solver.Solve(Arguments.Array(u, count, "u"), Arguments.Choice(guess, "guess"), cancellation);
        _isSolved = true;
    }

    public override HostSolution GetSolution() => _isSolved ? new HostSolution(_solver.GetSolution(Cancellation)) : throw NothingSolved();

    public override unsafe HostSolution GetSolutionWithError(int probes, double* positions) => _isSolved
        ? new HostSolution(_solver.GetSolutionWithError(Arguments.Positions(probes, positions, "positions"), Cancellation))
        : throw NothingSolved();

    public override HostMatrix Assemble()
    {
        HandOverBoundaries();
        return new HostMatrix(_solver.Assemble(Cancellation));
    }

    public override void Free()
    {
        base.Free();
        Dispose();
    }

    public void Dispose() => _solver.Dispose();

    private void HandOverBoundaries()
    {
        if (!_boundariesStale)
            return;
        foreach ((int number, HostBoundary boundary) in _equation.Boundaries.Index())
        {
            foreach (HostField field in boundary.Data.Where(field => field.IsArray))
                PointCloud.RequireLength($"an array of boundary {number}", field.Values.Length, _solver.Cloud.Count);
        }
        _solver.SetBoundaries(_equation.GetBoundaries());
        _boundariesStale = false;
    }
}
