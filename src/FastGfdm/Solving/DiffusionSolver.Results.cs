using FastGfdm.Drivers;
using FastGfdm.Linear;
using FastGfdm.Results;
using FastGfdm.Results.Estimating;
using FastGfdm.Solving;
using FastGfdm.Terms;
using static System.FormattableString;

namespace FastGfdm;

public sealed partial class DiffusionSolver
{
    private const string UnsettledNote =
        "the flows and fluxes did not settle to the tolerance; where η is largest they may be far less accurate than u";

    /// <summary>Least-squares rows need no cells along the walls, and flows add a fifth to their time. Large runs must ask.</summary>
    private const int MostPointsForUnaskedFlows = 100_000;

    private bool HasNames => _conditions.Entries.Any(entry => entry.Name is not null);

    /// <summary>A copy of the last solve's result, with its flows, that later solves leave alone.</summary>
    /// <param name="cancellation">Stops the work. Accurate flows cost from half a solve to three.</param>
    /// <exception cref="InvalidOperationException">Nothing has been solved since the last change.</exception>
    public Solution GetSolution(CancellationToken cancellation = default) => Measure(needsFlows: false, cancellation).Solution;

    /// <summary>The solution, with the refined <c>u</c> in sorted order and the numbers that errors are measured against.</summary>
    private (Solution Solution, State U, Outcome? Outcome) Measure(bool needsFlows, CancellationToken cancellation)
    {
        using Claim claim = new(_inUse);
        ObjectDisposedException.ThrowIf(_disposed, this);
        SolveReport report = _report
            ?? throw new InvalidOperationException("Nothing has been solved since the last change; call Solve first.");
        _workers.Cancellation = cancellation;

        bool forFluxes = FlowRule.FluxesNeedRefining(System.Rows.Links, Diffusion, Cells.Partition);
        var u = new State(_u[..Cells.Cloud.PaddedCount], new double[Cells.Cloud.PaddedCount]);
        bool refines = HasNames || forFluxes, hasSettled = true;
        if (refines && report.Converged)
        {
            var rule = new FlowRule(System.Rows.Links, Cells.Partition, u, _options.Tolerance, _options.MaxIterations, forFluxes);
            hasSettled = _driver.Refine(u, rule);
        }
        (Solution solution, Outcome? outcome) = Collect(u, _u, refines, needsFlows, report, null);
        if (!hasSettled)
            solution.Notes = [.. solution.Notes, UnsettledNote];
        return (solution, u with { High = _u }, outcome);
    }

    /// <summary>The result at one time of a run, for whose state the equation is assembled.</summary>
    internal (Solution Solution, Outcome? Outcome) Measure(State u, LinearResult result, StageTimes times, Instant instant)
    {
        var copy = new State(u.High[..Cells.Cloud.PaddedCount], u.Low[..Cells.Cloud.PaddedCount]);
        return Collect(copy, u.High, hasLowPart: true, needsFlows: true, Report(result, times), instant);
    }

