namespace FastGfdm.Geometry;

/// <summary>
/// Facets that are checked to be closed, turned outward and linked to their neighbours. In two dimensions, closed curves.
/// </summary>
internal sealed class ClosedSurface
{
    /// <summary>So many facets of a shell are asked which side is out: one that lies against another body may answer wrongly.</summary>
    private const int Voters = 15;

    private readonly int _dimension;
    private readonly IReadOnlyList<Point> _vertices;

    /// <summary>Takes over the array of corners, which holds <paramref name="dimension"/> vertex numbers for each facet.</summary>
    public ClosedSurface(int dimension, IReadOnlyList<Point> vertices, int[] corners, bool isOriented = false)
    {
        (_dimension, _vertices, Corners) = (dimension, vertices, corners);
        Facets = new Facet[corners.Length / dimension];
        for (int f = 0; f < Facets.Length; f++)
            Facets[f] = MakeFacet(f);
        Tree = new FacetTree(Facets);
        Neighbours = new int[corners.Length];
        Shells = new int[Facets.Length];
        Link(oriented: false);
        Orient(isOriented);
        Link(oriented: true);
    }

    public Facet[] Facets { get; }

    public FacetTree Tree { get; }

    /// <summary>The vertex at each corner of each facet.</summary>
    public int[] Corners { get; }

    /// <summary>The facet across each side of each facet.</summary>
    public int[] Neighbours { get; }

    /// <summary>The number of the separate piece of surface to which each facet belongs.</summary>
    public int[] Shells { get; }

    public int ShellCount { get; private set; }

    public static long EdgeKey(int a, int b) => ((long)Math.Min(a, b) << 32) | (uint)Math.Max(a, b);

    private Facet MakeFacet(int f)
    {
        int first = f * _dimension;
        Point a = _vertices[Corners[first]], b = _vertices[Corners[first + 1]];
        Facet facet = _dimension == 2 ? new Facet(a, b) : new Facet(a, b, _vertices[Corners[first + 2]]);
        if (!facet.Normal.IsFinite || !double.IsFinite(facet.Measure))
        {
            throw InvalidInputException.Because(
                $"The boundary facet at {a.ToString(_dimension)} has no finite, positive size; mend the shape.");
        }
        return facet;
    }

    private int EndOf(int side) => _dimension == 2 ? Corners[side] : Corners[side - side % 3 + (side + 1) % 3];

    /// <summary>Two facets that agree on which side is out run along their shared side in opposite senses.</summary>
    private bool RunsForward(int side) => _dimension == 2 ? side % 2 == 0 : Corners[side] < EndOf(side);

    /// <summary>Before orientation, links each side to the matching side, or to −1 where bodies touch. After it, to a facet.</summary>
    private void Link(bool oriented)
    {
        (long[] keys, int[] sides) = SortedEdges.Of(Corners, _dimension);
        for (int start = 0, end = 0; start < keys.Length; start = end)
        {
            while (end < keys.Length && keys[end] == keys[start])
                end++;
            ReadOnlySpan<int> fan = sides.AsSpan(start..end);
            if (fan.Length % 2 == 1)
                throw OpenAt(fan[0], fan.Length);
            foreach (int side in fan)
            {
                int match = fan.Length == 2 ? fan[0] + (fan[1] - side) : oriented ? NextThroughBody(side, fan) : -1;
                Neighbours[side] = oriented ? match / _dimension : match;
            }
        }
    }

    private InvalidInputException OpenAt(int side, int facets)
    {
        string from = _vertices[Corners[side]].ToString(_dimension), to = _vertices[EndOf(side)].ToString(_dimension);
        string count = facets == 1 ? "one triangle" : "an odd number of triangles";
        return new InvalidInputException(_dimension == 2
            ? $"The boundary is not closed: it has an open end at {from}. Join its segments into loops."
            : $"The surface is not closed: the edge from {from} to {to} is open, with {count} on it. Make the surface watertight.");
    }

    /// <summary>Of the facets round an edge at which bodies touch, the first that is met on turning through this facet's body.</summary>
    private int NextThroughBody(int side, ReadOnlySpan<int> fan)
    {
        Point along = IntoFacet(side), inward = -Facets[side / _dimension].Normal;
        (int Side, double Angle) best = (side, double.PositiveInfinity);
        foreach (int other in fan)
        {
            Point direction = IntoFacet(other);
            double angle = Math.PI - Math.Atan2(Point.Dot(direction, inward), -Point.Dot(direction, along));
            if (RunsForward(other) != RunsForward(side) && angle < best.Angle)
                best = (other, angle);
        }
        return best.Side;
    }

    private Point IntoFacet(int side)
    {
        ref readonly Facet facet = ref Facets[side / _dimension];
        (Point from, Point to) = facet.Side(side % _dimension);
        return (_dimension == 2 ? facet.Centroid - from : Point.Cross(facet.Normal, to - from)).Normalized();
    }

    private void Orient(bool isOriented)
    {
        bool[] seen = new bool[Facets.Length], turned = new bool[Facets.Length];
        var shell = new List<int>();
        for (int first = 0; first < Facets.Length; first++)
        {
            if (seen[first])
                continue;
            ShellCount++;
            Flood(first, shell, seen, turned);
            bool inverted = !isOriented && PointsInward(shell, turned);
            foreach (int f in shell)
            {
                Shells[f] = ShellCount - 1;
                if (turned[f] == inverted)
                    continue;
                int last = (f + 1) * _dimension - 1;
                (Corners[last - 1], Corners[last]) = (Corners[last], Corners[last - 1]);
                Facets[f] = MakeFacet(f);
            }
        }
    }

    /// <summary>Gathers a shell, and marks the facets that disagree with its first.</summary>
    private void Flood(int first, List<int> shell, bool[] seen, bool[] turned)
    {
        shell.Clear();
        shell.Add(first);
        seen[first] = true;
        for (int k = 0; k < shell.Count; k++)
        {
            for (int f = shell[k], side = f * _dimension; side < (f + 1) * _dimension; side++)
            {
                if (Neighbours[side] < 0)
                    continue;
                int next = Neighbours[side] / _dimension;
                bool turn = turned[f] ^ (RunsForward(side) == RunsForward(Neighbours[side]));
                if (!seen[next])
                {
                    (seen[next], turned[next]) = (true, turn);
                    shell.Add(next);
                }
                else if (turned[next] != turn)
                {
                    throw InvalidInputException.Because(
                        $"The surface passes through itself and has no inside near {Facets[f].A.ToString(3)}.");
                }
            }
        }
    }

    /// <summary>A ray that leaves a facet on its outer side crosses an even number of others, however the shells are nested.</summary>
    private bool PointsInward(List<int> shell, bool[] turned)
    {
        double votes = 0;
        for (int k = 0; k < shell.Count; k += 1 + shell.Count / Voters)
        {
            int f = shell[k], axis = Facets[f].Normal.LargestAxis;
            bool alongNormal = Facets[f].Normal[axis] > 0 != turned[f];
            votes += Tree.HasOddCrossings(Facets[f].Centroid, axis, f) == alongNormal ? Facets[f].Measure : -Facets[f].Measure;
        }
        return votes > 0;
    }
}
