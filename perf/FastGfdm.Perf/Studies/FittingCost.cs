using MathNet.Numerics.Statistics;

namespace FastGfdm.Perf.Studies;

/// <summary>What fitting adds to a whole run, from fitted and unfitted runs that take turns.</summary>
internal sealed class FittingCost(Settings settings)
{
    private const double Limit = 0.15;

    public Table Run()
    {
        int rounds = settings.RunsOr(7);
        var table = new Table(
            "What fitting adds to a run",
            $"A run makes the cloud and solves on a new solver. After an untimed round come {rounds}, each with an unfitted and a " +
            "fitted run in alternating order; all figures are medians over the rounds. The first share is the extra time of the cloud " +
            $"over the unfitted run. The second also counts what the fitted points change in the solve, and its limit is {100 * Limit}%.",
            ["Case", "Points", "Unfitted run", "Fitted run", "Added by the cloud", "Added in all", "Holds"]);
        foreach ((string name, DiffusionProblem problem, double h) in Cases())
        {
            foreach (Scheme scheme in (Scheme[])[Scheme.Hybrid, Scheme.Voronoi])
            {
                Timing Time(bool fit) => TimeRun(problem, h, scheme, fit);
                (Timing Plain, Timing Fitted) Round(int number)
                {
                    (Timing first, Timing second) = (Time(number % 2 == 1), Time(number % 2 == 0));
                    return number % 2 == 0 ? (first, second) : (second, first);
                }
                (Timing Plain, Timing Fitted)[] taken = Enumerable.Range(0, rounds + 1).Select(Round).ToArray()[1..];
                double added = taken.Select(round => round.Fitted.Whole / round.Plain.Whole - 1).Median();
                table.Add($"{name}, h = {h}, {scheme.Name()}", Entry.Count(taken[0].Fitted.Points),
                    Entry.Seconds(taken.Select(round => round.Plain.Whole).Median()),
                    Entry.Seconds(taken.Select(round => round.Fitted.Whole).Median()),
                    Entry.Percent(taken.Select(round => (round.Fitted.Cloud - round.Plain.Cloud) / round.Plain.Whole).Median()),
                    Entry.Percent(added), Entry.Verdict(added <= Limit));
            }
        }
        return table;
    }

    private static Timing TimeRun(DiffusionProblem problem, double h, Scheme scheme, bool fit)
    {
        // Otherwise one run would pay for collecting the arrays of the one before.
        GC.Collect();
        var options = new SolverOptions { Scheme = scheme };
        PointCloud cloud = null!;
        double making = Reading.Time(() => cloud = problem.CreateCloud(h, options, new CloudOptions { Fit = fit }));
        return new Timing(making, making + Reading.Time(() => Outcome.Solve(problem, cloud, options)), cloud.Count);
    }

    private static DiffusionProblem Filled(Domain domain, Material material) => new(domain)
    {
        Materials = [material with { Diffusivity = _ => 1e8 }],
        Boundaries = [Boundary.Dirichlet(1).On("left"), Boundary.Dirichlet(0).On("right")],
    };

    private (string Name, DiffusionProblem Problem, double H)[] Cases()
    {
        static double FromMiddle(double x) => 16 * x - Math.Floor(16 * x) - 0.5;
        DiffusionProblem sphere = PaperProblems.Sphere(1e8).Problem;
        DiffusionProblem block = Filled(PaperProblems.Cube, Material.In(Domain.Box([-0.5, -0.4, -0.45], [0.5, 0.4, 0.45])));
        DiffusionProblem discs =
            Filled(PaperProblems.Square, Material.Where(p => new Point(FromMiddle(p.X), FromMiddle(p.Y)).Length < 0.3));
        (string, DiffusionProblem, double) interior =
            ("interior", PaperProblems.Interior(1e10).Problem, settings.FinestOr(0.0125, quick: 0.1));
        return settings.Quick ? [interior, ("sphere", sphere, 0.4)] :
        [
            interior, ("smooth, 3D", new Trial(Work.Cloud, 0) { Problem = "smooth-3d" }.Known().Problem, 0.1),
            ("sphere", sphere, 0.1), ("sphere", sphere, 0.05), ("a block given as a shape", block, 0.1), ("1,024 discs", discs, 0.01),
        ];
    }

    /// <summary>The seconds for the cloud, and for the cloud with the solve.</summary>
    private readonly record struct Timing(double Cloud, double Whole, int Points);
}
