namespace FastGfdm.Perf.Studies;

/// <summary>The part <c>robustness</c>: neither the size of the cloud nor that of the jump should matter to the solver.</summary>
internal static class Robustness
{
    private static readonly double[] Jumps = [1, 1e2, 1e4, 1e6, 1e8, 1e10, 1e12, 1e14, 1e16];

    /// <summary>Clouds of more than this many points get only <see cref="FewJumps"/>.</summary>
    private const int ManyPoints = 500_000;

    private static readonly double[] FewJumps = [1, 1e6, 1e10, 1e16];

    private static readonly (Scheme Scheme, int Iterations, double Growth)[] Limits =
        [(Scheme.Voronoi, 20, 0.01), (Scheme.Hybrid, 25, 0.3)];

    public static IEnumerable<Table> Run(Settings settings) => settings.Select<Func<Table>>(
        ("unfitted", () => Sweep(settings, fit: false)), ("fitted", () => Sweep(settings, fit: true)), ("3d", () => Million(settings)))
        .Select(section => section());

    private static Table Sweep(Settings settings, bool fit)
    {
        var table = new Table(
            $"Iterations at each jump, on {(fit ? "fitted" : "unfitted")} clouds",
            "The interior problem at tolerance 1e-8, from a guess of zero. Growth is that of the error from jump 1e6 to 1e16. Limits: " +
            string.Join("; ", Limits.Select(l => $"{l.Scheme.Name()} {l.Iterations} iterations and {100 * l.Growth}%")) + ".",
            ["Case", "Points", .. Jumps.Select(jump => $"{jump:0e0}"), "Error at 1e6", "Error at 1e16", "Growth", "Holds"]);
        foreach (double h in settings.SpacingsDownTo(3.125e-3, quick: 0.1))
        {
            var meter = new ErrorMeter(new Trial(Work.Cloud, h) { Fit = fit }.CreateCloud());
            foreach ((Scheme scheme, int mostIterations, double mostGrowth) in Limits)
            {
                Dictionary<double, (SolveReport Report, double Error)> solves = SolveEachJump(meter, scheme);
                double growth = solves[1e16].Error / solves[1e6].Error - 1;
                bool holds = growth <= mostGrowth && solves.Values.All(s => s.Report.Converged && s.Report.Iterations <= mostIterations);
                table.Add($"{scheme.Name()}, h = {h}",
                [
                    Entry.Count(meter.Cloud.Count),
                    .. Jumps.Select(jump =>
                        solves.TryGetValue(jump, out var s) ? Entry.Count(s.Report.Iterations).Unless(s.Report.Converged) : ""),
                    Entry.Error(solves[1e6].Error), Entry.Error(solves[1e16].Error), Entry.Percent(growth), Entry.Verdict(holds),
                ]);
            }
        }
        return table;
    }

    private static Dictionary<double, (SolveReport, double)> SolveEachJump(ErrorMeter meter, Scheme scheme)
    {
        var options = new SolverOptions { Scheme = scheme, ThrowIfNotConverged = false, MaxIterations = 100 };
        using var solver = new DiffusionSolver(PaperProblems.Interior(1).Problem, meter.Cloud, options);
        double[] u = new double[meter.Cloud.Count];
        return (u.Length > ManyPoints ? FewJumps : Jumps).ToDictionary(jump => jump, jump =>
        {
            KnownProblem known = PaperProblems.Interior(jump);
            solver.SetDiffusivity(known.Problem.Diffusivity);
            return (solver.Solve(u), meter.RelativeL2(u, known.Exact));
        });
    }

    private static Table Million(Settings settings)
    {
        int wanted = settings.Quick ? 5_000 : 1_000_000;
        double h = 0.4;

        // The boundary's share of the points falls with h, so each step ends a little short.
        for (int count; (count = PointCloud.Generate(PaperProblems.Cube, h).Count) < wanted;)
            h *= Math.Cbrt(count / (1.02 * wanted));

        var table = new Table(
            "A large cloud in 3D",
            $"The sphere at jump 1e8 and h = {h:G3}: one run in a fresh process, which also makes the cloud. Limits: " +
            "2.5 GB and 30 iterations.",
            ["Case", "Points", "Iterations", "Peak memory", "Time", "Error", "Holds"]);
        foreach ((Scheme scheme, bool fit) in SchemeComparison.Defaults)
        {
            Reading run = new Trial(Work.CloudAndSolve, h) { Problem = "sphere", Jump = 1e8, Scheme = scheme, Fit = fit }.Measure();
            table.Add(scheme.Name(fit), Entry.Count(run.Points), Entry.Count(run.Iterations).Unless(run.Converged),
                Entry.Bytes(run.PeakBytes), Entry.Seconds(run.Cold), Entry.Error(run.Error),
                Entry.Verdict(run.Converged && run.Iterations <= 30 && run.PeakBytes < 2.5e9));
        }
        return table;
    }
}
