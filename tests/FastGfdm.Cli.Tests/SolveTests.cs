using System.Globalization;
using System.Text.Json;
using FastGfdm.IO;
using FastGfdm.IO.Tests;
using static FastGfdm.Cli.Tests.ToolRun;

namespace FastGfdm.Cli.Tests;

public sealed class SolveTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Nafems_T4_meets_its_reference() =>
        Assert.Equal(18.25, Solved(Example("nafems-t4.toml"), "--json").Number("probes", "E"), 0.02);

    [Fact]
    public void Columns_without_a_header_take_their_names_from_the_problem() =>
        Assert.InRange(Solved(Example("unnamed-columns.toml"), "--json").Number("error_max"), 0, 1e-6);

    [Fact]
    public void The_interior_problem_meets_its_error_bound() =>
        Assert.InRange(Solved(Example("interior.toml"), "--set", "cloud.h=0.0125", "--json").Number("error_l2"), 0, 6e-4);

    [Fact]
    public void Scattered_points_with_a_diffusivity_column_go_to_a_VTU_and_a_picture()
    {
        (string vtu, string png) = (_folder.PathOf("u.vtu"), _folder.PathOf("u.png"));
        ToolRun run = Solved(Example("scattered.toml"), "--out", vtu, "--plot", png, "--json");

        int points = File.ReadLines(Example("scattered.csv")).Count() - 1;
        Assert.Equal((points, 0, 1), (run.Number("points"), run.Number("min"), run.Number("max")));
        Assert.Contains($"NumberOfPoints=\"{points}\"", File.ReadAllText(vtu));
        Assert.Equal("PNG"u8, File.ReadAllBytes(png).AsSpan(1, 3));
    }

    [Fact]
    public void The_JSON_has_every_key()
    {
        ToolRun run = Solved(Example("two-strip.toml"), "--set=cloud.h=0.2", "--set=method.scheme=voronoi", "--threads", "3", "--json");
        Assert.Equal(
            "points dimension scheme degree backend method ranks threads simd_width conservative_rows unfitted_places harmonic_fallbacks "
            + "converged iterations error_estimate min max error_l2 error_max volume probes flows power imbalance materials boundaries "
            + "discretization_error value_error probe_errors flow_errors seconds notes",
            Keys(run.Json));
        Assert.Equal("cloud neighbours assembly setup solve estimate", Keys(run.Json.GetProperty("seconds")));
        Assert.Equal("voronoi", run.Json.GetProperty("scheme").GetString());
        Assert.Equal(3, run.Number("threads"));
        Assert.Equal(4, run.Number("volume"), 1e-12);
        Assert.Equal(2, run.Number("flows", "left"), 0.2);
        Assert.Equal(-run.Number("flows", "left"), run.Number("flows", "right"), 1e-6);
    }

    [Fact]
    public void A_value_that_is_not_finite_is_null_in_the_JSON()
    {
        ProblemFile file = ProblemFile.Load(Example("two-strip.toml"), "cloud.h=0.2");
        Summary summary = Summary.Of(file, file.Solve());
        JsonElement json = JsonElement.Parse(JsonSummary.Format(summary with { Min = double.NaN, Max = double.PositiveInfinity }));
        Assert.Equal((JsonValueKind.Null, JsonValueKind.Null), (json.GetProperty("min").ValueKind, json.GetProperty("max").ValueKind));
    }

    [Fact]
    public void A_result_CSV_keeps_the_order_of_the_points_and_reads_back_as_a_cloud()
    {
        (string first, string second) = (_folder.PathOf("first.csv"), _folder.PathOf("second.csv"));
        Solved(Example("scattered.toml"), "--out", first);
        Solved(Example("scattered.toml"), "--set", $"cloud.file={first}", "--out", second);

        Assert.Equal("x,y,u,diffusivity,flux_x,flux_y,conservative,volume,material", File.ReadLines(first).First());
        Assert.Equal(
            Rows(Example("scattered.csv")).Select(row => (row[0], row[1], row[2])),
            Rows(first).Select(row => (row[0], row[1], row[3])));
        Assert.Equal(File.ReadAllText(first), File.ReadAllText(second));
    }

    [Fact]
    public void A_bare_cloud_in_3D_gives_a_linear_solution_and_reads_back()
    {
        static int Side(int index) => index == 0 ? -1 : index / 6;
        _folder.Write("points.csv", "x y z nx ny nz\n" + string.Concat(
            Enumerable.Range(0, 343).Select(k => $"{k % 7} {k / 7 % 7} {k / 49} {Side(k % 7)} {Side(k / 7 % 7)} {Side(k / 49)}\n")));
        string problem = _folder.Write(
            "bare.toml", "cloud.file = 'points.csv'\nequation.diffusivity = 2\n[[boundary]]\ndirichlet = 'x + 3*z'");
        (string first, string second) = (_folder.PathOf("first.csv"), _folder.PathOf("second.csv"));
        Solved(problem, "--out", first);
        Solved(problem, "--set", $"cloud.file={first}", "--out", second);

        Assert.Equal("x,y,z,u,diffusivity,flux_x,flux_y,flux_z,conservative,nx,ny,nz,volume,material", File.ReadLines(second).First());
        Assert.All(Rows(second), row => Assert.Equal(row[0] + 3 * row[2], row[3], 1e-5));
        Assert.Equal([-2, 0, -6], Rows(second)[171][5..8].Select(flux => Math.Round(flux, 4) + 0));
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    public void Another_locale_gives_the_same_text_and_files(string locale)
    {
        string[] RunIn(CultureInfo culture)
        {
            CultureInfo.CurrentCulture = culture;
            (string csv, string vtu) = (_folder.PathOf("u.CSV"), _folder.PathOf("u.vtu"));
            string problem = Example("scattered.toml");
            string text = Solved(
                problem, "--set", "equation.source=0.5*DIFFUSIVITY", "--set", "solver.method=ilu", "--out", csv, "--out", vtu).Output;
            string refusal = Of(["solve", problem, "--set", "equation.reaction=-1.5"]).Error;
            return [text[..text.IndexOf("Time", StringComparison.Ordinal)], refusal, File.ReadAllText(csv), File.ReadAllText(vtu)];
        }

        CultureInfo original = CultureInfo.CurrentCulture;
        try
        {
            Assert.Equal(",", new CultureInfo(locale).NumberFormat.NumberDecimalSeparator);
            Assert.Equal(RunIn(CultureInfo.InvariantCulture), RunIn(new CultureInfo(locale)));
        }
        finally
        {
            CultureInfo.CurrentCulture = original;
        }
    }

    [Fact]
    public void Names_stay_text()
    {
        const string Name = "=<a> & \"b\" [red] {0} ü";
        string problem = _folder.Write("names.toml", $"""
            domain.box = [[0, 0], [1, 1]]
            cloud.h = 0.3
            probes.'{Name}' = [0.5, 0.5]
            material = [{"{"} name = '{Name}', where = 'x < 0.5', diffusivity = 2 {"}"}]
            [[boundary]]
            name = '{Name}'
            dirichlet = 7
            """);
        (string csv, string vtu) = (_folder.PathOf("u.csv"), _folder.PathOf("u.vtu"));
        ToolRun run = Solved(problem, "--json", "--out", csv, "--out", vtu);

        Assert.Equal(7, run.Number("probes", Name), 1e-6);
        Assert.Equal(0, run.Number("flows", Name), 1e-5);
        Assert.Contains($"u at {Name}", Solved(problem).Output);
        Assert.DoesNotContain("=", File.ReadAllText(csv));
        Assert.DoesNotContain("<a>", File.ReadAllText(vtu));
    }

    private static string Keys(JsonElement element) => string.Join(' ', element.EnumerateObject().Select(property => property.Name));

    private static double[][] Rows(string path) =>
        [.. File.ReadLines(path).Skip(1)
            .Select(line => Array.ConvertAll(line.Split(','), field => double.Parse(field, CultureInfo.InvariantCulture)))];
}
