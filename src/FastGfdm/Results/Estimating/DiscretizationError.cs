using FastGfdm.Results.Estimating;
using static System.FormattableString;

namespace FastGfdm;

/// <summary>
/// How far the numbers of a solution may be from those of the true solution, for want of more points. The estimates err on the safe
/// side. All but <see cref="Largest"/> have the units of their numbers.
/// </summary>
public sealed class DiscretizationError
{
    /// <summary>From this error on a note is given: it could change an engineer's conclusion.</summary>
    private const double NotableError = 0.02;

    private readonly PointCloud _cloud;
    private readonly double[] _shares;

    internal DiscretizationError(PointCloud cloud, double[] shares) => (_cloud, _shares) = (cloud, shares);

    /// <summary>The largest of all errors: those of flows over the largest flow, and those of values over the range of <c>u</c>.</summary>
    public double Largest { get; internal init; }

    /// <summary>The error of each of <see cref="Solution.Flows"/>. It is infinite for a flow that has no finite true value.</summary>
    public IReadOnlyDictionary<string, double> Flows { get; internal init; } = new Dictionary<string, double>();

    /// <summary>The error of <c>u</c> at each of the probes that were asked about.</summary>
    public IReadOnlyList<double> Probes { get; internal init; } = [];

    /// <summary>The error of the least, the mean and the greatest value of <c>u</c>.</summary>
    public double Values { get; internal init; }

    /// <summary>Each point's share in the error. They add up to <see cref="Largest"/>, less any part that no h can remove.</summary>
    public ReadOnlySpan<double> Shares => _shares;

    /// <summary>The place of the point with the largest share.</summary>
    public Point WorstPlace { get; internal init; }

    /// <summary>What the user should know about the error, as sentences.</summary>
    public IReadOnlyList<string> Notes => LargestFinite >= NotableError ? [.. UnboundedFlows, Warning] : UnboundedFlows;

    /// <summary>A sentence for each flow that has no finite true value.</summary>
    internal IReadOnlyList<string> UnboundedFlows { get; init; } = [];

    /// <summary>What the user can do about a notable error; null if an accuracy was asked for already.</summary>
    internal string? Remedy { get; set; }

    /// <summary>Whether other processes hold further points.</summary>
    internal bool IsSpread { get; set; }

    /// <summary>The largest error of the numbers that have a finite true value.</summary>
    internal double LargestFinite { get; init; }

    /// <summary>The power of h with which the error is expected to fall.</summary>
    internal double Order { get; init; } = 2;

    private string Warning => Invariant($"the results may be off by {100 * LargestFinite:F0}%, ")
        + $"most of all from near {WorstPlace.ToString(_cloud.Dimension)}{(Remedy is null ? "" : $"; {Remedy}")}";

    /// <summary>
    /// The interaction radius that each point should have for a given accuracy, with the fewest points. The farther that is from the
    /// present error, the rougher the advice: refine by it, solve, and ask again.
    /// </summary>
    /// <param name="accuracy">The wanted value of <see cref="Largest"/>.</param>
    /// <exception cref="InvalidInputException">The accuracy is not between 0 and 1, or the cloud is spread over ranks.</exception>
    public double[] RadiiFor(double accuracy)
    {
        if (accuracy is not (> 0 and < 1))
            throw InvalidInputException.Because($"the accuracy is {accuracy}; it must be between 0 and 1");
        if (IsSpread)
            throw new InvalidInputException("the radii for an accuracy need all points in one process; on ranks, go by each point's share");
        var plan = new RefinementPlan(_cloud, _shares, Order);
        SizeField sizes = plan.Sizes(plan.PointsFor(accuracy), double.PositiveInfinity, new Compute.Workers());
        return [.. Enumerable.Range(0, _shares.Length).Select(i => sizes.At(_cloud[i]))];
    }

    /// <summary>The larger of two errors on one cloud, with shares that ask for points wherever either does.</summary>
    internal DiscretizationError Envelope(DiscretizationError other)
    {
        DiscretizationError worse = other.LargestFinite > LargestFinite ? other : this;
        double[] shares = [.. _shares.Zip(other._shares, Math.Max)];
        double factor = shares.Sum() is > 0 and double sum ? worse._shares.Sum() / sum : 0;
        return new DiscretizationError(_cloud, Array.ConvertAll(shares, share => factor * share))
        {
            Largest = Math.Max(Largest, other.Largest),
            LargestFinite = worse.LargestFinite,
            Flows = Flows.ToDictionary(flow => flow.Key, flow => Math.Max(flow.Value, other.Flows[flow.Key])),
            Probes = [.. Probes.Zip(other.Probes, Math.Max)],
            Values = Math.Max(Values, other.Values),
            WorstPlace = worse.WorstPlace,
            UnboundedFlows = [.. UnboundedFlows.Union(other.UnboundedFlows)],
        };
    }
}
