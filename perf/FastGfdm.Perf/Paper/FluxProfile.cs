using MathNet.Numerics.Statistics;

namespace FastGfdm.Perf.Paper;

/// <summary>The paper's flux error <c>δq = η ∂x (u − u_h)</c> across the three strips, which should be constant.</summary>
internal static class FluxProfile
{
    public static Table Measure(Settings settings)
    {
        double h = Math.Max(settings.FinestOr(0.025, quick: 0.1), 0.025);
        KnownProblem known = PaperProblems.ThreeStrip(1e6);

        // η is 1 in the left strip, where u is linear.
        double exact = (known.Exact(new Site(new Point(-0.5, 0))) - known.Exact(new Site(new Point(-1, 0)))) / 0.5;
        var table = new Table(
            "The flux error across three strips",
            $"δq = η ∂x (u − u_h) along y ≈ 0, with `conservative` at h = {h} and jumps 1e6 and 1e-4. " +
            $"The exact η ∂x u is {exact:F4}. " +
            "On a uniform cloud the paper finds the constant −1.834e-2, to about 1e-8, at an h that it does not state.",
            ["Case", "Points", "Median δq", "Median distance from it", "Largest distance from it"])
        { Picture = "paper-flux.png" };

        List<Panel> panels = [];
        (CloudKind, bool)[] cases = [(CloudKind.Irregular, false), (CloudKind.Irregular, true), (CloudKind.Uniform, true)];
        foreach ((CloudKind kind, bool conservative) in cases)
        {
            PointCloud cloud = PointCloud.Generate(PaperProblems.Square, h, new CloudOptions { Kind = kind });
            Solution solution = known.Problem.Solve(
                cloud, new SolverOptions { Scheme = Scheme.Conservative, ConservativeNeumann = conservative, ThrowIfNotConverged = false });
            Point[] flux = solution.Flux();
            int[] line = [.. Enumerable.Range(0, cloud.Count).Where(i => Math.Abs(cloud.Y[i]) < 0.3 * h)];
            double[] errors = Array.ConvertAll(line, i => exact + flux[i].X);
            double median = errors.Median();
            double[] distances = Array.ConvertAll(errors, error => Math.Abs(error - median));

            string name = $"{kind} cloud, {(conservative ? "conservative" : "plain")} Neumann rows";
            table.Add(name, Entry.Count(cloud.Count), Entry.Error(median).Unless(solution.Report.Converged),
                Entry.Error(distances.Median()), Entry.Error(distances.Max()));
            panels.Add(new Panel(name, [new Curve("", Array.ConvertAll(line, i => cloud.X[i]), errors)]));
        }
        new Figure("x", "flux error", Logarithmic: false).Save(Path.Combine(settings.Folder, table.Picture), panels);
        return table;
    }
}
