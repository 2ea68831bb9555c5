using FastGfdm.Geometry;

namespace FastGfdm.Cells.Cutting;

/// <summary>
/// Divides a cell in which the interfaces turn, as at an edge or round a wire, into sectors in which they are nearly parallel. Each
/// piece then has its unknown at a true depth behind its interfaces, and not in the middle of a ring.
/// </summary>
internal static class Sectors
{
    /// <summary>The share of the interfaces' area tensor that may lie off its main axis. An arc of 50° has this much.</summary>
    private const double MostTurning = 0.06;

    /// <summary>A cell has at most 2 to this power sectors: enough for a wire's eight, with room for uneven ones.</summary>
    private const int MostLevels = 4;

    /// <summary>A bisector passes through a wire's axis only if both faces lie on one surface, so such a pair counts this much more.</summary>
    private const double SameSurfaceWeight = 100;

    public static void Divide(SplitCell cell)
    {
        cell.Fragments.ForEach(fragment => fragment.Sector = 1);
        for (int level = 0; level < MostLevels; level++)
        {
            Dictionary<int, Plane> bisectors = [];
            foreach (IGrouping<int, Portal> sector in Interfaces(cell).GroupBy(portal => portal.Back.Sector))
            {
                if (Bisector([.. sector]) is Plane bisector)
                    bisectors[sector.Key] = bisector;
            }
            if (bisectors.Count == 0)
                return;
            cell.Fragments = [.. cell.Fragments.SelectMany(fragment => Halves(fragment, bisectors)).ToList()];
        }
    }

    private static IEnumerable<Portal> Interfaces(SplitCell cell) => cell.InnerPortals()
        .Select(inner => inner.Portal)
        .Where(portal => portal.Back.Sector == portal.Front!.Sector && cell.IsInterface(portal));

    /// <summary>The halves of sector <c>s</c> are numbered <c>2s</c> and <c>2s + 1</c>.</summary>
    private static Fragment[] Halves(Fragment fragment, Dictionary<int, Plane> bisectors)
    {
        bool isDivided = bisectors.TryGetValue(fragment.Sector, out Plane plane);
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
}
