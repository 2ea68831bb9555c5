using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace FastGfdm.Native.Tests;

/// <summary>The tool under <c>mpirun</c>, against the tool alone.</summary>
public sealed class ToolOnRanksTests : IDisposable
{
    private const string Line = "probes.line={from=[-0.9,-0.8],to=[0.9,0.7],count=7}";

    private static readonly string Interior = Path.Combine(AppContext.BaseDirectory, "Examples", "interior.toml");

    private readonly string _folder = Directory.CreateTempSubdirectory().FullName;

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [Fact]
    public void Four_ranks_print_one_summary_and_write_pieces_that_hold_each_cell_once()
    {
        string[] problem = [Interior, "--set", "cloud.h=0.1", "--set", "probes.off=[0.6,0.01]", "--set", Line];
        JsonElement alone = Solve(0, [.. problem, "--out", Place("alone.pvtu")]);
        JsonElement spread = Solve(4, [.. problem, "--out", Place("a&b.pvtu"), "--lines", Place("line.csv")]);

        Assert.Equal((1, 4), (alone.GetProperty("ranks").GetInt32(), spread.GetProperty("ranks").GetInt32()));
        foreach (string key in new[] { "points", "conservative_rows", "max", "error_l2", "error_max", "volume", "probes.off", "flows.rim" })
            Assert.Equal(1, Number(spread, key) / Number(alone, key), 1e-4);
        foreach (string key in new[] { "power", "materials.background.volume", "materials.background.mean", "boundaries.rim.area" })
            Assert.Equal(1, Number(spread, key) / Number(alone, key), 1e-4);
        foreach (string key in new[] { "discretization_error", "value_error", "flow_errors.rim", "probe_errors.off", "probe_errors.line" })
            Assert.Equal(1, Number(spread, key) / Number(alone, key), 0.02);
        Assert.Contains("error_share", File.ReadAllText(Place("a&b.pvtu")));
        Assert.Equal(AlongLine(alone), AlongLine(spread), (a, b) => Math.Abs(a - b) <= 1e-4 * Number(alone, "max"));
        Assert.Equal(8, File.ReadLines(Place("line.csv")).Count());
        Assert.Equal(4, CellCounts("a&b.pvtu").Length);
        Assert.Equal(Assert.Single(CellCounts("alone.pvtu")), CellCounts("a&b.pvtu").Sum());

        static double[] AlongLine(JsonElement run) => run.GetProperty("probes").GetProperty("line").Deserialize<double[]>();
    }

    [Fact]
    public void A_casting_freezes_alike_on_two_ranks()
    {
        string casting = Path.Combine(Path.GetDirectoryName(Interior), "casting.toml");
        string[] problem = [casting, "--set", "cloud.h=0.02", "--set", "time.end=70", "--set", "time.step=10"];
        JsonElement alone = Solve(0, problem), spread = Solve(2, [.. problem, "--out", Place("run.pvd"), "--history", Place("run.csv")]);
        foreach (string key in new[] { "steps", "melted", "probes.face", "flows.skin" })
            Assert.Equal(1, Number(spread, key) / Number(alone, key), 1e-6);
        Assert.InRange(Number(spread, "imbalance"), 0, 1e-8);
        Assert.Equal(2, CellCounts("run_0002.pvtu").Length);
        Assert.Equal(Number(spread, "steps") + 2, File.ReadLines(Place("run.csv")).Count());
    }

    [Fact]
    public void A_higher_degree_gives_the_same_on_three_ranks()
    {
        string[] problem = [Interior, "--set", "cloud.h=0.12", "--set", "method.degree=4", "--set", "solver.tolerance=1e-10"];
        JsonElement alone = Solve(0, problem), spread = Solve(3, problem);
        Assert.InRange(Number(spread, "error_l2"), 0, 3e-6);
        Assert.Equal(Number(alone, "error_l2"), Number(spread, "error_l2"), 1e-9);
        Assert.Equal(Number(alone, "flows.rim"), Number(spread, "flows.rim"), 1e-8);
    }

    [Fact]
    public void The_columns_of_a_file_follow_its_points_to_their_ranks()
    {
        string[] problem = ShuffledFile(i => $"{1 + i % 5}");
        JsonElement alone = Solve(0, problem), spread = Solve(2, problem);
        foreach (string key in new[] { "points", "max", "error_l2", "flows.rim" })
            Assert.Equal(1, Number(spread, key) / Number(alone, key), 1e-6);

        // One straight cut through a square of side 2, with a layer of 3h on each side, and some more for the boxes that cover a part.
        Assert.InRange(Number(spread, "ghosts") / Number(spread, "points"), 0.2, 0.45);
    }

