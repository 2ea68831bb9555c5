using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Engines;
using BenchmarkDotNet.Jobs;
using FastGfdm.Perf.Benchmarks;
using Perfolizer.Mathematics.OutlierDetection;

namespace FastGfdm.Perf.Paper;

/// <summary>The part <c>timing</c>: the paper's table of iterations and mean times.</summary>
internal static class TimingTable
{
    /// <summary>The paper's iterations and seconds at each of its values of h.</summary>
    private static readonly Dictionary<Scheme, (int Iterations, double Seconds)[]> Published = new()
    {
        [Scheme.Strong] = [(1, 0.0282), (2, 0.0927), (3, 0.136), (4, 0.376), (9, 1.76), (18, 7.27), (33, 36.21)],
        [Scheme.Conservative] = [(2, 0.0284), (3, 0.0887), (2, 0.119), (3, 0.355), (6, 1.62), (11, 6.98), (21, 33.93)],
    };

    public static IEnumerable<Table> Run(Settings settings)
    {
        double[] spacings = TimingBenchmarks.Spacings = settings.SpacingsDownTo(3.125e-3, quick: 0.1);
        string missing = Peers.OrSkipped(LoadNativeLibraries, reason => $" Strong and hybrid are skipped: {reason}.");
        TimingBenchmarks.Schemes = missing == "" ? [Scheme.Strong, Scheme.Conservative, Scheme.Hybrid] : [Scheme.Hybrid];
        int runs = settings.RunsOr(10);
        Job job = Job.Default.WithStrategy(RunStrategy.Monitoring).WithWarmupCount(0).WithIterationCount(runs)
            .WithOutlierMode(OutlierMode.DontRemove);
        Dictionary<(Scheme, double), Entry> means = BenchmarkJob.Run(typeof(TimingBenchmarks), job, countAllocations: false).ToDictionary(
            report => ((Scheme)report.BenchmarkCase.Parameters["Scheme"], (double)report.BenchmarkCase.Parameters["H"]),
            report => report.Mean());

        var table = new Table(
            "The paper's timing table",
            $"The interior problem at jump 1e10, from points in memory to u: the mean of {runs} run(s), where the paper takes 10. " +
            "Strong and hybrid (`conservative`) use BiCGStab(2) on MKL with a threshold ILU, and the hybrid Triangle's cells. " +
            "Their times and iterations include FastGfdm's checks that an answer can be believed, which the paper does not make. " +
            "Default is `hybrid` with multigrid and local cells, on the same unfitted cloud. The paper timed Julia on an Intel Core " +
            "i5-8600K, and its clouds may hold a quarter of these points, so no ratio to its seconds means anything." + missing,
            ["h", "Points", .. Headings("Strong"), "Strong: paper", .. Headings("Hybrid"), "Hybrid: paper", .. Headings("Default")]);
        foreach ((int row, double h) in spacings.Index())
        {
            Entry[] Ours(Scheme scheme) => TimingBenchmarks.Results.TryGetValue((scheme, h), out Reading? result)
                ? [Entry.Count(result.Iterations).Unless(result.Converged), means[(scheme, h)], Entry.Error(result.Error)]
                : ["", "", ""];
            Entry Theirs(Scheme scheme) => $"{Published[scheme][row].Iterations} in {Published[scheme][row].Seconds} s";
            table.Add($"{h}",
            [
                Entry.Count(TimingBenchmarks.Results[(Scheme.Hybrid, h)].Points), .. Ours(Scheme.Strong), Theirs(Scheme.Strong),
                .. Ours(Scheme.Conservative), Theirs(Scheme.Conservative), .. Ours(Scheme.Hybrid),
            ]);
        }
        yield return table;
    }

    private static string LoadNativeLibraries()
    {
        _ = TimingBenchmarks.Configure(Scheme.Conservative, h: 1).Options();
        return "";
    }

    private static string[] Headings(string name) => [$"{name}: iterations", $"{name}: mean time", $"{name}: error"];
}

public class TimingBenchmarks
{
    private KnownProblem _known = null!;
    private SolverOptions _options = null!;
    private HostPoints _points = null!;
    private Outcome _last = null!;

    public static double[] Spacings { get; set; } = [];

    public static Scheme[] Schemes { get; set; } = [];

    [ParamsSource(nameof(Spacings))]
    public double H { get; set; }

    [ParamsSource(nameof(Schemes))]
    public Scheme Scheme { get; set; }

    /// <summary>What BenchmarkDotNet does not record: the points, iterations and error of each case.</summary>
    internal static Dictionary<(Scheme, double), Reading> Results { get; } = [];

    /// <summary>Also solves on a small cloud, so that no timed run compiles the code for the first time.</summary>
    [GlobalSetup]
    public void Prepare()
    {
        Console.Error.WriteLine($"{DateTime.Now:T} {Scheme}, h = {H}");
        Trial trial = Configure(Scheme, H);
        (_known, _options) = (trial.Known(), trial.Options());
        _points = HostPoints.Of(Configure(Scheme, 0.1).CreateCloud(), 0.1);
        Solve();
        _points = HostPoints.Of(trial.CreateCloud(), H);
    }

    [Benchmark]
    public void Solve() => _last = Outcome.Solve(_known.Problem, _points.ToCloud(threads: 0), _options);

    [GlobalCleanup]
    public void Record() => Results[(Scheme, H)] = new Reading(0, 0)
    {
        Points = _last.Cloud.Count,
        Iterations = _last.Report.Iterations,
        Converged = _last.Report.Converged,
        Error = new ErrorMeter(_last.Cloud).RelativeL2(_last.U, _known.Exact),
    };

    internal static Trial Configure(Scheme scheme, double h) =>
        new(Work.WholeSolve, h) { Scheme = scheme, AsInPaper = scheme != Scheme.Hybrid };
}
