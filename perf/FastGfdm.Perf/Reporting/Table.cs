namespace FastGfdm.Perf.Reporting;

/// <summary>A table of results. The first column holds the labels, by which a later run finds the rows.</summary>
internal sealed record Table(string Title, string Note, string[] Columns)
{
    public List<Row> Rows { get; init; } = [];

    /// <summary>The file name of a picture that stands above the table.</summary>
    public string? Picture { get; init; }

    public void Add(string label, params Entry[] entries) => Rows.Add(new Row(label, entries));
}

internal sealed record Row(string Label, Entry[] Entries);

/// <summary>An entry as it is shown and, if it was measured, as a number in seconds, bytes or no unit.</summary>
internal sealed record Entry(string Text, double? Value = null)
{
    public static implicit operator Entry(string text) => new(text);

    public static Entry Count(double count) => Number($"{count:N0}", count);

    public static Entry Fixed(double value) => Number($"{value:F2}", value);

    public static Entry Ratio(double ratio) => Number($"{ratio:G3}×", ratio);

    public static Entry Percent(double fraction) => Number($"{100 * fraction:F1}%", fraction);

    public static Entry Error(double error) => Number($"{error:0.0e0}", error);

    public static Entry Seconds(double seconds) =>
        seconds < 1e-3 ? Scaled(seconds, 1e-6, "µs") : seconds < 1 ? Scaled(seconds, 1e-3, "ms") : Scaled(seconds, 1, "s");

    public static Entry Bytes(double bytes) => bytes switch
    {
        < 1e3 => Scaled(bytes, 1, "B"),
        < 1e6 => Scaled(bytes, 1e3, "kB"),
        < 1e9 => Scaled(bytes, 1e6, "MB"),
        _ => Scaled(bytes, 1e9, "GB"),
    };

    public static Entry Verdict(bool holds) => holds ? "yes" : "**no**";

    /// <summary>Marks a figure from a solve that did not converge.</summary>
    public Entry Unless(bool converged) => converged ? this : this with { Text = Text + " †" };

    public override string ToString() => Text;

    private static Entry Scaled(double value, double unit, string name) =>
        Number(value / unit < 100 ? $"{value / unit:G3} {name}" : $"{value / unit:F0} {name}", value);

    private static Entry Number(string text, double value) => new(text, double.IsFinite(value) ? value : null);
}
