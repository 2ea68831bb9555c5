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
        options = options with { Degree = options.Degree ?? DegreeFor(cloudOptions?.Accuracy ?? UsualAccuracy, options) };
        var workers = new Workers(options.Threads) { Cancellation = cancellation };

        // A value carried over from the nearest point is too rough a guess for Newton's method to gain from.
        Solution Round(PointCloud cloud, Solution? last) =>
            SolveWithError(cloud, probes, options, last is null || IsNonlinear ? null : Carried(last, cloud, workers), cancellation);
        return Adapt(Round, options, cloudOptions, largestH, cancellation);
    }

    /// <summary>
    /// Finds one cloud for a whole run, on which the results at all report times have the <see cref="CloudOptions.Accuracy"/>, or else 1%,
    /// apart from the error of the steps. Each round is a run. It returns the last result of the last one, whose
    /// <see cref="Solution.Cloud"/> is the cloud and whose <see cref="Solution.Error"/> is the largest of all report times.
    /// </summary>
    /// <param name="time">The end, the report times and the steps.</param>
    /// <param name="probes">The positions at which <c>u</c> is wanted to that accuracy.</param>
    /// <param name="options">The linear solver.</param>
    /// <param name="cloudOptions">The accuracy, the most points, and the kind of cloud.</param>
    /// <param name="largestH">A limit to the interaction radius.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InvalidInputException">The problem is refused; the message says why and where.</exception>
    /// <exception cref="NotConvergedException">A step failed, or the accuracy was not met, as in <see cref="SolveToAccuracy"/>.</exception>
    public Solution RunToAccuracy(TimeOptions time, IReadOnlyList<Point>? probes = null, SolverOptions? options = null,
        CloudOptions? cloudOptions = null, Field? largestH = null, CancellationToken cancellation = default)
    {
        if (double.IsInfinity((time ?? throw new ArgumentNullException(nameof(time))).Validated().End))
            throw new InvalidInputException("a cloud for an accuracy needs a run with an end");
        options = (options ?? new SolverOptions { Scheme = Scheme.Voronoi }).Validated();

        Solution Round(PointCloud cloud, Solution? _)
        {
            using var solver = new TransientSolver(this, cloud, time, options);
            Solution? last = null;
            foreach (double stop in time.Stops.Where(stop => stop > time.Start))
            {
                solver.AdvanceTo(stop, cancellation);
                DiscretizationError? earlier = last?.Error;
                last = solver.Estimate(probes ?? [], timeError: 0, cancellation);
                last.Error = earlier?.Envelope(last.Error!) ?? last.Error;
            }
            return last!;
        }
        return Adapt(Round, options, cloudOptions, largestH, cancellation);
    }

    /// <summary>Runs rounds, each of which gets its cloud and the result of the one before.</summary>
    private Solution Adapt(Func<PointCloud, Solution?, Solution> round, SolverOptions options, CloudOptions? cloudOptions, Field? largestH,
        CancellationToken cancellation)
    {
        cloudOptions = (cloudOptions ?? new CloudOptions()).Validated();
        if (!options.SchemeCanCut || cloudOptions.Kind != CloudKind.Irregular)
            throw new InvalidInputException(
                "an accuracy needs an irregular cloud and the scheme voronoi or hybrid; choose those, or give a fixed h");
        double accuracy = cloudOptions.Accuracy ?? UsualAccuracy;
        var schedule = new AdaptiveSchedule(RequireDomain(), accuracy, cloudOptions.MaxPoints, options.Degree ?? 1);
        CloudOptions ofRound = cloudOptions with { Accuracy = null, MaxPoints = null };
        (Solution best, StageTimes times) = RunRounds(schedule, round, options, ofRound, largestH, cancellation);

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
        && !IsNonlinear && !Materials.Any(material => material.Power is not null) ? 4 : 1;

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

    private (Solution Best, StageTimes Times) RunRounds(AdaptiveSchedule schedule, Func<PointCloud, Solution?, Solution> round,
        SolverOptions options, CloudOptions cloudOptions, Field? largestH, CancellationToken cancellation)
    {
        var workers = new Workers(options.Threads) { Cancellation = cancellation };
        double first = schedule.FirstRadius;
        Field h = largestH is null ? _ => first : site => Math.Min(first, largestH(site));
        Solution? best = null, last = null;
        StageTimes times = default;
        while (true)
        {
            options.Progress?.Report(
                new SolveProgress(SolveStage.Refinement, schedule.Rounds.Count, last?.Error!.Largest ?? double.PositiveInfinity));
            PointCloud cloud = CreateCloud(new Spacing(0, h), options, cloudOptions, cancellation);
            if (best is not null && cloud.Count > schedule.MaxPoints)
            {
                times = times with { Cloud = times.Cloud + cloud.Elapsed };
                if (schedule.Widening(cloud.Count) is not double factor)
                    return (best, times);
                Field narrow = h;
                h = site => Math.Min(factor * narrow(site), largestH?.Invoke(site) ?? double.PositiveInfinity);
                continue;
            }

            last = round(cloud, last);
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

    private Solution SolveWithError(PointCloud cloud, IReadOnlyList<Point>? probes, SolverOptions? options, double[]? guess,
        CancellationToken cancellation)
    {
        using var solver = new DiffusionSolver(this, cloud, options);
        solver.SolveInPlace(guess is null ? InitialGuess.Zero : InitialGuess.Given, cancellation, guess);
        return solver.GetSolutionWithError(probes, cancellation);
    }
}
