using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;

namespace FastGfdm.Perf.Benchmarks;

/// <summary>Runs a class of benchmarks in this process, which spares a build for each and lets static properties set their sizes.</summary>
internal static class BenchmarkJob
{
    public static IEnumerable<BenchmarkReport> Run(Type benchmarks, Job job, bool countAllocations)
    {
        var log = new AccumulationLogger();
        DirectoryInfo scratch = Directory.CreateTempSubdirectory("fastgfdm-perf-");
        ManualConfig config = ManualConfig.CreateEmpty()
            .AddJob(job.WithUnrollFactor(1).WithToolchain(new InProcessEmitToolchain(TimeSpan.FromHours(2), logOutput: false)))
            .AddLogger(log)
            .WithArtifactsPath(scratch.FullName)
            .WithOptions(ConfigOptions.DisableLogFile | ConfigOptions.DisableOptimizationsValidator);
        if (countAllocations)
            config.AddDiagnoser(MemoryDiagnoser.Default);

        Summary summary = BenchmarkRunner.Run(benchmarks, config);
        scratch.Delete(recursive: true);
        return summary.Reports.IsEmpty || summary.Reports.Any(report => report.ResultStatistics is null)
            ? throw new SuiteException($"{benchmarks.Name} failed:\n{log.GetLog()}")
            : summary.Reports;
    }

    public static Entry Mean(this BenchmarkReport report) => Entry.Seconds(1e-9 * report.ResultStatistics!.Mean);

    public static Entry Deviation(this BenchmarkReport report) => Entry.Seconds(1e-9 * report.ResultStatistics!.StandardDeviation);
}
