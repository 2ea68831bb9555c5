using System.Globalization;
using System.Text.Json;
using FastGfdm.IO.Tests;
using static FastGfdm.Cli.Tests.ToolRun;

namespace FastGfdm.Cli.Tests;

public sealed class ResultTests : IDisposable
{
    /// <summary>A flux of 2 through a layer with a resistance of 1: <c>u</c> is 1 below it, 3 above it and 3.98 at the top.</summary>
    private const string Stack = """
        domain.box = [[0, 0], [1, 1]]
        cloud.h = 0.3
        material = [{ name = "paste", box = [[0, 0.5], [1, 0.51]], diffusivity = 0.01 }]
        boundary = [{ name = "cold", on = ["bottom"], dirichlet = 0 }, { name = "hot", on = ["top"], flux = 2 }]
        probes."=up, here" = { from = [0.3, 0.5], to = [0.3, 0.52], count = 5 }
        """;

    private const string Cube = "domain.box = [[0, 0, 0], [1, 1, 1]]\ncloud.h = 0.6\nboundary = [{ dirichlet = 'x' }]";

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Materials_boundaries_and_lines_reach_every_output()
    {
        (string problem, string points) = (_folder.Write("stack.toml", Stack), _folder.PathOf("u.csv"));
        (string table, string plot) = (_folder.PathOf("line.csv"), _folder.PathOf("line.png"));
        ToolRun run = Solved(problem, "--json", "--out", points, "--lines", table, "--lines", plot);

        double[] expected = [1, 2, 3, 3.01, 3.02];
        static bool IsClose(double a, double b) => Math.Abs(a - b) < 1e-5;
        double[] Numbers(string kind, string name) =>
            [.. run.Json.GetProperty(kind).GetProperty(name).EnumerateObject().Select(entry => entry.Value.GetDouble())];
        Assert.Equal(expected, run.Json.GetProperty("probes").GetProperty("=up, here").Deserialize<double[]>(), IsClose);
        Assert.Equal([0.01, 0, 1, 2, 3], Numbers("materials", "paste"), IsClose);
        Assert.Equal([1, 3.98, 3.98, 3.98], Numbers("boundaries", "hot"), IsClose);

        string[] rows = File.ReadAllLines(table);
        Assert.Equal("probe,distance,x,y,u", rows[0]);
        Assert.StartsWith("\"'=up, here\",0,0.3,0.5,", rows[1]);
        Assert.Equal(expected, rows[1..].Select(row => Field(row, ^1)), IsClose);
        Assert.Equal("PNG"u8, File.ReadAllBytes(plot).AsSpan(1, 3));
        Assert.Equal(0.01, File.ReadLines(points).Skip(1).Where(row => Field(row, ^1) == 1).Sum(row => Field(row, ^2)), 1e-9);
        Assert.Matches(@"Peak in paste +3\s+u along =up, here +1 to 3.02 \+/- \S+\s+Flow in, cold +-2 \+/- ", Solved(problem).Output);
    }

    [Fact]
    public void The_power_module_sheds_its_power_through_both_walls()
    {
        ToolRun run = Solved(Example("power-module.toml"), "--set", "cloud.h=0.004", "--json");

        Assert.Equal(40, run.Number("materials", "chip", "power"), 1e-9);
        Assert.InRange(run.Number("materials", "chip", "max"), run.Number("materials", "solder", "max"), run.Number("max"));

        // Newton's law of cooling ties a wall's mean to its flow.
        Assert.Equal(1, 2e4 * 0.016 * 0.012 * (40 - run.Number("boundaries", "sink", "mean")) / run.Number("flows", "sink"), 1e-3);
        Assert.Equal(-40, run.Number("flows", "sink") + run.Number("flows", "air"), 1e-5);
    }

    [Theory]
    [InlineData(Stack, "--set probes.a={from=[0,0],count=3}", "probes.a.to is missing")]
    [InlineData(Stack, "--set probes.a={from=[0,0],to=[1,1],count=1}", "probes.a.count is 1")]
    [InlineData(Stack, "--set probes.a={from=[0,0],to=[0,0]}", "two different, finite ends")]
    [InlineData(Stack, "--set probes.a={from=[0,0],to=[1,1],cuont=3}", "unknown key")]
    [InlineData(Stack, "--set probes.a={from=[0,0],to=[1,2]}", "outside the domain")]
    [InlineData(Stack, "--lines @a.txt", "must end in .csv or .png")]
    [InlineData(Stack, "--lines @a.csv --out @a.csv", "also the name of another output")]
    [InlineData(Stack, "--plot @a.png --section x=0.5", "is for 3D problems")]
    [InlineData(Cube, "--lines @a.csv", "nothing to write")]
    [InlineData(Cube, "--section x=0.5", "add --plot")]
    [InlineData(Cube, "--plot @a.png --section w=0.5", "must be x, y or z")]
    [InlineData(Cube, "--plot @a.png --section y=1.5", "y runs from 0 to 1")]
    public void A_faulty_line_or_section_is_refused(string problem, string options, string words)
    {
        IEnumerable<string> arguments = options.Split(' ').Select(word => word[0] == '@' ? _folder.PathOf(word[1..]) : word);
        Of(["solve", _folder.Write("p.toml", problem), .. arguments]).AssertRefused(words);
    }

    private static double Field(string row, Index column) => double.Parse(row.Split(',')[column], CultureInfo.InvariantCulture);
}
