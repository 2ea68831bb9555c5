namespace FastGfdm.Geometry;

/// <summary>The part of one facet that lies over another, as seen along the other's normal.</summary>
/// <param name="Width">Its least extent within the facet.</param>
/// <param name="Lowest">Its least height over the other facet.</param>
/// <param name="Highest">Its greatest height.</param>
/// <param name="Middle">A point within it.</param>
internal readonly record struct FacetOverlap(double Width, double Lowest, double Highest, Point Middle)
{
    /// <summary>Three cuts leave a triangle with six vertices, or a few more through rounding.</summary>
    private const int MostVertices = 24;

    /// <summary>Has no width if the facets do not overlap.</summary>
    public static FacetOverlap Of(in Facet under, in Facet over)
    {
        Span<Point> polygon = stackalloc Point[MostVertices], next = stackalloc Point[MostVertices];
        (polygon[0], polygon[1], polygon[2]) = (over.A, over.B, over.C);
        int count = over.IsSegment ? 2 : 3;
        for (int side = 0; side < (under.IsSegment ? 2 : 3); side++)
        {
            (Point from, Point to) = under.Side(side);
            Point inward = under.IsSegment ? under.Centroid - from : Point.Cross(under.Normal, to - from);
            count = Clip(polygon[..count], from, inward, next);
            next[..count].CopyTo(polygon);
        }
        if (count == 0)
            return default;

        polygon = polygon[..count];
        double width = under.IsSegment ? Extent(polygon, under.B - under.A) : double.PositiveInfinity;
        (double lowest, double highest, Point sum) = (double.PositiveInfinity, double.NegativeInfinity, default);
        for (int k = 0; k < count; k++)
        {
            Point across = Point.Cross(under.Normal, polygon[(k + 1) % count] - polygon[k]);
            if (!under.IsSegment && across.LengthSquared > 0)
                width = Math.Min(width, Extent(polygon, across));
            lowest = Math.Min(lowest, under.Height(polygon[k]));
            highest = Math.Max(highest, under.Height(polygon[k]));
            sum += polygon[k];
        }
        return double.IsFinite(width) ? new FacetOverlap(width, lowest, highest, sum / count) : default;
    }

    /// <summary>Keeps what lies on the inner side of a plane, and returns the count of vertices.</summary>
    private static int Clip(ReadOnlySpan<Point> polygon, Point origin, Point inward, Span<Point> kept)
    {
        int count = 0;
        for (int k = 0; k < polygon.Length; k++)
        {
            Point here = polygon[k], before = polygon[(k + polygon.Length - 1) % polygon.Length];
            double depth = Point.Dot(here - origin, inward), depthBefore = Point.Dot(before - origin, inward);
            if (depth >= 0 != depthBefore >= 0)
                kept[count++] = here + depth / (depth - depthBefore) * (before - here);
            if (depth >= 0)
                kept[count++] = here;
        }
        return count;
    }

    private static double Extent(ReadOnlySpan<Point> polygon, Point direction)
    {
        (double least, double most) = (0, 0);
        foreach (Point vertex in polygon)
        {
            double along = Point.Dot(vertex - polygon[0], direction);
            (least, most) = (Math.Min(least, along), Math.Max(most, along));
        }
        return (most - least) / direction.Length;
    }
}
