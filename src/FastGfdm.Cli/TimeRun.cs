using FastGfdm.IO;

namespace FastGfdm.Cli;

/// <summary>Runs a problem with a [time] to its end, and writes as it goes, so that an interrupted run keeps what it has reached.</summary>
/// <param name="file">The problem.</param>
/// <param name="request">The files to write.</param>
/// <param name="summarize">Evaluates a result, over all ranks if there are several.</param>
/// <param name="writeReport">Writes the files of a report time.</param>
/// <param name="isSpeaker">Whether this process writes the files that all ranks share.</param>
internal sealed class TimeRun(
    ProblemFile file, SolveRequest request, Func<Solution, Summary> summarize, Action<Solution> writeReport, bool isSpeaker)
{
    /// <summary>The result at the end, and its summary with those of all report times.</summary>
    public (Solution Solution, Summary Summary) Run(TransientSolver solver, IReadOnlyList<Point> probes, CancellationToken cancellation)
    {
        using var history = new HistoryFiles(isSpeaker ? request.Outputs.History : [], request.Title, file.RestartTime);
        List<Summary> reports = [];
        for (; ; solver.Advance(cancellation))
        {
            if (!solver.IsAtReport && request.Outputs.History.Length == 0)
                continue;
            Solution solution = solver.IsAtReport ? solver.GetSolutionWithError(probes, cancellation) : solver.GetSolution(cancellation);
            Summary summary = summarize(solution);
            history.Add(summary);
            if (!solver.IsAtReport)
                continue;

            reports.Add(summary);
            writeReport(solution);
            history.Draw();
            if (solver.HasEnded)
                return (solution, summary with { History = [.. reports] });
        }
    }
}
