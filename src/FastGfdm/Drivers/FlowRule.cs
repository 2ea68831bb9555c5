using FastGfdm.Clouds;
using FastGfdm.Schemes;
using FastGfdm.Terms;

namespace FastGfdm.Drivers;

/// <summary>
/// Stops when the boundary's flows have settled to the tolerance. Where η is huge, a flow is η times a difference of <c>u</c> that lies
/// below the solver's tolerance or below rounding, so an accurate <c>u</c> alone does not give an accurate flow.
/// </summary>
internal sealed class FlowRule : IStoppingRule
{
    /// <summary>Below this contrast the error of <c>u</c> does not swamp the flux beside a leak.</summary>
    private const double HarmlessContrast = 1e3;

    /// <summary>Where nothing flows, the doubt falls for ever and never below the flows. A fall by this factor is enough.</summary>
    private const double DeepestFall = 1e-22;

    /// <summary>A linear solve may leave ten times the error it aims at, which then moves the flows by half the tolerance.</summary>
    private const double NegligibleShare = 0.05;

    private readonly WallLinks _links;
    private readonly Partition _partition;
    private readonly double _tolerance, _conductance;
    private readonly int _maxIterations;
    private double _largestDoubt;

    /// <param name="links">The links of the system's rows.</param>
    /// <param name="partition">The processes.</param>
    /// <param name="u">The solution that is to be refined.</param>
    /// <param name="tolerance">Relative to all that passes through the boundary.</param>
    /// <param name="maxIterations">For each linear solve.</param>
    /// <param name="alsoFluxes">Whether to remove even an error that cannot move the flows, since flux vectors would show it.</param>
    public FlowRule(WallLinks links, Partition partition, State u, double tolerance, int maxIterations, bool alsoFluxes)
    {
        _links = links;
        _partition = partition;
        _tolerance = tolerance;
        _maxIterations = maxIterations;
        _conductance = SumOfMagnitudes(static link => link.Leaks ? link.Weight : 0);
        NegligibleError = _conductance == 0 || alsoFluxes ? 0 : NegligibleShare * tolerance * Throughput(u) / _conductance;
    }

    public double NegligibleError { get; }

    /// <summary>Whether flux vectors need a refined <c>u</c>: η is huge beside a leak, or so large that even rounding matters.</summary>
    public static bool FluxesNeedRefining(WallLinks links, DiffusionTerm diffusion, Partition partition)
    {
        (double least, double greatest) = diffusion.Range;
        bool needed = greatest > RowSelector.ExtremeContrast * least;
        foreach (ref readonly WallLink link in links.All)
            needed |= link.Leaks && diffusion.Diffusivity[link.Row] > HarmlessContrast * least;
        return partition.Any(needed);
    }

    public int IterationsAllowed(int spent) => _maxIterations;

    /// <summary>The error that is left bounds the doubt; a step that no longer moves the flows is as good a sign.</summary>
    public bool IsMet(in State u, in Correction correction)
    {
        double[] step = correction.Step;
        double moved = SumOfMagnitudes(link => link.Leaks ? link.Weight * step[link.Row] : 0);
        double doubt = Math.Min(correction.Understatement * moved, _conductance * correction.Remainder);
        _largestDoubt = Math.Max(_largestDoubt, doubt);
        return doubt <= _tolerance * Throughput(u) || doubt <= DeepestFall * _largestDoubt;
    }

    private double Throughput(State u) => SumOfMagnitudes(link => _links.Inflow(link, u));

    private double SumOfMagnitudes(Func<WallLink, double> quantity)
    {
        double sum = 0;
        foreach (ref readonly WallLink link in _links.All)
            sum += Math.Abs(quantity(link));
        return _partition.Sum(sum);
    }
}
