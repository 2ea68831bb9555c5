using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace FastGfdm.Solving;

/// <summary>
/// Times one stage, and shows it to the host's progress and to .NET's tracing and metrics under the name <c>FastGfdm</c>.
/// </summary>
internal readonly struct StageClock : IDisposable
{
    private static readonly string[] Names = ["cloud", "neighbours", "assembly", "setup", "solve", "estimate"];
    private static readonly ActivitySource Activities = new("FastGfdm");
    private static readonly Meter Meter = new("FastGfdm");
    private static readonly Histogram<double> Durations =
        Meter.CreateHistogram<double>("fastgfdm.stage.duration", "s", "The time of a stage.");
    private static readonly Histogram<int> Iterations =
        Meter.CreateHistogram<int>("fastgfdm.solve.iterations", "{iteration}", "The iterations of a solve.");

    private readonly SolveStage _stage;
    private readonly Activity? _activity;
    private readonly long _start;

    public StageClock(SolveStage stage, IProgress<SolveProgress>? progress)
    {
        progress?.Report(new SolveProgress(stage, 0, double.PositiveInfinity));
        (_stage, _activity, _start) = (stage, Activities.StartActivity(Names[(int)stage]), Stopwatch.GetTimestamp());
    }

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(_start);

    public void Record(int iterations, bool converged)
    {
        Iterations.Record(iterations);
        _activity?.SetTag("fastgfdm.iterations", iterations).SetStatus(converged ? ActivityStatusCode.Ok : ActivityStatusCode.Error);
    }

    public void Dispose()
    {
        Durations.Record(Elapsed.TotalSeconds, new KeyValuePair<string, object?>("fastgfdm.stage", Names[(int)_stage]));
        _activity?.Dispose();
    }
}
