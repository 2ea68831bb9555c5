using System.Runtime.InteropServices;
using FastGfdm.Clouds;

namespace FastGfdm.Cells;

/// <summary>
/// Cells cut by a domain. A place belongs to the nearest site whose Voronoi cell reaches it without leaving the domain. So a cell is its
/// point's <see cref="HomePart"/>, together with those strays of nearer sites for which its point is next in line.
/// </summary>
/// <param name="cloud">The sites.</param>
/// <param name="domain">The cloud's domain.</param>
/// <param name="simdWidth">Doubles in a vector.</param>
/// <param name="strays">What is known of each site's strays. Threads share it, and write the same values.</param>
/// <param name="surroundings">This thread's memory of which sites are connected.</param>
internal sealed class DomainCellBuilder(SortedCloud cloud, Domain domain, int simdWidth, Strays[] strays, Surroundings surroundings)
    : ICellBuilder
{
    /// <summary>Twice the largest hole of an even cloud.</summary>
    private const double UsualReach = 0.9;

    private readonly Rounding _rounding = new(domain.Bounds);
    private readonly FirstRadii _radii = new(cloud, domain, UsualReach);
    private readonly HomePart _home = new(cloud, domain, new Rounding(domain.Bounds), simdWidth, surroundings);
    private readonly HomePart _rival = new(cloud, domain, new Rounding(domain.Bounds), simdWidth, surroundings);
    private readonly CellParts _region = new(cloud, domain, ConvexCell.Create(cloud.Dimension, simdWidth));

    // A region is where the sites of a sorted set are nearer than the cell's point, and no others are.
    private readonly List<(int Start, int Length)> _regions = [];
    private readonly List<int> _nearerSites = [], _nearer = [], _others = [];

    public double Reach => UsualReach;

    public void Build(int point, ReadOnlySpan<int> within, Cell cell)
    {
        if (_radii.IsSurelyUsual(within))
            _home.Find(point, _radii.Usual(point), within, []);
        else
            _home.Find(point, _radii.Of(point), [], []);
        _home.CopyTo(cell);
        if (_home.IsPlain)
            return;

        if (strays[point] == Strays.Unknown)
            strays[point] = _home.FindStrays();
        while (!domain.IsConvex && !TryClaimStrays(point, cell))
        {
            _home.Find(point, NearbySites.Growth * _home.Sites.Radius, [], []);
            _home.CopyTo(cell);
        }
        DropNegligibleFaces(point, cell);
    }

    private bool MayStrayHere(int site, bool isWalledOff)
    {
        if (strays[site] == Strays.Unknown)
        {
            _rival.Find(site, _radii.Of(site), [], []);
            strays[site] = _rival.FindStrays();
        }
        bool isBeyondItsSearch = 2 * _home.Reach > _radii.Of(site);
        return isBeyondItsSearch || strays[site] == Strays.Near || (strays[site] == Strays.BehindWalls && !isWalledOff);
    }

    /// <summary>
    /// Crosses each face behind which a stray may lie, and goes on from every part that it wins. A face between two won parts is added
    /// once with each sign. Fails if a part reaches beyond what the sites at hand can settle.
    /// </summary>
    private bool TryClaimStrays(int point, Cell cell)
    {
        _regions.Clear();
        _nearerSites.Clear();
        _nearer.Clear();
        bool isWalledOff = _home.IsWalledOff();
        foreach ((int site, _) in cell.Faces)
        {
            if (MayStrayHere(site, isWalledOff))
                QueueRegion(site);
        }

        for (int next = 0; next < _regions.Count; next++)
        {
            _nearer.Clear();
            _nearer.AddRange(Region(next));
            for (int part = 0, parts = CutRegion(); part < parts; part++)
            {
                if (!Wins(point, _region.Anchor(part)))
                    continue;
                if (!_home.Sites.Settle(_region.Reach(part)))
                    return false;
                Claim(point, part, cell);
            }
        }
        return true;
    }

    private ReadOnlySpan<int> Region(int index) =>
        CollectionsMarshal.AsSpan(_nearerSites).Slice(_regions[index].Start, _regions[index].Length);

    /// <summary>Queues the region across one bisector from the present one.</summary>
    private void QueueRegion(int site)
    {
        _others.Clear();
        _others.AddRange(_nearer);
        if (!_others.Remove(site))
            _others.Add(site);
        _others.Sort();
        bool known = _others.Count == 0;
        for (int index = 0; index < _regions.Count && !known; index++)
            known = Region(index).SequenceEqual(CollectionsMarshal.AsSpan(_others));
        if (known)
            return;
        _regions.Add((_nearerSites.Count, _others.Count));
        _nearerSites.AddRange(_others);
    }

    /// <summary>Shapes the present region and counts its parts. A region that is flat up to rounding has none.</summary>
    private int CutRegion()
    {
        ConvexCell convex = _region.Cell;
        _home.Sites.Frame(convex, _rounding.Tolerance);
        foreach (ref readonly Plane bisector in _home.Sites.Bisectors)
            convex.Clip(_nearer.Contains(bisector.Site) ? bisector.Flipped : bisector);
        _region.Cut(cloud[_home.Sites.Owner]);

        double surface = 0;
        foreach (double area in convex.Areas)
            surface += area;
        return surface > 0 && convex.Volume > 0.25 * _rounding.Tolerance * surface ? _region.Count : 0;
    }

    /// <summary>Whether a place in the present region is cut off from all nearer sites, but not from the point.</summary>
    private bool Wins(int point, Point x)
    {
        // The cheap tests come first. A site's cell is convex, so it reaches every place in it that is in sight.
        Point place = cloud[point] + x;
        foreach (int site in _nearer)
        {
            if (Sees(site, place))
                return false;
        }
        if (!Sees(point, place) && !Reaches(point, x))
            return false;
        foreach (int site in _nearer)
        {
            if (Reaches(site, x + (cloud[point] - cloud[site])))
                return false;
        }
        return true;
    }

    private bool Sees(int site, Point place) => domain.IsInSight(cloud[site], place, cloud.Cloud.BoundaryTolerance(cloud.HostIndex[site]));

    /// <summary>Whether a place, measured from a site, is in that site's home part once the other nearer sites are left out.</summary>
    private bool Reaches(int site, Point x)
    {
        Point place = cloud[site] + x;
        if (cloud.BodyAround(site)?.Contains(place) == false)
            return false;

        // The region does not list those that walls keep away, or that lie beyond the search.
        cloud.Tree.Within(place, x.Length, _others);
        _others.AddRange(_nearer);
        _rival.Find(site, _radii.Of(site), [], CollectionsMarshal.AsSpan(_others));
        return _rival.Holds(x);
    }

    private void Claim(int point, int part, Cell cell)
    {
        ReadOnlySpan<double> areas = _region.Areas(part);
        _region.AddTo(cell, point, part, areas);
        for (int face = 0; face < areas.Length; face++)
        {
            if (areas[face] > 0 && _region.Cell.Planes[face].IsBisector)
                QueueRegion(_region.Cell.Planes[face].Site);
        }
    }

    private void DropNegligibleFaces(int point, Cell cell)
    {
        double negligible = _home.Negligible * (cloud.Dimension == 2 ? 1 : _home.Reach);
        int kept = 0;
        for (int face = 0; face < cell.Faces.Count; face++)
        {
            (int site, double weight) = cell.Faces[face];
            if (weight * (cloud[site] - cloud[point]).Length > negligible)
                cell.Faces[kept++] = (site, weight);
        }
        CollectionsMarshal.SetCount(cell.Faces, kept);
    }
}
