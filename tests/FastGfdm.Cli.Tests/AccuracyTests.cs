using System.Text.Json;
using FastGfdm.IO;
using FastGfdm.IO.Tests;
using static FastGfdm.Cli.Tests.ToolRun;

namespace FastGfdm.Cli.Tests;

/// <summary>The estimated error and <c>cloud.accuracy</c>, as a user of the tool meets them.</summary>
public sealed class AccuracyTests : IDisposable
{
    /// <summary>By Keller's duality its flow is the geometric mean of the two values.</summary>
    private const string Checkerboard = """
        domain.box = [[0, 0], [1, 1]]
        equation.diffusivity = "if((x - 0.5) * (y - 0.5) > 0, 9, 1)"
        boundary = [{ name = "in", on = ["left"], dirichlet = 1 }, { name = "out", on = ["right"], dirichlet = 0 }]
        """;

    private readonly TemporaryFolder _folder = new();

    private string Problem => _folder.Write("board.toml", Checkerboard);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_file_without_h_gets_voronoi_and_one_percent()
    {
        ToolRun run = Solved(Problem, "--json");
        JsonElement[] rounds = [.. run.Json.GetProperty("refinements").EnumerateArray()];
        Assert.Equal(("voronoi", true), (run.Json.GetProperty("scheme").GetString(), run.Json.GetProperty("accuracy_met").GetBoolean()));
        Assert.Equal(0.01, run.Number("accuracy"));
        Assert.Equal(3, run.Number("flows", "in"), 0.03);
        Assert.InRange(run.Number("discretization_error"), 0, 0.01);
        Assert.InRange(rounds[0].GetProperty("discretization_error").GetDouble(), 0.01, 1);
        Assert.Equal(run.Number("points"), rounds[^1].GetProperty("points").GetDouble());
        Assert.Equal("", run.Error);
    }

    [Fact]
    public void A_host_gets_the_cloud_of_the_tool_and_no_larger_h_than_it_allows()
    {
        ProblemFile file = ProblemFile.Load(Problem, "cloud.accuracy=0.02", "cloud.h=0.08", "method.scheme=hybrid");
        Solution solution = file.Solve();
        PointCloud cloud = file.CreateCloud();
        Assert.Equal((Scheme.Hybrid, true), (file.Options.Scheme, solution.AccuracyMet));
        Assert.Equal(solution.Cloud.X, cloud.X);
        Assert.Equal(0.08, Enumerable.Range(0, cloud.Count).Max(cloud.InteractionRadius), 1e-12);
        Assert.Equal(3, file.Problem.Solve(cloud, file.Options).Flows["in"], 0.06);
    }

    [Fact]
    public void A_fixed_h_keeps_its_scheme_and_gets_an_error_beside_each_number()
    {
        (string vtu, string ofU, string ofError) = (_folder.PathOf("u.vtu"), _folder.PathOf("u.png"), _folder.PathOf("error.png"));
        string[] coarse = [Problem, "--set", "cloud.h=0.1", "--set", "probes={a=[0.45,0.55],b=[0.01,0.1],l={from=[0,0],to=[1,1],count=5}}"];
        ToolRun run = Solved([.. coarse, "--json", "--out", vtu, "--plot", ofU]);
        Assert.Equal("hybrid", run.Json.GetProperty("scheme").GetString());
        Assert.False(run.Json.TryGetProperty("accuracy_met", out _));
        Assert.InRange(run.Number("flow_errors", "in") / Math.Abs(run.Number("flows", "in") - 3), 1.0 / 3, 10);
        Assert.InRange(run.Number("probe_errors", "b"), double.Epsilon, 0.5 * run.Number("probe_errors", "a"));
        Assert.InRange(run.Number("probe_errors", "l"), run.Number("probe_errors", "b"), 1);
        Assert.Matches(@"note: the results may be off by \d+%, most of all from near \(0\.[45].*set cloud\.accuracy", run.Error);
        Assert.Contains("Name=\"error_share\"", File.ReadAllText(vtu));

        string text = Solved([.. coarse, "--plot", ofError, "--show", "error"]).Output;
        Assert.Matches(@"u at a +0\.\d+ \+/- 0\.\d+\s[\s\S]*Flow in, in +2\.\d+ \+/- 0\.\d+\s[\s\S]*Estimated error +[\d.]+%", text);
        Assert.NotEqual(File.ReadAllBytes(ofU), File.ReadAllBytes(ofError));
    }

