using System.Diagnostics;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Drivers.Adapting;
using FastGfdm.Results.Estimating;
using static System.FormattableString;

namespace FastGfdm;

public sealed partial class DiffusionProblem
{
    /// <summary>The accuracy where none is given.</summary>
    internal const double UsualAccuracy = 0.01;

    /// <summary>Down to this accuracy, the few points that degree 1 needs cost less than the fits of a higher degree.</summary>
    private const double LeastAccuracyOfDegree1 = 1e-3;

    /// <summary>Solves on given points, and fills <see cref="Solution.Error"/>.</summary>
    /// <param name="cloud">The points, with their domain or their normals.</param>
    /// <param name="probes">The positions at which the error of <c>u</c> is wanted.</param>
    /// <param name="options">The scheme and the linear solver.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InvalidInputException">The problem is refused; the message says why and where.</exception>
    /// <exception cref="NotConvergedException">The linear solver did not converge.</exception>
    public Solution SolveWithError(
        PointCloud cloud, IReadOnlyList<Point>? probes = null, SolverOptions? options = null, CancellationToken cancellation = default) =>
        SolveWithError(cloud, probes, options, guess: null, cancellation);

    /// <summary>
    /// Finds a cloud on which the flows, the probes and the extremes of <c>u</c> have the <see cref="CloudOptions.Accuracy"/>, or else 1%,
    /// and returns the solution on it with its <see cref="Solution.Error"/>.
    /// </summary>
    /// <param name="probes">The positions at which <c>u</c> is wanted to that accuracy.</param>
    /// <param name="options">The scheme and the linear solver. Without them the scheme is <see cref="Scheme.Voronoi"/>.</param>
    /// <param name="cloudOptions">The accuracy, the most points, and the kind of cloud.</param>
    /// <param name="largestH">A limit to the interaction radius.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InvalidInputException">The problem is refused; the message says why and where.</exception>
    /// <exception cref="NotConvergedException">
    /// The accuracy was not met. Without <see cref="SolverOptions.ThrowIfNotConverged"/> the best solution is returned instead, and
    /// <see cref="Solution.AccuracyMet"/> is false.
    /// </exception>
    public Solution SolveToAccuracy(IReadOnlyList<Point>? probes = null, SolverOptions? options = null, CloudOptions? cloudOptions = null,
        Field? largestH = null, CancellationToken cancellation = default)
    {
        options = (options ?? new SolverOptions { Scheme = Scheme.Voronoi }).Validated();
        cloudOptions = (cloudOptions ?? new CloudOptions()).Validated();
        if (!options.SchemeCanCut || cloudOptions.Kind != CloudKind.Irregular)
            throw new InvalidInputException("an accuracy needs an irregular cloud and the scheme voronoi or hybrid; choose those, or give a fixed h");
        double accuracy = cloudOptions.Accuracy ?? UsualAccuracy;
        options = options with { Degree = options.Degree ?? DegreeFor(accuracy, options) };
        var schedule = new AdaptiveSchedule(RequireDomain(), accuracy, cloudOptions.MaxPoints, options.Degree.Value);
        CloudOptions ofRound = cloudOptions with { Accuracy = null, MaxPoints = null };
        (Solution best, StageTimes times) = RunRounds(schedule, probes, options, ofRound, largestH, cancellation);

        (best.Times, best.Error!.Remedy) = (times, null);
        best.Refinements = schedule.Rounds;
        best.AccuracyMet = best.Report.Converged && schedule.Failure is null;
        if (schedule.Failure is null)
            return best;
        string others = best.Error.UnboundedFlows.Count > 0 ? " in the other numbers" : "";
        best.Shortfall = Invariant($"the accuracy of {accuracy:G3} was not met, as {schedule.Failure}; ")
            + Invariant($"the best result has an error of {best.Error.LargestFinite:G2}{others}");
        best.Notes = [.. best.Notes, best.Shortfall];
        return options.ThrowIfNotConverged
            ? throw new NotConvergedException(string.Join("; ", [best.Shortfall, .. best.Error.UnboundedFlows]))
            : best;
    }

    private int DegreeFor(double accuracy, SolverOptions options) =>
        accuracy < LeastAccuracyOfDegree1 && options is { Scheme: Scheme.Voronoi, FaceDiffusivity: FaceDiffusivity.Harmonic }
        && !Materials.Any(material => material.Power is not null) ? 4 : 1;

    /// <summary>The value of a solution near each point of another cloud, at the cost of one search each.</summary>
    private static double[] Carried(Solution from, PointCloud to, Workers workers)
    {
        var sorted = new SortedCloud(workers);
        sorted.Load(from.Cloud);
        double[] values = new double[to.Count];
        workers.For(to.Count, SortedCloud.Grain, chunk =>
        {
            for (int i = chunk.Start; i < chunk.End; i++)
                values[i] = from.U[sorted.HostIndex[sorted.Tree.Nearest(to[i])]];
        });
        return values;
    }

    private (Solution Best, StageTimes Times) RunRounds(AdaptiveSchedule schedule, IReadOnlyList<Point>? probes, SolverOptions options,
        CloudOptions cloudOptions, Field? largestH, CancellationToken cancellation)
    {
        var workers = new Workers(options.Threads) { Cancellation = cancellation };
        double first = schedule.FirstRadius;
        Field h = largestH is null ? _ => first : site => Math.Min(first, largestH(site));
        Solution? best = null, last = null;
        StageTimes times = default;
        while (true)
        {
            options.Progress?.Report(new SolveProgress(SolveStage.Refinement, schedule.Rounds.Count, last?.Error!.Largest ?? double.PositiveInfinity));
            PointCloud cloud = CreateCloud(new Spacing(0, h), options, cloudOptions, cancellation);
            if (best is not null && cloud.Count > schedule.MaxPoints)
            {
                schedule.Overflow();
                return (best, times with { Cloud = times.Cloud + cloud.Elapsed });
            }

            last = SolveWithError(cloud, probes, options, last is null ? null : Carried(last, cloud, workers), cancellation);
            times = times.Plus(last.Times);
            if (!last.Report.Converged)
                return (last, times);
            best = best is null || last.Error!.LargestFinite <= best.Error!.LargestFinite ? last : best;

            long start = Stopwatch.GetTimestamp();
            if (schedule.Next(cloud, last.Error!, workers) is not SizeField sizes)
                return (best, times);
            times = times with { Cloud = times.Cloud + Stopwatch.GetElapsedTime(start) };
            h = largestH is null ? site => sizes.At(site.Position) : site => Math.Min(sizes.At(site.Position), largestH(site));
        }
    }

    private Solution SolveWithError(PointCloud cloud, IReadOnlyList<Point>? probes, SolverOptions? options, double[]? guess, CancellationToken cancellation)
    {
        using var solver = new DiffusionSolver(this, cloud, options);
        solver.SolveInPlace(guess is null ? InitialGuess.Zero : InitialGuess.Given, cancellation, guess);
        return solver.GetSolutionWithError(probes, cancellation);
    }
}
