using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using Perfolizer.Horology;

namespace FastGfdm.Perf.Benchmarks;

/// <summary>The part <c>kernels</c>: a table for each class of benchmarks.</summary>
internal static class BenchmarkTables
{
    /// <summary>h in the square.</summary>
    public static double H { get; private set; }

    /// <summary>The interior problem in 2D, or the sphere in 3D with about as many points.</summary>
    public static Trial Case(int dimension) => dimension == 2
        ? new Trial(Work.Cloud, H)
        : new Trial(Work.Cloud, 1.6 * Math.Pow(H, 2.0 / 3)) { Problem = "sphere", Jump = 1e8 };

    public static IEnumerable<Table> Run(Settings settings)
    {
        H = settings.FinestOr(0.0125, quick: 0.1);
        Job job = settings.Quick
            ? Job.Dry.WithIterationCount(settings.RunsOr(1))
            : Job.Default.WithIterationTime(TimeInterval.FromMilliseconds(100)).WithMinInvokeCount(1).WithEvaluateOverhead(false)
                .WithWarmupCount(3).WithIterationCount(settings.RunsOr(7));
        string note = "All cores; unfitted clouds. " +
            $"2D: the interior problem at jump 1e10, h = {H}, {Case(2).CreateCloud().Count:N0} points. " +
            $"3D: the sphere at jump 1e8, h = {Case(3).H:G3}, {Case(3).CreateCloud().Count:N0} points.";

        foreach ((string title, Type benchmarks) in settings.Select(
            ("stencils", ("The stencil kernel at each width", typeof(StencilBenchmarks))),
            ("kernels", ("Other kernels, on the hybrid scheme's matrix", typeof(KernelBenchmarks))),
            ("stages", ("Stages, in 2D, on buffers that exist", typeof(StageBenchmarks))),
            ("reuse", ("Solving again with a DiffusionSolver, in 2D, from a guess of zero", typeof(ReuseBenchmarks))),
            ("steps", ("A time step of two stages against a solve with a new source, in 2D", typeof(StepBenchmarks)))))
        {
            var table = new Table(title, note, ["Benchmark", "Mean", "Standard deviation", "Allocated"]);
            foreach (BenchmarkReport report in BenchmarkJob.Run(benchmarks, job, countAllocations: true))
            {
                double allocated = report.GcStats.GetBytesAllocatedPerOperation(report.BenchmarkCase) ?? double.NaN;
                table.Add(Label(report.BenchmarkCase), report.Mean(), report.Deviation(), Entry.Bytes(allocated));
            }
            yield return table;
        }
    }

    private static string Label(BenchmarkCase benchmark) =>
        string.Join(", ", [benchmark.Descriptor.WorkloadMethod.Name, .. benchmark.Parameters.Items.Select(p => $"{p.Name} = {p.Value}")]);
}
