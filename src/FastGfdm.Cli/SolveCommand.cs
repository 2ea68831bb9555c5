using FastGfdm.Cli.Distributed;
using FastGfdm.IO;

namespace FastGfdm.Cli;

/// <summary>The arguments of <c>fastgfdm solve</c>.</summary>
internal sealed record SolveRequest(string ProblemPath, string[] Overrides, OutputFiles Outputs, bool AsJson, int? Threads)
{
    /// <summary>The heading of pictures.</summary>
    public string Title => Path.GetFileNameWithoutExtension(ProblemPath);
}

/// <summary>Load, solve, summarize, write, print.</summary>
internal static class SolveCommand
{
    public static ExitCode Run(SolveRequest request, Terminal terminal, CancellationToken cancellation)
    {
        Summary summary = Job.HasManyRanks ? DistributedSolve.Work(request, cancellation)
            : terminal.Screen is { } screen ? ProgressLine.While(screen, progress => Work(request, progress, cancellation))
            : Work(request, null, cancellation);

        terminal.Output.Write(request.AsJson ? JsonSummary.Format(summary) : TextSummary.Format(summary));
        foreach (string note in summary.Notes.Where(note => note != summary.Advice && note != summary.Shortfall))
            terminal.Error.WriteLine($"fastgfdm: note: {note}");
        if (summary.Shortfall is not null)
            terminal.Error.WriteLine($"fastgfdm: {summary.Shortfall}.");
        if (summary.Converged)
            return summary.Shortfall is null ? ExitCode.Solved : ExitCode.NotConverged;

        terminal.Error.WriteLine(FormattableString.Invariant(
            $"fastgfdm: not converged: at iteration {summary.Iterations} the error in u is estimated at {summary.ErrorEstimate:0.0e0}: ")
            + $"{summary.Advice}. Do not rely on these values; no file was written.");
        return ExitCode.NotConverged;
    }

    private static Summary Work(SolveRequest request, ProgressLine? progress, CancellationToken cancellation)
    {
        request.Outputs.CheckWritable();
        ProblemFile file = ProblemFile.Load(request.ProblemPath, request.Overrides);
        request.Outputs.CheckAgainst(file);
        SolverOptions options = NativePackages.Attach(file) with
        {
            Threads = request.Threads ?? file.Options.Threads,
            ThrowIfNotConverged = false,
            Progress = progress,
        };

        Solution solution;
        Summary summary;
        if (file.Time is null)
        {
            solution = file.Solve(options, cancellation);
            progress?.Show("Evaluating the results");
            summary = Summary.Of(file, solution);
            if (!summary.Converged)
                return summary;
            request.Outputs.WriteReport(solution);
        }
        else
        {
            progress?.Span = (file.Time.Start, file.Time.End);
            Solution? pilot = file.Accuracy is null ? null : file.Solve(options, cancellation);
            PointCloud cloud = pilot?.Cloud ?? file.CreateCloud(options, cancellation);
            using var solver = new TransientSolver(file.Problem, cloud, file.Time, options);
            var run = new TimeRun(file, request, result => Summary.Of(file, result), request.Outputs.WriteReport, isSpeaker: true);
            (solution, summary) = run.Run(solver, file.ProbePositions(cloud.Covers), cancellation);
            summary = pilot is null ? summary : summary.AfterRounds(pilot);
        }
        request.Outputs.Write(solution, request.Title, progress, cancellation);
        request.Outputs.WriteLines(summary, request.Title);
        return summary with { Notes = [.. summary.Notes, .. request.Outputs.Notes()] };
    }
}
