using FastGfdm.Mkl;

namespace FastGfdm.Perf.Paper;

/// <summary>The part <c>paper</c>: its plots of the error against h and against the jump, and its other results.</summary>
internal sealed class PaperResults(Settings settings)
{
    private static readonly Method[] StrongForms =
    [
        .. from scaled in new[] { false, true }
           from cycles in Enumerable.Range(0, 3)
           select new Method($"{(scaled ? "log" : "plain")}, k = {cycles}",
               new() { Scheme = Scheme.Strong, LogScaling = scaled, Smoothing = cycles }),
    ];

    private static readonly Method Conservative = new("conservative", new() { Scheme = Scheme.Conservative });
    private static readonly Method PlainNeumann = new("plain Neumann", Conservative.Options with { ConservativeNeumann = false });
    private static readonly Method Default = new("hybrid", new());

    private static readonly Method[] Schemes =
        [new("strong", new() { Scheme = Scheme.Strong }), new("positive", new() { Scheme = Scheme.Positive }), Conservative, Default];

    private static readonly (string Problem, double Jump)[] OpenInterfaces =
        [("two-strip", 1e1), ("two-strip", 1e10), ("curved", 1e1), ("curved", 1e10)];

    private readonly double[] _spacings = settings.SpacingsDownTo(0.0125, quick: 0.1);
    private readonly Dictionary<double, ErrorMeter> _meters = [];

    /// <summary>Some strong forms give matrices that no iteration solves. PARDISO is the quicker of the two direct solvers.</summary>
    private readonly MklBackend? _direct = Peers.OrSkipped<MklBackend?>(() => new MklBackend(), _ => null);

    public static IEnumerable<Table> Run(Settings settings)
    {
        var paper = new PaperResults(settings);
        return settings.Select<Func<Table>>(
            ("smoothing", () => paper.Convergence("smoothing", "The strong form, with k smoothing cycles", StrongForms, OpenInterfaces)),
            ("hybrid", () => paper.Convergence("hybrid", "The strong form against the hybrids", Schemes, OpenInterfaces)),
            ("interior", () => paper.Convergence("interior", "The interior interface", Schemes,
                ("interior", 1e4), ("interior", 1e6), ("interior", 1e8), ("interior", 1e10))),
            ("three-strip", () =>
                paper.Convergence("three-strip", "Three strips", [PlainNeumann, Conservative, Default], ("three-strip", 1e6))),
            ("jumps", paper.AgainstJump),
            ("fractions", () => NodeFractions.Measure(settings)),
            ("flux", () => FluxProfile.Measure(settings))).Select(section => section());
    }

    private Table Convergence(string name, string title, Method[] methods, params (string Problem, double Jump)[] cases)
    {
        string points = string.Join("; ", _spacings.Select(h => Entry.Count(Meter(h).Cloud.Count)));
        var table = new Table(title, $"Relative L2 error on unfitted clouds of {points} points.",
            ["Case", .. _spacings.Select(h => $"h = {h}"), "Order"])
        { Picture = $"paper-{name}.png" };
        List<Panel> panels = [];
        foreach ((string problem, double jump) in cases)
        {
            panels.Add(Sweep(table, $"{problem}, jump {jump:0e0}", methods, _spacings,
                (method, h) => Error(problem, jump, method, h), errors => [.. errors, ErrorMeter.Order(_spacings, errors)]));
        }
        new Figure("h", "relative L2 error", Logarithmic: true).Save(Path.Combine(settings.Folder, table.Picture), panels);
        return table;
    }

    private Table AgainstJump()
    {
        double h = Math.Max(_spacings[^1], 0.05);
        double[] jumps = settings.Quick ? [1e-10, 1, 1e10] : [.. Enumerable.Range(-5, 11).Select(k => Math.Pow(100, k))];
        var table = new Table("The error against the jump", $"Relative L2 error at h = {h}, on {Meter(h).Cloud.Count:N0} points.",
            ["Case", .. jumps.Select(jump => $"{jump:0e0}")])
        { Picture = "paper-jumps.png" };
        Panel Of(string problem, Method[] methods, double[] range) => Sweep(table, problem, methods, range,
            (method, jump) => Error(problem, jump, method, h),
            errors => [.. Enumerable.Repeat<Entry>("", jumps.Length - range.Length), .. errors]);

        Panel[] panels =
            [Of("two-strip", StrongForms, jumps), Of("curved", StrongForms, jumps), Of("interior", Schemes, jumps[(jumps.Length / 2)..])];
        new Figure("jump", "relative L2 error", Logarithmic: true).Save(Path.Combine(settings.Folder, table.Picture), panels);
        return table;
    }

    /// <summary>Gives each method a row of the table and a curve of the panel.</summary>
    private static Panel Sweep(
        Table table, string title, Method[] methods, double[] xs, Func<Method, double, Entry> error, Func<Entry[], Entry[]> row)
    {
        List<Curve> curves = [];
        foreach (Method method in methods)
        {
            Entry[] errors = Array.ConvertAll(xs, x => error(method, x));
            table.Add($"{title}: {method.Name}", row(errors));

            // A solution that is exact up to rounding leaves a gap, since it would flatten the rest of the plot.
            double[] shown = Array.ConvertAll(errors, entry => entry.Value > 1e-12 ? entry.Value.Value : double.NaN);
            curves.Add(new Curve(method.Name, xs, shown));
        }
        return new Panel(title, [.. curves]);
    }

    private Entry Error(string problem, double jump, Method method, double h) => Meter(h).Solve(
        PaperProblems.Named(problem, jump),
        method == Default ? method.Options
            : method.Options with { Method = LinearMethod.Direct, Backend = _direct, MaxIterations = 50, Threads = 1 });

    private ErrorMeter Meter(double h) =>
        _meters.TryGetValue(h, out ErrorMeter? meter) ? meter : _meters[h] = new ErrorMeter(PointCloud.Generate(PaperProblems.Square, h));

    private sealed record Method(string Name, SolverOptions Options);
}
