namespace FastGfdm.Geometry;

/// <summary>Finds boundaries that pass through each other, which would leave no clear inside.</summary>
internal static class Crossings
{
    /// <summary>
    /// Refuses segments that cross, and shells that cut into each other. A shell that cuts itself passes, since exported surfaces
    /// often do so by a harmless sliver.
    /// </summary>
    public static void Refuse(ClosedSurface surface, int dimension)
    {
        if (dimension == 3 && surface.ShellCount == 1)
            return;
        Facet[] facets = surface.Facets;
        double margin = surface.Tree.Bounds.Rounding + (dimension == 2 ? 0 : 1e-6 * surface.Tree.Bounds.Size.Length);
        for (int f = 0; f < facets.Length; f++)
        {
            foreach (int g in surface.Tree.Candidates(facets[f].Bounds))
            {
                if ((dimension == 3 && surface.Shells[f] == surface.Shells[g]) || Piercing(facets[f], facets[g], margin) is not Point place)
                    continue;
                throw new InvalidInputException(dimension == 2
                    ? $"The boundary crosses itself at {place.ToString(2)}; its segments may meet only at their ends."
                    : $"Two bodies overlap at {place.ToString(3)}; unite them, or move them apart.");
            }
        }
    }

    /// <summary>Where an edge of one facet passes through the inner part of another.</summary>
    private static Point? Piercing(in Facet edges, in Facet target, double margin)
    {
        ReadOnlySpan<Point> corners = [edges.A, edges.B, edges.C, edges.A];
        for (int k = 0; k < 3; k++)
        {
            double start = target.Height(corners[k]), end = target.Height(corners[k + 1]);
            if (Math.Min(start, end) >= -margin || Math.Max(start, end) <= margin)
                continue;
            Point place = corners[k] + start / (start - end) * (corners[k + 1] - corners[k]);
            bool isInner = target.DistanceSquared(place) <= margin * margin;
            for (int side = 0; side < 3 && isInner; side++)
            {
                (Point from, Point to) = target.IsSegment ? target.Side(side % 2) : target.Side(side);
                isInner = (Facet.ClosestOnSegment(from, to, place) - place).Length > 2 * margin;
            }
            if (isInner)
                return place;
        }
        return null;
    }
}
