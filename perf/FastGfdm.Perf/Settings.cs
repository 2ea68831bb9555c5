namespace FastGfdm.Perf;

/// <summary>What the command line asks of a part. A null leaves the choice to the part.</summary>
internal sealed record Settings(bool Quick, string Folder, int? Runs, double? Finest, string[] Only, string? Tool)
{
    /// <summary>The paper's seven values of h.</summary>
    public static readonly double[] PaperSpacings = [0.2, 0.1, 0.05, 0.025, 0.0125, 6.25e-3, 3.125e-3];

    public int RunsOr(int usual) => Runs ?? (Quick ? 1 : usual);

    public double FinestOr(double usual, double quick) => Finest ?? (Quick ? quick : usual);

    public double[] SpacingsDownTo(double usual, double quick) => [.. PaperSpacings.Where(h => h >= FinestOr(usual, quick))];

    /// <summary>The items that <c>--only</c> names, or all of them. Each is announced as its turn comes.</summary>
    public IEnumerable<T> Select<T>(params (string Name, T Item)[] items)
    {
        if (Only.Except(items.Select(item => item.Name)).FirstOrDefault() is { } unknown)
            throw new SuiteException($"--only {unknown} is unknown; choose from {string.Join(", ", items.Select(item => item.Name))}");
        foreach ((string name, T item) in items.Where(item => Only.Length == 0 || Only.Contains(item.Name)))
        {
            Console.Error.WriteLine($"{DateTime.Now:T} {name}");
            yield return item;
        }
    }
}

/// <summary>A failure that its message explains in full.</summary>
internal sealed class SuiteException(string message) : Exception(message);
