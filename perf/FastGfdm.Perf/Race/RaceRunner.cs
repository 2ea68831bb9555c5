using System.Text.Json;
using FastGfdm.IO;

namespace FastGfdm.Perf.Race;

/// <summary>
/// Our side of <c>perf/race</c>. Each line of the input is a JSON list: a problem file, then the keys to replace. Each answer gives the
/// CPU seconds on one thread from the geometry to <c>u</c>, with the error and the flows.
/// </summary>
internal static class RaceRunner
{
    /// <summary>The only argument of such a process.</summary>
    public const string Command = "serve-race";

    private static double CpuSeconds => Environment.CpuUsage.TotalTime.TotalSeconds;

    public static int Serve()
    {
        while (Console.ReadLine() is string line)
            Console.WriteLine(Run(JsonSerializer.Deserialize<string[]>(line)!));
        return 0;
    }

    private static string Run(string[] request)
    {
        ProblemFile file = ProblemFile.Load(request[0], request[1..]);
        SolverOptions options = file.Options with { Threads = 1, ThrowIfNotConverged = false };
        double start = CpuSeconds;
        using var solver = new DiffusionSolver(file.Problem, file.CreateCloud(options), options);
        SolveReport report = solver.Solve(new double[solver.Cloud.Count]);
        double seconds = CpuSeconds - start;

        Solution solution = solver.GetSolution();
        double error = file.Exact is null ? 0 : solution.ErrorAgainst(file.Exact).RelativeL2;
        return JsonSerializer.Serialize(
            new { unknowns = solver.Cloud.Count, seconds, converged = report.Converged, error, flows = solution.Flows });
    }
}
