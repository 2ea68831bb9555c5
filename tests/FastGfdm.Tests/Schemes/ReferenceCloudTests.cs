using System.Globalization;

namespace FastGfdm.Tests.Schemes;

/// <summary>Each scheme against an independent implementation, on one cloud.</summary>
public class ReferenceCloudTests
{
    private static readonly PointCloud Cloud =
        TestClouds.Of(PaperProblems.Square, [.. Read("cloud.csv").Select(row => new Point(Number(row[0]), Number(row[1])))], 0.1);

    public static IEnumerable<TheoryDataRow<string, double, string, int, double>> Rows => Read("errors.csv")
        .Select(row =>
            new TheoryDataRow<string, double, string, int, double>(row[0], Number(row[1]), row[2], (int)Number(row[3]), Number(row[4])));

    [Theory]
    [MemberData(nameof(Rows))]
    public void The_switched_points_and_the_error_match(string problem, double jump, string method, int conservativeRows, double error)
    {
        Dictionary<string, string> keys = method.Split(' ').Select(pair => pair.Split('=')).ToDictionary(pair => pair[0], pair => pair[1]);
        var options = new SolverOptions
        {
            Scheme = Enum.Parse<Scheme>(keys["scheme"], ignoreCase: true),
            Smoothing = keys.TryGetValue("smoothing", out string? cycles) ? (int)Number(cycles) : null,
            LogScaling = keys.GetValueOrDefault("log_scaling") != "false",
            ConservativeNeumann = keys.GetValueOrDefault("conservative_neumann") != "false",
        };
        KnownProblem known = PaperProblems.Named(problem, jump);

        Solution solution = known.Problem.Solve(Cloud, options);

        Assert.Equal(conservativeRows, solution.Report.ConservativeRows);
        Assert.Equal(error, solution.ErrorAgainst(known.Exact).RelativeL2, 0.005 * error);
    }

    private static IEnumerable<string[]> Read(string file) =>
        File.ReadLines(Path.Combine(AppContext.BaseDirectory, "Reference", file)).Skip(1).Select(line => line.Split(','));

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
