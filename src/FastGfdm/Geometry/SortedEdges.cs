namespace FastGfdm.Geometry;

/// <summary>Brings together the sides of facets that share an edge, or in two dimensions a vertex.</summary>
internal static class SortedEdges
{
    /// <summary>The <see cref="ClosedSurface.EdgeKey"/> of each side, ascending, and the corner at which that side starts.</summary>
    public static (long[] Keys, int[] Sides) Of(int[] corners, int dimension)
    {
        // A counting sort by the lower vertex leaves only the few edges at each vertex to be compared.
        int[] ends = new int[corners.Length == 0 ? 1 : corners.Max() + 2];
        for (int side = 0; side < corners.Length; side++)
            ends[Math.Min(corners[side], EndOf(side)) + 1]++;
        for (int vertex = 1; vertex < ends.Length; vertex++)
            ends[vertex] += ends[vertex - 1];

        long[] keys = new long[corners.Length];
        int[] sides = new int[corners.Length];
        for (int side = 0; side < corners.Length; side++)
        {
            int place = ends[Math.Min(corners[side], EndOf(side))]++;
            (keys[place], sides[place]) = (ClosedSurface.EdgeKey(corners[side], EndOf(side)), side);
        }
        for (int vertex = 0, start = 0; vertex < ends.Length; start = ends[vertex++])
            keys.AsSpan(start..ends[vertex]).Sort(sides.AsSpan(start..ends[vertex]));
        return (keys, sides);

        int EndOf(int side) => dimension == 2 ? corners[side] : corners[side % 3 == 2 ? side - 2 : side + 1];
    }
}
