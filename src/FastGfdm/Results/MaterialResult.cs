using FastGfdm.Results;

namespace FastGfdm;

/// <summary>What a solution comes to in one material. If later materials cover all of it, its values of <c>u</c> are NaN.</summary>
public sealed record MaterialResult
{
    private const string BackgroundName = "background";

    internal MaterialResult(Tally tally)
    {
        (Volume, Power) = (tally.Measure, tally.Power);
        (Min, Mean, Max) = tally.Statistics;
    }

    /// <summary>Its volume, or in 2D its area.</summary>
    public double Volume { get; }

    /// <summary><c>∫ f</c> over it.</summary>
    public double Power { get; }

    /// <summary>The least <c>u</c> in it or on its surface.</summary>
    public double Min { get; }

    /// <summary>The mean of <c>u</c> over its volume.</summary>
    public double Mean { get; }

    /// <summary>The greatest <c>u</c> in it or on its surface.</summary>
    public double Max { get; }

    /// <summary>The first tally is the background's. A name that is made up gives way to one that the problem has.</summary>
    internal static OrderedDictionary<string, MaterialResult> ByName(IReadOnlyList<Material> materials, Tally[] tallies)
    {
        HashSet<string?> given = [.. materials.Select(material => material.Name)];
        string Free(string name) => given.Contains(name) ? Free(name + "'") : name;
        string NameOf(int number) =>
            number == 0 ? Free(BackgroundName) : materials[number - 1].Name ?? Free(FormattableString.Invariant($"material {number}"));

        return new(Enumerable.Range(0, tallies.Length)
            .Where(number => number > 0 || !tallies[0].IsEmpty)
            .GroupBy(NameOf, number => tallies[number])
            .Select(group => KeyValuePair.Create(group.Key, new MaterialResult(Tally.Sum(group)))));
    }
}
