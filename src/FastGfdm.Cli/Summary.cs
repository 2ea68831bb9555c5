using FastGfdm.IO;

namespace FastGfdm.Cli;

/// <summary>All that the tool prints about a run. It is plain data, and holds neither the cloud nor the solution.</summary>
internal sealed record Summary
{
    public required long Points { get; init; }

    public required int Dimension { get; init; }

    public required string Scheme { get; init; }

    public required int Degree { get; init; }

    public required string Backend { get; init; }

    public required string Method { get; init; }

    public int Ranks { get; init; } = 1;

    /// <summary>The copies of other ranks' points, on all ranks.</summary>
    public long Ghosts { get; init; }

    public required int Threads { get; init; }

    public required int SimdWidth { get; init; }

    public required long ConservativeRows { get; init; }

    public required long UnfittedPlaces { get; init; }

    public required long HarmonicFallbacks { get; init; }

    public required bool Converged { get; init; }

    public required int Iterations { get; init; }

    public required double ErrorEstimate { get; init; }

    /// <summary>Why the solve did not converge, and the remedy. It is also one of the notes.</summary>
    public string? Advice { get; init; }

    public required double Min { get; init; }

    public required double Max { get; init; }

    public SolutionError? Error { get; init; }

    /// <summary>Null if the solve did not converge.</summary>
    public EstimateSummary? Estimate { get; init; }

    /// <summary>That which was asked for.</summary>
    public double? Accuracy { get; init; }

    public bool AccuracyMet { get; init; }

    public IReadOnlyList<RefinementRound> Refinements { get; init; } = [];

    /// <summary>Why the accuracy was not met, and what was reached. It is also one of the notes.</summary>
    public string? Shortfall { get; init; }

    public double? Volume { get; init; }

    public NamedValue[] Probes { get; init; } = [];

    public LineValues[] Lines { get; init; } = [];

    public required NamedValue[] Flows { get; init; }

    public required double Power { get; init; }

    public required double Imbalance { get; init; }

    public required IReadOnlyDictionary<string, MaterialResult> Materials { get; init; }

    public required IReadOnlyDictionary<string, BoundaryResult> Boundaries { get; init; }

    /// <summary>Null for a steady problem.</summary>
    public double? Time { get; init; }

    public int Steps { get; init; }

    /// <summary>Null if nothing can melt.</summary>
    public double? Melted { get; init; }

    /// <summary>One for each report time.</summary>
    public Summary[] History { get; init; } = [];

    /// <summary>The largest estimated error, of all report times if there are several; NaN if there is no estimate.</summary>
    public double LargestError => History.Append(this).Max(report => report.Estimate?.Largest) ?? double.NaN;

    /// <summary>By stage, in the order of the work.</summary>
    public required NamedValue[] Seconds { get; init; }

    public required string[] Notes { get; init; }

    public static Summary Of(ProblemFile file, Solution solution) => Outline(file, solution) with
    {
        Error = file.Exact is null ? null : solution.ErrorAgainst(file.Exact),
        Volume = HasVolume(file) ? Sum(solution.CellVolumes()) : null,
        Probes = [.. file.Probes.Select(probe => new NamedValue(probe.Key, solution.Probe(probe.Value)))],
        Lines = [.. file.ProbeLines.Select(line => new LineValues(line.Key, line.Value, solution.ProbeAlong(line.Value)))],
    };

    /// <summary>This summary of a run on the cloud that some rounds have found. The steps add their error to that of the cloud.</summary>
    public Summary AfterRounds(Solution pilot)
    {
        bool isMet = pilot.AccuracyMet == true && LargestError <= Accuracy;
        string? shortfall = isMet ? null : pilot.Shortfall ?? FormattableString.Invariant(
            $"the accuracy of {Accuracy:G3} was not met, as the time steps raise the error to {LargestError:G2}; shorten them");
        return this with { Refinements = [.. pilot.Refinements], AccuracyMet = isMet, Shortfall = shortfall };
    }

    public static bool HasVolume(ProblemFile file) => file.Exact is not null || file.Options.Scheme == FastGfdm.Scheme.Voronoi;

    /// <summary>All but what has to be evaluated.</summary>
    public static Summary Outline(ProblemFile file, Solution solution)
    {
        SolveReport report = solution.Report;
        EstimateSummary? estimate = report.Converged && solution.Error is { } error ? new EstimateSummary(file, error) : null;
        return new Summary
        {
            Points = solution.Cloud.Count,
            Dimension = solution.Cloud.Dimension,
            Scheme = file.Options.Scheme.ToString().ToLowerInvariant(),
            Degree = report.Degree,
            Backend = file.Backend,
            Method = report.Method.ToString().ToLowerInvariant(),
            Threads = report.Threads,
            SimdWidth = report.SimdWidth,
            ConservativeRows = report.ConservativeRows,
            UnfittedPlaces = solution.Cloud.UnfittedPlaces,
            HarmonicFallbacks = report.HarmonicFallbacks,
            Converged = report.Converged,
            Iterations = report.Iterations,
            ErrorEstimate = report.ErrorEstimate,
            Advice = report.Advice,
            Estimate = estimate,
            Accuracy = file.Accuracy,
            AccuracyMet = solution.AccuracyMet == true,
            Refinements = solution.Refinements,
            Shortfall = solution.Shortfall,
            Min = solution.Min,
            Max = solution.Max,
            Time = solution.Time,
            Steps = solution.Steps,
            Melted = solution.Liquid.IsEmpty ? null : solution.Melted,
            Power = solution.Power,
            Imbalance = solution.Imbalance,
            Materials = solution.Materials,
            Boundaries = solution.Boundaries,
            Flows = [.. solution.Flows.Select(flow => new NamedValue(flow.Key, flow.Value))],
            Seconds =
            [
                new("cloud", report.Times.Cloud.TotalSeconds),
                new("neighbours", report.Times.Neighbours.TotalSeconds),
                new("assembly", report.Times.Assembly.TotalSeconds),
                new("setup", report.Times.Setup.TotalSeconds),
                new("solve", report.Times.Solve.TotalSeconds),
                new("estimate", report.Times.Estimate.TotalSeconds),
            ],
            Notes = [.. file.Notes, .. solution.Notes, .. estimate?.Notes ?? []],
        };
    }

    private static double Sum(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (double value in values)
            sum += value;
        return sum;
    }
}

/// <summary>A probe, a flow or the time of a stage.</summary>
internal sealed record NamedValue(string Name, double Value);
