using FastGfdm.Clouds;
using FastGfdm.Schemes;
using FastGfdm.Terms;
using static System.FormattableString;

namespace FastGfdm.Results;

/// <summary>What a user should know about a result that is no cause to refuse it. Every process of a partition must ask.</summary>
internal sealed class SolutionNotes(SortedCloud cloud, Partition all, SystemRows rows, BoundaryConditions conditions)
{
    /// <summary>An imbalance of more than this share of the largest flow would change an engineer's conclusion.</summary>
    private const double NotableImbalance = 0.02;

    /// <summary>With more than this share of Dirichlet points, a cloud is hardly more than its boundary.</summary>
    public const double MostDirichletShare = 0.8;

    /// <summary>On the points and the boundary conditions.</summary>
    public IEnumerable<string> OnInput(bool hasSource)
    {
        double held = all.Sum(conditions.DirichletPoints.Count) / all.Sum(cloud.Count);
        if (held > MostDirichletShare && hasSource)
            yield return Invariant($"{100 * held:F0}% of the points are Dirichlet points, so the source has little to act on; lower h");

        int wide = cloud.Cloud.IsGenerated ? -1 : FirstWideCell();
        if (wide >= 0)
            yield return $"the cell of {cloud.Describe(wide)} is far wider than its h; the points may not fill the domain";

        bool[] used = new bool[conditions.Entries.Length];
        foreach (BoundarySite site in rows.Links.Sites)
            used[site.Entry] = true;
        foreach ((int place, Boundary entry) in conditions.Entries.Index())
        {
            if (!all.Any(used[place]))
                yield return $"{entry.Describe(place)} acts on no point: another boundary overrides it, or it is too narrow for this h";
        }
    }

    /// <summary>Least-squares rows do not conserve flux. The flows of all entries show by how much.</summary>
    public IEnumerable<string> OnBalance(Balance balance)
    {
        if (rows.HasLeastSquaresRows && cloud.Domain is not null && balance.MissOfNetFlows is > NotableImbalance and double miss)
            yield return Invariant($"the flows are {100 * miss:F0}% out of balance; lower h, or use the voronoi scheme");
    }

    private int FirstWideCell()
    {
        for (int i = 0; i < cloud.Count; i++)
        {
            if (rows.Kinds[i] == RowKind.Conservative && rows.Volumes[i] > Math.Pow(cloud.H[i], cloud.Dimension))
                return i;
        }
        return -1;
    }
}
