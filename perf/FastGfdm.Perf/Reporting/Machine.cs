using System.Reflection;
using System.Runtime.InteropServices;
using BenchmarkDotNet.Running;
using FastGfdm.Compute;

namespace FastGfdm.Perf.Reporting;

/// <summary>The hardware and the versions behind a run.</summary>
internal static class Machine
{
    public static Dictionary<string, string> Describe() => new()
    {
        ["Processor"] = $"{Processor()}, {Environment.ProcessorCount} cores, {Simd.Width} doubles in a vector",
        ["Memory"] = Entry.Bytes(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes).Text,
        ["System"] = $"{RuntimeInformation.OSDescription}, {RuntimeInformation.ProcessArchitecture}",
        ["Runtime"] = $"{RuntimeInformation.FrameworkDescription}, without concurrent collection or tiered PGO",
        ["FastGfdm"] = Version(typeof(DiffusionSolver)),
        ["BenchmarkDotNet"] = Version(typeof(BenchmarkRunner)).Split('+')[0],
        ["MKL"] = Package("libmkl-rt"),
        ["hypre"] = Package("libhypre-dev"),
        ["Open MPI"] = Package("openmpi-bin"),
        ["Triangle"] = Package("libtriangle-1.6"),
        ["Voro++"] = Package("voro++-dev"),
    };

    /// <summary>The value of a <c>name: value</c> line in one of Linux's files of that form.</summary>
    private static string? Lookup(string file, string name) => File.Exists(file)
        ? File.ReadLines(file).Select(line => line.Split(':', 2, StringSplitOptions.TrimEntries))
            .FirstOrDefault(pair => pair[0] == name)?[1]
        : null;

    private static string Processor() => Lookup("/proc/cpuinfo", "model name") is { } name
        ? $"{name} (family {Lookup("/proc/cpuinfo", "cpu family")}, model {Lookup("/proc/cpuinfo", "model")})"
        : "unknown";

    private static string Version(Type type) =>
        type.Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion ?? "unknown";

    private static string Package(string name) =>
        Child.TryRun("dpkg-query", "-W", "-f", "${Version}", name) is { Length: > 0 } version ? version : "no Debian package";
}
