using FastGfdm.Clouds;
using FastGfdm.Drivers;
using FastGfdm.Drivers.Nonlinear;
using FastGfdm.Drivers.Stepping;
using FastGfdm.Geometry.Laws;
using FastGfdm.Linear;
using FastGfdm.Results;
using FastGfdm.Schemes;
using FastGfdm.Solving;
using FastGfdm.Terms;

namespace FastGfdm;

// What a nonlinear solve and a TransientSolver need of the equation.
public sealed partial class DiffusionSolver
{
    private readonly KeptSetup _kept;
    private readonly NewtonDriver _newton;
    private readonly SteadyNewton _steadyNewton;

    internal StateEquation States { get; }

    internal GlobalVectors Vectors { get; }

    internal SolverOptions Options => _options;

    internal int Setups => _kept.Setups;

    internal StageSolver CreateStageSolver() =>
        new(States, _newton, _kept, new EnergyMeter(States, _terms), Vectors, _options.Tolerance, _options.MaxIterations);

    /// <summary>Every field that may be a law.</summary>
    internal IEnumerable<Field?> Fields() =>
    [
        _coefficients.Diffusivity.Field, _coefficients.Source.Field, _coefficients.Reaction.Field, States.Terms.Storage?.Capacity.Field,
        .. _problem.Materials.Select(material => material.PowerFactor),
        .. _conditions.Entries.SelectMany(entry => entry.Fields),
    ];

    /// <summary>A field of the place and the time at each point, in the host's order.</summary>
    internal double[] AtPoints(Field field, string what, double time, Func<double, bool> isValid, string requirement)
    {
        if (Law.Behind(field) is { OfState: true })
            throw new InvalidInputException($"the {what} cannot depend on u");
        SortedCloud cloud = Cells.Cloud;
        double[] values = new double[cloud.Count];
        _workers.For(cloud.Count, SortedCloud.Grain, chunk =>
        {
            for (int i = chunk.Start; i < chunk.End; i++)
            {
                double value = values[cloud.HostIndex[i]] = Law.At(field, cloud.SiteAt(i), 0, time);
                if (!isValid(value))
                    throw InvalidInputException.Because($"{cloud.Describe(i)}: the {what} is {value}; it must be {requirement}");
            }
        });
        return values;
    }

    /// <summary>Assembles the equation for a state that no solve has left it in, and fits the pieces to that.</summary>
    internal void Hold(State u, Action<State> assemble)
    {
        assemble(u);
        _terms.PrepareInflow(u);
    }

    /// <summary>Sets the linear solver up for the equation's own matrix, which Newton's method or a run has kept it from.</summary>
    internal void SetUpOwnMatrix()
    {
        _kept.Forget();
        _driver.Setup();
    }

    /// <summary>Every law needs the balance of a cell, so the default scheme gives all points that row.</summary>
    private static SolverOptions ForLaws(SolverOptions options, string need) => options switch
    {
        { FaceDiffusivity: FaceDiffusivity.Interpolated } =>
            throw new InvalidInputException($"the face diffusivity interpolated cannot solve {need}; use harmonic"),
        { Scheme: Scheme.Hybrid or Scheme.Voronoi } => options with { Scheme = Scheme.Voronoi },
        _ => throw new InvalidInputException($"the scheme {options.Scheme.ToString().ToLowerInvariant()} cannot solve {need}; use voronoi"),
    };

    /// <summary>The polynomials are fitted for one η and one film, and know nothing of a front.</summary>
    private void RefuseLawsAtHigherDegree()
    {
        if (_options.Degree is not > 1)
            return;
        string? feature = _coefficients.Diffusivity.Reads != LawInputs.None ? "a diffusivity that depends on u or t"
            : Array.Exists(_conditions.Entries, entry => entry.NeedsLinearizing) ? "radiation, or a wall whose film depends on u or t"
            : States.Latent is not null ? "melting"
            : null;
        if (feature is not null)
            throw InvalidInputException.Because($"method.degree = {_options.Degree} cannot solve {feature}; use degree 1");
    }

    private StateTerms CreateStateTerms(Moment moment)
    {
        SortedCloud cloud = Cells.Cloud;
        var slope = new SlopeTerm(cloud, _workers, moment, _coefficients);
        if (!moment.IsTransient)
            return new StateTerms(_coefficients, slope, null, null);

        var storage = new StorageTerm(cloud, _workers, moment, Coefficient.Positive("capacity", cloud, _workers, moment));
        var latent = new LatentTerm(cloud, _workers, storage, _materials, Coefficient.NotNegative("latent heat", cloud, _workers, moment));
        storage.Capacity.Set(_materials.Capacity);
        latent.LatentHeat.Set(_materials.LatentHeat);
        return new StateTerms(_coefficients, slope, storage, latent);
    }

    private SolveReport SolveNonlinear(InitialGuess guess, ReadOnlySpan<double> given, StageTimes times)
    {
        if (ForLaws(_options, "a problem that depends on u").Scheme != _options.Scheme)
            throw new InvalidInputException("this solver was made for a linear problem; for laws of u, make it with the scheme voronoi");
        using var clock = new StageClock(SolveStage.Solve, _options.Progress);
        bool hasGuess = guess == InitialGuess.Given || (guess == InitialGuess.LastSolution && (_hasSolution || _carried == Cloud.Count));
        LoadGuess(guess, given);
        if (!hasGuess && _problem.Initial is { } initial)
            Cells.Cloud.FromHostOrder(AtPoints(initial, "first guess", 0, double.IsFinite, "finite"), _u);
        else if (!hasGuess)
            _u.AsSpan().Fill(_steadyNewton.PlainStart());

        _kept.Forget();
        _driver.ForgetSetup();
        LinearResult result = _steadyNewton.Solve(_u, _options.Tolerance, _options.MaxIterations);
        clock.Record(result.Iterations, result.Converged);

        // The last iterate may be near no solution, so it is not returned even to a host that accepts unconverged results.
        if (!result.Converged)
            throw new NotConvergedException($"the nonlinear solve did not converge: {Remedy(result)}");
        _hasSolution = true;
        SetUpOwnMatrix();
        _terms.PrepareInflow(new State(_u, new double[Vectors.Length]));
        return Report(result, times with { Solve = clock.Elapsed });
    }
}
