using FastGfdm.IO;
using FastGfdm.IO.Csv;
using FastGfdm.Mpi;

namespace FastGfdm.Cli.Distributed;

/// <summary>The work of <c>fastgfdm solve</c> on one of several ranks.</summary>
internal static class DistributedSolve
{
    public static Summary Work(SolveRequest request, CancellationToken cancellation)
    {
        using Ranks ranks = Ranks.World();
        return ranks.Together(() =>
        {
            string[] outputs = request.Outputs.CheckedForRanks();
            ProblemFile file = ProblemFile.LoadWithoutRows(request.ProblemPath, request.Overrides);
            request.Outputs.CheckAgainst(file);
            DistributedCloud.RefuseAccuracy(file.CloudOptions);
            if (file.Backend != "hypre")
                throw new InvalidInputException($"the back end {file.Backend} cannot use MPI; add --set solver.backend=hypre.");
            SolverOptions options = NativePackages.Attach(file) with
            {
                Threads = request.Threads ?? file.Options.Threads,
                ThrowIfNotConverged = false,
            };

            DistributedCloud cloud = CreateCloud(ranks, file, options, cancellation);
            file.CheckProbes(cloud.Covers);
            List<Point> probes = file.ProbePositions(cloud.Covers);
            void WriteFrames(DistributedSolution result) =>
                request.Outputs.WriteFrames(result.Local, ".pvtu", path => PvtuFile.Write(path, result, ranks), lists: ranks.Rank == 0);

            DistributedSolution solution;
            Summary summary;
            if (file.Time is null)
            {
                solution = cloud.SolveWithError(file.Problem, probes, options, cancellation);
                summary = Summarize(ranks, file, solution);
                if (summary.Converged)
                    WriteFrames(solution);
            }
            else
            {
                using DistributedRun solver = cloud.Start(file.Problem, file.Time, options, cancellation);
                DistributedSolution Whole(Solution own) => new(solver.Cloud, own);
                var run = new TimeRun(
                    file, request, own => Summarize(ranks, file, Whole(own)), own => WriteFrames(Whole(own)), ranks.Rank == 0);
                (Solution last, summary) = run.Run(solver.Local, probes, cancellation);
                solution = Whole(last);
            }
            foreach (string path in summary.Converged ? outputs : [])
                PvtuFile.Write(path, solution, ranks);
            if (summary.Converged && ranks.Rank == 0)
                request.Outputs.WriteLines(summary, request.Title);
            return summary;
        });
    }

    private static DistributedCloud CreateCloud(Ranks ranks, ProblemFile file, SolverOptions options, CancellationToken cancellation) =>
        file.Points is { } points ? TakeRows(ranks, points, file.Problem.Domain, file.Radius?.ToField())
        : file.Radius!.ConstantValue is double h
            ? DistributedCloud.Generate(ranks, file.Problem, h, options, file.CloudOptions, cancellation)
            : DistributedCloud.Generate(ranks, file.Problem, file.Radius.ToField(), options, file.CloudOptions, cancellation);

    /// <summary>Each rank keeps its own rows of the file, and gets those of its ghosts from their owners.</summary>
    private static DistributedCloud TakeRows(Ranks ranks, CsvCloud file, Domain? domain, Field? h)
    {
        CsvTable table = file.Table;
        file.KeepPart(ranks.Rank, ranks.Count, h);
        if (ranks.Sum(table.RowCount) != table.RowsInFile)
            throw new InvalidInputException($"{table.Path} is not the same file on all ranks. Copy it to every node again.");

        DistributedCloud cloud = domain is not null
            ? DistributedCloud.FromPoints(ranks, domain, file.X, file.Y, file.Z, file.Radii(h), table.Describe)
            : DistributedCloud.FromNormals(
                ranks, file.X, file.Y, file.Z, file.Normal("nx"), file.Normal("ny"), file.Normal("nz"), file.Radii(h), table.Describe);
        table.Append(cloud.Part.Halo.Exchange);
        cloud.Part.Names = table.Describe;
        return cloud;
    }

    private static Summary Summarize(Ranks ranks, ProblemFile file, DistributedSolution solution)
    {
        Summary own = Summary.Outline(file, solution.Local);
        return own with
        {
            Points = solution.Cloud.TotalCount,
            Ranks = ranks.Count,
            Ghosts = (long)ranks.Sum(solution.Cloud.GhostCount),
            Error = file.Exact is null ? null : solution.ErrorAgainst(file.Exact),
            Volume = Summary.HasVolume(file) ? solution.Volume() : null,
            Probes = [.. file.Probes.Select(probe => new NamedValue(probe.Key, solution.Probe(probe.Value)))],
            Lines = [.. file.ProbeLines.Select(line => new LineValues(line.Key, line.Value, solution.ProbeAlong(line.Value)))],
            Seconds = [.. own.Seconds.Select(stage => stage with { Value = ranks.Max(stage.Value) })],
            Notes = [.. file.Notes, .. solution.Notes, .. own.Estimate?.Notes ?? []],
        };
    }
}
