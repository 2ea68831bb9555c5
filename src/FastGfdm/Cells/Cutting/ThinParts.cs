using FastGfdm.Geometry.Expressions;

namespace FastGfdm.Cells.Cutting;

/// <summary>
/// Finds where a source lies in a plate or a layer that is only a few points thick. There <c>u</c> is a parabola across, which so few
/// points would miss, so the cells become pieces, and those know the parabola.
/// </summary>
internal static class ThinParts
{
    /// <summary>In units of h. Across more than these six points, whole cells get the peak to about 1%.</summary>
    public const double Thickest = 2.5;

    /// <summary>The two walls of a plate have normals whose cosine is below this. Those of a sharp corner do not.</summary>
    private const double OppositeCosine = -0.9;

    /// <summary>
    /// The direction in which the part at a position is thinnest, or null. The layout must reach <see cref="Thickest"/> from it.
    /// </summary>
    public static Point? Across(Point position, double h, Domain? domain, Layout layout)
    {
        double reach = Thickest * h;
        Region? region = null;
        Point? across = null;
        foreach ((double distance, Point towards) in NearSurfaces(position, reach, domain, layout))
        {
            region ??= layout.RegionAt(position);
            if (!region.MayHaveSource)
                return null;
            if (distance < reach
                && DistanceToEnd(domain, region, position, position - (reach - distance) * towards, towards) is double rest)
                (across, reach) = (towards, distance + rest);
        }
        return across;
    }

    /// <summary>Whether a plate is thin behind a point on its wall.</summary>
    public static bool IsThinBehind(Domain domain, Point position, Point normal, double h) =>
        DistanceToEnd(domain, null, position, position - Thickest * h * normal, normal) is not null;

    /// <summary>How far on the way to another position there is an interface, or a wall that faces away from a normal; else null.</summary>
    private static double? DistanceToEnd(Domain? domain, Region? region, Point start, Point outside, Point normal)
    {
        bool IsInside(Point position) => domain?.Contains(position) != false && region?.Holds(position) != false;
        if (IsInside(outside))
            return null;

        // The end is found to a thousandth of the way, which is close enough for the nearest facet to be the one.
        const int Bisections = 10;
        Point inside = start;
        for (int step = 0; step < Bisections; step++)
        {
            Point middle = 0.5 * (inside + outside);
            (inside, outside) = IsInside(middle) ? (middle, outside) : (inside, middle);
        }
        if (domain is null || domain.Contains(outside))
            return (outside - start).Length;
        int facet = domain.NearestWithin(outside, 2 * (outside - inside).Length, -normal);
        return facet >= 0 && Point.Dot(domain.Facets[facet].Normal, normal) < OppositeCosine ? (outside - start).Length : null;
    }

    /// <summary>Some facets of each shape and the first surface of each formula, with the unit normal that points to it.</summary>
    private static IEnumerable<(double Distance, Point Towards)> NearSurfaces(Point position, double reach, Domain? domain, Layout layout)
    {
        foreach (Domain shape in domain is null ? layout.Shapes : layout.Shapes.Prepend(domain))
        {
            foreach (int facet in NearFacets(shape, position, reach))
            {
                double height = shape.Facets[facet].Height(position);
                Point normal = shape.Facets[facet].Normal;
                yield return (Math.Abs(height), shape == domain || height <= 0 ? normal : -normal);
            }
        }

        Frame frame = Frame.Of(new Bounds(position, position).Inflated(reach));
        foreach (Expression? expression in layout.Expressions)
        {
            if (expression is not { HasJumps: true } || expression.Within(frame).FirstSwitch(frame) is not Expression level)
                continue;
            Point gradient = level.Gradient(position);
            double height = level.At(position) / gradient.Length;
            if (Math.Abs(height) < reach)
                yield return (Math.Abs(height), (height <= 0 ? 1 : -1) * gradient.Normalized());
        }
    }

    /// <summary>The nearest facet. At a plate's rim that is no face of the plate, so also the nearest that point across it.</summary>
    private static IEnumerable<int> NearFacets(Domain shape, Point position, double reach)
    {
        if (shape.NearestWithin(position, reach) is not (>= 0 and int nearest))
            yield break;
        yield return nearest;
        Point normal = shape.Facets[nearest].Normal;
        Point first = shape.Dimension == 2 ? new Point(-normal.Y, normal.X) : Polygon.AnyAcross(normal);
        foreach (Point across in shape.Dimension == 2 ? [first] : (Point[])[first, Point.Cross(normal, first)])
        {
            int[] facets = [shape.NearestWithin(position, reach, across), shape.NearestWithin(position, reach, -across)];
            foreach (int facet in facets.Where(facet => facet >= 0 && facet != nearest))
                yield return facet;
        }
    }
}
