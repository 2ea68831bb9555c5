using FastGfdm.IO;

namespace FastGfdm.Cli;

/// <summary>The estimated errors of a run's numbers, under the names that the problem file gives them.</summary>
internal sealed class EstimateSummary
{
    public EstimateSummary(ProblemFile file, DiscretizationError error)
    {
        (Largest, Values, Flows, Notes) = (error.Largest, error.Values, error.Flows, error.Notes);
        Probes = [.. file.Probes.Keys.Zip(error.Probes, (name, value) => new NamedValue(name, value))];
        int start = Probes.Length;
        foreach ((string name, ProbeLine line) in file.ProbeLines)
        {
            Lines.Add(name, error.Probes.Skip(start).Take(line.Count).Max());
            start += line.Count;
        }
    }

    /// <inheritdoc cref="DiscretizationError.Largest"/>
    public double Largest { get; }

    /// <inheritdoc cref="DiscretizationError.Values"/>
    public double Values { get; }

    /// <inheritdoc cref="DiscretizationError.Flows"/>
    public IReadOnlyDictionary<string, double> Flows { get; }

    /// <summary>In the file's order.</summary>
    public NamedValue[] Probes { get; }

    /// <summary>The largest error along each line.</summary>
    public OrderedDictionary<string, double> Lines { get; } = [];

    public IReadOnlyList<string> Notes { get; }
}
