namespace FastGfdm.IO;

public sealed partial class ProblemFile
{
    /// <summary>With an accuracy, a probe that misses the domain by less than this share of its diagonal is moved onto the wall.</summary>
    private const double NearMiss = 1e-4;

    /// <summary>A cloud covers a thousandth of h beyond its walls. A probe this many h outside is refused before any work.</summary>
    private const double ClearMiss = 0.1;

    /// <summary>In a run the cloud may take this share of the accuracy, and the steps the rest.</summary>
    private const double CloudShare = 0.8;

    /// <summary>By default the steps of a run with an accuracy keep at most this share of it.</summary>
    private const double StepShare = 0.1;

    /// <summary>
    /// Solves as the tool does: to the <see cref="Accuracy"/> if there is one, and always with the <see cref="Solution.Error"/>. Its
    /// <see cref="DiscretizationError.Probes"/> are those of <see cref="Probes"/>, then those of each position on the
    /// <see cref="ProbeLines"/>.
    /// </summary>
    /// <param name="options">The options of the solve, if they differ from <see cref="Options"/>.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InvalidInputException">The problem is refused, or a probe is outside.</exception>
    /// <exception cref="NotConvergedException">The linear solver did not converge, or the accuracy was not met.</exception>
    public Solution Solve(SolverOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= Options;
        if (Accuracy is null)
        {
            PointCloud cloud = CreateCloud(options, cancellation);
            if (Time is not null)
            {
                using var solver = new TransientSolver(Problem, cloud, Time, options);
                solver.AdvanceTo(Time.End, cancellation);
                return solver.GetSolutionWithError(ProbePositions(cloud.Covers), cancellation);
            }
            return SolveAndTryToEstimate(cloud, options, cancellation);
        }
        CheckProbes(Problem.Domain!.Contains);
        List<Point> probes = ProbePositions(Problem.Domain.Contains);
        return Time is null
            ? Problem.SolveToAccuracy(probes, options, CloudOptions, Radius?.ToField(), cancellation)
            : Problem.RunToAccuracy(Time, probes, options, CloudOptions with { Accuracy = CloudShare * Accuracy }, Radius?.ToField(),
                cancellation);
    }

    /// <summary>
    /// Generates the cloud, or makes it of the file's points, and checks that it covers the probes. With an <see cref="Accuracy"/> that
    /// takes a whole <see cref="Solve"/>.
    /// </summary>
    /// <param name="options">The options of the solve, if they differ from <see cref="Options"/>.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InvalidInputException">The points or <c>h</c> are faulty, or a probe is outside.</exception>
    /// <exception cref="NotConvergedException">The accuracy was not met.</exception>
    public PointCloud CreateCloud(SolverOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= Options;
        if (Accuracy is not null)
            return Solve(options, cancellation).Cloud;
        if (Points is null)
            CheckProbes(MayBeCovered);
        PointCloud cloud = Points is not null ? Points.Create(Radius?.ToField(), options.Threads)
            : Radius!.ConstantValue is double h ? Problem.CreateCloud(h, options, CloudOptions, cancellation)
            : Problem.CreateCloud(Radius.ToField(), options, CloudOptions, cancellation);
        CheckProbes(cloud.Covers);
        return Points is not null && options.Cut == true ? Problem.CutCells(cloud, options, cancellation) : cloud;
    }

    /// <summary>The probes, and then the lines. Where a line is outside the domain, its last position within stands in.</summary>
    internal List<Point> ProbePositions(Func<Point, bool> isInside)
    {
        List<Point> positions = [.. _probes.Values];
        foreach (ProbeLine line in _probeLines.Values)
        {
            for (int k = 0; k < line.Count; k++)
                positions.Add(k == 0 || isInside(line[k]) ? line[k] : positions[^1]);
        }
        return positions;
    }

    internal void CheckProbes(Func<Point, bool> isInside)
    {
        IEnumerable<KeyValuePair<string, Point>> ends =
            _probeLines.SelectMany(line => (Point[])[line.Value.From, line.Value.To], (line, end) => KeyValuePair.Create(line.Key, end));
        foreach ((string name, Point position) in _probes.Concat(ends))
        {
            if (isInside(position))
                continue;
            string place = position.ToString(Dimension);
            throw _probeSettings[name]!.Refuse($"the probe {Spelling.Quote(name)} at {place} is outside the domain{WayBack(position)}.");
        }
    }

    private bool MayBeCovered(Point position)
    {
        if (Problem.Domain!.Contains(position))
            return true;
        Point wall = Problem.Domain.Nearest(position).Position;
        double h = Radius!.ToField()(new Site(wall, -1));
        return !(h > 0 && (wall - position).Length > ClearMiss * h);
    }

    /// <summary>A fixed cloud forgives a near miss in proportion to its h. Refinement would end that, so the probe moves instead.</summary>
    private Point Settled(Point position)
    {
        if (Accuracy is null || Problem.Domain!.Contains(position))
            return position;
        Point wall = Problem.Domain.Nearest(position).Position;
        return (wall - position).Length <= NearMiss * Bounds.Size.Length ? wall : position;
    }

    /// <summary>A probe on a curved wall often just misses the flat facets that stand for it.</summary>
    private string WayBack(Point position) => Problem.Domain is { } domain && domain.Nearest(position).Position is var nearest
        ? FormattableString.Invariant($", by {(nearest - position).Length:G3}; the nearest place is {nearest.ToString(domain.Dimension)}")
        : "";

    /// <summary>The estimate needs memory of its own, and a lack of that must not lose the solution.</summary>
    private Solution SolveAndTryToEstimate(PointCloud cloud, SolverOptions options, CancellationToken cancellation)
    {
        try
        {
            return Problem.SolveWithError(cloud, ProbePositions(cloud.Covers), options, cancellation);
        }
        catch (OutOfMemoryException)
        {
            // The first solver is out of reach only once this block has ended.
        }
        Solution plain = Problem.Solve(cloud, options, cancellation);
        plain.Notes = [.. plain.Notes, "there was not enough memory to estimate the error; a larger cloud.h leaves room for that"];
        return plain;
    }
}