    [Fact]
    public void At_max_points_the_best_result_is_written_and_the_exit_code_is_1()
    {
        string csv = _folder.PathOf("u.csv");
        ToolRun run = Of(["solve", Problem, "--set", "cloud={accuracy=1e-4,max_points=400}", "--json", "--out", csv]);
        Assert.Equal((ExitCode.NotConverged, false), (run.Code, run.Json.GetProperty("accuracy_met").GetBoolean()));
        Assert.True(run.Json.GetProperty("converged").GetBoolean());
        Assert.InRange(run.Number("points"), 50, 400);
        Assert.Equal(run.Number("points"), File.ReadLines(csv).Count() - 1);
        Assert.Matches(@"fastgfdm: the accuracy of 0.0001 was not met.*cloud.max_points; the best result has an error of 0\.\d", run.Error);
        Assert.DoesNotContain("cloud.accuracy", run.Error + run.Output);
    }

    [Fact]
    public void The_flow_between_two_values_that_touch_is_named_as_infinite()
    {
        string[] touching = [Problem, "--set", "equation.diffusivity=1", "--set", "boundary.out.on=['top']"];
        ToolRun run = Of(["solve", .. touching, "--set", "cloud.accuracy=0.05", "--json"]);
        Assert.Equal((ExitCode.NotConverged, false), (run.Code, run.Json.GetProperty("accuracy_met").GetBoolean()));
        Assert.Equal(JsonValueKind.Null, run.Json.GetProperty("flow_errors").GetProperty("in").ValueKind);
        Assert.InRange(run.Number("discretization_error"), 1, 10);
        Assert.Matches("the flow between .*in.* and .*out.* has no finite value", run.Error);
        Assert.Matches("Flow in, out .* the true flow is infinite", Solved([.. touching, "--set", "cloud.h=0.2"]).Output);

        string thrown = Assert.Throws<NotConvergedException>(
            () => ProblemFile.Load(Problem, touching[2], touching[4], "cloud.accuracy=0.05").Solve()).Message;
        Assert.Matches("was not met.*the flow between", thrown);
    }

    [Fact]
    public void A_line_may_cross_a_hole_and_a_probe_may_just_miss_a_wall()
    {
        ToolRun run = Solved(
            Problem, "--json", "--set", "equation.diffusivity=1", "--set", "cloud.accuracy=0.05",
            "--set", "domain={polygon=[[0,0],[1,0],[1,1],[0,1]],holes=[[[0.4,0.4],[0.6,0.4],[0.6,0.6],[0.4,0.6]]]}",
            "--set", "probes={wall=[0.5,1.00001],across={from=[0,0.5],to=[1,0.5],count=5}}");
        Assert.Equal(JsonValueKind.Null, run.Json.GetProperty("probes").GetProperty("across")[2].ValueKind);
        Assert.Equal(0.5, run.Number("probes", "wall"), 0.01);
        Assert.InRange(run.Number("probe_errors", "across"), double.Epsilon, 0.05);
    }

    [Fact]
    public void Progress_names_each_round()
    {
        List<string> shown = [];
        ProblemFile file = ProblemFile.Load(Problem, "cloud.accuracy=0.02");
        Solution solution = file.Solve(file.Options with { Progress = new ProgressLine(shown.Add) });
        Assert.Equal("Round 1. Placing points", shown[0]);
        Assert.Matches($@"^Round {solution.Refinements.Count}, from an error of [\d.]+%\. Estimating the error$", shown[^1]);
    }

    [Theory]
    [InlineData("cloud.accuracy=0", "cloud.accuracy is 0")]
    [InlineData("cloud.accuracy=5", "below 1")]
    [InlineData("cloud.max_points=0.5", "cloud.max_points is 0.5")]
    [InlineData("cloud={h=0.1,max_points=100}", "cloud.max_points is 100")]
    [InlineData("cloud={file='points.csv',accuracy=0.01}", "cloud.accuracy is for generated clouds")]
    [InlineData("method.scheme=strong", "Remove method.scheme, or give cloud.h")]
    [InlineData("cloud.kind=uniform", "Remove cloud.kind, or give cloud.h")]
    [InlineData("probes.far=[0.5,1.01]", "'far' at (0.5, 1.01) is outside the domain")]
    [InlineData("probes.far={from=[0,0],to=[2,0]}", "'far' at (2, 0) is outside the domain")]
    public void Bad_input_is_refused(string setting, string words) => Of(["solve", Problem, "--set", setting]).AssertRefused(words);

    /// <summary>This h would be refused too, for want of memory.</summary>
    [Fact]
    public void A_probe_is_checked_before_any_point_is_made() =>
        Of(["solve", Problem, "--set", "cloud.h=1e-7", "--set", "probes.far=[2,2]"]).AssertRefused("is outside the domain");

    [Fact]
    public void Show_needs_a_picture_and_a_known_word()
    {
        Of(["solve", Problem, "--show", "error"]).AssertRefused("add --plot");
        Of(["solve", Problem, "--plot", _folder.PathOf("u.png"), "--show", "flux"]).AssertRefused("'flux'");
    }
}
