using FastGfdm.Compute;
using FastGfdm.Linear;

namespace FastGfdm.Clouds;

/// <summary>
/// One process's share of a cloud. This base is the whole cloud in one process. A distributed cloud has ghosts as well: copies of
/// other processes' points, which have coefficients but no row. Every process must reach each exchange and reduction in turn.
/// </summary>
internal class Partition(int ownedCount = int.MaxValue)
{
    /// <summary>The points from this number on, in the host's order, are ghosts.</summary>
    public int OwnedCount => ownedCount;

    /// <summary>The count of points that earlier processes own. Added to the host's number, it gives one that no other point has.</summary>
    public virtual int FirstNumber => 0;

    /// <summary>Whether a point, in sorted order, is no ghost.</summary>
    public bool Owns(SortedCloud cloud, int point) => cloud.HostIndex[point] < OwnedCount;

    public virtual ILinearSolver CreateSolver(Workers workers, LinearMethod? method, ILinearBackend? backend) =>
        new LinearSolver(workers, method, backend);

    /// <summary>Called whenever the cloud has been sorted.</summary>
    public virtual void Attach(SortedCloud cloud)
    {
    }

    /// <summary>Gives each ghost its owner's value. The values are in sorted order.</summary>
    public virtual void Exchange<T>(T[] values)
        where T : unmanaged
    {
    }

    public virtual double Sum(double value) => value;

    /// <summary>Replaces each value by its sum over all processes.</summary>
    public virtual void Sum(Span<double> values)
    {
    }

    public virtual double Max(double value) => value;

    public bool Any(bool value) => Max(value ? 1 : 0) > 0;

    /// <summary>Whether this process has the greatest value. Of equals the first wins, and one with no points never does.</summary>
    public bool HasGreatest(double value)
    {
        double offer = OwnedCount > 0 ? double.MaxNumber(value, double.MinValue) : double.NegativeInfinity;
        double turn = Max(offer) == offer ? -FirstNumber : double.NegativeInfinity;
        return Max(turn) == turn;
    }
}
