namespace FastGfdm.Geometry;

/// <summary>
/// Finds the shells among loose triangles. Programs write one body after another, so each run of triangles that is closed by itself
/// is mended by itself, and bodies that touch keep vertices of their own.
/// </summary>
internal static class SoupShells
{
    /// <param name="vertices">The vertices, which may repeat.</param>
    /// <param name="triangles">Three vertex numbers for each triangle.</param>
    /// <param name="solids">The name of each triangle, which may be empty; or no names at all.</param>
    public static List<Body> Of(IReadOnlyList<Point> vertices, IReadOnlyList<int> triangles, IReadOnlyList<string> solids)
    {
        int count = triangles.Count / 3;
        List<Range> runs = ClosedRuns(vertices, triangles, solids, out int rest);

        // Vertices that agree only up to rounding hide where a run closes; then each solid may be one.
        List<Range> bySolid = [];
        for (int start = rest, t = rest + 1; t <= count; t++)
        {
            if (t < count && (solids.Count == 0 || solids[t] == solids[start]))
                continue;
            bySolid.Add(start..t);
            start = t;
        }
        List<Range>[] attempts = [[.. runs, .. bySolid], bySolid.Count > 1 ? [.. runs, rest..count] : []];
        foreach (List<Range> attempt in attempts)
        {
            if (attempt.Count == 0 || attempt[0].Equals(0..count))
                continue;
            List<Run> mended = [.. attempt.Select(Mend).TakeWhile(run => IsClosed(run.Corners))];
            if (mended.Count == attempt.Count && mended.Exists(run => run.Corners.Length > 0))
                return [.. mended.Where(run => run.Corners.Length > 0).SelectMany(BodiesOf)];
        }
        return [.. BodiesOf(Mend(0..count))];

        Run Mend(Range run)
        {
            (int first, int length) = run.GetOffsetAndLength(count);
            IReadOnlyList<int> own = length == count ? triangles : [.. triangles.Skip(3 * first).Take(3 * length)];
            (List<Point> welded, int[] corners) = TriangleSoup.Mend(vertices, own);
            return new Run(welded, corners, Names(welded, corners, vertices, own, [.. solids.Skip(first).Take(length)]));
        }
    }

    /// <summary>A run is closed once the hashes of its edges cancel. A second copy of a run is left out.</summary>
    private static List<Range> ClosedRuns(
        IReadOnlyList<Point> vertices, IReadOnlyList<int> triangles, IReadOnlyList<string> solids, out int rest)
    {
        List<Range> runs = [];
        HashSet<(ulong, string)> seen = [];
        (ulong openEdges, ulong content, rest) = (0, 0, 0);
        for (int t = 0; t < triangles.Count / 3; t++)
        {
            ulong a = Hash(vertices[triangles[3 * t]]), b = Hash(vertices[triangles[3 * t + 1]]), c = Hash(vertices[triangles[3 * t + 2]]);
            if (a != b && b != c && c != a)
            {
                openEdges ^= Mix(a + b) ^ Mix(b + c) ^ Mix(c + a);
                content += Mix(Mix(a + 2 * b) + Mix(b + 2 * c) + Mix(c + 2 * a));
            }
            if (openEdges != 0)
                continue;
            if (seen.Add((content, solids.Count == 0 ? "" : solids[t])))
                runs.Add(rest..(t + 1));
            (content, rest) = (0, t + 1);
        }
        return runs;
    }

    /// <summary>Adding zero turns −0 into 0.</summary>
    private static ulong Hash(Point p) => Mix(Mix(Mix(Bits(p.X + 0.0)) + Bits(p.Y + 0.0)) + Bits(p.Z + 0.0));

    private static ulong Bits(double x) => BitConverter.DoubleToUInt64Bits(x);

    /// <summary>Multiplies by 2⁶⁴ over the golden ratio, and folds the high half of the product into the low.</summary>
    private static ulong Mix(ulong x)
    {
        const ulong Golden = 0x9E3779B97F4A7C15;
        return Math.BigMul(x ^ (x >> 32) ^ Golden, Golden, out ulong low) ^ low;
    }

    private static bool IsClosed(int[] corners)
    {
        ulong openEdges = 0;
        for (int k = 0; k < corners.Length; k++)
            openEdges ^= Mix((ulong)ClosedSurface.EdgeKey(corners[k], corners[k - k % 3 + (k + 1) % 3]));
        return openEdges == 0;
    }

    /// <summary>A shell has the name of a solid if all its facets do. Other solids are only parts of the boundary.</summary>
    private static IEnumerable<Body> BodiesOf(Run run) => Shells.Connected(3, run.Vertices, run.Corners, run.Names)
        .Select(shell => Body.Named(shell, shell.Groups.FirstOrDefault(group => group.Value.HasAllSet()).Key));

    /// <summary>Mending drops and flips triangles, so a facet takes its name from the given triangle nearest to its centroid.</summary>
    private static Dictionary<string, int[]> Names(
        List<Point> welded, int[] corners, IReadOnlyList<Point> vertices, IReadOnlyList<int> triangles, string[] solids)
    {
        IEnumerable<int> facets = Enumerable.Range(0, corners.Length / 3);
        if (solids.All(solid => solid == solids[0]))
            return solids is [{ Length: > 0 } only, ..] ? new() { [only] = [.. facets] } : [];

        Facet Given(int t) => new(vertices[triangles[3 * t]], vertices[triangles[3 * t + 1]], vertices[triangles[3 * t + 2]]);
        Point Centroid(int f) => (welded[corners[3 * f]] + welded[corners[3 * f + 1]] + welded[corners[3 * f + 2]]) / 3;
        int[] withArea = [.. Enumerable.Range(0, solids.Length).Where(t => Given(t).Normal.IsFinite)];
        if (withArea.Length == 0)
            return [];
        var tree = new FacetTree([.. withArea.Select(Given)]);
        return facets.GroupBy(f => solids[withArea[tree.Nearest(Centroid(f))]])
            .Where(named => named.Key.Length > 0)
            .ToDictionary(named => named.Key, named => named.ToArray());
    }

    private sealed record Run(List<Point> Vertices, int[] Corners, Dictionary<string, int[]> Names);
}
