using System.Globalization;
using System.Text.Json;
using System.Xml.Linq;
using FastGfdm.IO.Tests;
using static FastGfdm.Cli.Tests.ToolRun;

namespace FastGfdm.Cli.Tests;

public sealed class TimeTests : IDisposable
{
    private const string Box = "[domain]\nbox = [[0, 0], [1, 1]]\n[cloud]\nh = 0.5\n";

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_radiating_bar_of_NAFEMS_T2_ends_at_927_kelvin() =>
        Assert.Equal(927.0, Solved(Example("nafems-t2.toml"), "--json").Number("probes", "end"), 0.05);

    [Fact]
    public void The_heated_bar_of_NAFEMS_T3_has_its_value_and_all_its_files()
    {
        ToolRun run = Solved(Example("nafems-t3.toml"), "--json", "--set", "cloud.h=0.003", "--out", _folder.PathOf("bar.pvd"),
            "--history", _folder.PathOf("bar.csv"), "--history", _folder.PathOf("bar.png"));
        Assert.Equal(36.60, run.Number("probes", "target"), 0.05);
        Assert.InRange(run.Number("probe_errors", "target"), Math.Abs(run.Number("probes", "target") - 36.603), 0.5);
        Assert.InRange(run.Number("imbalance"), 0, 1e-8);
        Assert.Equal(
            [8, 16, 24, 32], run.Json.GetProperty("history").EnumerateArray().Select(report => report.GetProperty("time").GetDouble()));

        string[] rows = File.ReadAllLines(_folder.PathOf("bar.csv"));
        Assert.Equal(("time,min,max,u_target,flow_heated", (int)run.Number("steps") + 2), (rows[0], rows.Length));
        Assert.Equal(4, Frames("bar.pvd").Count(frame => File.Exists(_folder.PathOf(frame.Attribute("file").Value))));
        Assert.True(new FileInfo(_folder.PathOf("bar.png")).Length > 1000);
    }

    [Fact]
    public void Water_freezes_to_the_depth_of_Neumanns_solution()
    {
        ToolRun run =
            Solved(Example("freezing-water.toml"), "--json", "--set", "domain.box=[[0,0],[0.6,0.002]]", "--set", "time.accuracy=3e-3");
        Assert.Equal(0.0975, 0.6 - run.Number("melted") / 0.002, 0.003 * 0.0975);
    }

    [Theory]
    [InlineData("if(5 < t < 5.001, 1000, 0)", "", 1e-7)]
    [InlineData("1000 * (abs(t - 5.3) < 0.0005)", "step = 1", 1e-7)]
    [InlineData("exp(-((t - 5.3) / 0.001)^2) / 0.001 / sqrt(pi)", "", 2e-3)]
    [InlineData("exp(-((t - 5) / 0.01)^2) / 0.01 / sqrt(pi)", "step = 1", 2e-3)]
    [InlineData("0.01 * t + 250 * (tanh(1e4 * (t - 3)) - tanh(1e4 * (t - 3.001)))", "", 2e-3)]
    [InlineData("1e4 * exp(-1e4 * t)", "", 2e-3)]
    [InlineData("t^4 / 2e4", "", 2e-3)]
    [InlineData("spike(t - 7)", "", 1e-7)]
    [InlineData("10 * (t - floor(t) < 0.01)", "", 1e-7)]
    public void No_step_passes_over_a_pulse(string source, string steps, double tolerance)
    {
        string path =
            Write($"[tables]\nspike = [[0, 0], [1e-4, 1e4], [2e-4, 0]]\n[equation]\nsource = \"{source}\"\n[time]\nend = 10\n{steps}");
        Assert.Equal(1, Solved(path, "--json").Number("max"), tolerance);
    }

