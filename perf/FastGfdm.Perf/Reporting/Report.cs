using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace FastGfdm.Perf.Reporting;

/// <summary>All that one run of a part has found, and where it ran.</summary>
internal sealed record Report(
    string Part, string Arguments, bool Quick, DateTime Started, Dictionary<string, string> Machine, List<Table> Tables)
{
    private static readonly JsonSerializerOptions Format = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        RespectRequiredConstructorParameters = true,
    };

    public static Report Load(string path, string part)
    {
        try
        {
            Report? saved = JsonSerializer.Deserialize<Report>(File.ReadAllText(path), Format);
            return saved?.Part == part ? saved : throw new SuiteException($"{path} is no run of `{part}`; give a saved {part}.json");
        }
        catch (JsonException failure)
        {
            throw new SuiteException($"{path} is not the JSON of a run: {failure.Message}");
        }
    }

    public void Save(string folder, Report? baseline)
    {
        File.WriteAllText(Path.Combine(folder, Part + ".json"), JsonSerializer.Serialize(this, Format));
        File.WriteAllText(Path.Combine(folder, Part + ".md"), Markdown.Of(this, baseline));
    }
}
