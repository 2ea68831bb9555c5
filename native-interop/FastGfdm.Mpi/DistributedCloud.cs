using System.Diagnostics;
using FastGfdm.Cells.Cutting;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Hypre;

namespace FastGfdm.Mpi;

/// <summary>
/// A cloud that is spread over ranks. Each holds its own points, in the host's order, and after them ghosts: copies of the other
/// ranks' points nearby. Every method is collective.
/// </summary>
public sealed class DistributedCloud
{
    private DistributedCloud(Ranks ranks, CloudPart part, long start)
    {
        (Ranks, Part) = (ranks, part);
        part.Points.Elapsed = Stopwatch.GetElapsedTime(start);
    }

    /// <summary>The number of this rank's own points. It may be zero.</summary>
    public int Count => Part.OwnedCount;

    /// <summary>The number of ghosts on this rank.</summary>
    public int GhostCount => Part.Halo.GhostCount;

    /// <summary>The number of points on all ranks, without ghosts.</summary>
    public long TotalCount => Part.TotalCount;

    /// <summary>The places on an interface, on all ranks, that fitting had to leave as they were.</summary>
    public int UnfittedPlaces => Part.Points.UnfittedPlaces;

    /// <summary>2 or 3.</summary>
    public int Dimension => Part.Points.Dimension;

    /// <summary>The first coordinates of this rank's own points.</summary>
    public ReadOnlySpan<double> X => Part.Points.X[..Count];

    /// <summary>Their second coordinates.</summary>
    public ReadOnlySpan<double> Y => Part.Points.Y[..Count];

    /// <summary>Their third coordinates; empty in two dimensions.</summary>
    public ReadOnlySpan<double> Z => Dimension == 3 ? Part.Points.Z[..Count] : default;

    internal Ranks Ranks { get; }

    internal CloudPart Part { get; }

    /// <summary>Makes each rank's part of the cloud that one process would make for this problem.</summary>
    /// <param name="ranks">The ranks to spread it over.</param>
    /// <param name="problem">Its domain is filled, and its jumps are fitted where the options say so.</param>
    /// <param name="h">The interaction radius.</param>
    /// <param name="options">The scheme that the cloud is for, the threads and the progress.</param>
    /// <param name="cloudOptions">The kind of cloud, its seed and whether to fit it.</param>
    /// <param name="cancellation">Stops the work on all ranks.</param>
    public static DistributedCloud Generate(Ranks ranks, DiffusionProblem problem, double h,
        SolverOptions? options = null, CloudOptions? cloudOptions = null, CancellationToken cancellation = default) =>
        Generate(ranks, problem, () => new Spacing(h, null), options, cloudOptions, cancellation);

    /// <inheritdoc cref="Generate(Ranks, DiffusionProblem, double, SolverOptions?, CloudOptions?, CancellationToken)"/>
    public static DistributedCloud Generate(Ranks ranks, DiffusionProblem problem, Field h,
        SolverOptions? options = null, CloudOptions? cloudOptions = null, CancellationToken cancellation = default) =>
        Generate(ranks, problem, () =>
            new Spacing(0, h ?? throw new ArgumentNullException(nameof(h))), options, cloudOptions, cancellation);

    /// <summary>
    /// Copies the host's points on each rank. Each point belongs to one rank, where it stays. Any split is right, and compact parts
    /// need the fewest ghosts.
    /// </summary>
    /// <param name="ranks">The ranks that have points, and any that have none.</param>
    /// <param name="domain">The whole shape, the same on every rank.</param>
    /// <param name="x">The first coordinates.</param>
    /// <param name="y">The second coordinates.</param>
    /// <param name="z">The third coordinates; empty in two dimensions.</param>
    /// <param name="h">The interaction radius: one for all of this rank's points, one for each, or none to estimate it.</param>
    /// <param name="describe">Names one of this rank's points in messages.</param>
    public static DistributedCloud FromPoints(Ranks ranks, Domain domain, ReadOnlySpan<double> x, ReadOnlySpan<double> y,
        ReadOnlySpan<double> z = default, ReadOnlySpan<double> h = default, Func<int, string>? describe = null)
    {
        double[][] at = [[.. x], [.. y], [.. z]];
        return FromHost(ranks, domain, x.Length, [.. h], describe, (radii, name) =>
            PointCloud.FromPoints(domain, at[0], at[1], at[2], radii, name, threads: 1));
    }

