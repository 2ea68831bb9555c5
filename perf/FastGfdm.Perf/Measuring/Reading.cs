using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Serialization;
using MathNet.Numerics.Statistics;

namespace FastGfdm.Perf.Measuring;

/// <summary>The seconds that some work took the first time and later, with what else the work reports.</summary>
internal sealed record Reading(double Cold, double Warm)
{
    private static readonly JsonSerializerOptions Format = new() { NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals };

    /// <summary>The process's largest resident memory by the end of the first run.</summary>
    public double PeakBytes { get; init; }

    public int Points { get; init; }

    public int Iterations { get; init; }

    public bool Converged { get; init; } = true;

    public double Error { get; init; }

    public string Stages { get; init; } = "";

    public static Reading Parse(string json) => JsonSerializer.Deserialize<Reading>(json, Format)!;

    public static double Time(Action work)
    {
        long start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    /// <summary>
    /// One cold run, then the median of as many warm runs as it takes to fill some seconds; none for zero. There are at least three,
    /// because .NET goes on compiling on a thread of its own during the first, which costs two threads more than one.
    /// </summary>
    public static Reading Repeat(double warmSeconds, Func<double> timedRun)
    {
        double cold = timedRun(), peak = Process.GetCurrentProcess().PeakWorkingSet64;
        List<double> warm = [];
        while (warm.Sum() < warmSeconds || warm.Count is 1 or 2)
            warm.Add(timedRun());
        return new Reading(cold, warm.DefaultIfEmpty(cold).Median()) { PeakBytes = peak };
    }

    /// <summary>Lets the sides take turns, so that a drift of the machine hits all alike, and returns the medians of each.</summary>
    public static Reading[] Interleave(int rounds, params Func<Reading>[] sides)
    {
        Reading[][] taken = [.. Enumerable.Range(0, rounds).Select(_ => Array.ConvertAll(sides, side => side()))];
        double Median(int side, Func<Reading, double> figure) => taken.Select(round => figure(round[side])).Median();
        return
        [
            .. taken[^1].Select((last, k) =>
                last with { Cold = Median(k, r => r.Cold), Warm = Median(k, r => r.Warm), PeakBytes = Median(k, r => r.PeakBytes) }),
        ];
    }

    public Reading PerPoint() => this with { Cold = Cold / Points, Warm = Warm / Points };

    public string ToJson() => JsonSerializer.Serialize(this, Format);
}
