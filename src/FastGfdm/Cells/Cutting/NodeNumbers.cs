using FastGfdm.Clouds;

namespace FastGfdm.Cells.Cutting;

/// <summary>
/// The numbers of the points of a cut cloud. Each own site keeps its number for its largest piece, and its other pieces follow all sites.
/// The pieces of ghosts come last, site by site.
/// </summary>
internal sealed class NodeNumbers
{
    private readonly int[] _hostIndex;
    private readonly int[] _counts, _following;

    /// <param name="sites">The sorted sites.</param>
    /// <param name="counts">The pieces of each, in that order.</param>
    /// <param name="ownedSites">The sites from this number on, in the host's order, are ghosts.</param>
    public NodeNumbers(SortedCloud sites, int[] counts, int ownedSites)
    {
        (_hostIndex, OwnedSites) = (sites.HostIndex, Math.Min(ownedSites, sites.Count));
        sites.ToHostOrder(counts, _counts = new int[sites.Count]);
        _following = new int[sites.Count];
        Count = OwnedCount = OwnedSites;
        for (int site = 0; site < sites.Count; site++)
        {
            bool isOwned = site < OwnedSites;
            _following[site] = isOwned ? Count - 1 : Count;
            Count = checked(Count + _counts[site] - (isOwned ? 1 : 0));
            OwnedCount = isOwned ? Count : OwnedCount;
        }
    }

    public int OwnedSites { get; }

    public int OwnedCount { get; }

    /// <summary>With the ghosts.</summary>
    public int Count { get; }

    /// <summary>The point of a piece, by its site in sorted order.</summary>
    public int Of(int site, int piece) => OfHost(_hostIndex[site], piece);

    /// <summary>The points of a site in the host's order.</summary>
    public IEnumerable<int> AllOf(int host) => Enumerable.Range(0, _counts[host]).Select(piece => OfHost(host, piece));

    /// <summary>For each point, its site in the host's order.</summary>
    public int[] Sites()
    {
        int[] sites = new int[Count];
        for (int host = 0; host < _counts.Length; host++)
        {
            for (int piece = 0; piece < _counts[host]; piece++)
                sites[OfHost(host, piece)] = host;
        }
        return sites;
    }

    private int OfHost(int host, int piece) => piece == 0 && host < OwnedSites ? host : _following[host] + piece;
}
