using FastGfdm.IO.Tests;
using static FastGfdm.Cli.Tests.ToolRun;

namespace FastGfdm.Cli.Tests;

public sealed class FailureTests : IDisposable
{
    private static readonly string[] Small = ["solve", Example("interior.toml"), "--set", "cloud.h=0.1"];

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("", "Usage")]
    [InlineData("solve", "Usage")]
    [InlineData("slove a.toml", "slove")]
    [InlineData("solve a.toml --jsn", "--jsn")]
    [InlineData("solve --jsn a.toml", "no option '--jsn'")]
    [InlineData("solve points.csv", "not a problem file")]
    [InlineData("solve a.toml --threads 0", "--threads is '0'")]
    [InlineData("solve a.toml --threads many", "--threads is 'many'")]
    [InlineData("solve a.toml --set", "--set")]
    [InlineData("solve a.toml", "Cannot read a.toml")]
    [InlineData("solve .", "It is a folder")]
    [InlineData("solve a.toml --out u.txt", "must end in .vtu or .csv")]
    [InlineData("solve a.toml --plot no/such/folder/u.png", "does not exist")]
    public void Bad_usage_is_bad_input(string args, string words) =>
        Of(args.Split(' ', StringSplitOptions.RemoveEmptyEntries)).AssertRefused(words);

    [Fact]
    public void Help_is_no_failure()
    {
        ToolRun run = Of(["solve", "--help"]);
        Assert.Equal(ExitCode.Solved, run.Code);
        Assert.Contains("fastgfdm solve <PROBLEM.toml>", run.Output);
    }

    [Theory]
    [InlineData("boundary.rim.where=x > 5", "rim")]
    [InlineData("material=[{name='cork', where='x > 5', source=1}]", "cork")]
    [InlineData("probes.far=[5, 0]", "'far'")]
    [InlineData("equation.diffusivity=x", "must be positive")]
    [InlineData("cloud.h=1e-7", "memory")]
    public void A_refusal_names_its_cause_and_leaves_earlier_files_whole(string assignment, string words)
    {
        string earlier = _folder.Write("u.csv", "earlier");
        Of([.. Small, "--set", assignment, "--out", earlier, "--json"]).AssertRefused(words);
        AssertOnlyFile(earlier, "earlier");
    }

    [Fact]
    public void A_bad_value_in_a_column_is_refused_with_its_line()
    {
        string[] lines = File.ReadAllLines(Example("scattered.csv"));
        lines[211] = lines[211][..lines[211].LastIndexOf(',')] + ",-3";
        Of(["solve", Example("scattered.toml"), "--set", $"cloud.file={_folder.Write("points.csv", string.Join('\n', lines))}"])
            .AssertRefused("points.csv line 212: diffusivity is -3; it must be positive");
    }

    [Fact]
    public void The_file_of_points_is_never_replaced()
    {
        string text = File.ReadAllText(Example("scattered.csv")), points = _folder.Write("points.csv", text);
        Of(["solve", Example("scattered.toml"), "--set", $"cloud.file={points}", "--out", points]).AssertRefused("would replace");
        AssertOnlyFile(points, text);
    }

    [Fact]
    public void A_run_that_does_not_converge_says_so_in_valid_JSON_and_writes_nothing()
    {
        string earlier = _folder.Write("u.vtu", "earlier");
        ToolRun run = Of([.. Small, "--set", "solver.max_iterations=1", "--out", earlier, "--json"]);
        Assert.Equal(ExitCode.NotConverged, run.Code);
        Assert.False(run.Json.GetProperty("converged").GetBoolean());
        Assert.Contains("not converged", run.Error);
        AssertOnlyFile(earlier, "earlier");
    }

    [Theory]
    [InlineData("raise solver.max_iterations", "solver.max_iterations=1")]
    [InlineData("raise solver.max_iterations", "solver.max_iterations=1", "method.scheme=strong")]
    [InlineData("raise solver.tolerance", "solver.tolerance=1e-20")]
    [InlineData("method.scheme to voronoi", "method.scheme=conservative", "solver.method=multigrid", "parameters.jump=1e30")]
    public void The_advice_for_a_run_that_does_not_converge_fits_the_cause(string advice, params string[] settings)
    {
        string[] problem = ["solve", Example("interior.toml"), "--set", "cloud.h=0.1", "--set", "solver.max_iterations=100000"];
        ToolRun run = Of([.. problem, .. settings.SelectMany(setting => new[] { "--set", setting })]);
        Assert.Equal(ExitCode.NotConverged, run.Code);
        Assert.Contains(advice, Assert.Single(run.Error.Split('\n'), line => line.Contains("solver.", StringComparison.Ordinal)));
        Assert.Equal(advice.Contains("max_iterations"), run.Error.Contains("max_iterations"));
    }

    [Fact]
    public void An_interrupted_run_writes_nothing()
    {
        string earlier = _folder.Write("u.vtu", "earlier");
        ToolRun run = Of([.. Small, "--out", earlier], cancellation: new CancellationToken(canceled: true));
        Assert.Equal((ExitCode.Interrupted, ""), (run.Code, run.Output));
        AssertOnlyFile(earlier, "earlier");
    }

    [Fact]
    public void Progress_stays_out_of_the_results() =>
        Assert.True(Of([.. Small, "--json"], showsProgress: true).Json.GetProperty("converged").GetBoolean());

    private void AssertOnlyFile(string path, string text) =>
        Assert.Equal((path, text), (Assert.Single(Directory.GetFiles(_folder.Root)), File.ReadAllText(path)));
}
