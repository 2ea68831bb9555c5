namespace FastGfdm.Perf.Studies;

/// <summary>The part <c>schemes</c>: what each scheme costs and gives, and what fitting the cloud adds to both.</summary>
internal sealed class SchemeComparison(Settings settings)
{
    /// <summary>The two schemes that fit their clouds by default, with and without.</summary>
    public static readonly (Scheme Scheme, bool Fit)[] Defaults =
        [(Scheme.Hybrid, false), (Scheme.Hybrid, true), (Scheme.Voronoi, false), (Scheme.Voronoi, true)];

    private readonly double _h2 = settings.FinestOr(0.0125, quick: 0.1), _h3 = settings.Quick ? 0.4 : 0.1;

    private Trial Interior => new(Work.CloudAndSolve, _h2);

    private Trial Sphere => new(Work.CloudAndSolve, _h3) { Problem = "sphere", Jump = 1e8 };

    public static IEnumerable<Table> Run(Settings settings)
    {
        var study = new SchemeComparison(settings);
        return settings.Select<Func<Table>>(("costs", study.Costs), ("orders", study.Orders), ("fitting", new FittingCost(settings).Run))
            .Select(run => run());
    }

    private Table Costs()
    {
        var table = new Table(
            "Error, time and memory",
            $"h = {_h2} in 2D and {_h3} in 3D, with each scheme's default solver and at most 200 iterations. " +
            "Smooth is η = exp(x + y + z) with u = sin(x + 2y + z). " +
            "The time is that of making the cloud and solving, warm; the memory is a fresh process's peak.",
            ["Case", "Points", "Error", "Iterations", "Time", "Peak memory"]);
        (Scheme, bool)[] unfitted = [.. Enum.GetValues<Scheme>().Select(scheme => (scheme, false))], all = [.. Defaults.Union(unfitted)];
        (string, Trial, (Scheme, bool)[])[] cases =
        [
            ("2D, smooth", Interior with { Problem = "smooth-2d" }, unfitted), ("2D, interior at 1e10", Interior, all),
            ("3D, smooth", Sphere with { Problem = "smooth-3d" }, unfitted), ("3D, sphere at 1e8", Sphere, all),
        ];
        foreach ((string name, Trial problem, (Scheme, bool)[] choices) in cases)
        {
            foreach ((Scheme scheme, bool fit) in settings.Quick ? choices[..2] : choices)
            {
                Trial trial = problem with { Scheme = scheme, Fit = fit, WarmSeconds = settings.Quick ? 0 : 1 };
                Reading run = Reading.Interleave(settings.RunsOr(1), trial.Measure)[0];
                table.Add($"{name}: {scheme.Name(fit)}", Entry.Count(run.Points), Entry.Error(run.Error).Unless(run.Converged),
                    Entry.Count(run.Iterations), Entry.Seconds(run.Warm), Entry.Bytes(run.PeakBytes));
            }
        }
        return table;
    }

    private Table Orders()
    {
        double[] planar = [.. settings.SpacingsDownTo(0.0125, quick: 0.05).Skip(1)];
        double[] spatial = settings.Quick ? [0.4, 0.28] : [0.2, 0.14, 0.1, 0.07];
        var table = new Table(
            "Orders of convergence",
            $"The error at the last h, and the order over h = {string.Join(", ", planar)}; for the sphere, {string.Join(", ", spatial)}. " +
            "Fitted, `voronoi` should reach order 1.9 (1.7 on the sphere), and in 2D `hybrid` a tenth of its unfitted error.",
            [
                "Case", .. Defaults.Select(choice => choice.Scheme.Name(choice.Fit)).SelectMany(name => new[] { name, $"{name}: order" }),
                "`hybrid`, fitted over unfitted", "Holds",
            ]);
        (string, double)[] cases =
        [
            ("curved", 10), ("curved", 1e10), ("interior", 10), ("interior", 1e10), ("disc", 10), ("disc", 1e10), ("disc", 1e-6),
            ("sphere", 10), ("sphere", 1e8),
        ];
        foreach ((string problem, double jump) in cases)
        {
            bool solid = problem == "sphere";
            double[] spacings = solid ? spatial : planar;
            var trial = new Trial(Work.Cloud, 0) { Problem = problem, Jump = jump };
            ILookup<bool, ErrorMeter> meters = Defaults.Select(choice => choice.Fit).Distinct()
                .SelectMany(fit => spacings.Select(h => trial with { H = h, Fit = fit }))
                .ToLookup(cloud => cloud.Fit, cloud => new ErrorMeter(cloud.CreateCloud()));
            var results = Defaults.ToDictionary(choice => choice, choice =>
            {
                Entry[] errors =
                    [.. meters[choice.Fit].Select(meter => meter.Solve(trial.Known(), new SolverOptions { Scheme = choice.Scheme }))];
                return (Error: errors[^1], Order: ErrorMeter.Order(spacings, errors));
            });

            double gain = results[(Scheme.Hybrid, true)].Error.Value / results[(Scheme.Hybrid, false)].Error.Value ?? double.NaN;
            double? order = results[(Scheme.Voronoi, true)].Order.Value;
            table.Add($"{problem}, {jump:0e0}",
            [
                .. Defaults.SelectMany(choice => new[] { results[choice].Error, results[choice].Order }),
                Entry.Ratio(gain), Entry.Verdict(solid ? order >= 1.7 : order >= 1.9 && gain <= 0.1),
            ]);
        }
        return table;
    }
}
