using FastGfdm.Perf.Benchmarks;
using FastGfdm.Schemes;
using FastGfdm.Stencils;

namespace FastGfdm.Perf.Paper;

/// <summary>The paper's table of the points that the conservative hybrid switches, on the two-strip problem.</summary>
internal static class NodeFractions
{
    private static readonly double[] Jumps = [1, 1e2, 1e4, 1e6, 1e8, 1e10];

    /// <summary>The paper's four percentages at each jump, for each of its two values of h.</summary>
    private static readonly (double H, double[][] Rows)[] Published =
    [
        (0.05, [[0.28, 2.21, 0, 0], [5.13, 15.72, 51.58, 85.96], [7.00, 17.43, 46.52, 87.34],
            [7.78, 18.15, 44.68, 87.84], [8.11, 18.53, 43.75, 88.10], [8.33, 18.70, 43.36, 88.20]]),
        (0.0125, [[0.13, 1.57, 0, 0], [1.35, 4.96, 41.27, 69.19], [1.87, 5.43, 37.64, 71.89],
            [2.04, 5.59, 36.56, 72.70], [2.12, 5.67, 36.08, 73.06], [2.16, 5.69, 35.93, 73.17]]),
    ];

    public static Table Measure(Settings settings)
    {
        var table = new Table(
            "Node fractions",
            "In percent: ours at the stated h / ours at twice that h / the paper's. The paper gives no point counts, and its first " +
            "two columns match twice the stated h, so its clouds may hold a quarter of the points that its h implies.",
            ["Case", "Points at h / 2h", "σ > 0, of interior", "Switched, of interior", "At the jump, of switched",
                "Near it, of switched"]);
        foreach ((double h, double[][] published) in settings.Quick ? Published[..1] : Published)
        {
            PointCloud stated = PointCloud.Generate(PaperProblems.Square, h), doubled = PointCloud.Generate(PaperProblems.Square, 2 * h);
            foreach ((double jump, double[] theirs) in Jumps.Zip(published))
            {
                double[] ours = Percentages(stated, jump), coarser = Percentages(doubled, jump);
                table.Add($"h = {h}, jump {jump:0e0}",
                [
                    $"{stated.Count:N0} / {doubled.Count:N0}",
                    .. ours.Select((value, k) => new Entry($"{value:F2} / {coarser[k]:F2} / {theirs[k]:F2}", value)),
                ]);
            }
        }
        return table;
    }

    private static double[] Percentages(PointCloud cloud, double jump)
    {
        var trial =
            new Trial(Work.WholeSolve, cloud.InteractionRadius(0)) { Problem = "two-strip", Jump = jump, Scheme = Scheme.Conservative };
        var bench = new Workbench(trial, cloud);
        (DiscreteEquation system, LeastSquaresRows stencils) = (bench.System, bench.LeastSquares!);
        double[] diffusivity = bench.Diffusion.Diffusivity;
        IEnumerable<int> Neighbourhood(int i)
        {
            yield return i;
            foreach (int position in stencils.Neighbours.Row(i))
                yield return stencils.Neighbours.Columns[position];
        }

        int[] interior = [.. Enumerable.Range(0, cloud.Count).Where(i => !system.Cloud.IsBoundary[i])];
        int[] switched = [.. interior.Where(i => system.Rows.Kinds[i] == RowKind.Conservative)];
        HashSet<int> atJump = [.. interior.Where(i => Neighbourhood(i).Any(j => diffusivity[j] != diffusivity[i]))];
        HashSet<int> nearJump = [.. atJump.SelectMany(Neighbourhood)];
        return
        [
            Percent(interior.Count(i => stencils.Findings[i].HasFlag(Findings.NotDominant)), interior.Length),
            Percent(switched.Length, interior.Length),
            Percent(switched.Count(atJump.Contains), switched.Length),
            Percent(switched.Count(nearJump.Contains), switched.Length),
        ];
    }

    private static double Percent(int part, int whole) => 100.0 * part / Math.Max(1, whole);
}
