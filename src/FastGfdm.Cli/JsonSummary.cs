using System.Text;
using System.Text.Json;

namespace FastGfdm.Cli;

/// <summary>The summary for programs. It is pure ASCII, so it survives any console's encoding.</summary>
internal static class JsonSummary
{
    public static string Format(Summary summary)
    {
        using var buffer = new MemoryStream();
        using (var json = new Utf8JsonWriter(buffer, new JsonWriterOptions { Indented = true }))
        {
            json.WriteStartObject();
            WriteRun(json, summary);
            WriteResults(json, summary);
            json.WriteEndObject();
        }
        return Encoding.UTF8.GetString(buffer.ToArray()) + Environment.NewLine;
    }

    private static void WriteRun(Utf8JsonWriter json, Summary summary)
    {
        json.WriteNumber("points", summary.Points);
        json.WriteNumber("dimension", summary.Dimension);
        json.WriteString("scheme", summary.Scheme);
        json.WriteNumber("degree", summary.Degree);
        json.WriteString("backend", summary.Backend);
        json.WriteString("method", summary.Method);
        json.WriteNumber("ranks", summary.Ranks);
        if (summary.Ranks > 1)
            json.WriteNumber("ghosts", summary.Ghosts);
        json.WriteNumber("threads", summary.Threads);
        json.WriteNumber("simd_width", summary.SimdWidth);
        json.WriteNumber("conservative_rows", summary.ConservativeRows);
        json.WriteNumber("unfitted_places", summary.UnfittedPlaces);
        json.WriteNumber("harmonic_fallbacks", summary.HarmonicFallbacks);
        json.WriteBoolean("converged", summary.Converged);
        json.WriteNumber("iterations", summary.Iterations);
        WriteReal(json, "error_estimate", summary.ErrorEstimate);
    }

    private static void WriteResults(Utf8JsonWriter json, Summary summary)
    {
        WriteReal(json, "min", summary.Min);
        WriteReal(json, "max", summary.Max);
        if (summary.Error is { } error)
        {
            WriteReal(json, "error_l2", error.RelativeL2);
            WriteReal(json, "error_max", error.Max);
        }
        if (summary.Volume is double volume)
            WriteReal(json, "volume", volume);
        WriteProbes(json, summary);
        WriteObject(json, "flows", summary.Flows);
        WriteReal(json, "power", summary.Power);
        WriteReal(json, "imbalance", summary.Imbalance);
        WriteMaterials(json, summary);
        WriteParts(json, "boundaries", summary.Boundaries, part =>
            [new("area", part.Area), new("min", part.Min), new("mean", part.Mean), new("max", part.Max)]);
        WriteEstimate(json, summary);
        if (summary.Accuracy is double accuracy)
            WriteRefinements(json, summary, accuracy);
        if (summary.Time is not null)
            WriteHistory(json, summary);
        WriteObject(json, "seconds", summary.Seconds);
        json.WriteStartArray("notes");
        foreach (string note in summary.Notes)
            json.WriteStringValue(note);
        json.WriteEndArray();
    }

    private static void WriteEstimate(Utf8JsonWriter json, Summary summary)
    {
        WriteReal(json, "discretization_error", summary.LargestError);
        if (summary.Estimate is not { } estimate)
            return;
        WriteReal(json, "value_error", estimate.Values);
        WriteObject(json, "probe_errors", [.. estimate.Probes, .. estimate.Lines.Select(line => new NamedValue(line.Key, line.Value))]);
        WriteObject(json, "flow_errors", [.. estimate.Flows.Select(flow => new NamedValue(flow.Key, flow.Value))]);
    }

    private static void WriteRefinements(Utf8JsonWriter json, Summary summary, double accuracy)
    {
        json.WriteNumber("accuracy", accuracy);
        json.WriteBoolean("accuracy_met", summary.AccuracyMet);
        json.WriteStartArray("refinements");
        foreach (RefinementRound round in summary.Refinements)
        {
            json.WriteStartObject();
            json.WriteNumber("points", round.Points);
            WriteReal(json, "discretization_error", round.Error);
            json.WriteEndObject();
        }
        json.WriteEndArray();
    }

    private static void WriteHistory(Utf8JsonWriter json, Summary summary)
    {
        WriteReal(json, "time", summary.Time!.Value);
        json.WriteNumber("steps", summary.Steps);
        WriteReal(json, "melted", summary.Melted ?? 0);
        json.WriteStartArray("history");
        foreach (Summary report in summary.History)
        {
            json.WriteStartObject();
            WriteReal(json, "time", report.Time!.Value);
            WriteProbes(json, report);
            WriteObject(json, "flows", report.Flows);
            WriteMaterials(json, report);
            WriteReal(json, "min", report.Min);
            WriteReal(json, "max", report.Max);
            WriteReal(json, "melted", report.Melted ?? 0);
            WriteReal(json, "discretization_error", report.Estimate?.Largest ?? double.NaN);
            json.WriteEndObject();
        }
        json.WriteEndArray();
    }

    private static void WriteMaterials(Utf8JsonWriter json, Summary summary) => WriteParts(json, "materials", summary.Materials, part =>
        [new("volume", part.Volume), new("power", part.Power), new("min", part.Min), new("mean", part.Mean), new("max", part.Max)]);

    private static void WriteProbes(Utf8JsonWriter json, Summary summary)
    {
        json.WriteStartObject("probes");
        foreach (NamedValue probe in summary.Probes)
            WriteReal(json, probe.Name, probe.Value);
        foreach (LineValues line in summary.Lines)
        {
            json.WriteStartArray(line.Name);
            foreach (double value in line.U)
                WriteReal(json, value);
            json.WriteEndArray();
        }
        json.WriteEndObject();
    }

    private static void WriteParts<T>(Utf8JsonWriter json, string name, IReadOnlyDictionary<string, T> parts, Func<T, NamedValue[]> entries)
    {
        json.WriteStartObject(name);
        foreach ((string partName, T part) in parts)
            WriteObject(json, partName, entries(part));
        json.WriteEndObject();
    }

    private static void WriteObject(Utf8JsonWriter json, string name, NamedValue[] entries)
    {
        json.WriteStartObject(name);
        foreach (NamedValue entry in entries)
            WriteReal(json, entry.Name, entry.Value);
        json.WriteEndObject();
    }

    private static void WriteReal(Utf8JsonWriter json, string name, double value)
    {
        json.WritePropertyName(name);
        WriteReal(json, value);
    }

    /// <summary>JSON has no NaN and no infinity.</summary>
    private static void WriteReal(Utf8JsonWriter json, double value)
    {
        if (double.IsFinite(value))
            json.WriteNumberValue(value);
        else
            json.WriteNullValue();
    }
}
