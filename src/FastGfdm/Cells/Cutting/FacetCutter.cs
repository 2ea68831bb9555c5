using FastGfdm.Geometry;

namespace FastGfdm.Cells.Cutting;

/// <summary>
/// Splits a fragment by the planes of the facets that pass through it, until none does: a binary space partition. Each fragment that is
/// left lies wholly inside or wholly outside every shape.
/// </summary>
internal static class FacetCutter
{
    /// <summary>The facets of a convex surface all lie behind one another, so more than this many are first parted into halves.</summary>
    private const int FewFacets = 12;

    /// <summary>A plane that leaves more than this share of the facets on one side gains nothing.</summary>
    private const double WorstBalance = 0.8;

    /// <summary>Gives a whole cell the parts of a shape's facets that lie in it.</summary>
    public static void AddFacets(Fragment cell, Domain shape, bool isWall, Point origin, Bounds box, double tolerance, List<int> scratch)
    {
        shape.FacetsNear(box, scratch);
        scratch.Sort();
        foreach (int number in scratch)
        {
            ref readonly Facet facet = ref shape.Facets[number];
            Polygon? part = new Polygon(shape.Dimension == 2
                ? [facet.A - origin, facet.B - origin]
                : [facet.A - origin, facet.B - origin, facet.C - origin]);
            for (int k = 0; k < cell.Portals.Count && part is Polygon rest; k++)
                part = rest.Clip(cell.Portals[k].Plane, tolerance);
            if (part is not { Area: > 0 } inside)
                continue;
            var plane = new Plane(facet.Normal, -facet.Height(origin), Plane.Wall);
            cell.Uncut.Add(new Sheet(inside, plane, isWall ? number : Sheet.OfMaterial, tolerance));
        }
    }

    public static List<Fragment> Cut(Fragment cell)
    {
        List<Fragment> done = [];
        Stack<Fragment> pending = new([cell]);
        while (pending.TryPop(out Fragment? fragment))
        {
            if (Split(fragment) is (Fragment back, Fragment front))
            {
                pending.Push(front);
                pending.Push(back);
            }
            else
                done.Add(fragment);
        }
        return done;
    }

    private static (Fragment Back, Fragment Front)? Split(Fragment fragment)
    {
        List<Sheet> sheets = fragment.Uncut;
        while (sheets.Count > 0)
        {
            Sheet largest = sheets.MaxBy(sheet => sheet.Shape.Area)!;
            bool IsInItsPlane(Sheet sheet) => sheet == (object)largest || sheet.Shape.SidesOf(largest.Plane, sheet.Tolerance) == Sides.None;
            bool hasMany = sheets.Count > FewFacets && sheets.Count(IsInItsPlane) < (1 - WorstBalance) * sheets.Count;
            if (hasMany && Halving(sheets) is Plane middle && fragment.Split(middle) is { } halves)
                return halves;

            // These are taken out first, so that rounding cannot leave one to be cut again.
            List<Sheet> walls = sheets.FindAll(sheet => sheet.IsWall && IsInItsPlane(sheet));
            sheets.RemoveAll(IsInItsPlane);
            (Fragment Back, Fragment Front)? sides = fragment.Split(largest.Plane);
            foreach (Sheet wall in walls)
            {
                bool isBehind = Point.Dot(wall.Plane.Normal, largest.Plane.Normal) > 0;
                if (sides is (Fragment back, Fragment front))
                    (isBehind ? back : front).Walls.Add(wall);
                else if (isBehind == largest.Plane.Height(fragment.Centroid) < 0)
                    fragment.Walls.Add(wall);
            }
            if (sides is not null)
                return sides;
        }
        return null;
    }

    /// <summary>A plane across the facets that has about half of them on each side and cuts few, or null.</summary>
    private static Plane? Halving(List<Sheet> sheets)
    {
        Point mean = default;
        foreach (Sheet sheet in sheets)
            mean += sheet.Centroid / sheets.Count;
        SymmetricTensor spread = default;
        foreach (Sheet sheet in sheets)
            spread += SymmetricTensor.Outer(sheet.Centroid - mean);
        Span<double> values = stackalloc double[3];
        Span<Point> axes = stackalloc Point[3];
        spread.Decompose(values, axes);

        for (int k = 0; k < 3 && values[k] > 0; k++)
        {
            var plane = new Plane(axes[k], Point.Dot(axes[k], mean), Plane.Wall);
            (int behind, int ahead) = (0, 0);
            foreach (Sheet sheet in sheets)
            {
                Sides sides = sheet.Shape.SidesOf(plane, sheet.Tolerance);
                behind += (sides & Sides.Back) != 0 ? 1 : 0;
                ahead += (sides & Sides.Front) != 0 ? 1 : 0;
            }
            if (Math.Max(behind, ahead) <= WorstBalance * sheets.Count)
                return plane;
        }
        return null;
    }
}
