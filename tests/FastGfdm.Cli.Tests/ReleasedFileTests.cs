using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Xml.Linq;
using FastGfdm.IO;
using FastGfdm.IO.Tests;

namespace FastGfdm.Cli.Tests;

/// <summary>The files of <c>tests/Release-1.0.0</c> open whole, and give the results that were stored with them.</summary>
public sealed class ReleasedFileTests : IDisposable
{
    /// <summary>A share of a quantity's size. The files ask for 1e-11 in <c>u</c>, and fluxes lose a few digits of that.</summary>
    private const double Agreement = 1e-8;

    /// <summary>The keys that describe the machine or the way to the result.</summary>
    private static readonly string[] Incidental = ["simd_width", "iterations", "error_estimate", "seconds", "notes"];

    /// <summary>The keys that describe a fitted cloud.</summary>
    private static readonly string[] OfFitting = ["points", "conservative_rows"];

    private readonly TemporaryFolder _folder = new();

    public static TheoryData<string> Unfitted => ["bare", "paper", "holed", "cube", "mesh"];

    public void Dispose() => _folder.Dispose();

    [Theory, MemberData(nameof(Unfitted))]
    public void A_problem_on_given_or_unfitted_points_has_its_stored_results(string name)
    {
        ToolRun run = Solve(name, "--out", _folder.PathOf("u.csv"));
        AssertKeeps(StoredJson(name), run.Json, Incidental);

        (string Name, double[] Values)[] stored = Columns(Stored($"{name}.result.csv")), written = Columns(_folder.PathOf("u.csv"));
        Assert.Equal(stored.Select(column => column.Name), written.Take(stored.Length).Select(column => column.Name));
        foreach (var (old, now) in stored.Zip(written))
            AssertAgree(old.Name, old.Values, now.Values);
    }

    /// <summary>The stored probes and flows of this problem are the exact ones.</summary>
    [Fact]
    public void A_problem_on_a_fitted_cloud_keeps_its_defaults_its_keys_and_its_exact_values()
    {
        ToolRun run = Solve("layers", "--out", _folder.PathOf("u.csv"));
        AssertKeeps(StoredJson("layers"), run.Json, [.. Incidental, .. OfFitting], agreement: 1e-6);
        Assert.StartsWith(File.ReadLines(Stored("layers.result.csv")).First() + ",", File.ReadLines(_folder.PathOf("u.csv")).First() + ",");
    }

    [Theory]
    [InlineData("bare")]
    [InlineData("cube")]
    public void A_vtu_file_has_its_stored_arrays(string name)
    {
        Solve(name, "--out", _folder.PathOf("u.vtu"));
        var (stored, written) = (Arrays(Stored($"{name}.result.vtu")), Arrays(_folder.PathOf("u.vtu")));
        Assert.All(stored, array => Assert.Equal(array.Value.Layout, written[array.Key].Layout));
        foreach (string array in new[] { "Points", "u", "diffusivity", "flux", "conservative" })
            AssertAgree(array, stored[array].Values, written[array].Values);
    }

    [Theory, MemberData(nameof(Unfitted))]
    [InlineData("layers")]
    public void A_stored_result_opens_as_a_cloud_with_every_point_in_its_place(string name)
    {
        string path = Stored($"{name}.result.csv");
        PointCloud cloud = CsvFile.ReadCloud(path, ProblemFile.Load(Stored($"{name}.toml")).Problem.Domain);
        (string Name, double[] Values)[] stored = Columns(path);
        Assert.Equal(stored[0].Values, cloud.X.ToArray());
        Assert.Equal(stored[1].Values, cloud.Y.ToArray());
    }

    [Fact]
    public void A_stored_result_gives_its_points_and_columns_to_another_run()
    {
        string[] overrides = ["--set", $"cloud.file={Stored("bare.result.csv")}", "--set", "equation.diffusivity=diffusivity"];
        AssertKeeps(StoredJson("bare"), Solve("bare", overrides).Json, Incidental);
    }