    [Fact]
    public void A_run_goes_on_from_its_result_as_if_it_had_not_stopped()
    {
        string path = Write("""
            [[material]]
            ball = { centre = [0.5, 0.5], radius = 0.3 }
            latent_heat = 5
            melting = 0.1
            power = "if(t < 0.3, 2, 1)"
            [time]
            end = 0.4
            step = 0.05
            report = [0.1, 0.2]
            """);
        string[] outputs =
            ["--json", "--out", _folder.PathOf("state.csv"), "--out", _folder.PathOf("run.pvd"), "--history", _folder.PathOf("h.csv")];
        ToolRun whole = Solved(path, "--json");
        Solved([path, .. outputs, "--set", "time.end=0.2"]);
        ToolRun rest = Solved([path, .. outputs, "--set", $"time.restart={_folder.PathOf("state.csv")}"]);

        Assert.InRange(whole.Number("melted"), 0.01, 0.28);
        Assert.Equal(whole.Number("melted"), rest.Number("melted"), 1e-6);
        Assert.Equal([0.1, 0.2, 0.4], Frames("run.pvd").Select(frame => (double)frame.Attribute("timestep")));
        Assert.Equal(Enumerable.Range(0, 9).Select(k => 0.05 * k),
            File.ReadLines(_folder.PathOf("h.csv")).Skip(1).Select(row => double.Parse(row.Split(',')[0], CultureInfo.InvariantCulture)),
            (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Fact]
    public void One_cloud_meets_an_accuracy_for_a_whole_run()
    {
        string path = Write("[[boundary]]\nname = \"hot\"\non = \"left\"\ndirichlet = 1\n[time]\nend = 0.01\n[probes]\nnear = [0.1, 0.5]");
        ToolRun run = Solved(path, "--json", "--set", "cloud.accuracy=0.03");
        Assert.True(run.Json.GetProperty("accuracy_met").GetBoolean());
        Assert.Equal(0.4795, run.Number("probes", "near"), run.Number("discretization_error"));
        Assert.Equal(1, run.Number("flows", "hot") * Math.Sqrt(Math.PI * 0.01), run.Number("discretization_error"));
    }

    [Fact]
    public void A_runaway_exits_with_1_and_prints_no_values()
    {
        ToolRun run = Of(["solve", Write("[equation]\nsource = \"20 * exp(u)\"\n[[boundary]]\ndirichlet = 0"), "--json"]);
        Assert.Equal((ExitCode.NotConverged, ""), (run.Code, run.Output));
        Assert.Contains("no steady state", run.Error);
    }

    [Fact]
    public void A_table_comes_from_a_file_and_a_parameter_named_u_keeps_its_meaning()
    {
        _folder.Write("k.csv", "Measured\nT;other;k\n0;9;1\n1;9;3\n");
        const string Walls = "[[boundary]]\non = \"left\"\ndirichlet = 0\n[[boundary]]\nname = \"hot\"\non = \"right\"\ndirichlet = 1\n";
        string text = "[tables]\nk = { file = \"k.csv\", columns = [\"T\", \"k\"] }\n[equation]\ndiffusivity = \"k(u)\"\n" + Walls;
        Assert.Equal(2, Solved(Write(text), "--json").Number("flows", "hot"), 1e-6);
        JsonElement linear = Solved(Write(text + "[parameters]\nu = 0.25"), "--json").Json;
        Assert.Equal(1.5, linear.GetProperty("flows").GetProperty("hot").GetDouble(), 1e-6);
        Assert.Equal("hybrid", linear.GetProperty("scheme").GetString());
    }

    [Theory]
    [InlineData("[tables]\nk = [[0, 1],\n[2, 1],\n[1, 1]]", "line 8: row 3 of tables.k is out of order")]
    [InlineData("[equation]\nsource = \"t\"", "only in a file with a [time]")]
    [InlineData("[[boundary]]\ndirichlet = \"u\"", "cannot depend on the unknown")]
    [InlineData("[[material]]\nwhere = \"x < t\"\ncapacity = 2\n[time]\nend = 1", "cannot depend on the time")]
    [InlineData("[[boundary]]\ndirichlet = 1\nradiation = { emissivity = 1, ambient = 300 }", "radiation adds to")]
    [InlineData("[equation]\nlatent_heat = 1\n[time]\nend = 1", "no melting point")]
    [InlineData("[equation]\nmelting = [2, 1]", "out of order")]
    [InlineData("[equation]\ncapacity = \"1 - t\"\n[time]\nend = 3\nstep = 0.5", "at t = 1.")]
    [InlineData("[time]\nend = 1\nreport = [2]", "from the start")]
    [InlineData("[time]\nend = 1\nstep = 0.1\naccuracy = 0.1", "both step and accuracy")]
    [InlineData("[time]\nend = 1\n[method]\nscheme = \"hybrid\"", "cannot solve a problem in time")]
    public void Bad_input_is_refused_with_its_place(string text, string words) => Of(["solve", Write(text)]).AssertRefused(words);

    private string Write(string text) => _folder.Write("problem.toml", Box + text + "\n");

    private IEnumerable<XElement> Frames(string series) => XElement.Load(_folder.PathOf(series)).Descendants("DataSet");
}
