using FastGfdm.Clouds;
using FastGfdm.Schemes;
using FastGfdm.Terms;

namespace FastGfdm.Results.Estimating;

/// <summary>Estimates the error of each named flow, and spares the adjoint solves whose answers are known. Collective.</summary>
/// <param name="estimator">Weighs an influence.</param>
/// <param name="adjoints">Finds one.</param>
/// <param name="rows">The system, with its links to the boundary.</param>
/// <param name="partition">The processes.</param>
/// <param name="u">The solution.</param>
/// <param name="isDrivenByWalls">Whether nothing is produced or consumed in the domain.</param>
internal sealed class FlowErrors(ErrorEstimator estimator, Adjoints adjoints, SystemRows rows, Partition partition, double[] u,
    bool isDrivenByWalls)
{
    private readonly double[] _z = new double[u.Length];

    /// <summary>One less the influences so far. With no reaction, that is the influence of all other flows.</summary>
    private readonly double[] _rest = [.. Enumerable.Repeat(1.0, u.Length)];
    private readonly HashSet<int> _doneEntries = [];

    /// <param name="isCounted">For each entry, whether it is part of the flow.</param>
    /// <param name="scale">The largest flow.</param>
    public double Estimate(bool[] isCounted, double scale)
    {
        (Interval own, Interval others, bool hasInflow, bool hasOpenEntry) = Survey(isCounted);
        if (own.IsEmpty)
            return 0;
        if (isDrivenByWalls && !hasInflow && own.IsOneValue && others.IsOneValue && own.Low != others.Low)
            return estimator.OfDrivingFlow(u, others.Low, own.Low - others.Low, scale);

        if (hasOpenEntry)
            Array.Clear(_z);
        else
            _rest.CopyTo(_z, 0);
        adjoints.OfFlow(isCounted, _z, estimator.AdjointTolerance);
        for (int i = 0; i < _z.Length; i++)
            _rest[i] -= _z[i];
        _doneEntries.UnionWith(Enumerable.Range(0, isCounted.Length).Where(entry => isCounted[entry]));
        return estimator.OfFlow(_z, scale);
    }

    /// <summary>The values that the counted entries and the others tie <c>u</c> to, and what else the links hold.</summary>
    private (Interval Own, Interval Others, bool HasInflow, bool HasOpenEntry) Survey(bool[] isCounted)
    {
        (Interval own, Interval others, bool hasInflow, bool hasOpenEntry) = (Interval.Empty, Interval.Empty, false, false);
        foreach (ref readonly WallLink link in rows.Links.All)
        {
            (int entry, double value) = (rows.Links.Sites[link.Site].Entry, rows.Links.Values[link.Site]);
            if (!link.Leaks)
                hasInflow |= value != 0;
            else if (isCounted[entry])
                own = own.With(value);
            else
                (others, hasOpenEntry) = (others.With(value), hasOpenEntry || !_doneEntries.Contains(entry));
        }
        return (own.Joined(partition), others.Joined(partition), partition.Any(hasInflow), partition.Any(hasOpenEntry));
    }

    private readonly record struct Interval(double Low, double High)
    {
        public static Interval Empty => new(double.PositiveInfinity, double.NegativeInfinity);

        public bool IsEmpty => Low > High;

        public bool IsOneValue => Low == High;

        public Interval With(double value) => new(Math.Min(Low, value), Math.Max(High, value));

        public Interval Joined(Partition all) => new(-all.Max(-Low), all.Max(High));
    }
}
