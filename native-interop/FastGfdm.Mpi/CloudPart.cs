using FastGfdm.Cells;
using FastGfdm.Cells.Cutting;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Mpi;

/// <summary>One rank's points followed by their ghosts, as a cloud that the kernels of one process can work on.</summary>
internal sealed class CloudPart
{
    /// <summary>The most by which the halo around a wide cell grows in one round. Its present size may be far too large.</summary>
    private const double Growth = 3;

    private readonly (int Rank, int Index)[] _origins;

    /// <param name="ranks">The ranks that share the cloud.</param>
    /// <param name="domain">Null for a bare cloud.</param>
    /// <param name="own">This rank's points; null if it has none.</param>
    /// <param name="extra">Places around which this rank wants ghosts, besides its points.</param>
    public CloudPart(Ranks ranks, Domain? domain, PointCloud? own, IEnumerable<TreeNode> extra)
        : this(ranks, domain, own, somewhere => own is null
            ? new Halo(ranks, null, [new TreeNode(new Bounds(somewhere, somewhere), 0)])
            : new Halo(ranks, Sorted(own), extra))
    {
    }

    /// <summary>
    /// A rank with no points takes a few ghosts round some point of the cloud, and then goes through every step like the others.
    /// </summary>
    private CloudPart(Ranks ranks, Domain? domain, PointCloud? own, Func<Point, Halo> findHalo)
    {
        Share[] shares = ranks.Gather(own is not { Count: > 0 }
            ? new Share(0, 0, Bounds.Empty, default, false, 0)
            : new Share(own.Count, own.Dimension, own.Bounds, own[0], own.IsCut || !own.BoundaryPoints.IsEmpty, own.UnfittedPlaces));
        Share sample = Check(shares, domain);
        OwnedCount = own?.Count ?? 0;
        (FirstNumber, TotalCount) = (shares[..ranks.Rank].Sum(share => share.Count), shares.Sum(share => share.Count));

        Halo = findHalo(sample.First);
        Copy[] ghosts = Halo.Exchange(i => new Copy(own!.At(i), ranks.Rank, i));
        _origins = [.. ghosts.Select(ghost => (ghost.Rank, ghost.Index))];

        Bounds bounds = shares.Aggregate(Bounds.Empty, (all, share) => all.Union(share.Bounds));
        int unfitted = own is { IsCut: true } ? own.UnfittedPlaces : shares.Sum(share => share.UnfittedPlaces);
        var whole = new WholeCloud(domain, sample.Dimension, bounds, unfitted);
        Points = PointCloud.Join(whole, own, [.. ghosts.Select(ghost => ghost.Point)], i => Describe(i, ranks.Rank));
    }

    public PointCloud Points { get; }

    public Halo Halo { get; }

    public int OwnedCount { get; }

    /// <summary>The count of points on lower ranks.</summary>
    public int FirstNumber { get; }

    public int TotalCount { get; }

    /// <summary>Names a point or a ghost in messages, or returns null to leave it its rank and number.</summary>
    public Func<int, string?>? Names { get; set; }

    /// <summary>A part whose halo holds every neighbour of every cell, even across a hole in the cloud.</summary>
    public static CloudPart WithTrueCells(Ranks ranks, Domain? domain, PointCloud? own, Func<int, string?>? names)
    {
        Dictionary<Point, double> reaches = [];
        while (true)
        {
            IEnumerable<TreeNode> extra = reaches.Select(cell => new TreeNode(new Bounds(cell.Key, cell.Key), cell.Value / Halo.Width));
            var part = new CloudPart(ranks, domain, own, extra) { Names = names };
            if (ranks.Count == 1 || ranks.Max(part.Widen(reaches) ? 1 : 0) == 0)
                return part;
        }
    }

    /// <summary>This part with a point for each piece of its cut cells, and of its ghosts'; itself if there is nothing to cut.</summary>
    public CloudPart CutCells(Ranks ranks, DiffusionProblem problem, Workers workers)
    {
        if (Points.IsCut || problem.CutCells(Points, workers, new RankPartition(ranks, this)) is not CutTable table)
            return this;
        PointCloud own = table.OwnPoints();
        return new CloudPart(ranks, Points.Domain, own, _ => Halo.Expand(table.Nodes.AllOf))
        {
            Names = i => Names?.Invoke(own.UncutIndex(i)),
        };
    }

    private static SortedCloud Sorted(PointCloud points)
    {
        var sorted = new SortedCloud(new Workers(1));
        sorted.Load(points);
        return sorted;
    }

    /// <summary>Returns the first share that has points.</summary>
    private static Share Check(Share[] shares, Domain? domain)
    {
        long total = shares.Sum(share => (long)share.Count);
        if (total == 0)
            throw new InvalidInputException("the cloud has no points on any rank");
        if (total > int.MaxValue)
            throw InvalidInputException.Because($"the cloud has {total} points, and hypre numbers at most {int.MaxValue}; use a larger h");
        Share first = shares.First(share => share.Count > 0);
        if (shares.Any(share => share.Count > 0 && share.Dimension != first.Dimension))
            throw new InvalidInputException("the points have a z coordinate on some ranks, and none on others");
        return domain is null && !shares.Any(share => share.HasBoundary) ? throw PointCloud.NoNormals() : first;
    }

    /// <summary>Builds this rank's cells, and raises the reach of each that looked past the halo. False if none did.</summary>
    private bool Widen(Dictionary<Point, double> reaches)
    {
        SortedCloud sorted = Sorted(Points);
        var cells = new VoronoiCells(sorted, new Workers(1)) { OwnedCount = OwnedCount };
        cells.Reset();
        cells.EnsureAll();

        bool widened = false;
        foreach ((int point, double needed) in cells.WideCells)
        {
            double reach = reaches.GetValueOrDefault(sorted[point], Halo.Width * sorted.H[point]);
            if (needed > reach)
                (reaches[sorted[point]], widened) = (Math.Min(needed, Growth * reach), true);
        }
        return widened;
    }

    private string Describe(int i, int ownRank)
    {
        (int rank, int index) = i < OwnedCount ? (ownRank, i) : _origins[i - OwnedCount];
        return Names?.Invoke(i) ?? FormattableString.Invariant($"point {index} of rank {rank} at {Points[i].ToString(Points.Dimension)}");
    }

    private readonly record struct Share(int Count, int Dimension, Bounds Bounds, Point First, bool HasBoundary, int UnfittedPlaces);

    private readonly record struct Copy(CloudPoint Point, int Rank, int Index);
}
