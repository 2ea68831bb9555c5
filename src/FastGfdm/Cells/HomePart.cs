using FastGfdm.Clouds;

namespace FastGfdm.Cells;

/// <summary>Where a point's Voronoi cell has parts that walls cut off from the point, as far out as its first search settles it.</summary>
internal enum Strays : byte
{
    Unknown,
    None,

    /// <summary>Only across a slit or a gap with no way round nearby.</summary>
    BehindWalls,
    Near,
}

/// <summary>The connected part of a point's Voronoi cell within the domain that holds the point.</summary>
internal sealed class HomePart(SortedCloud cloud, Domain domain, Rounding rounding, int simdWidth, Surroundings surroundings)
{
    private readonly CellParts _parts = new(cloud, domain, ConvexCell.Create(cloud.Dimension, simdWidth));
    private readonly NearbyWalls _walls = new(domain);
    private readonly Patch _patch = new(cloud.Dimension);
    private int _home;
    private bool _hasUnconnectedSites;

    public NearbySites Sites { get; } = new(cloud);

    /// <summary>
    /// Whether the domain is convex as far out as the neighbours, so that planes alone cut the cell and no wall hides a site.
    /// </summary>
    public bool IsPlain { get; private set; }

    /// <summary>The distance from the point to the farthest place in the part.</summary>
    public double Reach { get; private set; }

    /// <summary>The width up to which a face is an artefact of rounding.</summary>
    public double Negligible => rounding.Negligible(2 * Reach, Sites.Nearest);

    private ConvexCell Convex => _parts.Cell;

    private Point Centre => cloud[Sites.Owner];

    /// <summary>Finds the part as if some sites were not there, and widens the search until it is certain.</summary>
    public void Find(int point, double radius, ReadOnlySpan<int> within, ReadOnlySpan<int> ignored)
    {
        for (; ; radius *= NearbySites.Growth)
        {
            Sites.Find(point, radius, within);
            _hasUnconnectedSites = false;
            Forget(ignored);
            Shape();
            if (!IsPlain && (_parts.Count > 1 || HasHiddenNeighbour()) && ForgetUnconnectedSites())
                Shape();
            if (Sites.Settle(Reach))
                return;
            within = [];
        }
    }

    /// <summary>Whether the part holds a place that is known to be in the Voronoi cell.</summary>
    public bool Holds(Point x)
    {
        if (x.Length > Reach + 16 * rounding.Tolerance)
            return false;
        if (!IsPlain)
            return _parts.Holds(_home, x);
        foreach (ref readonly Wall wall in _walls.Walls)
        {
            if (wall.Plane.Height(x) > 0)
                return false;
        }
        return true;
    }

    /// <summary>What other cells need to know of this one's strays.</summary>
    public Strays FindStrays()
    {
        for (int part = 0; !IsPlain && part < _parts.Count; part++)
        {
            if (part != _home && surroundings.Connects(Sites.Owner, Sites.Radius, _parts.Anchor(part)))
                return Strays.Near;
        }
        return _hasUnconnectedSites || (!IsPlain && _parts.Count > 1) ? Strays.BehindWalls : Strays.None;
    }

    /// <summary>Whether the part lies beside a slit or a gap, and has no neighbour left across one.</summary>
    public bool IsWalledOff() => _hasUnconnectedSites && !HasHiddenNeighbour();

    public void CopyTo(Cell cell)
    {
        cell.SearchRadius = Sites.Radius;
        if (!IsPlain)
        {
            cell.Clear();
            _parts.AddTo(cell, Sites.Owner, _home, _parts.Areas(_home));
            return;
        }

        cell.Take(Convex, Negligible);
        foreach (ref readonly Wall wall in _walls.Walls)
        {
            if (_patch.Start(wall, Convex) && _patch.Measure() is ( > 0 and double area, Point centroid))
                cell.BoundaryFaces.Add(new BoundaryFace(Sites.Owner, wall.Facet, area, Centre + centroid, wall.Plane.Normal));
        }
    }

    private void Forget(ReadOnlySpan<int> sites)
    {
        if (!sites.IsEmpty)
            Sites.Remove(sites, static (sites, site) => sites.Contains(site));
    }

    private void Shape()
    {
        Sites.Frame(Convex, rounding.Tolerance);
        Convex.Clip(Sites.Bisectors);
        Reach = Convex.Reach();
        IsPlain = _walls.TryFindConvex(Centre, domain.IsConvex ? Reach : Math.Min(2 * Reach, Sites.Radius), rounding.Tolerance);
        if (IsPlain)
        {
            foreach (ref readonly Wall wall in _walls.Walls)
                Reach = Convex.Clip(wall.Plane) ? Convex.Reach() : Reach;
            Convex.Measure();
        }
        else
        {
            _parts.Cut(Centre);
            _home = _parts.PartOf(Sites.Owner);
            Reach = _parts.Reach(_home);
        }
    }

    private bool HasHiddenNeighbour()
    {
        ReadOnlySpan<Plane> planes = _walls.MayFaceEachOther() ? Convex.Planes : [];
        for (int face = 0; face < planes.Length; face++)
        {
            if (planes[face].IsBisector && Convex.Areas[face] > 0 && cloud.Separates(Sites.Owner, planes[face].Site))
                return true;
        }
        return false;
    }

    /// <summary>
    /// A site across a slit with no way round nearby can keep nothing on this side. Forgetting it spares claiming its strays one by one.
    /// </summary>
    private bool ForgetUnconnectedSites()
    {
        int before = Sites.Bisectors.Length;
        Sites.Remove(surroundings.UnconnectedSites(Sites.Owner, Sites.Radius), static (sites, site) => sites.BinarySearch(site) >= 0);
        _hasUnconnectedSites = Sites.Bisectors.Length < before;
        return _hasUnconnectedSites;
    }
}
