using FastGfdm.Triangle;

namespace FastGfdm.Perf.Targets;

/// <summary>The part <c>targets</c>: each goal for speed or memory as a ratio of two figures from the same run.</summary>
internal static class TargetTable
{
    private const string TinyProblem = """
        [domain]
        box = [[0, 0], [1, 1]]

        [cloud]
        h = 0.2

        [equation]
        source = 1

        [[boundary]]
        dirichlet = 0
        """;

    public static IEnumerable<Table> Run(Settings settings)
    {
        using var arena = new Arena(settings);
        var table = new Table("Targets", Method(arena), Finding.Columns);
        (string Name, Func<Arena, Row[]> Measure)[] targets =
        [
            ("hybrid", a => [HyprePeer.Compare(a, Scheme.Hybrid, Bound.AtMost(0.5))]),
            ("voronoi", a => [HyprePeer.Compare(a, Scheme.Voronoi, Bound.AtMost(1))]),
            ("replica", Replica), ("cells-2d", Cells2D), ("cells-3d", VoroPeer.Compare),
            ("stencil", KernelTargets.Stencil), ("product", KernelTargets.Product),
            ("threads", Threads), ("memory", Memory), ("scaling", Scaling), ("cloud", Cloud), ("start", Start),
        ];
        foreach ((string name, Func<Arena, Row[]> measure) in settings.Select([.. targets.Select(target => (target.Name, target))]))
        {
            Row[] rows = Peers.OrSkipped(() => measure(arena), reason => [Finding.Skipped(name, reason)]);
            Array.ForEach(rows, row => Console.Error.WriteLine($"    {row.Label}: {string.Join<Entry>("  ", row.Entries)}"));
            table.Rows.AddRange(rows);

            // The compared processes should not have to share the machine's memory with this one's garbage.
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
        yield return table;
    }

    private static string Method(Arena arena) =>
        $"The interior problem at h = {arena.H} on an unfitted cloud, {Arena.Cores} cores, tolerance 1e-8. A whole solve goes " +
        "from arrays of coordinates to u on a new solver, at jump 1e10, with η and f as delegates. The sides of a row take turns for " +
        $"{arena.Rounds} round(s), and each figure is the median over the rounds. In a round each side gets a fresh process, runs once " +
        "(cold: it touches new memory, and .NET compiles), and then again on new objects, at least three times and for " +
        $"{arena.WarmSeconds:F0} seconds (warm: the median). " +
        "Both sides get huge pages, and heaps that are told to keep freed memory. The verdict is on the warm ratio. The stencil " +
        "kernel and the product run in one process, on memory that is already there.";

    private static Row[] Replica(Arena arena)
    {
        Trial ours = arena.Trial(Work.WholeSolve, 2 * arena.H), replica = ours with { Scheme = Scheme.Conservative, AsInPaper = true };
        _ = replica.Options(); // Loads the libraries here, where a missing one can be told from a failure.
        Reading[] sides = arena.Race(ours.Measure, replica.Measure);
        return [Finding.Times("Whole solve, `hybrid`, at twice the h, against the paper's configuration",
            sides[0], sides[1], Bound.AtMost(0.1),
            $"{sides[0].Points:N0} points. The replica: {sides[1].Iterations} iterations; {sides[1].Stages}. " +
            "It includes the multigrid that checks ILU's answer.")];
    }

    private static Row[] Cells2D(Arena arena)
    {
        TriangleApi.Library.Load();
        Trial ours = arena.Trial(Work.NeighboursAndCells, arena.H);
        Reading[] sides = arena.Race(ours.Measure, (ours with { Work = Work.Triangle }).Measure);
        return [Finding.Times("Neighbour search and all 2D cells, against Triangle", sides[0], sides[1], Bound.AtMost(1.0 / 3),
            "Ours includes the sort. Triangle runs divide and conquer, on its one thread.")];
    }

    private static Row[] Threads(Arena arena)
    {
        Trial two = arena.Trial(Work.WholeSolve, arena.H);
        Reading[] sides = arena.Race((two with { Threads = 1 }).Measure, two.Measure);
        return [Finding.Times("Whole solve on one thread, against two", sides[0], sides[1], Bound.AtLeast(1.7),
            $"One: {sides[0].Stages}.")];
    }

    private static Row[] Memory(Arena arena)
    {
        Row Peak(Scheme scheme, double limit)
        {
            Reading solve = (arena.Trial(Work.WholeSolve, arena.H) with { Scheme = scheme, WarmSeconds = 0 }).Measure();
            return Finding.Figures($"Peak memory for each point, {scheme.Name()}",
                Entry.Bytes(solve.PeakBytes / solve.Points), Entry.Bytes(limit), Bound.AtMost(1),
                $"{Entry.Bytes(solve.PeakBytes)} resident in a fresh process, with the runtime and the host's x, y and u.");
        }
        return [Peak(Scheme.Hybrid, 600), Peak(Scheme.Voronoi, 400)];
    }

    private static Row[] Scaling(Arena arena)
    {
        double[] spacings = [4 * arena.H, 2 * arena.H, arena.H, arena.H / 2];
        Func<Reading>[] solves = [.. spacings.Select(h => (Func<Reading>)arena.Trial(Work.WholeSolve, h).Measure)];
        Reading[] sizes = [.. arena.Race(solves).Select(size => size.PerPoint())];
        Reading slowest = new(sizes.Max(size => size.Cold), sizes.Max(size => size.Warm)) { Converged = sizes.All(size => size.Converged) };
        Reading fastest = new(sizes.Min(size => size.Cold), sizes.Min(size => size.Warm));
        return [Finding.Times("Time for each point, slowest size against fastest", slowest, fastest, Bound.AtMost(1.3),
            string.Join("; ", sizes.Select(s => $"{s.Points:N0} points: {Entry.Seconds(s.Warm)}, {s.Iterations} iterations")) + ".")];
    }

    private static Row[] Cloud(Arena arena)
    {
        Trial solve = arena.Trial(Work.WholeSolve, arena.H);
        Reading[] sides = arena.Race((solve with { Work = Work.Cloud }).Measure, solve.Measure);
        return [Finding.Times("Making the cloud, against the whole solve", sides[0], sides[1], Bound.Below(1), "")];
    }

    private static Row[] Start(Arena arena)
    {
        const string What = "The installed tool on a tiny problem";
        if (arena.Settings.Tool is not { } tool)
            return [Finding.Skipped(What, "give its path with --tool")];
        string problem = arena.PathOf("tiny.toml");
        File.WriteAllText(problem, TinyProblem);
        Reading run = Reading.Repeat(arena.WarmSeconds, () => Reading.Time(() => Child.Run(tool, "solve", problem)));
        return [Finding.Figures(What, Entry.Seconds(run.Warm), Entry.Seconds(0.5), Bound.Below(1),
            $"From the start of the process to its end, with no output file. The first start took {Entry.Seconds(run.Cold)}.")];
    }
}
