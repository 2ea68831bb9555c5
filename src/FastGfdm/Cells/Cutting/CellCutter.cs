using FastGfdm.Clouds;

namespace FastGfdm.Cells.Cutting;

/// <summary>Builds the cell of any one site, and decides whether it stays whole or becomes pieces. An instance serves one thread.</summary>
internal sealed class CellCutter(SortedCloud cloud, Description description, int simdWidth)
{
    private readonly CellSplitter _splitter = new(cloud, description.Layout, description.Patches, simdWidth);
    private readonly Slivers _slivers = new(cloud);
    private readonly Screen _screen = new(cloud, simdWidth);
    private readonly Cell _whole = new();

    /// <summary>Whether a site lies in a thin part with a source.</summary>
    public bool IsInThinPart(int site, Layout nearby) => Across(cloud[site], site, nearby) is not null;

    /// <summary>Whether a cell holds more than the slight misses of a fitted cloud, which are not worth cutting that cloud for.</summary>
    public bool NeedsCutting(int site, Layout nearby)
    {
        if (_screen.Look(site, nearby) == Crossing.Grazed || _splitter.Split(site, nearby, _whole) is not SplitCell split)
            return false;
        List<List<Fragment>> pieces = split.Connect();
        return pieces.Count > 0
            && (split.HasPatchEdge || split.IsUnresolved || !pieces[0][0].Region!.Holds(split.Origin)
                || !_slivers.AreSlight(split, pieces));
    }

    /// <inheritdoc cref="CloudCutter.VisitHiddenPieces"/>
    public void VisitHiddenPieces(int site, Layout nearby, Action<int, Point, double, double> action)
    {
        if (_screen.Look(site, nearby) != Crossing.Unknown || _splitter.Split(site, nearby, _whole) is not SplitCell split)
            return;
        double whole = split.Fragments.Sum(fragment => fragment.Volume);
        List<int> near = [];
        cloud.Tree.Within(split.Origin, cloud.H[site], near);
        foreach (List<Fragment> piece in split.Connect())
        {
            // A layer that one point in ten happens to hit is still mostly unseen.
            const int FewestPoints = 3;
            Region region = piece[0].Region!;
            if (region.Holds(split.Origin) || near.Count(other => region.Holds(cloud[other])) >= FewestPoints)
                continue;
            double volume = piece.Sum(fragment => fragment.Volume);
            if (Witness.Find(piece, split.Origin, cloud.Domain) is (_, Point witness))
                action(site, split.Origin + witness, volume, volume / whole);
        }
    }

    public void Build(int site, Layout nearby, CellStore store, WholeCells batch)
    {
        bool isInThinPart = IsInThinPart(site, nearby);
        SplitCell? split = _splitter.Split(site, nearby, isInThinPart ? null : _whole);
        if (split is null || (!isInThinPart && TryKeepWhole(split, batch)))
            store.AddWhole(site, _whole, batch);
        else
            store.Cut[site] = ToPieces(split, nearby);
    }

    /// <summary>Cuts a cell once more, and keeps its fragments. It must be one that became pieces.</summary>
    public (SplitCell Split, CutCell Cell) Rebuild(int site)
    {
        Layout nearby = description.Layout.Within(new Bounds(cloud[site], cloud[site]).Inflated(description.Reach * cloud.H[site]));
        SplitCell split = _splitter.Split(site, nearby, null)!;
        return (split, ToPieces(split, nearby));
    }

    private Point? Across(Point position, int site, Layout nearby) =>
        description.MayHaveSource ? ThinParts.Across(position, cloud.H[site], cloud.Domain, nearby) : null;

    private CutCell ToPieces(SplitCell split, Layout nearby) =>
        PieceBuilder.Build(split, position => Across(position, split.Site, nearby), cloud.Domain);

    private bool TryKeepWhole(SplitCell split, WholeCells batch)
    {
        List<List<Fragment>> pieces = split.Connect();
        if (pieces.Count > 0 && (split.HasPatchEdge || split.IsUnresolved || !StandsFor(split, pieces[0])))
            return false;
        if (_slivers.Heirs(split, pieces) is not { } gifts)
            return false;
        batch.Gifts.AddRange(gifts);

        _whole.Clear();
        _whole.Volume = pieces.FirstOrDefault()?.Sum(fragment => fragment.Volume) ?? 0;
        foreach (Fragment fragment in split.Fragments)
        {
            foreach (Sheet wall in fragment.Walls)
                _whole.BoundaryFaces.Add(
                    new BoundaryFace(split.Site, wall.Facet, wall.Shape.Area, split.Origin + wall.Centroid, wall.Plane.Normal));
            foreach (Portal portal in fragment.Portals)
            {
                if (portal.Plane.IsBisector && fragment.OpenArea(portal) is double area && area > split.LeastArea)
                    _whole.AddWeight(portal.Plane.Site, portal.Plane.Weight(area));
            }
        }
        return true;
    }

    /// <summary>
    /// A whole cell reads its coefficients at its site, and each wall straight ahead of that. All must be in its own region.
    /// </summary>
    private bool StandsFor(SplitCell split, List<Fragment> piece)
    {
        Region region = piece[0].Region!;
        if (!description.HasInterfaces)
            return true;
        double onWall = cloud.Cloud.BoundaryTolerance(cloud.HostIndex[split.Site]);
        return region.Holds(split.Origin) && piece.SelectMany(fragment => fragment.Walls)
            .All(wall => wall.Plane.Offset <= onWall || region.Holds(split.Origin + (wall.Plane.Offset - onWall) * wall.Plane.Normal));
    }
}
