namespace FastGfdm.IO.Shapes;

/// <summary>
/// A segment, triangle or quadrilateral by the numbers of its corners, with −1 for those that it lacks. It starts at its lowest corner
/// and runs towards the lower neighbour, so the two elements that share a face hold equal values.
/// </summary>
internal readonly record struct Face(int A, int B, int C, int D)
{
    public int CornerCount => B < 0 ? 1 : C < 0 ? 2 : D < 0 ? 3 : 4;

    /// <summary>The face with these corners around it. A corner that repeats, as in a collapsed hexahedron, counts once.</summary>
    public static Face Around(params ReadOnlySpan<int> corners)
    {
        Span<int> ring = stackalloc int[4];
        int count = 0, lowest = 0;
        foreach (int corner in corners)
        {
            if (ring[..count].Contains(corner))
                continue;
            if (count > 0 && corner < ring[lowest])
                lowest = count;
            ring[count++] = corner;
        }

        int step = ring[(lowest + 1) % count] <= ring[(lowest + count - 1) % count] ? 1 : count - 1;
        Span<int> ordered = [-1, -1, -1, -1];
        for (int k = 0; k < count; k++)
            ordered[k] = ring[(lowest + k * step) % count];
        return new Face(ordered[0], ordered[1], ordered[2], ordered[3]);
    }
}
