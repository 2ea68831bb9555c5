using FastGfdm.Mpi;

namespace FastGfdm.CApi;

/// <summary>A solver in time, in one process or on ranks. Changes are only noted, until a call needs them.</summary>
internal sealed class RunSolver : HostSolver, IDisposable
{
    private readonly TransientSolver _solver;
    private readonly (DistributedCloud Cloud, Ranks Ranks)? _spread;
    private readonly bool[] _isStale = [.. Enum.GetValues<Coefficient>().Select(_ => true)];
    private Equation _equation;
    private bool _boundariesAreStale = true;

    public RunSolver(Equation equation, HostCloud cloud, TimeOptions time, SolverOptions options)
    {
        (_equation, _spread) = (equation, cloud.Spread);
        var problem = new DiffusionProblem { Melting = equation.Melting };
        _solver = _spread is var (spread, _)
            ? spread.Start(problem, time, options with { Cut = null }).Local
            : new TransientSolver(problem, cloud.Whole, time, options);

        Numbers["time"] = () => Read(() => _solver.Time);
        Numbers["steps"] = () => Read(() => _solver.Steps);
        Numbers["imbalance"] = () => Read(() => _solver.Imbalance);
        Numbers["energy"] = () => Read(() => UpToDate(_solver.Energy));
        Arrays["mass"] = () => Read(() => UpToDate(_solver.Masses)).AsSpan(0, Count);
        Arrays["u"] = () => Read(() => UpToDate(() =>
        {
            double[] u = new double[_solver.Cloud.Count];
            _solver.GetU(u);
            return u;
        })).AsSpan(0, Count);
    }

    /// <summary>Of the host's own points.</summary>
    private int Count => _spread?.Cloud.Count ?? _solver.Cloud.Count;

    public override void Set(Coefficient coefficient, ReadOnlySpan<double> values, Field? function) =>
        (_equation, _isStale[(int)coefficient]) = (_equation.With(coefficient, new HostField([.. values], function)), true);

    public override void Set(int boundary, Datum datum, ReadOnlySpan<double> values, Field? function) =>
        (_equation, _boundariesAreStale) = (_equation.With(boundary, datum, new HostField([.. values], function)), true);

    public override void MovePoints(HostCloud cloud)
    {
        if (_spread is not null)
            throw new InvalidInputException("points move with their matter in one process only");
        HandOver();
        if (cloud.IsMended)
            _solver.MovePoints(cloud.Mended);
        else
            _solver.MovePoints(cloud.Whole);
        Array.Fill(_isStale, _boundariesAreStale = true);
    }

    public unsafe void SetState(int count, double* u, double* liquid) => Together(() =>
    {
        double[] values = [.. Arguments.Array(u, count, "u", Count)];
        double[] shares = liquid is null ? new double[count] : [.. Arguments.Array(liquid, count, "liquid")];
        _solver.SetState(WithGhosts(values), WithGhosts(shares));
        return true;
    });

    public void AdvanceTo(double time) => Advance(cancellation => _solver.AdvanceTo(time, cancellation));

    public void Step(double size) => Advance(cancellation => _solver.Step(size, cancellation));

    public void Undo()
    {
        try
        {
            _solver.Undo();
        }
        catch (InvalidOperationException)
        {
            throw new StatusException(Status.InvalidState, "there is no step to undo");
        }
    }

    public override unsafe void Solve(InitialGuess guess, int count, double* u) =>
        throw new InvalidInputException("the solver is in time; call fastgfdm_solver_advance or fastgfdm_solver_step");

    public override HostSolution GetSolution() => UpToDate(() => ForHost(_solver.GetSolution(Cancellation)));

    public override unsafe HostSolution GetSolutionWithError(int probes, double* positions) =>
        UpToDate(() => ForHost(_solver.GetSolutionWithError(Arguments.Positions(probes, positions, "positions"), Cancellation)));

    public override HostMatrix Assemble() => throw new InvalidInputException("the solver is in time, and has no one linear system");

    public override void Free()
    {
        base.Free();
        Dispose();
    }

    public void Dispose() => _solver.Dispose();

    private HostSolution ForHost(Solution solution)
    {
        Report = solution.Report;
        return _spread is var (cloud, _) ? new HostSolution(new DistributedSolution(cloud, solution)) : new HostSolution(solution);
    }

    private void Advance(Action<CancellationToken> advance) => UpToDate(() =>
    {
        advance(Cancellation);
        return true;
    });

    private T Read<T>(Func<T> read)
    {
        using (Claim())
            return read();
    }

    private T Together<T>(Func<T> call) => _spread is var (_, ranks) ? ranks.Together(call) : call();

    private T UpToDate<T>(Func<T> call) => Together(() =>
    {
        HandOver();
        return call();
    });

    private bool Anywhere(bool holds) => _spread is var (_, ranks) ? ranks.Max(holds ? 1 : 0) > 0 : holds;

    private double[] WithGhosts(double[] values) => _spread?.Cloud.WithGhosts(values) ?? values;

    /// <summary>An array must fit the points. On ranks a constant becomes one too, since it may be another rank's array.</summary>
    private HostField Fitted(HostField field, string name)
    {
        if (field.IsArray)
            PointCloud.RequireLength(name, field.Values.Length, Count);
        return field.Function is not null || _spread is null
            ? field
            : new HostField(WithGhosts(field.IsArray ? field.Values : [.. Enumerable.Repeat(field.Values[0], Count)]));
    }

    private void HandOver()
    {
        foreach (Coefficient coefficient in Enum.GetValues<Coefficient>())
        {
            if (Anywhere(_isStale[(int)coefficient]))
                HandOver(coefficient, Fitted(_equation.Coefficients[(int)coefficient], $"the array of coefficient {(int)coefficient}"));
            _isStale[(int)coefficient] = false;
        }
        if (Anywhere(_boundariesAreStale))
        {
            _solver.SetBoundaries([.. _equation.Boundaries.Select((boundary, number) => (boundary with
            {
                Data = [.. boundary.Data.Select(field => Fitted(field, $"an array of boundary {number}"))],
            }).ToBoundary(number))]);
        }
        _boundariesAreStale = false;
    }

    private void HandOver(Coefficient coefficient, HostField field)
    {
        switch (coefficient)
        {
            case Coefficient.Diffusivity: _solver.SetDiffusivity(field.ToField()); break;
            case Coefficient.Source: _solver.SetSource(field.ToField()); break;
            case Coefficient.Reaction: _solver.SetReaction(field.ToField()); break;
            case Coefficient.Capacity: _solver.SetCapacity(field.ToField()); break;
            case Coefficient.LatentHeat when _equation.Melting is not null:
                Field heat = field.ToField();
                _solver.SetLatentHeat([.. Enumerable.Range(0, _solver.Cloud.Count).Select(i => heat(new Site(_solver.Cloud[i], i)))]);
                break;
            case Coefficient.LatentHeat when field.Function is not null || field.Values.Any(value => value != 0):
                throw new InvalidInputException("a latent heat needs fastgfdm_problem_set_melting before the solver is created");
        }
    }
}
