namespace FastGfdm.Perf.Targets;

/// <summary>A row of the table of targets.</summary>
internal static class Finding
{
    public static readonly string[] Columns = ["What", "Ours", "Against", "Ratio", "Target", "Holds", "Cold ratio", "Details"];

    public static Row Times(string what, Reading ours, Reading other, Bound bound, string details) => new(what,
    [
        Entry.Seconds(ours.Warm).Unless(ours.Converged), Entry.Seconds(other.Warm).Unless(other.Converged),
        Entry.Ratio(ours.Warm / other.Warm),
        bound.Text, Entry.Verdict(ours.Converged && bound.Holds(ours.Warm / other.Warm)), Entry.Ratio(ours.Cold / other.Cold),
        $"{details} Cold: {Entry.Seconds(ours.Cold)} against {Entry.Seconds(other.Cold)}.".TrimStart(),
    ]);

    public static Row Figures(string what, Entry ours, Entry other, Bound bound, string details)
    {
        double ratio = ours.Value / other.Value ?? double.NaN;
        return new Row(what, [ours, other, Entry.Ratio(ratio), bound.Text, Entry.Verdict(bound.Holds(ratio)), "", details]);
    }

    public static Row Skipped(string what, string reason) => new(what, ["", "", "", "", "skipped", "", reason]);
}

/// <summary>What a ratio should be.</summary>
internal sealed record Bound(string Text, Func<double, bool> Holds)
{
    public static Bound AtMost(double limit) => new($"≤ {limit:G3}", ratio => ratio <= limit);

    public static Bound AtLeast(double limit) => new($"≥ {limit:G3}", ratio => ratio >= limit);

    public static Bound Below(double limit) => new($"< {limit:G3}", ratio => ratio < limit);
}
