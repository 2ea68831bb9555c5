using System.Runtime.CompilerServices;
using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Terms;

namespace FastGfdm.Results.Estimating;

/// <summary>
/// The dual-weighted estimate. The error of a reported number is the energy product of the errors of <c>u</c> and of the number's
/// influence <c>z</c>, plus <c>z</c> times any inflow that the volumes miss. Each volume bounds its part of the product by the roots of the
/// two misfits. Every method is collective.
/// </summary>
internal sealed class ErrorEstimator
{
    /// <summary>
    /// Measured on the seeded problems of the tests: with it the estimate of a flow is typically about three times its error.
    /// </summary>
    private const double FlowFactor = 1;

    /// <summary>The same for a probe.</summary>
    private const double ProbeFactor = 0.4;

    /// <summary>The same for the extremes and the mean of <c>u</c>, which go by the misfit's share of the energy.</summary>
    private const double ValueFactor = 0.3;

    /// <summary>The samples on a wall may miss its extreme value too.</summary>
    private const double WallFactor = 1.5;

    /// <summary>
    /// The boxes that integrate a narrow source overlap unevenly: their sum may be this much too small, or cancel by chance.
    /// </summary>
    private const double MissedFactor = 2, LeastUncancelled = 0.03;

    /// <summary>An influence's own misfit shows only if its solve is more accurate than that: to this share of the solution's.</summary>
    private const double AdjointShare = 0.03;

    private const double LoosestAdjoint = 1e-3, TightestAdjoint = 1e-8;

    private readonly ControlVolumes _cells;
    private readonly SortedCloud _cloud;
    private readonly MisfitMeter _meter;
    private readonly Doubts _doubts;
    private readonly Misfit _ofSolution, _ofAdjoint;
    private readonly double[] _noLowPart, _parts;
    private readonly bool _hasMissed;

    public ErrorEstimator(ControlVolumes cells, MisfitMeter meter, Doubts doubts, State u)
    {
        (_cells, _cloud, _meter, _doubts) = (cells, cells.Cloud, meter, doubts);
        double[] Vector() => new double[_cloud.PaddedCount];
        (_ofSolution, _ofAdjoint) = (new Misfit(Vector(), Vector()), new Misfit(Vector(), Vector()));
        (_noLowPart, _parts, Shares) = (Vector(), Vector(), Vector());
        _hasMissed = cells.Partition.Any(doubts.Missed.AsSpan().ContainsAnyExcept(0));
        meter.Measure(u, isSolution: true, _ofSolution);
        double share = Sum(i => _ofSolution.Doubt[i]) / Sum(i => _ofSolution.Energy[i]);
        AdjointTolerance = share > 0 ? Math.Clamp(AdjointShare * share, TightestAdjoint, LoosestAdjoint) : LoosestAdjoint;
    }

    /// <summary>By how much a source that rises with <c>u</c> magnifies every error.</summary>
    public double Magnification { get; init; } = 1;

    /// <summary>The error of the time steps, as a share of the scale of each number.</summary>
    public double TimeShare { get; init; }

    public double AdjointTolerance { get; }

    /// <summary>
    /// Each volume's parts in all errors so far, each weighted by the size of its error, so that the large ones steer refinement.
    /// </summary>
    public double[] Shares { get; }

    /// <summary>The error of a flow, from its influence. The scale is what it is compared with.</summary>
    public double OfFlow(double[] z, double scale) => Weigh(z, FlowFactor, scale);

    /// <summary>
    /// The same for a flow whose influence is <c>(u − level) / drop</c>, as with no source and two values on the boundary.
    /// </summary>
    public double OfDrivingFlow(double[] u, double level, double drop, double scale) =>
        Record(i => FlowFactor * _ofSolution.Doubt[i] / Math.Abs(drop), i => (u[i] - level) / drop, scale);

    public double OfProbe(double[] z, double scale) => Weigh(z, ProbeFactor, scale);

    /// <summary>
    /// The error of the extremes and the mean of <c>u</c>. To spare an adjoint solve, they are taken to be as far off as the energy is. A
    /// poor conductor has little of that, so the shares are also taken with η left out.
    /// </summary>
    /// <param name="diffusivity">η.</param>
    /// <param name="outcome">The extremes as they were found. A coarse wall may be held at values beyond them.</param>
    /// <param name="risePerInflow">By how much a unit of inflow raises <c>u</c>.</param>
    public double OfValues(double[] diffusivity, Outcome outcome, double risePerInflow)
    {
        double energy = Sum(i => _ofSolution.Energy[i]);
        double slopes = Sum(i => _ofSolution.Energy[i] / diffusivity[i]);
        double Share(int i) => energy > 0 ? 0.5 * _ofSolution.Doubt[i] * (1 / energy + 1 / (diffusivity[i] * slopes)) : 0;
        (int point, double beyond) = outcome.Min - _doubts.LeastHeld.Value > _doubts.GreatestHeld.Value - outcome.Max
            ? (_doubts.LeastHeld.Point, outcome.Min - _doubts.LeastHeld.Value)
            : (_doubts.GreatestHeld.Point, _doubts.GreatestHeld.Value - outcome.Max);
        bool isFarthest = _cells.Partition.HasGreatest(beyond);
        double AtWall(int i) => isFarthest && i == point && beyond > 0 ? WallFactor * beyond : 0;
        return Record(i => ValueFactor * outcome.Range * Share(i) + AtWall(i), _ => risePerInflow, outcome.Range);
    }

    private double Weigh(double[] z, double factor, double scale)
    {
        _meter.Measure(new State(z, _noLowPart), isSolution: false, _ofAdjoint);
        return Record(i => factor * Math.Sqrt(_ofSolution.Doubt[i]) * Math.Sqrt(_ofAdjoint.Doubt[i]), i => z[i], scale);
    }

    /// <summary>
    /// Adds up a number's error, from each volume's part by its fluxes and from the number's influence on missed inflows.
    /// </summary>
    private double Record(Func<int, double> ofFluxes, Func<int, double> influence, double scale)
    {
        double gross = _hasMissed ? Sum(i => Math.Abs(_doubts.Missed[i] * influence(i))) : 0;
        double uncancelled = gross > 0 ? LeastUncancelled + MissedFactor * Math.Abs(Sum(i => _doubts.Missed[i] * influence(i))) / gross : 0;
        double error =
            Sum(i => _parts[i] = ofFluxes(i) + (_doubts.Inflow[i] + uncancelled * Math.Abs(_doubts.Missed[i])) * Math.Abs(influence(i)));
        double weight = scale > 0 ? error / scale / scale : 1;
        _cells.Workers.For(_cloud.Count, SortedCloud.Grain, [MethodImpl(Simd.Hot)] (chunk) =>
        {
            for (int i = chunk.Start; i < chunk.End; i++)
                Shares[i] += weight * _parts[i];
        });
        return Magnification * error + TimeShare * scale;
    }

    /// <summary>Over all processes. Every quantity here is zero at the ghosts.</summary>
    private double Sum(Func<int, double> valueOf) =>
        _cells.Partition.Sum(_cells.Workers.Sum(_cloud.Count, SortedCloud.Grain, valueOf, [MethodImpl(Simd.Hot)] static (valueOf, chunk) =>
        {
            double sum = 0;
            for (int i = chunk.Start; i < chunk.End; i++)
                sum += valueOf(i);
            return sum;
        }));
}
