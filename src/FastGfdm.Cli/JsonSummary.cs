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
        WriteObject(json, "probes", summary.Probes);
        WriteObject(json, "flows", summary.Flows);
        WriteObject(json, "seconds", summary.Seconds);
        json.WriteStartArray("notes");
        foreach (string note in summary.Notes)
            json.WriteStringValue(note);
        json.WriteEndArray();
    }

    private static void WriteObject(Utf8JsonWriter json, string name, NamedValue[] entries)
    {
        json.WriteStartObject(name);
        foreach (NamedValue entry in entries)
            WriteReal(json, entry.Name, entry.Value);
        json.WriteEndObject();
    }

    /// <summary>JSON has no NaN and no infinity.</summary>
    private static void WriteReal(Utf8JsonWriter json, string name, double value)
    {
        if (double.IsFinite(value))
            json.WriteNumber(name, value);
        else
            json.WriteNull(name);
    }
}
