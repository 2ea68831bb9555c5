using FastGfdm.Clouds;

namespace FastGfdm.Cells;

/// <summary>
/// The radius of the first search for each site's cell. Details of a domain that are finer than h crowd points together, and there it
/// is smaller than usual, so that a coarser h does not bring ever more sites and walls into the work for one cell.
/// </summary>
internal sealed class FirstRadii(SortedCloud cloud, Domain domain, double reach)
{
    /// <summary>Over three times as many sites as the usual radius holds in an even cloud.</summary>
    private readonly int _crowd = cloud.Dimension == 2 ? 64 : 128;

    private readonly Dictionary<int, double> _known = [];
    private readonly List<int> _sites = [];

    /// <summary>Whether the usual radius holds for a site, given all points within it; or none, if they are unknown.</summary>
    public bool IsSurelyUsual(ReadOnlySpan<int> within) => domain.IsConvex || (!within.IsEmpty && within.Length < _crowd);

    public double Usual(int site) => reach * cloud.H[site];

    public double Of(int site)
    {
        if (domain.IsConvex)
            return Usual(site);
        if (!_known.TryGetValue(site, out double radius))
            radius = _known[site] = Find(site);
        return radius;
    }

    private double Find(int site)
    {
        double radius = Usual(site);
        cloud.Tree.Within(cloud[site], radius, _sites);
        while (_sites.Count > _crowd)
        {
            radius /= NearbySites.Growth;
            cloud.Tree.Within(cloud[site], radius, _sites);
        }
        return radius;
    }
}
