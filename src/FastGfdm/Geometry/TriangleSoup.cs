using System.Runtime.InteropServices;

namespace FastGfdm.Geometry;

/// <summary>Turns loose triangles, such as those of an STL file, into triangles that share their vertices and all have an area.</summary>
internal static class TriangleSoup
{
    /// <summary>A few roundings in single precision, which is what most files hold.</summary>
    private const double SingleRounding = 3e-7;

    public static (List<Point> Vertices, int[] Triangles) Mend(IReadOnlyList<Point> vertices, IReadOnlyList<int> triangles)
    {
        Bounds bounds = Bounds.Empty;
        foreach (int corner in triangles)
            bounds = bounds.Union(vertices[corner]);

        // The finest weld that closes the surface is the one that loses no real detail.
        double size = bounds.Size.Length;
        double coarsest = SingleRounding * Math.Min(size + Point.Max(-bounds.Min, bounds.Max).Length, 100 * size);
        (List<Point> Vertices, int[] Triangles) mended = ([], []);
        foreach (double tolerance in (ReadOnlySpan<double>)[bounds.Rounding, SingleRounding * size, 10 * coarsest])
        {
            mended = Weld(vertices, triangles, bounds, tolerance);
            mended.Triangles = WithoutRepeats(mended.Triangles);
            if (IsClosed(mended.Triangles))
            {
                bool hasFlipped = FlipFlatTriangles(mended.Vertices, mended.Triangles, tolerance);
                return hasFlipped ? (mended.Vertices, WithoutRepeats(mended.Triangles)) : mended;
            }
        }
        FlipFlatTriangles(mended.Vertices, mended.Triangles, bounds.Rounding);
        return mended;
    }

    private static (List<Point>, int[]) Weld(IReadOnlyList<Point> vertices, IReadOnlyList<int> triangles, Bounds bounds, double tolerance)
    {
        var welded = new List<Point>();
        var lastInCell = new Dictionary<(long, long, long), int>();
        var previousInCell = new List<int>();
        int[] corners = new int[triangles.Count];
        for (int k = 0; k < corners.Length; k++)
        {
            Point p = vertices[triangles[k]];
            if ((corners[k] = Find(p)) >= 0)
                continue;
            previousInCell.Add(lastInCell.GetValueOrDefault(Cell(p, 0), -1));
            lastInCell[Cell(p, 0)] = corners[k] = welded.Count;
            welded.Add(p);
        }
        return (welded, corners);

        // Cells are wide, so that a search seldom has to look into more than one.
        (long X, long Y, long Z) Cell(Point p, double shift)
        {
            Point scaled = (p - bounds.Min + new Point(shift, shift, shift)) / (16 * tolerance);
            return ((long)(scaled.X + 0.5), (long)(scaled.Y + 0.5), (long)(scaled.Z + 0.5));
        }

        int Find(Point p)
        {
            (long X, long Y, long Z) low = Cell(p, -tolerance), high = Cell(p, tolerance);
            for (long x = low.X; x <= high.X; x++)
                for (long y = low.Y; y <= high.Y; y++)
                    for (long z = low.Z; z <= high.Z; z++)
                    {
                        for (int v = lastInCell.GetValueOrDefault((x, y, z), -1); v >= 0; v = previousInCell[v])
                        {
                            if ((welded[v] - p).Length <= tolerance)
                                return v;
                        }
                    }
            return -1;
        }
    }

    /// <summary>Drops collapsed triangles and second copies. Two that lie back to back are a wall between bodies, and both go.</summary>
    private static int[] WithoutRepeats(int[] corners)
    {
        var turns = new Dictionary<(int, int, int), int>(corners.Length / 3);
        for (int k = 0; k < corners.Length; k += 3)
            CollectionsMarshal.GetValueRefOrAddDefault(turns, Key(k, out int turn), out _) += turn;

        var kept = new List<int>(corners.Length);
        for (int k = 0; k < corners.Length; k += 3)
        {
            if (turns.Remove(Key(k, out _), out int net) && net != 0)
                kept.AddRange(corners.AsSpan(k, 3));
        }
        return [.. kept];

        (int, int, int) Key(int k, out int turn)
        {
            (int a, int b, int c) = (corners[k], corners[k + 1], corners[k + 2]);
            turn = Math.Sign(b - a) * Math.Sign(c - a) * Math.Sign(c - b);
            int least = Math.Min(a, Math.Min(b, c)), most = Math.Max(a, Math.Max(b, c));
            return (least, a ^ b ^ c ^ least ^ most, most);
        }
    }

    private static int Next(int corner) => corner - corner % 3 + (corner + 1) % 3;

    private static (int, int) Edge(int[] corners, int side) =>
        (Math.Min(corners[side], corners[Next(side)]), Math.Max(corners[side], corners[Next(side)]));

    private static bool IsClosed(int[] corners)
    {
        // In order, the edges pair off if each has an even number of triangles.
        long[] edges = SortedEdges.Of(corners, 3).Keys;
        for (int k = 0; k < edges.Length; k += 2)
        {
            if (k + 1 == edges.Length || edges[k] != edges[k + 1])
                return false;
        }
        return true;
    }

    /// <summary>
    /// A triangle whose middle vertex lies on its long edge has no normal, yet dropping it would open the surface. Flipping that
    /// edge splits the triangle beyond it at the middle vertex instead. Tells whether any was flipped.
    /// </summary>
    private static bool FlipFlatTriangles(List<Point> vertices, int[] corners, double tolerance)
    {
        // Each round shortens the flat triangles' edges, so only a chain longer than this is left over, and refused later.
        for (int round = 0; round < 100; round++)
        {
            var flat = new Dictionary<(int, int), int>();
            for (int side = 0; side < corners.Length; side++)
            {
                Point a = vertices[corners[side]], b = vertices[corners[Next(side)]], middle = vertices[corners[Next(Next(side))]];
                if ((Facet.ClosestOnSegment(a, b, middle) - middle).Length <= tolerance && middle != a && middle != b && a != b)
                    flat.TryAdd(Edge(corners, side), side);
            }

            var changed = new HashSet<int>();
            for (int side = 0; side < corners.Length && flat.Count > 0; side++)
            {
                if (!flat.TryGetValue(Edge(corners, side), out int own) || own == side)
                    continue;
                if (changed.Contains(own / 3) || changed.Contains(side / 3))
                    continue;
                (int middle, int apex) = (corners[Next(Next(own))], corners[Next(Next(side))]);
                (corners[Next(side)], corners[corners[own] == corners[side] ? own : Next(own)]) = (middle, apex);
                changed.Add(own / 3);
                changed.Add(side / 3);
            }
            if (changed.Count == 0)
                return round > 0;
        }
        return true;
    }
}
