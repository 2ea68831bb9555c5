using FastGfdm.Geometry.Expressions;

namespace FastGfdm.Cells.Cutting;

/// <summary>
/// A convex part of a cell, bounded by the portals that it shares with its neighbours. A split divides the portals on both of their
/// sides, so the fragments of a cell always fit together, and each knows whom it touches.
/// </summary>
/// <param name="dimension">2 or 3.</param>
/// <param name="tolerance">A vertex this close to a plane lies on it.</param>
internal sealed class Fragment(int dimension, double tolerance) : IConvexPart<Fragment>
{
    /// <summary>A portal with less than this share left open by walls is closed; the rest is rounding.</summary>
    private const double LeastOpenShare = 1e-6;

    private (double Volume, Point Centroid)? _measures;

    public List<Portal> Portals { get; } = [];

    /// <summary>The facets that still have to cut it.</summary>
    public List<Sheet> Uncut { get; } = [];

    /// <summary>The parts of the domain's boundary that lie on its surface.</summary>
    public List<Sheet> Walls { get; } = [];

    /// <summary>What fills it; null outside the domain.</summary>
    public Region? Region { get; set; }

    /// <summary>Fragments of different sectors of a cell belong to different pieces.</summary>
    public int Sector { get; set; }

    /// <summary>The number of its piece in the cell, or −1.</summary>
    public int Piece { get; set; } = -1;

    public double Volume => (_measures ??= Measure()).Volume;

    public Point Centroid => (_measures ??= Measure()).Centroid;

    public void AddVertices(List<Point> vertices)
    {
        foreach (Portal portal in Portals)
            vertices.AddRange(portal.Shape.Vertices);
    }

    public Point Project(Point vector) => vector;

    public Polygon? Section(in Plane plane)
    {
        Sides sides = Sides.None;
        foreach (Portal portal in Portals)
            sides |= portal.Shape.SidesOf(plane, tolerance);
        if (sides != Sides.Both)
            return null;
        List<Point> crossings = new(2 * Portals.Count);
        foreach (Portal portal in Portals)
            portal.Shape.AddCrossings(plane, tolerance, crossings);
        return Polygon.Hull(crossings, plane.Normal, dimension);
    }

    public (Fragment Back, Fragment Front)? Split(in Plane plane, Expression? level = null)
    {
        if (Section(plane) is not Polygon section)
            return null;
        var back = new Fragment(dimension, tolerance) { Region = Region, Sector = Sector };
        var front = new Fragment(dimension, tolerance) { Region = Region, Sector = Sector };
        foreach (Portal portal in Portals)
            Divide(portal, plane, back, front);
        foreach (Sheet sheet in Uncut)
            Divide(sheet, plane, back, front, isUncut: true);
        foreach (Sheet sheet in Walls)
            Divide(sheet, plane, back, front, isUncut: false);

        var cap = new Portal(section, plane with { Site = Plane.Wall }, level) { Back = back, Front = front };
        back.Portals.Add(cap);
        front.Portals.Add(cap);
        return (back, front);
    }

    /// <summary>How far a position lies outside; negative inside.</summary>
    public double Height(Point position)
    {
        double height = double.NegativeInfinity;
        foreach (Portal portal in Portals)
            height = Math.Max(height, portal.OutOf(this).Height(position));
        return height;
    }

    /// <summary>The area of a portal that no wall covers. The two walls of a crack cover one between two parts of the domain.</summary>
    public double OpenArea(Portal portal)
    {
        double area = portal.Shape.Area;
        foreach (Sheet wall in Walls)
        {
            if (wall.Shape.SidesOf(portal.Plane, 2 * tolerance) == Sides.None)
                area -= wall.Shape.Overlap(portal.Shape, portal.Plane.Normal, tolerance)?.Area ?? 0;
        }
        return area > LeastOpenShare * portal.Shape.Area ? area : 0;
    }

    private void Divide(Portal portal, in Plane plane, Fragment back, Fragment front)
    {
        Sides sides = portal.Shape.SidesOf(plane, tolerance);
        if (sides != Sides.Both)
        {
            portal.Hand(this, sides == Sides.Front ? front : back);
            return;
        }

        Portal behind = portal.With(portal.Shape.Behind(plane, tolerance));
        Portal ahead = portal.With(portal.Shape.Behind(plane.Flipped, tolerance));
        if (portal.Beyond(this)?.Portals is List<Portal> theirs)
        {
            theirs[theirs.IndexOf(portal)] = behind;
            theirs.Add(ahead);
        }
        behind.Hand(this, back);
        ahead.Hand(this, front);
    }

    private void Divide(Sheet sheet, in Plane plane, Fragment back, Fragment front, bool isUncut)
    {
        List<Sheet> ListOf(Fragment side) => isUncut ? side.Uncut : side.Walls;
        switch (sheet.Shape.SidesOf(plane, tolerance))
        {
            case Sides.Back:
                ListOf(back).Add(sheet);
                break;
            case Sides.Front:
                ListOf(front).Add(sheet);
                break;
            case Sides.Both:
                ListOf(back).Add(sheet with { Shape = sheet.Shape.Behind(plane, tolerance) });
                ListOf(front).Add(sheet with { Shape = sheet.Shape.Behind(plane.Flipped, tolerance) });
                break;
            case Sides.None when sheet.IsWall:
                (Point.Dot(sheet.Plane.Normal, plane.Normal) > 0 ? back : front).Walls.Add(sheet);
                break;
        }
    }

    /// <summary>Adds up the cones from a point inside to each portal.</summary>
    private (double Volume, Point Centroid) Measure()
    {
        Point apex = default;
        foreach (Portal portal in Portals)
            apex += portal.Shape.Centroid;
        apex /= Portals.Count;

        (double volume, Point moment) = (0, default);
        foreach (Portal portal in Portals)
        {
            double cone = portal.Shape.Area * Math.Abs(portal.Plane.Height(apex)) / dimension;
            volume += cone;
            moment += cone * dimension / (dimension + 1) * (portal.Shape.Centroid - apex);
        }
        return (volume, volume > 0 ? apex + moment / volume : apex);
    }
}
