namespace FastGfdm.IO;

/// <summary>Words for messages about a name that is not known.</summary>
internal static class Spelling
{
    private const int LongestQuote = 60;
    private const int LongestList = 24;

    /// <summary>The known name nearest to <paramref name="name"/>, followed by all of them if they are few.</summary>
    public static string Suggest(string name, IReadOnlyCollection<string> known)
    {
        if (known.Count == 0)
            return "There are none.";
        string nearest = known.MinBy(candidate => EditDistance(Shorten(name), Shorten(candidate)))!;
        string all = known.Count is > 1 and <= LongestList ? $" Known here: {string.Join(", ", known.Select(Shorten))}." : "";
        return $"Did you mean {Quote(nearest)}?{all}";
    }

    /// <summary>A user's text in quotes, cut to a readable length and free of characters that would steer a terminal.</summary>
    public static string Quote(string text) => $"'{Shorten(text)}'";

    private static string Shorten(string text) =>
        string.Concat(text.Take(LongestQuote).Select(c => char.IsControl(c) ? ' ' : c)) + (text.Length > LongestQuote ? "..." : "");

    /// <summary>Insertions, deletions, changes and swaps of neighbours, with case ignored.</summary>
    private static int EditDistance(string first, string second)
    {
        string a = first.ToUpperInvariant(), b = second.ToUpperInvariant();
        var cost = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                cost[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1, cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
            }
        }
        return cost[a.Length, b.Length];
    }
}
