using FastGfdm.Geometry;

namespace FastGfdm.Cells.Cutting;

/// <summary>
/// Divides a cell whose interfaces turn, as at an edge or round a wire, into sectors in which they are nearly flat and parallel. Each
/// piece then has its unknown at a true depth behind its interfaces, and not in the middle of a ring or beside a curved layer.
/// </summary>
internal static class Sectors
{
    /// <summary>The share of the interfaces' area tensor that may lie off its main axis. An arc of 50° has this much.</summary>
    private const double MostTurning = 0.06;

    /// <summary>The rounds of halving for such turns: enough for a wire's eight sectors, with room for uneven ones.</summary>
    private const int TurningRounds = 4;

    /// <summary>A side of a curved layer may sag by this share of the layer's thickness.</summary>
    private const double MostSag = 0.3;

    /// <summary>The rounds in all. They resolve a ball's coat of h/1000, and bound a cell's pieces.</summary>
    private const int MostRounds = 9;

    /// <summary>
    /// A bisector passes through a wire's axis only if both faces lie on one surface, so such a pair counts this much more.
    /// </summary>
    private const double SameSurfaceWeight = 100;

    /// <summary>A face within 60° of a layer's normal is part of a side. Others are its ends, or steps.</summary>
    private const double SideCosine = 0.5;

    /// <summary>Returns whether the interfaces turn far, and not only sag.</summary>
    public static bool Divide(SplitCell cell)
    {
        bool turns = false;
        cell.Fragments.ForEach(fragment => fragment.Sector = 1);
        for (int round = 0; round < MostRounds; round++)
        {
            Dictionary<int, Plane> planes = [];
            foreach (IGrouping<int, Portal> sector in Interfaces(cell).GroupBy(portal => portal.Back.Sector))
            {
                if (round < TurningRounds && Bisector([.. sector]) is Plane bisector)
                    planes[sector.Key] = bisector;
            }
            turns |= planes.Count > 0;
            foreach (List<Fragment> piece in cell.Connect())
            {
                if (!planes.ContainsKey(piece[0].Sector) && AcrossSag(cell, piece) is Plane across)
                    planes[piece[0].Sector] = across;
            }
            if (planes.Count == 0)
                break;
            cell.Fragments = cell.Fragments.SelectMany(fragment => Halves(fragment, planes)).ToList();
        }
        return turns;
    }

    private static IEnumerable<Portal> Interfaces(SplitCell cell) => cell.InnerPortals()
        .Select(inner => inner.Portal)
        .Where(portal => portal.Back.Sector == portal.Front!.Sector && cell.IsInterface(portal));

    /// <summary>The halves of sector <c>s</c> are numbered <c>2s</c> and <c>2s + 1</c>.</summary>
    private static Fragment[] Halves(Fragment fragment, Dictionary<int, Plane> planes)
    {
        bool isDivided = planes.TryGetValue(fragment.Sector, out Plane plane);
        Fragment[] halves = isDivided && fragment.Split(plane) is (Fragment back, Fragment front) ? [back, front] : [fragment];
        foreach (Fragment half in halves)
            half.Sector = 2 * half.Sector + (isDivided && plane.Height(half.Centroid) > 0 ? 1 : 0);
        return halves;
    }

    /// <summary>The plane that halves the angle between two of the interfaces, if they turn too much.</summary>
    private static Plane? Bisector(Portal[] interfaces)
    {
        SymmetricTensor normals = default;
        foreach (Portal portal in interfaces)
            normals += portal.Shape.Area * SymmetricTensor.Outer(portal.Plane.Normal);
        Span<double> values = stackalloc double[3];
        normals.Decompose(values, stackalloc Point[3]);
        if (values[1] + values[2] <= MostTurning * normals.Trace)
            return null;

        // Two faces far apart in angle, so that an arc is halved in its middle.
        Portal second = Farthest(interfaces, Farthest(interfaces, interfaces.MaxBy(portal => portal.Shape.Area)!));
        Portal first = Farthest(interfaces, second);

        // Of the two planes on which the heights over both are equal in size, this one has the faces on opposite sides.
        double sign = second.Plane.Height(first.Shape.Centroid) * first.Plane.Height(second.Shape.Centroid) >= 0 ? 1 : -1;
        Point normal = first.Plane.Normal - sign * second.Plane.Normal;
        return new Plane(normal.Normalized(), (first.Plane.Offset - sign * second.Plane.Offset) / normal.Length, Plane.Wall);
    }

    private static Portal Farthest(Portal[] interfaces, Portal from) => interfaces.MaxBy(portal =>
        Math.Sqrt(portal.Shape.Area) * Point.Cross(portal.Plane.Normal, from.Plane.Normal).LengthSquared
        * (Between(portal) == Between(from) ? SameSurfaceWeight : 1))!;

    private static (int, int) Between(Portal portal)
    {
        (int back, int front) = (portal.Back.Region!.Key.Top, portal.Front!.Region!.Key.Top);
        return (Math.Min(back, front), Math.Max(back, front));
    }

    /// <summary>The plane that halves a piece along its bend, if it is a layer that sags too much.</summary>
    private static Plane? AcrossSag(SplitCell cell, List<Fragment> piece)
    {
        List<(Polygon Shape, Point Normal, bool IsWall)> faces = [];
        foreach (Fragment fragment in piece)
        {
            faces.AddRange(fragment.Portals
                .Where(portal => portal.Beyond(fragment)?.Region is not null && cell.IsInterface(portal))
                .Select(portal => (portal.Shape, portal.OutOf(fragment).Normal, false)));
        }
        if (faces.Count == 0)
            return null;
        Point outwards = faces.MaxBy(face => face.Shape.Area).Normal;
        faces.AddRange(piece.SelectMany(fragment => fragment.Walls).Select(wall => (wall.Shape, wall.Plane.Normal, true)));
        var near = faces.FindAll(face => Point.Dot(face.Normal, outwards) > SideCosine);
        var far = faces.FindAll(face => Point.Dot(face.Normal, outwards) < -SideCosine);
        if (near.Count + far.Count <= 2 || far.Count == 0)
            return null;

        var side = near.Sum(face => face.Shape.Area) >= far.Sum(face => face.Shape.Area) ? near : far;
        var largest = side.MaxBy(face => face.Shape.Area);
        side.RemoveAll(face => face.IsWall != largest.IsWall || Point.Dot(face.Normal, largest.Normal) < SideCosine);
        var mean = new FaceSum();
        side.ForEach(face => mean.Add(face.Shape.Area, face.Normal, face.Shape.Centroid));
        double[] depths = [.. side.SelectMany(face => face.Shape.Vertices).Select(mean.Depth)];
        if (depths.Max() - depths.Min() <= MostSag * piece.Sum(fragment => fragment.Volume) / mean.Area)
            return null;

        SymmetricTensor turns = default;
        side.ForEach(face => turns += face.Shape.Area * SymmetricTensor.Outer(face.Normal - mean.Normal));
        Span<Point> axes = stackalloc Point[3];
        turns.Decompose(stackalloc double[3], axes);
        Point along = axes[0] - Point.Dot(axes[0], mean.Normal) * mean.Normal;
        return turns.Trace > 0 ? new Plane(along.Normalized(), Point.Dot(along.Normalized(), mean.Centroid), Plane.Wall) : null;
    }
}