    /// <summary>Copies a bare cloud on each rank. The points with a non-zero outward normal are the boundary points.</summary>
    /// <param name="ranks">The ranks that have points, and any that have none.</param>
    /// <param name="x">The first coordinates.</param>
    /// <param name="y">The second coordinates.</param>
    /// <param name="z">The third coordinates; empty in two dimensions.</param>
    /// <param name="nx">The normals' first components.</param>
    /// <param name="ny">The normals' second components.</param>
    /// <param name="nz">The normals' third components; empty in two dimensions.</param>
    /// <param name="h">The interaction radius: one for all of this rank's points, one for each, or none to estimate it.</param>
    /// <param name="describe">Names one of this rank's points in messages.</param>
    public static DistributedCloud FromNormals(Ranks ranks, ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z,
        ReadOnlySpan<double> nx, ReadOnlySpan<double> ny, ReadOnlySpan<double> nz,
        ReadOnlySpan<double> h = default, Func<int, string>? describe = null)
    {
        double[][] at = [[.. x], [.. y], [.. z]], normal = [[.. nx], [.. ny], [.. nz]];
        return FromHost(ranks, null, x.Length, [.. h], describe, (radii, name) =>
            PointCloud.Bare(at[0], at[1], at[2], normal[0], normal[1], normal[2], radii, name, threads: 1));
    }

    /// <summary>
    /// Appends to the values at this rank's points those at its ghosts. Fields are evaluated at ghosts too, so an array that a field
    /// reads by <see cref="Site.Index"/> must come from here.
    /// </summary>
    /// <param name="values">One value for each of this rank's own points.</param>
    public double[] WithGhosts(ReadOnlySpan<double> values)
    {
        double[] own = [.. values];
        return Ranks.Together<double[]>(() =>
        {
            PointCloud.RequireLength("the array", own.Length, Count);
            return [.. own, .. Part.Halo.Exchange(point => own[point])];
        });
    }

    /// <summary>
    /// Cuts the cells by a problem, as <see cref="DiffusionProblem.CutCells(PointCloud, SolverOptions?, CancellationToken)"/> does. Fields
    /// still get the numbers of this cloud, so arrays for them come from its <see cref="WithGhosts"/>.
    /// </summary>
    /// <param name="problem">The same on every rank.</param>
    /// <param name="options">The threads.</param>
    /// <param name="cancellation">Stops the work on all ranks.</param>
    public DistributedCloud CutCells(DiffusionProblem problem, SolverOptions? options = null, CancellationToken cancellation = default) =>
        Ranks.Together(() =>
        {
            ArgumentNullException.ThrowIfNull(problem);
            long start = Stopwatch.GetTimestamp();
            CloudPart cut =
                Part.CutCells(Ranks, problem, new Workers(ForRanks(options).Validated().Threads) { Cancellation = cancellation });
            if (cut == Part)
                return this;
            var cloud = new DistributedCloud(Ranks, cut, start);
            cut.Points.Elapsed += Part.Points.Elapsed;
            return cloud;
        });

    /// <summary>Solves a problem on this cloud with hypre.</summary>
    /// <param name="problem">The same equation and boundary entries on every rank.</param>
    /// <param name="options">The same on every rank, apart from the progress and the threads, whose default here is 1.</param>
    /// <param name="cancellation">Stops the work on all ranks.</param>
    /// <exception cref="InvalidInputException">The problem is refused; the message says why and where.</exception>
    /// <exception cref="NotConvergedException">The linear solver did not converge.</exception>
    public DistributedSolution Solve(DiffusionProblem problem, SolverOptions? options = null, CancellationToken cancellation = default) =>
        Solve(problem, options, solver => solver.GetSolution(cancellation), cancellation);

    /// <summary>Solves, and fills <see cref="DistributedSolution.Error"/>.</summary>
    /// <param name="problem">The same equation and boundary entries on every rank.</param>
    /// <param name="probes">The positions at which the error of <c>u</c> is wanted, the same on every rank.</param>
    /// <param name="options">The same on every rank, apart from the progress and the threads, whose default here is 1.</param>
    /// <param name="cancellation">Stops the work on all ranks.</param>
    /// <exception cref="InvalidInputException">The problem is refused, or a probe lies outside.</exception>
    /// <exception cref="NotConvergedException">The linear solver did not converge.</exception>
    public DistributedSolution SolveWithError(DiffusionProblem problem, IReadOnlyList<Point>? probes = null,
        SolverOptions? options = null, CancellationToken cancellation = default) =>
        Solve(problem, options, solver => solver.GetSolutionWithError(probes, cancellation), cancellation);

    internal static void RefuseAccuracy(CloudOptions? options)
    {
        if (options?.Accuracy is not null)
        {
            throw new InvalidInputException("a cloud for an accuracy is found in one process only; "
                + "on ranks give cloud.h and no cloud.accuracy, and go by the estimated error");
        }
    }

    /// <summary>Whether a position lies in the whole cloud.</summary>
    internal bool Covers(Point position) => Ranks.Max(IsNearestRank(position) && Part.Points.Covers(position) ? 1 : 0) > 0;

