using System.Diagnostics;
using FastGfdm.IO;
using FastGfdm.IO.Csv;
using FastGfdm.Mpi;

namespace FastGfdm.Cli.Distributed;

/// <summary>The work of <c>fastgfdm solve</c> on one of several ranks.</summary>
internal static class DistributedSolve
{
    /// <summary>The most points of a file by which to place the cuts between the ranks.</summary>
    private const int SampleSize = 1 << 18;

    public static Summary Work(SolveRequest request, CancellationToken cancellation)
    {
        using Ranks ranks = Ranks.World();
        return ranks.Together(() =>
        {
            string[] outputs = request.Outputs.CheckedForRanks();
            ProblemFile file = ProblemFile.Load(request.ProblemPath, request.Overrides);
            if (file.Backend != "hypre")
                throw new InvalidInputException($"the back end {file.Backend} cannot use MPI; add --set solver.backend=hypre.");
            SolverOptions options = NativePackages.Attach(file) with
            {
                Threads = request.Threads ?? file.Options.Threads,
                ThrowIfNotConverged = false,
            };

            long start = Stopwatch.GetTimestamp();
            DistributedCloud cloud = CreateCloud(ranks, file, options, cancellation);
            file.CheckProbes(position => !cloud.IsNearestRank(position) || cloud.Part.Points.Covers(position), cloud.Dimension);
            TimeSpan cloudTime = Stopwatch.GetElapsedTime(start);
            DistributedSolution solution = cloud.Solve(file.Problem, options, cancellation);

            Summary summary = Summarize(ranks, file, solution, cloudTime);
            foreach (string path in summary.Converged ? outputs : [])
                PvtuFile.Write(path, solution, ranks);
            return summary;
        });
    }

    private static DistributedCloud CreateCloud(Ranks ranks, ProblemFile file, SolverOptions options, CancellationToken cancellation) =>
        file.Points is { } points ? TakeRows(ranks, points, file.Problem.Domain, file.Radius?.ToField())
        : file.Radius!.ConstantValue is double h
            ? DistributedCloud.Generate(ranks, file.Problem, h, options, file.CloudOptions, cancellation)
            : DistributedCloud.Generate(ranks, file.Problem, file.Radius.ToField(), options, file.CloudOptions, cancellation);

    /// <summary>Every rank has read the file's table, and makes a cloud of the rows in its own window.</summary>
    private static DistributedCloud TakeRows(Ranks ranks, CsvCloud file, Domain? domain, Field? h)
    {
        bool isFlat = file.Dimension == 2;
        double[] x = [.. file.Coordinate("x")], y = [.. file.Coordinate("y")], z = isFlat ? [] : [.. file.Coordinate("z")];
        int[] rows = OwnRows(ranks, x.Length, row => new Point(x[row], y[row], isFlat ? 0 : z[row]));
        double[] radii = Own([.. file.Radii(h, x, y, z)]);
        DistributedCloud cloud = domain is not null
            ? DistributedCloud.FromPoints(ranks, domain, Own(x), Own(y), Own(z), radii, Describe)
            : DistributedCloud.FromNormals(ranks, Own(x), Own(y), Own(z),
                Own(file.Normal("nx")), Own(file.Normal("ny")), isFlat ? [] : Own(file.Normal("nz")), radii, Describe);

        file.Table.RowOfPoint = rows = [.. rows, .. cloud.Part.Halo.Exchange(point => rows[point])];
        cloud.Part.Names = Describe;
        return cloud;

        double[] Own(double[] column) => column.Length == 0 ? [] : Array.ConvertAll(rows, row => column[row]);
        string Describe(int point) => file.Table.Describe(rows[point]);
    }

    private static int[] OwnRows(Ranks ranks, int count, Func<int, Point> position)
    {
        IEnumerable<int> all = Enumerable.Range(0, count);
        Point[] sample = [.. all.Where(row => row % (count / SampleSize + 1) == 0).Select(position)];
        Bounds whole = all.Aggregate(Bounds.Empty, (box, row) => box.Union(position(row)));
        Bounds window = Windows.Own(ranks, whole, box => sample.Count(box.Contains));
        return [.. all.Where(row => window.Contains(position(row)))];
    }

    private static Summary Summarize(Ranks ranks, ProblemFile file, DistributedSolution solution, TimeSpan cloudTime)
    {
        Summary own = Summary.Outline(file, solution.Local, cloudTime);
        return own with
        {
            Points = solution.Cloud.TotalCount,
            Ranks = ranks.Count,
            Ghosts = (long)ranks.Sum(solution.Cloud.GhostCount),
            Min = solution.Min,
            Max = solution.Max,
            Error = file.Exact is null ? null : solution.ErrorAgainst(file.Exact),
            Volume = Summary.HasVolume(file) ? solution.Volume() : null,
            Probes = [.. file.Probes.Select(probe => new NamedValue(probe.Key, solution.Probe(probe.Value)))],
            Seconds = [.. own.Seconds.Select(stage => stage with { Value = ranks.Max(stage.Value) })],
            Notes = [.. file.Notes, .. solution.Notes],
        };
    }
}
