using System.Diagnostics;
using FastGfdm.IO;

namespace FastGfdm.Perf.Growth;

/// <summary>A fresh process that solves a problem file on one thread, and prints a <see cref="Reading"/> of its CPU seconds.</summary>
internal static class FileRun
{
    /// <summary>The first argument of such a process; the second is the file.</summary>
    public const string Command = "solve-file";

    /// <summary>A run is given up after so many CPU seconds, and then reads as infinite.</summary>
    public const int MostSeconds = 30;

    private static double CpuSeconds => Environment.CpuUsage.TotalTime.TotalSeconds;

    public static Reading Measure(string path) => Child.Measure([.. Child.Self, Command, path]);

    public static int Serve(string path)
    {
        using var watch = new Timer(_ => GiveUpIfLate(), null, TimeSpan.FromSeconds(MostSeconds / 2), TimeSpan.FromSeconds(1));
        ProblemFile file = ProblemFile.Load(path);
        SolverOptions options = file.Options with { Threads = 1, ThrowIfNotConverged = false };
        PointCloud cloud = file.CreateCloud(options);
        SolveReport report = file.Problem.Solve(cloud, options).Report;
        double seconds = CpuSeconds;
        var reading = new Reading(seconds, seconds)
        {
            Points = cloud.Count,
            Converged = report.Converged,
            PeakBytes = Process.GetCurrentProcess().PeakWorkingSet64,
        };
        Console.WriteLine(reading.ToJson());
        return 0;
    }

    private static void GiveUpIfLate()
    {
        if (CpuSeconds < MostSeconds)
            return;
        Console.WriteLine(new Reading(double.PositiveInfinity, double.PositiveInfinity).ToJson());
        Environment.Exit(0);
    }
}
