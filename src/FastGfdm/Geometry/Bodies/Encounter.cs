namespace FastGfdm.Geometry;

/// <summary>How two bodies lie to each other: where they touch, where they nearly do, and whether they overlap.</summary>
/// <remarks>
/// Overlap is decided by points of each surface that lie inside or outside the other body by more than the tolerance. So rounding
/// at a contact never counts, and neither does it matter whether edges happen to meet.
/// </remarks>
internal sealed class Encounter
{
    /// <summary>Flat faces that are up to this many tolerances apart may well be meant to touch.</summary>
    private const double NearMissTolerances = 50;

    /// <summary>The facets of one curved surface, cut into eight or more for a full turn in two ways, agree better than this.</summary>
    private const double ParallelCosine = 0.9;

    private readonly Domain _first, _second;
    private readonly double _tolerance;
    private bool _firstEnters, _secondEnters, _firstLeaves, _secondLeaves;

    private Encounter(IReadOnlyList<Body> bodies, int first, int second, double tolerance)
    {
        (First, Second, _tolerance) = (first, second, tolerance);
        (_first, _second) = (bodies[first].Shape, bodies[second].Shape);
        CompareFacets();
        if (first != second)
            SampleSurfaces();
    }

    /// <summary>The number of the body with fewer facets.</summary>
    public int First { get; }

    public int Second { get; }

    /// <summary>The facets of the first body and of the second that come close to each other.</summary>
    public List<(int First, int Second)> Close { get; } = [];

    /// <summary>Those that lie on each other.</summary>
    public List<FacetPair> Contacts { get; } = [];

    /// <summary>Those that lie over each other across a narrow gap.</summary>
    public List<FacetPair> NearMisses { get; } = [];

    /// <summary>A place that is in both bodies.</summary>
    public Point? Overlap { get; private set; }

    /// <summary>Whether the two are shells of one surface, of which the inner is a cavity or a body in a cavity.</summary>
    public bool IsNested { get; set; }

    public bool SharesVolume => Overlap is not null && !IsNested;

    public bool FirstIsWithin => IsWithin(_firstLeaves, _secondEnters);

    public bool SecondIsWithin => IsWithin(_secondLeaves, _firstEnters);

    /// <summary>Every pair of bodies that touch, nearly touch or overlap.</summary>
    public static List<Encounter> Among(IReadOnlyList<Body> bodies, double tolerance)
    {
        var tree = new BoxTree(bodies.Select(body => body.Shape.Bounds));
        Slab[] slabs = [.. bodies.Select(body => Slab.Round(body.Shape))];
        List<Encounter> found = [];
        for (int a = 0; a < bodies.Count; a++)
        {
            foreach (int b in tree.Meeting(bodies[a].Shape.Bounds.Inflated(NearMissTolerances * tolerance)).Where(b => b > a))
            {
                (int small, int large) = bodies[a].Shape.Facets.Length <= bodies[b].Shape.Facets.Length ? (a, b) : (b, a);
                if (slabs[large].Gap(bodies[small].Shape) > NearMissTolerances * tolerance)
                    continue;
                var encounter = new Encounter(bodies, small, large, tolerance);
                if (encounter.Overlap is not null || encounter.Contacts.Count + encounter.NearMisses.Count > 0)
                    found.Add(encounter);
            }
        }
        return found;
    }

    /// <summary>The contacts between the pieces of one surface, in which several bodies share edges.</summary>
    public static Encounter Within(IReadOnlyList<Body> bodies, int body, double tolerance) => new(bodies, body, body, tolerance);

    private bool IsWithin(bool leaves, bool otherEnters) =>
        Overlap is not null && !leaves && !otherEnters && Contacts.TrueForAll(contact => contact.IsFlush);

    private void CompareFacets()
    {
        double reach = NearMissTolerances * _tolerance;
        for (int f = 0; f < _first.Facets.Length; f++)
        {
            ref readonly Facet facet = ref _first.Facets[f];
            Bounds box = facet.Bounds.Inflated(reach);
            foreach (int g in _second.Candidates(box))
            {
                ref readonly Facet other = ref _second.Facets[g];
                if ((First == Second && _first.Shell(f) >= _first.Shell(g)) || !box.Intersects(other.Bounds))
                    continue;
                if (!(facet.Measure >= other.Measure ? ComesNear(facet, other, reach) : ComesNear(other, facet, reach)))
                    continue;
                Close.Add((f, g));
                Compare(f, g, reach);
            }
        }
    }

    /// <summary>Whether a facet comes within reach of another's plane, or as near to it as it is tilted.</summary>
    private static bool ComesNear(in Facet plane, in Facet facet, double reach)
    {
        double a = plane.Height(facet.A), b = plane.Height(facet.B), c = plane.Height(facet.C);
        return IsNarrow(Math.Min(a, Math.Min(b, c)), Math.Max(a, Math.Max(b, c)), reach);
    }

    private static bool IsNarrow(double lowest, double highest, double reach) =>
        Math.Max(lowest, -highest) <= Math.Max(reach, highest - lowest);

    private void Compare(int f, int g, double reach)
    {
        ref readonly Facet facet = ref _first.Facets[f], other = ref _second.Facets[g];
        double cosine = Point.Dot(facet.Normal, other.Normal);
        if (Math.Abs(cosine) < ParallelCosine)
            return;

        // The larger facet has the better normal.
        FacetOverlap overlap = facet.Measure >= other.Measure ? FacetOverlap.Of(facet, other) : FacetOverlap.Of(other, facet);
        var pair = new FacetPair(f, g, IsFlush: cosine > 0, overlap.Middle);
        if (overlap.Width <= _tolerance)
        {
            // Slivers count only if they match, since neighbours on a curved contact overlap by as much through rounding.
            if (HasCorners(facet, other) && HasCorners(other, facet))
                Contacts.Add(pair with { Middle = facet.Centroid });
        }
        else if (Math.Max(overlap.Highest, -overlap.Lowest) <= _tolerance)
        {
            Contacts.Add(pair);
        }
        else if (IsNarrow(overlap.Lowest, overlap.Highest, reach) && (pair.IsFlush || overlap.Highest > 0))
        {
            NearMisses.Add(pair);
        }
    }

