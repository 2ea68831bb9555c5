using FastGfdm.Results;
using FastGfdm.Results.Estimating;
using FastGfdm.Solving;
using FastGfdm.Stencils;
using FastGfdm.Terms;

namespace FastGfdm;

public sealed partial class DiffusionSolver
{
    /// <summary>
    /// Like <see cref="GetSolution"/>, and fills <see cref="Solution.Error"/>. That takes a pass over the points, and up to one more
    /// solve for each probe and each named boundary but one.
    /// </summary>
    /// <param name="probes">The positions at which the error of <c>u</c> is wanted.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InvalidOperationException">Nothing has been solved since the last change.</exception>
    /// <exception cref="InvalidInputException">A probe lies outside the domain.</exception>
    public Solution GetSolutionWithError(IReadOnlyList<Point>? probes = null, CancellationToken cancellation = default)
    {
        using Claim claim = new(_inUse);
        CheckProbes(probes ??= []);
        (Solution solution, State u, Outcome? measured) = Measure(needsFlows: true, cancellation);
        return Estimate(solution, u, measured!, probes, timeError: 0);
    }

    internal void CheckProbes(IReadOnlyList<Point> probes)
    {
        foreach (Point probe in probes.Where(probe => !Cells.Partition.Any(Cloud.Covers(probe))))
            throw new InvalidInputException($"the probe at {probe} lies outside the domain");
    }

    /// <summary>Fills the error of a result, with the linear solver set up for the equation's matrix.</summary>
    internal Solution Estimate(Solution solution, State u, Outcome outcome, IReadOnlyList<Point> probes, double timeError)
    {
        using var clock = new StageClock(SolveStage.Estimate, _options.Progress);
        var couplings = new Couplings(Cells, System.Rows, _conditions, Diffusion.Diffusivity);
        var data = new SampledData(Cells, _terms, _coefficients, _conditions, _contacts, _materials)
        {
            Sources = _sources,
            Description = _problem.Describe(_materials, Cloud),
            IsFollowed = Cloud.IsCut || Cloud.UncutFor == _problem,
            Gains = GainsOfDegree(u),
        };
        Doubts doubts = data.Judge(couplings, new VolumeShares(Cells, System.Rows, hasWalls: true), u,
            Diffusion.Range.Least < Diffusion.Range.Greatest);
        var estimator = new ErrorEstimator(Cells, new MisfitMeter(Cells, couplings, Diffusion.Diffusivity, _pieces, doubts), doubts, u)
        {
            Magnification = States.Terms.Slope.IsActive && solution.Time is null ? 1 / (1 - _newton.Gain) : 1,
            TimeShare = outcome.Range > 0 ? timeError / outcome.Range : 0,
        };
        var report =
            new ErrorReport(Cells, System.Rows, _conditions, estimator, new Adjoints(Cells, System.Rows, _conditions, _linear), outcome);
        report.AddFlows(u.High, doubts,
            new TouchingValues(Cells.Cloud, _conditions, System.Rows.Links).Find(outcome.Range, Cells, _contacts));
        report.AddValues(u.High, Diffusion.Diffusivity);
        report.AddProbes(probes, _coefficients.Diffusivity);
        solution.Error = report.Finish(doubts);
        solution.Times = solution.Times with { Estimate = clock.Elapsed };
        return solution;
    }

    /// <summary>The level of a floating body and the density of a power are of second order at any degree, so they gain nothing.</summary>
    private DegreeGains? GainsOfDegree(State u) =>
        Polynomials.Snapshot() is PointPolynomials polynomials && !System.Constraints.Floating.Any && !_materials.HasPowers
            ? new DegreeGains(Cells, polynomials, new FittedField(Cells.Cloud, u.High, u.Low, Diffusion.Diffusivity))
            : null;
}
