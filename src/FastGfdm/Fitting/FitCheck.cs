using FastGfdm.Geometry;

namespace FastGfdm.Fitting;

/// <summary>A place on a sheet that lies in the cell of a point which has no mirror image across it.</summary>
internal readonly record struct Intrusion(Foot Foot, Point Intruder, bool IsFlat);

/// <summary>Checks that the faces between the new points lie on the sheets. For one thread.</summary>
/// <remarks>The slack is how far a face may stand off its sheet, as a share of the offset of the pair there.</remarks>
internal sealed class FitCheck(SheetProbe probe, Layout layout, double slack)
{
    /// <summary>The slack for rounding alone.</summary>
    public const double Strict = 1e-6;

    /// <summary>The points that can shape a pair's face are within this multiple of h of its foot: about two steps.</summary>
    public const double RivalReach = 0.71;

    /// <summary>A sliver is so many skins wide, so that its own sides can be read a skin away from it.</summary>
    private const double SliverInSkins = 8;

    /// <summary>An outline keeps so many slivers from a wall, so that a look beyond it stays in the domain.</summary>
    private const double WallMargin = 1.3;

    /// <summary>A curved sheet is looked at this multiple of the way to a face's rim, clearly in the next cell.</summary>
    private const double BeyondRim = 1.07;

    /// <summary>There it is sought within this share of the way from the face's plane. One that curves more is let pass.</summary>
    private const double BeyondReach = 0.03;

    /// <summary>Where a side of an outline is looked at: in the middle, and near each end, where a sliver may be widest.</summary>
    private static readonly double[] SideShares = [0.5, 0.07, 0.93];

    private readonly List<(Point Offset, bool IsForeign)> _rivals = [];
    private readonly List<int> _walls = [];
    private readonly FaceOutline _face = new();
    private bool _isFlat;

    /// <summary>The narrowest piece of a flat sheet that is looked for.</summary>
    private double SliverWidth => SliverInSkins * probe.Jumps.Skin;

    /// <summary>Whether the point nearest to a foot belongs to a pair on its sheet, near enough that no old point can be nearer.</summary>
    public bool Fits(in Foot foot, double h) => Fits(foot, h, slack);

    private bool Fits(in Foot foot, double h, double allowed)
    {
        double own = double.PositiveInfinity, foreign = own;
        foreach (ref readonly NewPoint point in layout.Points.Near(foot.Position, Gauge.CellReach * h))
        {
            // A face that stands off by allowed·offset changes the difference of the squares by 4·allowed·offset².
            double distance = (point.Position - foot.Position).LengthSquared;
            if (point.Pair is Pair pair && pair.Foot.SharesSheet(foot, h))
                own = Math.Min(own, distance - 4 * allowed * pair.Offset * pair.Offset);
            else
                foreign = Math.Min(foreign, distance);
        }
        return own < foreign;
    }

    /// <summary>Walks from a pair's foot to the rim of its face in all directions, and looks at who holds the sheet just beyond.</summary>
    public List<Intrusion> Intrusions(Pair pair)
    {
        List<Intrusion> found = [];
        double h = probe.H(pair.Position);
        double cover = Gauge.CellReach * h;
        if (!FindRivals(pair, h))
            return found;
        if (_isFlat && probe.Medium.Dimension == 3 && AreWallsFlat(pair.Position, cover) && layout.AreCreasesStraight(pair.Position, h))
        {
            SearchOutline(pair, h, found);
            return found;
        }
        foreach (Point tangent in probe.Tangents(pair.Foot.Normal, stackalloc Point[SheetProbe.MostTangents]))
        {
            // A rival at r draws level at the distance s where s² + offset² = |s·tangent − r|².
            (double rim, Point? intruder) = (cover, null);
            foreach ((Point offset, bool isForeign) in _rivals)
            {
                double ahead = Point.Dot(offset, tangent);
                double level = (offset.LengthSquared - pair.Offset * pair.Offset) / (2 * ahead);
                if (ahead > 0 && level < rim)
                    (rim, intruder) = (level, isForeign ? pair.Position + offset : null);
            }
            if (intruder is not Point point)
                continue;
            Point toRim = Math.Max(rim, 0) * tangent;
            if (_isFlat && probe.Medium.Dimension == 2 && Sliver(pair.Foot.Moved(toRim), tangent, h) is Foot sliver)
                found.Add(new Intrusion(sliver, point, IsFlat: true));
            else if (Beyond(pair.Foot, toRim, tangent, h) is Foot foot && !Fits(foot, h))
                found.Add(new Intrusion(foot, point, IsFlat: false));
        }
        return found;
    }

