using System.Globalization;
using System.Text.RegularExpressions;

namespace FastGfdm.IO.Tests.Problems;

/// <summary>Problem files with known answers. Each in <c>Models</c> states its own as "Right: KEY = VALUE ± SHARE%".</summary>
public sealed partial class ModelTests
{
    public static TheoryData<string> Singular => ["checkerboard", "checkerboard-100", "iron-bar", "narrow-source", "well"];

    public static MatrixTheoryData<string, string> Described => new(
        ["assembly", "end-solid", "heated-layer", "heater", "layer-stack", "no-groups", "touching", "trench", "wire"],
        ["voronoi", "hybrid"]);

    /// <summary>The edge of the disc takes seconds to resolve, so that row runs only with <c>-explicit on</c>.</summary>
    [Theory, MemberData(nameof(Singular)), InlineData("disc-electrode", Explicit = true)]
    public void A_singular_model_is_right_when_its_tolerance_is_the_accuracy(string name)
    {
        Answer[] answers = Answers(name);
        var file = ProblemFile.Load(Model(name), FormattableString.Invariant($"cloud={{accuracy={answers.Min(answer => answer.Share)}}}"));
        Solution solution = file.Solve(OneThread(file));
        Assert.True(solution.AccuracyMet);
        Assert.All(answers, answer => Assert.Equal(answer.Value, answer.In(file, solution).Value, answer.Tolerance));
    }

    [Theory, MemberData(nameof(Singular)), InlineData("disc-electrode")]
    public void At_a_fixed_h_the_estimate_does_not_hide_the_error(string name)
    {
        var file = ProblemFile.Load(Model(name));
        Solution solution = file.Solve(OneThread(file));
        foreach (Answer answer in Answers(name))
        {
            (double value, double error) = answer.In(file, solution);
            Assert.InRange(error, Math.Abs(value - answer.Value) / 3, double.MaxValue);
        }
    }

    [Theory, MemberData(nameof(Described))]
    [InlineData("flux-patch", "hybrid"), InlineData("hot-spot", "voronoi")]
    [InlineData("interface-layer", "voronoi"), InlineData("thin-plate", "hybrid")]
    public void A_described_model_is_right_at_its_coarse_h(string name, string scheme)
    {
        var file = ProblemFile.Load(Model(name), $"method.scheme={scheme}");
        Solution solution = file.Problem.Solve(file.CreateCloud(OneThread(file)), OneThread(file));
        Assert.All(Answers(name), answer => Assert.Equal(answer.Value, answer.In(file, solution).Value, answer.Tolerance));
        Assert.Equal(name is "assembly" or "touching", solution.Notes.Any(note => note.Contains("joined", StringComparison.Ordinal)));
    }

    /// <summary>The ambient value lies between 0.001 at the polygon's vertices and 0.0655 between them, and so must <c>u</c>.</summary>
    [Theory, InlineData("voronoi"), InlineData("hybrid")]
    public void An_ambient_value_is_never_asked_outside_the_wall(string scheme)
    {
        Solution solution = ProblemFile.Load(Model("ambient-on-wall"), $"method.scheme={scheme}").Solve();
        Assert.All(solution.U.ToArray(), u => Assert.InRange(u, 0.00099, 0.0655));
    }

    [Fact]
    public void Nafems_T4_is_right_with_no_h()
    {
        (ProblemFile file, Solution solution) = WithNoH("nafems-t4");
        Assert.Equal(18.25, solution.Probe(file.Probes["E"]), 0.01 * 18.25);
    }

    /// <summary>The standard allows 0.1 on each value.</summary>
    [Fact]
    public void The_roof_of_ISO_10211_is_right_with_no_h()
    {
        (ProblemFile file, Solution solution) = WithNoH("roof-thermal-bridge");
        double[] found = [.. file.Probes.Values.Select(solution.Probe), solution.Flows["inside"]];
        Assert.Equal([7.1, 0.8, 7.9, 6.3, 0.8, 16.4, 16.3, 16.8, 18.3, 9.5], found, (a, b) => Math.Abs(a - b) <= 0.1);
    }

    /// <summary>The values are those of release 1.0.0 on 238,306 uniform points, with <c>voronoi</c> at h = 0.0025.</summary>
    [Fact]
    public void The_bearing_block_is_right_with_no_h()
    {
        (ProblemFile file, Solution solution) = WithNoH("bearing-block");
        double[] found = [solution.Probe(file.Probes["bush"]), solution.Max, solution.Flows["frame"], solution.Flows["air"]];
        Assert.Equal([76.72, 76.99, -85.68, -20.99], found, (a, b) => Math.Abs(b / a - 1) <= 0.01);
    }

    [Fact]
    public void The_times_cover_all_rounds()
    {
        var stages = new StageLog();
        var file = ProblemFile.Load(Example("nafems-t4"), "cloud={}");
        Solution solution = file.Solve(file.Options with { Progress = stages });
        Assert.InRange(solution.Refinements.Count, 2, 10);
        Assert.Equal(solution.Refinements.Count, stages.Count(stage => stage == SolveStage.Estimate));
        Assert.True(solution.Report.Times.Cloud > solution.Cloud.Elapsed && solution.Report.Times.Estimate > TimeSpan.Zero);
    }

    private static string Model(string name) => Path.Combine(AppContext.BaseDirectory, "Problems", "Models", $"{name}.toml");

    /// <summary>Other tests have the other cores.</summary>
    private static SolverOptions OneThread(ProblemFile file) => file.Options with { Threads = 1 };

    private static string Example(string name) => Path.Combine(Checkout.Root, "examples", $"{name}.toml");

    private static (ProblemFile File, Solution Solution) WithNoH(string example)
    {
        var file = ProblemFile.Load(Example(example), "cloud={}");
        return (file, file.Solve(OneThread(file)));
    }

    private static Answer[] Answers(string name)
    {
        static double Number(Group text) => double.Parse(text.Value, CultureInfo.InvariantCulture);
        Answer[] answers = [.. RightLine().Matches(File.ReadAllText(Model(name)))
            .Select(line => new Answer(line.Groups["key"].Value, Number(line.Groups["value"]), Number(line.Groups["percent"]) / 100))];
        Assert.NotEmpty(answers);
        return answers;
    }

    [GeneratedRegex(@"# Right: (?<key>\S+) = (?<value>\S+) ± (?<percent>[\d.]+)%")]
    private static partial Regex RightLine();

    private sealed record Answer(string Key, double Value, double Share)
    {
        public double Tolerance => Share * Math.Abs(Value);

        /// <summary>The number that a solution has for the key, and its estimated error if there is one.</summary>
        public (double Value, double Error) In(ProblemFile file, Solution solution) => Key.Split('.') switch
        {
            ["flows", string name] => (solution.Flows[name], solution.Error?.Flows[name] ?? 0),
            ["probes", string name] =>
                (solution.Probe(file.Probes[name]), solution.Error?.Probes[file.Probes.Keys.ToList().IndexOf(name)] ?? 0),
            ["max"] => (solution.Max, solution.Error?.Values ?? 0),
            _ => throw new FormatException($"there is no key {Key}"),
        };
    }

    private sealed class StageLog : List<SolveStage>, IProgress<SolveProgress>
    {
        public void Report(SolveProgress value) => Add(value.Stage);
    }
}
