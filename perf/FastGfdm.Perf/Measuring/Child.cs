using System.ComponentModel;
using System.Diagnostics;

namespace FastGfdm.Perf.Measuring;

/// <summary>Runs other programs to their end.</summary>
internal static class Child
{
    /// <summary>
    /// The first touch of a page is dear, above all in a virtual machine. FastGfdm asks for huge pages, so malloc does the same for
    /// the peers; and both heaps are told to keep what is freed, for the next run in the process.
    /// </summary>
    private static readonly Dictionary<string, string> FairMemory = new()
    {
        ["GLIBC_TUNABLES"] = "glibc.malloc.hugetlb=1:glibc.malloc.mmap_max=0:glibc.malloc.trim_threshold=1099511627776",
        ["DOTNET_GCRetainVM"] = "1",
    };

    /// <summary>The command that starts this program again.</summary>
    public static string[] Self => Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
        ? [Environment.ProcessPath!, typeof(Child).Assembly.Location]
        : [Environment.ProcessPath!];

    /// <summary>Returns what a command prints.</summary>
    public static string Run(params string[] command) => Run(command, []);

    /// <summary>Returns null if the command is missing or fails.</summary>
    public static string? TryRun(params string[] command)
    {
        try
        {
            return Run(command);
        }
        catch (SuiteException)
        {
            return null;
        }
    }

    /// <summary>Runs a program that prints a <see cref="Reading"/> last. Under mpirun, a terminal's escape codes surround it.</summary>
    public static Reading Measure(params string[] command)
    {
        string output = Run(command, FairMemory);
        return Reading.Parse(output[output.LastIndexOf('{')..(output.LastIndexOf('}') + 1)]);
    }

    private static string Run(string[] command, Dictionary<string, string> environment)
    {
        var start = new ProcessStartInfo(command[0], command[1..]) { RedirectStandardOutput = true, RedirectStandardError = true };
        foreach ((string name, string value) in environment)
            start.Environment[name] = value;
        try
        {
            using Process process = Process.Start(start)!;
            Task<string> errors = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0
                ? output
                : throw new SuiteException($"{string.Join(' ', command)} ended with the code {process.ExitCode}:\n{errors.Result}");
        }
        catch (Win32Exception failure)
        {
            throw new SuiteException($"{command[0]} does not start: {failure.Message}");
        }
    }
}
