using FastGfdm.Geometry;

namespace FastGfdm.Fitting;

/// <summary>A place on a wall that must be taken from a point's cell, and any sheet between the point and the wall.</summary>
internal readonly record struct Exposure(Point Place, Foot? Sheet);

/// <summary>
/// A cell that touches a wall reads the boundary value straight ahead of its point. That is wrong if an oblique sheet lies in the way, or
/// if the cell reaches the wall round a re-entrant edge. This finds such cells, except where walls or creases bend.
/// For one thread.
/// </summary>
internal sealed class WallCheck(SheetProbe probe, Layout layout)
{
    private const double Reach = Gauge.CellReach;

    /// <summary>A point that takes a place from a cell is within twice the cell's reach, and a little more as h may vary.</summary>
    private const double RivalReach = 2.2 * Reach;

    private readonly List<int> _walls = [];
    private readonly FaceOutline _face = new();

    public Exposure? Find(in NewPoint point)
    {
        (Domain domain, Point p) = (probe.Medium.Domain, point.Position);
        if (point.IsOnWall || !probe.Tile.HasWalls)
            return null;
        (double h, double skin) = (probe.H(p), probe.Jumps.Skin);

        // A sheet that meets a wall at a very small angle has no ring. In the plane few points are near walls, so all are looked at.
        bool isAtCrease = domain.Dimension == 2 || layout.Rings.AnyNear(p, Reach * h);
        if (!isAtCrease && domain.IsConvex)
            return null;
        domain.FacetsNear(new Bounds(p, p).Inflated(Reach * h), _walls);
        if (DomainCorners.AnyBend(domain, _walls))
            return null;

        // The facets of one flat wall have the same place straight ahead, and the way there is searched once.
        Point clear = p;
        foreach (int number in _walls)
        {
            ref readonly Facet wall = ref domain.Facets[number];
            double depth = -wall.Height(p);
            Point ahead = p + depth * wall.Normal;
            if (depth <= probe.Jumps.Separation)
            {
                // The point is behind the wall's plane, so its cell can reach the wall only round an edge.
                bool touches = DomainCorners.HasSharpSide(domain, number) && Touch(p, ahead, wall, h) is not null;
                if (touches && !domain.Separates(p, wall.Closest(p), skin) && layout.AreCreasesStraight(p, h))
                    return new Exposure(wall.Closest(p), null);
            }
            else if (isAtCrease && depth < Reach * h && (ahead - clear).Length > skin)
            {
                // In the plane the outline is cheaper than the search, and rules out nearly all points.
                if (domain.Dimension == 2 && Touch(p, ahead, wall, h) is null)
                    continue;
                if (probe.Jumps.Along(p, ahead - 2 * skin * wall.Normal) is not [{ IsWall: false } jump, ..])
                {
                    clear = ahead;
                    continue;
                }
                if (Touch(p, ahead, wall, h) is not Point middle || !layout.AreCreasesStraight(p, h))
                    continue;
                if (probe.FootAt(jump, wall.Normal, h) is Foot sheet && (domain.Dimension == 3 || IsStraight(sheet, h)))
                    return new Exposure(middle, sheet);
            }
        }
        return null;
    }

    /// <summary>Whether the pairs round a foot are parallel. The faces on a curve miss its end by a little, whatever is placed.</summary>
    private bool IsStraight(in Foot sheet, double h)
    {
        foreach (Pair pair in layout.Pairs.Near(sheet.Position, FitCheck.RivalReach * h))
        {
            if (pair.Foot.SharesSheet(sheet, h) && !pair.Foot.IsParallelTo(sheet))
                return false;
        }
        return true;
    }

    /// <summary>The middle of the piece of a wall that is nearer to a point than to any other new one.</summary>
    private Point? Touch(Point p, Point ahead, in Facet wall, double h)
    {
        Point across = Reach * h * probe.Across(wall.Normal);
        _face.Reset(across, Point.Cross(wall.Normal, across));
        bool isSegment = probe.Medium.Dimension == 2;
        for (int side = 0; side < probe.Medium.Dimension; side++)
        {
            (Point from, Point to) = wall.Side(side);
            Point outward = (isSegment ? from - wall.Centroid : Point.Cross(to - from, wall.Normal)).Normalized();
            _face.Cut(outward, Point.Dot(from - ahead, outward) - probe.Jumps.Skin, FaceOutline.NoMaker);
        }
        double own = (p - ahead).LengthSquared;
        foreach (ref readonly NewPoint other in layout.Points.Near(ahead, RivalReach * h))
        {
            // The margin leaves out the edges that the cells of a ring all have on its crease.
            Point offset = other.Position - ahead;
            double margin = probe.Jumps.Skin * (other.Position - p).Length;
            if (other.Position != p)
                _face.Cut(offset, 0.5 * (offset.LengthSquared - own) - margin, FaceOutline.NoMaker);
            if (_face.Count == 0)
                return null;
        }
        return ahead + (isSegment ? _face.Middle with { Z = 0 } : _face.Middle);
    }
}
