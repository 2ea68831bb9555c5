using FastGfdm.Results;

namespace FastGfdm;

/// <summary>What a solution comes to on one named boundary. If it holds nowhere, its values of <c>u</c> are NaN.</summary>
public sealed record BoundaryResult
{
    internal BoundaryResult(Tally tally)
    {
        Area = tally.Measure;
        (Min, Mean, Max) = tally.Statistics;
    }

    /// <summary>Its area, or in 2D its length.</summary>
    public double Area { get; }

    /// <summary>The least <c>u</c> on it.</summary>
    public double Min { get; }

    /// <summary>The mean of <c>u</c> over its area.</summary>
    public double Mean { get; }

    /// <summary>The greatest <c>u</c> on it.</summary>
    public double Max { get; }

    internal static OrderedDictionary<string, BoundaryResult> ByName(Boundary[] entries, Tally[] tallies) => new(entries.Zip(tallies)
        .Where(pair => pair.First.Name is not null)
        .GroupBy(pair => pair.First.Name!, pair => pair.Second)
        .Select(group => KeyValuePair.Create(group.Key, new BoundaryResult(Tally.Sum(group)))));
}
