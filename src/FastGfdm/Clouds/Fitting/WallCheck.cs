using FastGfdm.Geometry;

namespace FastGfdm.Clouds;

/// <summary>A place on a wall that must be taken from a point's cell, and any sheet between the point and the wall.</summary>
internal readonly record struct Exposure(Point Place, Foot? Sheet);

/// <summary>
/// A cell that touches a wall reads the boundary value straight ahead of its point. That is wrong if an oblique sheet lies in the way, or
/// if the cell reaches the wall round a re-entrant edge. This finds such cells in space, except where walls or creases bend.
/// For one thread.
/// </summary>
internal sealed class WallCheck(SheetProbe probe, Layout layout)
{
    private const double Reach = 0.53;

    private readonly List<int> _walls = [];
    private readonly FaceOutline _face = new();

    public Exposure? Find(in NewPoint point)
    {
        (Domain domain, Point p) = (probe.Medium.Domain, point.Position);
        if (domain.Dimension == 2 || point.IsOnWall || !probe.Tile.HasWalls)
            return null;
        (double h, double skin) = (probe.H(p), probe.Jumps.Skin);
        bool isAtCrease = layout.Rings.AnyNear(p, Reach * h);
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
            if (depth <= 4 * skin)
            {
                if (DomainCorners.HasSharpSide(domain, number) && Touch(p, ahead, wall, h) is not null
                    && !domain.Separates(p, wall.Closest(p), skin) && layout.AreCreasesStraight(p, h))
                    return new Exposure(wall.Closest(p), null);
            }
            else if (isAtCrease && depth < Reach * h && (ahead - clear).Length > skin)
            {
                if (probe.Jumps.Along(p, ahead - 2 * skin * wall.Normal) is not [{ IsWall: false } jump, ..])
                    clear = ahead;
                else if (Touch(p, ahead, wall, h) is Point middle && layout.AreCreasesStraight(p, h)
                    && probe.FootAt(jump, wall.Normal, h) is Foot sheet)
                    return new Exposure(middle, sheet);
            }
        }
        return null;
    }

    /// <summary>The middle of the piece of a wall that is nearer to a point than to any other new one.</summary>
    private Point? Touch(Point p, Point ahead, in Facet wall, double h)
    {
        Point across = Reach * h * probe.Across(wall.Normal);
        _face.Reset(across, Point.Cross(wall.Normal, across));
        for (int side = 0; side < 3; side++)
        {
            (Point from, Point to) = wall.Side(side);
            Point outward = Point.Cross(to - from, wall.Normal).Normalized();
            _face.Cut(outward, Point.Dot(from - ahead, outward) - probe.Jumps.Skin, -1);
        }
        double own = (p - ahead).LengthSquared;
        foreach (ref readonly NewPoint other in layout.Points.Near(ahead, 2.2 * Reach * h))
        {
            // The margin leaves out the edges that the cells of a ring all have on its crease.
            Point offset = other.Position - ahead;
            if (other.Position != p)
                _face.Cut(offset, 0.5 * (offset.LengthSquared - own) - probe.Jumps.Skin * (other.Position - p).Length, -1);
            if (_face.Count == 0)
                return null;
        }
        return ahead + _face.Middle;
    }
}