    private bool HasCorners(in Facet facet, in Facet other)
    {
        foreach (Point corner in (ReadOnlySpan<Point>)[other.A, other.B, other.C])
        {
            if (Math.Min((facet.A - corner).Length, Math.Min((facet.B - corner).Length, (facet.C - corner).Length)) > _tolerance)
                return false;
        }
        return true;
    }

    private void SampleSurfaces()
    {
        HashSet<int> ofFirst = [.. OneOfEachShell(_first), .. Close.Select(pair => pair.First)];
        HashSet<int> ofSecond = [.. OneOfEachShell(_second), .. Close.Select(pair => pair.Second)];
        foreach (Point sample in Samples(_first, ofFirst).Concat(Close.SelectMany(BesideCrossingsOfFirst)))
            Locate(sample, _second, ref _firstEnters, ref _firstLeaves);
        foreach (Point sample in Samples(_second, ofSecond).Concat(Close.SelectMany(BesideCrossingsOfSecond)))
            Locate(sample, _first, ref _secondEnters, ref _secondLeaves);

        // Walls that lie on each other and face the same way have both bodies behind them.
        foreach (FacetPair contact in Contacts.Where(contact => contact.IsFlush))
        {
            Point behind = contact.Middle - 2 * _tolerance * _first.Facets[contact.First].Normal;
            if (Overlap is null && _first.Encloses(behind) && _second.Encloses(behind))
                Overlap = contact.Middle;
        }
    }

    private static IEnumerable<int> OneOfEachShell(Domain shape) =>
        shape.ShellCount == 1 ? [0] : Enumerable.Range(0, shape.Facets.Length).DistinctBy(shape.Shell);

    private static HashSet<Point> Samples(Domain shape, HashSet<int> facets)
    {
        HashSet<Point> samples = [];
        foreach (int f in facets)
        {
            ref readonly Facet facet = ref shape.Facets[f];
            samples.UnionWith([facet.Centroid, facet.A, facet.B, facet.C]);
        }
        return samples;
    }

    private IEnumerable<Point> BesideCrossingsOfFirst((int First, int Second) pair) =>
        BesideCrossings(_first.Facets[pair.First], _second.Facets[pair.Second]);

    private IEnumerable<Point> BesideCrossingsOfSecond((int First, int Second) pair) =>
        BesideCrossings(_second.Facets[pair.Second], _first.Facets[pair.First]);

    /// <summary>Points of a facet's edges, just before and after they pass through another facet.</summary>
    private IEnumerable<Point> BesideCrossings(Facet edges, Facet target)
    {
        for (int side = 0; side < (edges.IsSegment ? 1 : 3); side++)
        {
            (Point from, Point to) = edges.IsSegment ? (edges.A, edges.B) : edges.Side(side);
            double start = target.Height(from), end = target.Height(to);
            if (Math.Min(start, end) >= -_tolerance || Math.Max(start, end) <= _tolerance)
                continue;
            double crossing = start / (start - end), step = 3 * _tolerance / Math.Abs(start - end);
            if (target.DistanceSquared(from + crossing * (to - from)) > _tolerance * _tolerance)
                continue;
            yield return from + Math.Max(crossing - step, 0) * (to - from);
            yield return from + Math.Min(crossing + step, 1) * (to - from);
        }
    }

    private void Locate(Point sample, Domain other, ref bool enters, ref bool leaves)
    {
        bool isInside = other.Bounds.Contains(sample) && other.Encloses(sample);
        if ((isInside ? enters : leaves) || other.NearestWithin(sample, _tolerance) >= 0)
            return;
        if (isInside)
            (enters, Overlap) = (true, Overlap ?? sample);
        else
            leaves = true;
    }

    /// <summary>The space between two parallel planes. It tells tilted plates apart, whose bounds all meet.</summary>
    private readonly record struct Slab(Point Normal, double Low, double High)
    {
        /// <summary>The slab round a shape that is parallel to its largest facet.</summary>
        public static Slab Round(Domain shape)
        {
            int largest = Enumerable.Range(0, shape.Facets.Length).MaxBy(facet => shape.Facets[facet].Measure);
            return Round(shape, shape.Facets[largest].Normal);
        }

        public double Gap(Domain shape)
        {
            Slab other = Round(shape, Normal);
            return Math.Max(other.Low - High, Low - other.High);
        }

        private static Slab Round(Domain shape, Point normal)
        {
            (double low, double high) = (double.PositiveInfinity, double.NegativeInfinity);
            foreach (ref readonly Facet facet in shape.Facets)
            {
                double a = Point.Dot(facet.A, normal), b = Point.Dot(facet.B, normal), c = Point.Dot(facet.C, normal);
                low = double.MinNative(double.MinNative(low, a), double.MinNative(b, c));
                high = double.MaxNative(double.MaxNative(high, a), double.MaxNative(b, c));
            }
            return new Slab(normal, low, high);
        }
    }
}

/// <summary>A facet of each of two bodies, which lie over each other.</summary>
/// <param name="First">The facet of the first body.</param>
/// <param name="Second">That of the second.</param>
/// <param name="IsFlush">Whether they face the same way.</param>
/// <param name="Middle">A place on the overlap.</param>
internal readonly record struct FacetPair(int First, int Second, bool IsFlush, Point Middle);
