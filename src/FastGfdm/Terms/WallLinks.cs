using System.Runtime.InteropServices;
using FastGfdm.Compute;

namespace FastGfdm.Terms;

/// <summary>An inflow to a row: <c>weight · (value − u)</c> if it leaks, else <c>weight · value</c>, with a site's value.</summary>
internal readonly record struct WallLink(int Row, int Site, double Weight, bool Leaks);

/// <summary>
/// The ties of some rows to the boundary's values. The weights belong to the matrix; the values are read apart from them, so new
/// boundary values rebuild nothing. The first sites are those of the Dirichlet points.
/// </summary>
internal sealed class WallLinks(BoundaryConditions conditions, Workers workers)
{
    private const int SitesInChunk = 4096;

    private WallLink[] _links = [];
    private double[] _values = [];
    private int _count;

    /// <summary>For the sites whose value is not the boundary's own, by ascending place.</summary>
    private readonly List<(int Site, double Value)> _givenValues = [];

    public List<BoundarySite> Sites { get; } = [];

    public ReadOnlySpan<WallLink> All => _links.AsSpan(0, _count);

    /// <summary>The value at each site, as of the last <see cref="ReadValues()"/>.</summary>
    public ReadOnlySpan<double> Values => _values.AsSpan(0, Sites.Count);

    public void Reset()
    {
        _count = 0;
        _givenValues.Clear();
        Sites.Clear();
        Sites.AddRange(conditions.DirichletSites);
    }

    public void Add(int row, BoundarySite site, double weight, bool leaks)
    {
        Append(1).AsSpan()[0] = new WallLink(row, Sites.Count, weight, leaks);
        Sites.Add(site);
    }

    /// <summary>Adds a link with a value of its own: the linear form of a condition that has none.</summary>
    public void Add(int row, BoundarySite site, double weight, bool leaks, double value)
    {
        _givenValues.Add((Sites.Count, value));
        Add(row, site, weight, leaks);
    }

    /// <summary>Adds links for the caller to fill.</summary>
    public ArraySegment<WallLink> Append(int count)
    {
        if (_count + count > _links.Length)
        {
            WallLink[] larger = Buffers.Allocate<WallLink>(Math.Max(_count + count, 2 * _count));
            All.CopyTo(larger);
            _links = larger;
        }
        var added = new ArraySegment<WallLink>(_links, _count, count);
        _count += count;
        return added;
    }

    public void ReadValues()
    {
        Buffers.Reserve(ref _values, Sites.Count);
        workers.For(Sites.Count, SitesInChunk, this, static (self, chunk) => self.ReadValues(chunk));
        foreach ((int site, double value) in _givenValues)
            _values[site] = value;
    }

    public double Inflow(in WallLink link, in State u) =>
        link.Weight * (link.Leaks ? _values[link.Site] - u.High[link.Row] - u.Low[link.Row] : _values[link.Site]);

    /// <summary>Adds each link's inflow at <c>u = 0</c> to its row.</summary>
    public void AddToRightHandSide(double[] rightHandSide)
    {
        foreach (ref readonly WallLink link in All)
            rightHandSide[link.Row] += link.Weight * _values[link.Site];
    }

    private void ReadValues(Chunk chunk)
    {
        ReadOnlySpan<BoundarySite> sites = CollectionsMarshal.AsSpan(Sites);
        for (int s = chunk.Start; s < chunk.End; s++)
            _values[s] = conditions.Entries[sites[s].Entry].NeedsLinearizing ? 0 : conditions.ValueAt(sites[s]);
    }
}
