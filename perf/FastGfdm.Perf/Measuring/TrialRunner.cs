using System.Text.Json;
using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Perf.Targets;
using FastGfdm.Triangle;

namespace FastGfdm.Perf.Measuring;

/// <summary>The fresh process of a <see cref="Trial"/>. It prints one <see cref="Reading"/>.</summary>
internal static class TrialRunner
{
    public static int Serve(string request)
    {
        Trial trial = JsonSerializer.Deserialize<Trial>(request)!;
        Reading? reading = trial.Work switch
        {
            Work.Cloud => Repeat(trial, () => trial.CreateCloud()),
            Work.WholeSolve => Solve(trial, HostPoints.Read(trial.Input, trial.H).ToCloud),
            Work.CloudAndSolve => Solve(trial, trial.CreateCloud),
            Work.Triangle => Triangulate(trial, HostPoints.Read(trial.Input, trial.H)),
            Work.Hypre => HyprePeer.RunRank(trial),
            _ => BuildCells(trial, HostPoints.Read(trial.Input, trial.H).ToCloud(trial.Threads)),
        };
        if (reading is not null)
            Console.WriteLine(reading.ToJson());
        return 0;
    }

    private static Reading Solve(Trial trial, Func<int, PointCloud> points) => Solve(trial, () => points(trial.Threads));

    private static Reading Solve(Trial trial, Func<PointCloud> points)
    {
        (KnownProblem known, SolverOptions options) = (trial.Known(), trial.Options());
        Outcome? last = null;
        Reading reading = Reading.Repeat(trial.WarmSeconds, () =>
        {
            last = null;
            GC.Collect();
            return Reading.Time(() => last = Outcome.Solve(known.Problem, points(), options));
        });

        (PointCloud cloud, double[] u, SolveReport report) = last!;
        StageTimes times = report.Times;
        return reading with
        {
            Points = cloud.Count,
            Iterations = report.Iterations,
            Converged = report.Converged,
            Error = trial.Work == Work.CloudAndSolve ? new ErrorMeter(cloud).RelativeL2(u, known.Exact) : 0,
            Stages = $"cloud {Show(times.Cloud)}, neighbours {Show(times.Neighbours)}, assembly {Show(times.Assembly)}, " +
                $"setup {Show(times.Setup)}, solve {Show(times.Solve)}",
        };
        static Entry Show(TimeSpan time) => Entry.Seconds(time.TotalSeconds);
    }

    private static Reading BuildCells(Trial trial, PointCloud cloud) => Repeat(trial, () =>
    {
        var workers = new Workers(trial.Threads);
        var sorted = new SortedCloud(workers);
        sorted.Load(cloud);
        if (trial.Work == Work.NeighboursAndCells)
            new Neighbourhoods(sorted, workers).Find(Distance.D2);
        var cells = new VoronoiCells(sorted, workers);
        cells.Reset();
        cells.EnsureAll();
    }) with
    { Points = cloud.Count };

    /// <summary>Times the native call alone, without the checks and copies of our binding.</summary>
    private static unsafe Reading Triangulate(Trial trial, HostPoints points)
    {
        TriangleApi.Library.Load();
        double[] pairs = [.. points.X.Zip(points.Y, (x, y) => new[] { x, y }).SelectMany(pair => pair)];
        return Repeat(trial, () =>
        {
            fixed (double* first = pairs)
            {
                TriangulateIo input = new() { Points = first, PointCount = points.X.Length }, output = default;
                TriangleApi.Triangulate("zQNB", &input, &output, null);
                TriangleApi.Free((nint)output.Triangles);
            }
        });
    }

    private static Reading Repeat(Trial trial, Action work) => Reading.Repeat(trial.WarmSeconds, () =>
    {
        GC.Collect();
        return Reading.Time(work);
    });
}