    [Fact]
    public void The_exit_codes_are_those_of_the_release()
    {
        int Code(params string[] more) => (int)ToolRun.Of(["solve", Stored("layers.toml"), .. more]).Code;
        Assert.Equal(0, Code("--plot", _folder.PathOf("u.png")));
        Assert.Equal(1, Code("--set", "cloud.h=0.05", "--set", "solver.max_iterations=1"));
        Assert.Equal(2, Code("--set", "cloud.h=-1"));
    }

    private static string Stored(string name) => Path.Combine(AppContext.BaseDirectory, "released", name);

    private static JsonElement StoredJson(string name) => JsonElement.Parse(File.ReadAllText(Stored($"{name}.result.json")));

    private static ToolRun Solve(string name, params string[] more) =>
        ToolRun.Solved([Stored($"{name}.toml"), "--json", "--threads", "1", .. more]);

    /// <summary>Every stored key is there with its type and, unless it is <paramref name="free"/>, with its value.</summary>
    private static void AssertKeeps(JsonElement stored, JsonElement now, string[] free, double agreement = Agreement)
    {
        foreach (JsonProperty old in stored.EnumerateObject())
        {
            Assert.True(now.TryGetProperty(old.Name, out JsonElement value), $"the key {old.Name} is gone");
            Assert.Equal(old.Value.ValueKind, value.ValueKind);
            bool isFree = free.Contains(old.Name);
            if (value.ValueKind == JsonValueKind.Object)
                AssertKeeps(old.Value, value, isFree ? [.. old.Value.EnumerateObject().Select(entry => entry.Name)] : [], agreement);
            else if (!isFree && value.ValueKind == JsonValueKind.Number)
                AssertAgree(old.Name, [old.Value.GetDouble()], [value.GetDouble()], agreement);
            else if (!isFree)
                Assert.Equal(old.Value.ToString(), value.ToString());
        }
    }

    private static void AssertAgree(string name, double[] stored, double[] now, double agreement = Agreement)
    {
        Assert.Equal(stored.Length, now.Length);
        double allowed = agreement * Math.Max(1, stored.Max(Math.Abs));
        for (int i = 0; i < stored.Length; i++)
            Assert.True(Math.Abs(now[i] - stored[i]) <= allowed, $"{name}[{i}] was {stored[i]} and is {now[i]}");
    }

    private static (string Name, double[] Values)[] Columns(string path)
    {
        string[][] rows = [.. File.ReadLines(path).Select(line => line.Split(','))];
        static double Number(string text) => double.TryParse(text, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;
        return [.. rows[0].Select((name, column) => (name, rows.Skip(1).Select(row => Number(row[column])).ToArray()))];
    }

    /// <summary>The arrays of a VTU file with raw appended data. Only those of doubles and of bytes get their values.</summary>
    private static Dictionary<string, (string Layout, double[] Values)> Arrays(string path)
    {
        byte[] file = File.ReadAllBytes(path);
        int appended = file.AsSpan().IndexOf("<AppendedData encoding=\"raw\">"u8);
        int start = Array.IndexOf(file, (byte)'_', appended) + 1;
        XElement header = XElement.Parse(Encoding.UTF8.GetString(file, 0, appended) + "</VTKFile>");
        return header.Descendants("DataArray").ToDictionary(array => (string)array.Attribute("Name"), array =>
        {
            int at = start + (int)array.Attribute("offset");
            byte[] bytes = file.AsSpan(at + sizeof(long), (int)BitConverter.ToInt64(file, at)).ToArray();
            string type = (string)array.Attribute("type");
            double[] values = type switch
            {
                "Float64" => MemoryMarshal.Cast<byte, double>(bytes).ToArray(),
                "UInt8" => Array.ConvertAll(bytes, value => (double)value),
                _ => [],
            };
            return ($"{array.Parent.Name} {type} {array.Attribute("NumberOfComponents")}", values);
        });
    }
}