    /// <summary>Measures at a double-double, whose low part it overwrites. The host gets <paramref name="seen"/> as <c>u</c>.</summary>
    private (Solution, Outcome?) Collect(State u, double[] seen, bool hasLowPart, bool needsFlows, SolveReport report, Instant? instant)
    {
        var writer = new SolutionNotes(Cells.Cloud, Cells.Partition, System.Rows, _conditions);
        List<string> notes = [.. Cloud.Domain?.Notes ?? [], .. System.Constraints.Floating.Notes, .. NotesOnMethod(report)];
        int[] flawed = FlawedPoints();
        notes.AddRange(NotesOnFlaws(flawed));
        notes.AddRange(writer.OnInput(hasSource: !_coefficients.Source.IsAbsent));
        if (ReferenceEquals(_coefficients.Source.Field, _materials.Source))
            notes.AddRange(new InheritedSources(_materials, Cells.Cloud, Cells.Partition).Notes());

        bool measuresWalls = needsFlows || HasNames || _materials.Materials.Length > 0 || !System.Rows.HasLeastSquaresRows
            || Cells.Partition.Sum(Math.Min(Cells.Cloud.Count, Cells.Partition.OwnedCount)) <= MostPointsForUnaskedFlows;
        BoundaryFlows? flows = measuresWalls ? _flowMeter.Measure(u, Diffusion.Diffusivity) : null;
        var shares = new VolumeShares(Cells, System.Rows, measuresWalls);
        Production? production = measuresWalls ? Production.Measure(Cells, shares, _terms, u) : null;
        PointValues values = new PointValues(seen, hasLowPart ? Remainder(u, seen) : null, Diffusion.Diffusivity)
        {
            Materials = _materials.Materials.Length > 0 ? Cells.Materials() : null,
            Polynomials = Polynomials.Snapshot(),
        }.WithPieces(Cells, _pieces, _sources);
        var survey = new SolutionSurvey(Cells, System.Rows, values, _materials.Materials.Length, _conditions.Entries.Length)
        {
            MeanExcess = Polynomials.MeanExcess(seen, _sources),
        };
        survey.Measure(shares, _sources, flows?.Walls ?? [], _pieces, seen);

        Balance? balance = flows is null ? null : new Balance(flows, production!.Value, survey.Whole, Diffusion.Range.Least, Cloud);
        if (HasNames && instant is null && balance is not null)
            notes.AddRange(writer.OnBalance(balance));
        if (report.Advice is string advice)
            notes.Add(advice);
        var solution = new Solution(Cells, values, _coefficients.Diffusivity.OfPlace, System.Rows.Kinds, report)
        {
            Notes = notes,
            FlawedPoints = flawed,
            Flows = SumByName(flows?.ByEntry ?? []),
            Production = production,
            Min = survey.Whole.Min,
            Max = survey.Whole.Max,
            Power = survey.Whole.Power,
            Imbalance = instant?.Imbalance ?? balance?.Imbalance ?? double.NaN,
            Instant = instant,
            Materials = MaterialResult.ByName(_problem.Materials, survey.Materials),
            Boundaries = BoundaryResult.ByName(_conditions.Entries, survey.Boundaries),
        };
        Outcome? outcome = flows is null ? null : new Outcome(flows.ByEntry, flows.Gross, production!.Value, solution.Min, solution.Max);
        return (solution, outcome);
    }

    /// <summary>What a refined <c>u</c> adds to the one that the host has seen. It overwrites the low part.</summary>
    private static double[] Remainder(State refined, double[] seen)
    {
        for (int i = 0; i < refined.Low.Length; i++)
            refined.Low[i] += refined.High[i] - seen[i];
        return refined.Low;
    }

    private Dictionary<string, double> SumByName(double[] flows) => _conditions.Entries.Zip(flows)
        .Where(pair => pair.First.Name is not null)
        .GroupBy(pair => pair.First.Name!, pair => pair.Second)
        .ToDictionary(group => group.Key, group => group.Sum());

    private IEnumerable<string> NotesOnMethod(SolveReport report)
    {
        if (report.HarmonicFallbacks is > 0 and int faces)
            yield return Invariant($"the interpolated diffusivity was not positive at {faces} faces, which took the harmonic mean");
        if (Polynomials.Degree < _options.Degree)
            yield return Invariant($"fluxes of degree {_options.Degree} did not settle here, so they have degree {Polynomials.Degree}");
        if (Cloud.IsCut && !_options.SchemeCanCut)
            yield return "the cloud's cells are cut by the materials, so every point took the conservative row; create it for this scheme";

        // Totals and floating bodies need conservative rows, however good the cloud is.
        bool hasTotals = _materials.HasPowers || _conditions.Entries.Any(entry => entry.Kind == BoundaryKind.Flow);
        if (_options.Scheme == Scheme.Strong && report.ConservativeRows > 0 && !System.Constraints.Floating.Any && !hasTotals
            && !Cloud.IsCut)
            yield return Invariant($"{report.ConservativeRows} points lack the neighbours for a strong row, and took the conservative row");
        if (report.FinishingIterations is > 0 and int added)
            yield return Invariant($"the chosen solver fell short of the tolerance; the built-in multigrid did {added} iterations");
    }
}
