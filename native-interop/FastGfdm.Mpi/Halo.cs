using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Mpi;

/// <summary>Which of this rank's points the other ranks copy as ghosts, and how many ghosts it gets from each of them.</summary>
internal sealed class Halo
{
    /// <summary>In units of h. A stencil reaches 1, a cell of an even cloud less, and a widened one-sided fit 2.2.</summary>
    public const double Width = VoronoiCells.UsualReach;

    /// <summary>A rank describes the place of its points to its neighbours by at most this many boxes.</summary>
    private const int MostBoxes = 2048;

    private readonly Ranks _ranks;
    private readonly int[] _sendCounts, _receiveCounts;

    /// <summary>Finds the points within <see cref="Width"/> of another rank's points, however the ranks' parts are shaped.</summary>
    /// <param name="ranks">The ranks that share the cloud.</param>
    /// <param name="own">This rank's points; null if it has none.</param>
    /// <param name="extra">Further places around which this rank wants ghosts.</param>
    public Halo(Ranks ranks, SortedCloud? own, IEnumerable<TreeNode> extra)
    {
        _ranks = ranks;
        TreeNode[] cover = [.. own is null ? [] : Cover(own), .. extra];
        TreeNode hull = cover.Aggregate(new TreeNode(Bounds.Empty, 0), (a, b) => new(a.Box.Union(b.Box), Math.Max(a.Radius, b.Radius)));
        TreeNode[][] wishes = ranks.Swap<TreeNode>(
            [.. ranks.Gather(hull).Select((other, rank) => rank == ranks.Rank ? [] : cover.Where(box => AreNear(box, other)).ToArray())]);

        int[][] sent = [.. wishes.Select(boxes => own is null ? [] : PointsNear(own, boxes))];
        (Sent, _sendCounts) = ([.. sent.SelectMany(points => points)], [.. sent.Select(points => points.Length)]);
        _receiveCounts = CountsToReceive(ranks, _sendCounts);
        GhostCount = _receiveCounts.Sum();
    }

    private Halo(Ranks ranks, int[] sent, int[] sendCounts, int[] receiveCounts) =>
        (_ranks, Sent, _sendCounts, _receiveCounts, GhostCount) = (ranks, sent, sendCounts, receiveCounts, receiveCounts.Sum());

    /// <summary>The numbers of the points that other ranks copy, once for each copy.</summary>
    public int[] Sent { get; }

    public int GhostCount { get; }

    /// <summary>Takes a value for each of <see cref="Sent"/>, and returns one for each ghost.</summary>
    public T[] Exchange<T>(Func<int, T> valueOfPoint)
        where T : unmanaged
    {
        var ghosts = new T[GhostCount];
        _ranks.Deliver(Array.ConvertAll(Sent, point => valueOfPoint(point)), _sendCounts, ghosts, _receiveCounts);
        return ghosts;
    }

    /// <summary>The same halo once each point has become several, which are sent in the given order.</summary>
    public Halo Expand(Func<int, IEnumerable<int>> pointsOf)
    {
        int[] sendCounts = new int[_sendCounts.Length];
        for (int rank = 0, first = 0; rank < sendCounts.Length; first += _sendCounts[rank++])
            sendCounts[rank] = Sent.Skip(first).Take(_sendCounts[rank]).Sum(point => pointsOf(point).Count());
        return new Halo(_ranks, [.. Sent.SelectMany(pointsOf)], sendCounts, CountsToReceive(_ranks, sendCounts));
    }

    private static int[] CountsToReceive(Ranks ranks, int[] sendCounts) =>
        [.. ranks.Swap<int>([.. sendCounts.Select(count => new[] { count })]).Select(count => count[0])];

    /// <summary>The nodes of one level of the tree.</summary>
    private static IEnumerable<TreeNode> Cover(SortedCloud cloud)
    {
        (int level, int count) = (0, cloud.SliceCount);
        while (count > MostBoxes)
            (level, count) = (level + 1, Workers.ChunkCount(count, PointTree.Fan));
        return Enumerable.Range(0, count).Select(node => cloud.Tree.Node(level, node));
    }

    private static bool AreNear(TreeNode a, TreeNode b) => a.Reaches(b, Width, 0) || a.Reaches(b, 0, Width);

    private static int[] PointsNear(SortedCloud cloud, TreeNode[] boxes)
    {
        HashSet<int> near = [];
        List<int> slices = [];
        foreach (TreeNode box in boxes)
        {
            cloud.Tree.SlicesReached(box, Width, Width, slices);
            foreach (int slice in slices)
            {
                for (int i = slice * PointTree.Fan; i < Math.Min((slice + 1) * PointTree.Fan, cloud.Count); i++)
                {
                    if (AreNear(box, new TreeNode(new Bounds(cloud[i], cloud[i]), cloud.H[i])))
                        near.Add(cloud.HostIndex[i]);
                }
            }
        }
        return [.. near.Order()];
    }
}