    /// <summary>Prepares a run in time on this cloud, with hypre.</summary>
    /// <param name="problem">The same equation and boundary entries on every rank.</param>
    /// <param name="time">The end, the report times and the steps; the same on every rank.</param>
    /// <param name="options">The same on every rank, apart from the progress and the threads, whose default here is 1.</param>
    /// <param name="cancellation">Stops the work on all ranks.</param>
    /// <exception cref="InvalidInputException">The problem is refused; the message says why and where.</exception>
    public DistributedRun Start(
        DiffusionProblem problem, TimeOptions? time = null, SolverOptions? options = null, CancellationToken cancellation = default) =>
        Ranks.Together(() =>
        {
            options = ForHypre(options);
            DistributedCloud cloud = options.Cut == true ? CutCells(problem, options, cancellation) : this;
            var partition = new RankPartition(Ranks, cloud.Part);
            return new DistributedRun(cloud, new TransientSolver(problem, cloud.Part.Points, time, options with { Cut = null }, partition));
        });

    /// <summary>Whether this is the one rank that owns the cell that holds a position.</summary>
    internal bool IsNearestRank(Point position)
    {
        (PointCloud sites, int owned) = Part.Points.Cells is CutTable table ? (table.Sites, table.Nodes.OwnedSites) : (Part.Points, Count);
        double least = owned > 0 ? double.MaxValue : double.PositiveInfinity;
        for (int i = 0; i < owned; i++)
            least = double.MinNumber(least, (sites[i] - position).LengthSquared);
        return Ranks.Gather(least).Index().MinBy(rank => rank.Item).Index == Ranks.Rank;
    }

    /// <summary>The usual job has one rank on each core, and hypre uses no more.</summary>
    private static SolverOptions ForRanks(SolverOptions? options) =>
        options is { Threads: not 0 } ? options : (options ?? new SolverOptions()) with { Threads = 1 };

    private DistributedSolution Solve(
        DiffusionProblem problem, SolverOptions? options, Func<DiffusionSolver, Solution> measure, CancellationToken cancellation) =>
        Ranks.Together(() =>
        {
            options = ForHypre(options);
            DistributedCloud cloud = options.Cut == true ? CutCells(problem, options, cancellation) : this;
            var partition = new RankPartition(Ranks, cloud.Part);
            using var solver = new DiffusionSolver(problem, cloud.Part.Points, options with { Cut = null }, partition);
            solver.SolveInPlace(InitialGuess.Zero, cancellation);
            return new DistributedSolution(cloud, measure(solver));
        });

    private static SolverOptions ForHypre(SolverOptions? options)
    {
        options = ForRanks(options);
        if (options.Backend is not (null or HypreBackend))
            throw new InvalidInputException($"the back end {options.Backend.Name} runs in one process only; use hypre");
        HypreInverse.RequireMultigrid(options.Method ?? LinearMethod.Multigrid);
        return options;
    }

    private static DistributedCloud Generate(Ranks ranks, DiffusionProblem problem, Func<Spacing> spacing,
        SolverOptions? options, CloudOptions? cloudOptions, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(ranks);
        return ranks.Together(() =>
        {
            ArgumentNullException.ThrowIfNull(problem);
            RefuseAccuracy(cloudOptions);
            (long start, Spacing h) = (Stopwatch.GetTimestamp(), spacing());
            Domain domain = problem.Domain ?? throw new InvalidInputException("the problem has no domain to fill with points; give it one");
            PointCloud own = problem.CreatePoints(h, ForRanks(options), cloudOptions, cancellation, Windows.Own(ranks, domain, h));
            var sites = new DistributedCloud(ranks, new CloudPart(ranks, domain, own.Count > 0 ? own : null, []), start);
            bool cuts = DiffusionProblem.Treatment(options, cloudOptions).Cuts;
            DistributedCloud cloud = cuts ? sites.CutCells(problem, options, cancellation) : sites;
            cloudOptions?.CheckCount(cloud.TotalCount);
            return cloud;
        });
    }

    private static DistributedCloud FromHost(
        Ranks ranks, Domain? domain, int count, double[] h, Func<int, string>? describe, Func<double[], Func<int, string>, PointCloud> copy)
    {
        ArgumentNullException.ThrowIfNull(ranks);
        return ranks.Together(() =>
        {
            long start = Stopwatch.GetTimestamp();
            Func<int, string> name = describe ?? (i => FormattableString.Invariant($"point {i} of rank {ranks.Rank}"));
            PointCloud? own = count > 0 ? copy(h, name) : null;

            // An estimate from this rank's points alone is too large at their rim, and may be too small if they are very few.
            bool estimates = own is not null && h.Length == 0;
            for (bool unsure = estimates; ranks.Max(unsure ? 1 : 0) > 0;)
            {
                var part = new CloudPart(ranks, domain, own, []);
                double[] radii = estimates ? RadiusEstimator.Estimate(part.Points, new Workers(1))[..count] : [];
                unsure = radii.Where((radius, i) => radius > own!.InteractionRadius(i)).Any();
                own = estimates ? copy(radii, name) : own;
            }
            string? Name(int i) => i < count ? describe?.Invoke(i) : null;
            return new DistributedCloud(ranks, CloudPart.WithTrueCells(ranks, domain, own, Name), start);
        });
    }
}