    /// <summary>Lists the walls near a place, and tells whether they are flat between sharp edges.</summary>
    private bool AreWallsFlat(Point p, double reach)
    {
        probe.Medium.Domain.FacetsNear(new Bounds(p, p).Inflated(reach), _walls);
        return !DomainCorners.AnyBend(probe.Medium.Domain, _walls);
    }

    /// <summary>
    /// A flat sheet with straight edges can be fitted exactly, so no sliver is let pass there. This looks just beyond each side that a
    /// foreign point gives the face.
    /// </summary>
    private void SearchOutline(Pair pair, double h, List<Intrusion> found)
    {
        double reach = Gauge.CellReach * h;
        Point normal = pair.Foot.Normal;
        Point across = reach * probe.Across(normal);
        _face.Reset(across, Point.Cross(normal, across));
        for (int k = 0; k < _rivals.Count; k++)
        {
            (Point offset, bool isForeign) = _rivals[k];
            _face.Cut(offset, 0.5 * (offset.LengthSquared - pair.Offset * pair.Offset), isForeign ? k : FaceOutline.NoMaker);
        }
        CutByWalls(pair.Position, WallMargin * SliverWidth);
        for (int side = 0; side < _face.Count; side++)
        {
            (Point from, Point to, int rival) = _face[side];
            if (rival == FaceOutline.NoMaker)
                continue;
            Point offset = _rivals[rival].Offset;
            Point outward = (offset - Point.Dot(offset, normal) * normal).Normalized();
            foreach (double share in SideShares)
            {
                if (Sliver(pair.Foot.Moved(from + share * (to - from)), outward, h) is Foot sliver)
                    found.Add(new Intrusion(sliver, pair.Position + offset, IsFlat: true));
            }
        }
    }

    /// <summary>The place just beyond the rim of a face, if a flat sheet goes on there and a foreign point holds it.</summary>
    private Foot? Sliver(in Foot rim, Point outward, double h)
    {
        Foot guess = rim.Moved(SliverWidth * outward);
        return !Fits(guess, h, Strict) && probe.IsOnSheet(guess, probe.Jumps.Skin) ? guess : null;
    }

    /// <summary>Keeps the outline a margin within the near walls, but not within one whose plane goes on through the domain.</summary>
    private void CutByWalls(Point centre, double margin)
    {
        Domain domain = probe.Medium.Domain;
        foreach (int number in _walls)
        {
            ref readonly Facet wall = ref domain.Facets[number];
            bool isOutermost = -wall.Height(centre) > margin;
            for (int k = 0; k < _walls.Count && isOutermost && !domain.IsConvex; k++)
                isOutermost = wall.Height(domain.Facets[_walls[k]].Centroid) < margin;
            if (isOutermost)
                _face.Cut(wall.Normal, -wall.Height(centre) - margin, FaceOutline.NoMaker);
        }
    }

    private Foot? Beyond(Foot from, Point rim, Point tangent, double h)
    {
        Foot guess = from.Moved(BeyondRim * rim + Gauge.StandOff * h * tangent);
        return probe.Medium.Domain.Contains(guess.Position) ? probe.Project(guess, BeyondReach * rim.Length, h) : null;
    }

    /// <summary>Lists the points near a pair, and tells whether any is foreign to its sheet.</summary>
    private bool FindRivals(Pair pair, double h)
    {
        bool any = false;
        foreach (ref readonly NewPoint point in layout.Points.Near(pair.Position, RivalReach * h))
            any |= point.Pair is not Pair other || !other.Foot.SharesSheet(pair.Foot, h);
        if (!any)
            return false;

        _rivals.Clear();
        _isFlat = true;
        foreach (ref readonly NewPoint point in layout.Points.Near(pair.Position, RivalReach * h))
        {
            if (ReferenceEquals(point.Pair, pair))
                continue;
            bool isForeign = point.Pair is not Pair other || !other.Foot.SharesSheet(pair.Foot, h);
            _rivals.Add((point.Position - pair.Position, isForeign));
            _isFlat &= isForeign || point.Pair!.Foot.IsParallelTo(pair.Foot);
        }
        return true;
    }
}