    [Fact]
    public void An_empty_field_on_one_rank_is_reported_once_with_its_line()
    {
        (int exitCode, _, string error) = Run(2, ShuffledFile(i => i == 700 ? "" : "1"));
        Assert.Equal((2, 1), (exitCode, Regex.Count(error, "points.csv line 702: k is empty")));
    }

    [Fact]
    public void A_gap_in_the_points_of_the_last_rank_gets_its_note()
    {
        // Of a lattice in the square, only the middle point is left of a block in the upper right.
        string[] rows =
        [
            .. from i in Enumerable.Range(0, 21)
               from j in Enumerable.Range(0, 21)
               where (i, j) is (16, 16) or not ( > 12 and < 20, > 12 and < 20)
               select FormattableString.Invariant($"{(i - 10) / 10.0},{(j - 10) / 10.0}"),
        ];
        File.WriteAllLines(Place("gap.csv"), rows.Prepend("x,y"));
        JsonElement spread = Solve(
            2, [Interior, "--set", $"cloud.file={Place("gap.csv")}", "--set", "cloud.h=0.25", "--set", "method.scheme=voronoi"]);
        string note = Assert.Single(spread.GetProperty("notes").Deserialize<string[]>(), text => !text.Contains("may be off by"));
        Assert.Contains($"gap.csv line {Array.IndexOf(rows, "0.6,0.6") + 2} is far wider than its h", note);
    }

    [Theory]
    [InlineData("equation.source=if(x > 0.9, 1/0, 1)", 2, "source is")]
    [InlineData("solver.backend=managed", 2, "--set solver.backend=hypre")]
    [InlineData("cloud.accuracy=0.01", 2, "in one process only")]
    [InlineData("parameters.jump=1e20", 1, "hypre cannot resolve")]
    public void A_failure_ends_all_ranks_with_one_message(string setting, int exitCode, string message)
    {
        (int actual, _, string error) = Run(2, [Interior, "--set", "cloud.h=0.2", "--set", setting, "--out", Place("none.pvtu")]);
        Assert.Equal((exitCode, 1), (actual, Regex.Count(error, Regex.Escape(message))));
        Assert.Empty(Directory.GetFiles(_folder));
    }

    private static (int ExitCode, string Output, string Error) Run(int ranks, string[] arguments)
    {
        Backends.Named("hypre");
        string[] command = ["solve", "--json", "--threads", "1", "--set", "solver.backend=hypre"];
        return ChildProcess.Start(ranks, "FastGfdm.Cli", [.. command, .. arguments]);
    }

    /// <summary>A second summary would not parse.</summary>
    private static JsonElement Solve(int ranks, string[] arguments)
    {
        (int exitCode, string output, string error) = Run(ranks, arguments);
        Assert.True(exitCode == 0, error);
        return JsonElement.Parse(output);
    }

    private static double Number(JsonElement summary, string key) =>
        key.Split('.').Aggregate(summary, (element, name) => element.GetProperty(name)).GetDouble();

    /// <summary>The interior problem on a file of points in random order, whose column k is the diffusivity.</summary>
    private string[] ShuffledFile(Func<int, string> k)
    {
        PointCloud cloud = PointCloud.Generate(Domain.Box([-1, -1], [1, 1]), 0.1);
        Point[] points = [.. Enumerable.Range(0, cloud.Count).Select(i => cloud[i])];
        new Random(1).Shuffle(points);
        File.WriteAllLines(
            Place("points.csv"), points.Select((p, i) => FormattableString.Invariant($"{p.X},{p.Y},{k(i)}")).Prepend("x,y,k"));
        return [Interior, "--set", $"cloud.file={Place("points.csv")}", "--set", "cloud.h=0.1", "--set", "equation.diffusivity=k"];
    }

    private string Place(string name) => Path.Combine(_folder, name);

    private int[] CellCounts(string list) =>
    [
        .. XElement.Load(Place(list)).Descendants("Piece")
            .Select(piece => File.ReadLines(Place(piece.Attribute("Source").Value)).First(line => line.Contains("NumberOfCells")))
            .Select(line => int.Parse(XElement.Parse(line + "</Piece>").Attribute("NumberOfCells").Value, CultureInfo.InvariantCulture)),
    ];
}
