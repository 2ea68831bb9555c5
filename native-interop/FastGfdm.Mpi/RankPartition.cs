using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Linear;

namespace FastGfdm.Mpi;

/// <summary>One rank's share of a cloud, in sorted order: its ghosts, and the sums over all ranks.</summary>
internal sealed class RankPartition(Ranks ranks, CloudPart part) : Partition(part.OwnedCount)
{
    private int[] _sortedIndex = [];

    public Ranks Ranks => ranks;

    public override int FirstNumber => part.FirstNumber;

    /// <summary>This rank's own points, ascending.</summary>
    public int[] Owned { get; private set; } = [];

    public override void Attach(SortedCloud cloud)
    {
        _sortedIndex = new int[cloud.Count];
        for (int i = 0; i < cloud.Count; i++)
            _sortedIndex[cloud.HostIndex[i]] = i;
        Owned = [.. Enumerable.Range(0, cloud.Count).Where(i => cloud.HostIndex[i] < OwnedCount)];
    }

    public override void Exchange<T>(T[] values)
    {
        T[] ghosts = part.Halo.Exchange(point => values[_sortedIndex[point]]);
        for (int ghost = 0; ghost < ghosts.Length; ghost++)
            values[_sortedIndex[OwnedCount + ghost]] = ghosts[ghost];
    }

    public void ClearGhosts(double[] values)
    {
        foreach (int ghost in _sortedIndex.AsSpan(OwnedCount))
            values[ghost] = 0;
    }

    public override double Sum(double value) => ranks.Sum(value);

    public override void Sum(Span<double> values) => ranks.Sum(values);

    public override double Max(double value) => ranks.Max(value);

    public override ILinearSolver CreateSolver(Workers workers, LinearMethod? method, ILinearBackend? backend) =>
        new DistributedLinearSolver(this, workers);
}
