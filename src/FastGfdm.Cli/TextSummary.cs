using System.Globalization;
using System.Text;
using static System.FormattableString;

namespace FastGfdm.Cli;

/// <summary>The summary for people: a label and a value on each line.</summary>
internal static class TextSummary
{
    /// <summary>More would push the rest off the screen.</summary>
    private const int MostMaterials = 40;

    public static string Format(Summary summary)
    {
        List<(string Label, FormattableString Value)> lines = [.. Lines(summary)];
        int width = lines.Max(line => line.Label.Length) + 2;
        var text = new StringBuilder();
        foreach ((string label, FormattableString value) in lines)
            text.Append(string.Concat(label.Select(c => char.IsControl(c) ? ' ' : c)).PadRight(width)).AppendLine(Invariant(value));
        return text.ToString();
    }

    public static string Percent(double share) => $"{TwoDigits(100 * share)}%";

    private static IEnumerable<(string, FormattableString)> Lines(Summary s)
    {
        yield return ("Points", $"{s.Points:N0} in {s.Dimension}D");
        yield return ("Scheme",
            $"{s.Scheme}{(s.Degree > 1 ? $" of degree {s.Degree}" : "")}, {Count(s.ConservativeRows, "conservative row")}");
        if (s.UnfittedPlaces > 0)
            yield return ("Fit", $"{Count(s.UnfittedPlaces, "place")} of the interface left unfitted");
        if (s.HarmonicFallbacks > 0)
            yield return ("Faces", $"{s.HarmonicFallbacks:N0} took the harmonic mean");
        string outcome = s.Converged ? "converged in" : "NOT CONVERGED after";
        yield return ("Solver", $"{s.Method} ({s.Backend}), {outcome} {Count(s.Iterations, "iteration")}");
        if (s.Time is double time)
            yield return ("t", $"{time:g7}, after {Count(s.Steps, "step")}");
        yield return ("u", $"{s.Min:g7} to {s.Max:g7}{Margin(s.Estimate?.Values)}");
        if (s.Error is { } error)
            yield return ("Error", $"{error.RelativeL2:0.00e0} relative L2, {error.Max:0.00e0} at most");
        if (s.Volume is double volume)
            yield return (s.Dimension == 2 ? "Area" : "Volume", $"{volume:g7}");
        if (s.Melted is double melted)
            yield return ("Melted", $"{melted:g7}");
        foreach ((string name, MaterialResult material) in ListedMaterials(s))
            yield return ($"Peak in {name}", $"{material.Max:g7}");
        if (s.Materials.Count > MostMaterials)
            yield return ("Other materials", $"{s.Materials.Count - MostMaterials:N0} with lower peaks; see --json");
        foreach ((int k, NamedValue probe) in s.Probes.Index())
            yield return ($"u at {probe.Name}", $"{probe.Value:g7}{Margin(s.Estimate?.Probes[k].Value)}");
        foreach (LineValues line in s.Lines)
        {
            string margin = Margin(s.Estimate?.Lines[line.Name]);
            yield return ($"u along {line.Name}", $"{line.U.Aggregate(double.MinNumber):g7} to {line.U.Max():g7}{margin}");
        }
        foreach (NamedValue flow in s.Flows)
            yield return ($"Flow in, {flow.Name}", $"{flow.Value:g7}{Margin(s.Estimate?.Flows[flow.Name])}");
        if (s.Power != 0)
            yield return ("Power", $"{s.Power:g7}");
        if ((s.Flows.Length > 0 || s.Power != 0) && !double.IsNaN(s.Imbalance))
            yield return ("Imbalance", $"{s.Imbalance:0.0e0}");
        if (s.Estimate is { } estimate)
            yield return ("Estimated error", $"{Percent(estimate.Largest)}");
        string verdict = s.AccuracyMet ? "met in" : "NOT MET after";
        if (s.Accuracy is double accuracy)
            yield return ("Accuracy", $"{100 * accuracy:g6}%, {verdict} {Count(s.Refinements.Count, "round")}");
        string ranks = s.Ranks > 1 ? $"{s.Ranks} ranks of " : "";
        yield return ("Time", $"{s.Seconds.Sum(stage => stage.Value):0.00} s on {ranks}{Count(s.Threads, "thread")}");
    }

    /// <summary>In the problem's order. The peak of a single material is that of <c>u</c>.</summary>
    private static IEnumerable<KeyValuePair<string, MaterialResult>> ListedMaterials(Summary s) => s.Materials.Index()
        .Where(material => s.Materials.Count > 1 && !double.IsNaN(material.Item.Value.Max))
        .OrderByDescending(material => material.Item.Value.Max).Take(MostMaterials)
        .OrderBy(material => material.Index).Select(material => material.Item);

    private static string Margin(double? error) => error switch
    {
        null => "",
        double.PositiveInfinity => " on this cloud; the true flow is infinite",
        double size => $" +/- {TwoDigits(size)}",
    };

    /// <summary>An estimate deserves no more. It reads 250, not 2.5e+02.</summary>
    private static string TwoDigits(double value) =>
        Invariant($"{double.Parse(Invariant($"{value:e1}"), CultureInfo.InvariantCulture):g7}");

    private static string Count(long count, string noun) => Invariant($"{count:N0} {noun}{(count == 1 ? "" : "s")}");
}
