using System.Runtime.InteropServices;
using FastGfdm.Geometry;

namespace FastGfdm;

// Questions about places. None allocates once the lists have grown, except at the apex of a fan.
public sealed partial class Domain
{
    /// <summary>Walls face each other if the cosine between their normals is below this. A right angle is safely above.</summary>
    internal const double FacingCosine = -0.1;

    /// <summary>Just above the cosine of half that angle. Normals that are this close to one direction cannot face each other.</summary>
    private const double HalfFacingCosine = 0.671;

    /// <summary>A list of up to this many facets is searched and sorted in place. The apex of a fan touches thousands.</summary>
    private const int FewFacets = 32;

    /// <summary>A list for each thread, since callers do not say which worker they are.</summary>
    [ThreadStatic]
    private static List<Passage>? _exits, _entries;

    private readonly Bounds _paddedBounds;
    private readonly BodyBoxes? _bodyBoxes;
    private InsideGrid? _grid;

    /// <summary>Whether a point lies in the domain or, up to rounding, on its boundary.</summary>
    /// <param name="position">The position. A domain of two dimensions ignores its z.</param>
    public bool Contains(Point position)
    {
        Point p = Dimension == 2 ? position with { Z = 0 } : position;
        if (!_paddedBounds.Contains(p))
            return false;
        return IsBox || (_grid ??= new InsideGrid(this)).Contains(p);
    }

    /// <summary>Like <see cref="Contains"/>, but a point on the boundary may get either answer.</summary>
    internal bool Encloses(Point p) => _surface.Tree.HasOddCrossings(p, 0);

    /// <summary>Every facet that meets a box, and perhaps a few that pass close by.</summary>
    internal void FacetsNear(Bounds box, List<int> found) => TryFacetsNear(box, int.MaxValue, found);

    /// <summary>Like <see cref="FacetsNear"/>, but gives up if there are more than a limit.</summary>
    internal bool TryFacetsNear(Bounds box, int limit, List<int> found)
    {
        found.Clear();
        if (IsBox && IsClearOfSides(box))
            return true;
        box = box.Inflated(Tolerance);
        foreach (int f in _surface.Tree.Candidates(box))
        {
            if (!Facets[f].MayMeet(box))
                continue;
            if (found.Count == limit)
                return false;
            found.Add(f);
        }
        return true;
    }

    /// <summary>A cheaper and looser <see cref="FacetsNear"/>, for <c>foreach</c>.</summary>
    internal FacetTree.Search<BoxProbe> Candidates(in Bounds box) => _surface.Tree.Candidates(box);

    /// <summary>Every facet that a segment meets, and a few that pass close by, for <c>foreach</c>.</summary>
    internal FacetTree.Search<SegmentProbe> Along(Point from, Point to) => _surface.Tree.Along(from, to, Tolerance);

    /// <summary>Whether <see cref="FacetsNear"/> would find any.</summary>
    internal bool AnyFacetNear(Bounds box)
    {
        if (IsBox && IsClearOfSides(box))
            return false;
        box = box.Inflated(Tolerance);
        foreach (int f in _surface.Tree.Candidates(box))
        {
            if (Facets[f].MayMeet(box))
                return true;
        }
        return false;
    }

    /// <summary>Whether the facets in a box are of one shell and turn too little for <see cref="Separates"/> to hold there.</summary>
    internal bool IsOneWall(Bounds box)
    {
        box = box.Inflated(Tolerance);
        (int shell, Bounds normals) = (-1, Bounds.Empty);
        foreach (int f in _surface.Tree.Candidates(box))
        {
            if (shell >= 0 && _surface.Shells[f] != shell)
                return false;
            (shell, normals) = (_surface.Shells[f], normals.Union(Facets[f].Normal));
        }

        Point middle = normals.Centre.Normalized();
        foreach (int f in _surface.Tree.Candidates(box))
        {
            if (!(Point.Dot(Facets[f].Normal, middle) > HalfFacingCosine))
                return false;
        }
        return true;
    }

    /// <summary>A box that holds all that is connected to places within a margin of a point. Null stands for the whole domain.</summary>
    internal Bounds? BodyAround(Point p, double margin) => _bodyBoxes?.Around(p, margin);

    internal (int Facet, Point Position) Nearest(Point p)
    {
        // No facet is nearest to a point whose distance overflows.
        int facet = Math.Max(0, _surface.Tree.Nearest(p));
        return (facet, Facets[facet].Closest(p));
    }

    /// <inheritdoc cref="FacetTree.Nearest"/>
    internal int NearestWithin(Point p, double limit, Point normal = default) =>
        IsBox && IsClearOfSides(new Bounds(p, p).Inflated(limit)) ? -1 : _surface.Tree.Nearest(p, limit, normal);

    /// <summary>
    /// The facets that a point lies on, nearest first. They are reached from the nearest across edges that the point lies on too,
    /// which leaves out the far wall of a slit or of a thin plate.
    /// </summary>
    internal void Touching(Point p, double tolerance, List<int> facets)
    {
        facets.Clear();
        tolerance = Math.Max(tolerance, Tolerance);
        if (NearestWithin(p, tolerance) is int nearest and >= 0)
            facets.Add(nearest);
        HashSet<int>? many = null;
        for (int k = 0; k < facets.Count; k++)
        {
            if (facets.Count > FewFacets)
                many ??= [.. facets];
            for (int side = 0; side < Dimension; side++)
            {
                (Point from, Point to) = Facets[facets[k]].Side(side);
                int next = Neighbour(facets[k], side);
                if ((Facet.ClosestOnSegment(from, to, p) - p).Length <= tolerance && (many?.Add(next) ?? !facets.Contains(next)))
                    facets.Add(next);
            }
        }
        if (many is not null)
        {
            SortMany(p, CollectionsMarshal.AsSpan(facets)[1..]);
            return;
        }
        for (int sorted = 2; sorted < facets.Count; sorted++)
        {
            for (int k = sorted; k > 1 && Facets[facets[k]].DistanceSquared(p) < Facets[facets[k - 1]].DistanceSquared(p); k--)
                (facets[k], facets[k - 1]) = (facets[k - 1], facets[k]);
        }
    }

    /// <summary>
    /// Whether the segment between two points leaves the domain and comes back through walls that face each other, as across a slit,
    /// a gap or a sharp notch, or passes from one body to another. The points may lie on the walls, or outside by the tolerance.
    /// </summary>
    internal bool Separates(Point a, Point b, double tolerance)
    {
        if (IsConvex)
            return false;
        tolerance = Math.Max(tolerance, Tolerance);
        List<Passage> exits = _exits ??= [], entries = _entries ??= [];
        exits.Clear();
        entries.Clear();
        int first = -1, unlikeExits = 0, unlikeEntries = 0;
        foreach (int facet in _surface.Tree.Along(a, b, tolerance))
        {
            bool isExit = Leaves(Facets[facet], a, b, tolerance, out Point place);
            if (!isExit && !Leaves(Facets[facet], b, a, tolerance, out place))
                continue;

            // A segment along a rounded fan dips through thousands of like facets, of which no two form a gap.
            first = first < 0 ? facet : first;
            bool isAlike = _surface.Shells[facet] == _surface.Shells[first]
                && Point.Dot(Facets[facet].Normal, Facets[first].Normal) > HalfFacingCosine;
            var passage = new Passage(facet, place);
            Span<Passage> opposite = CollectionsMarshal.AsSpan(isExit ? entries : exits);
            foreach (ref readonly Passage other in isAlike ? opposite[..(isExit ? unlikeEntries : unlikeExits)] : opposite)
            {
                if (isExit ? IsGap(passage, other, a, b) : IsGap(other, passage, a, b))
                    return true;
            }
            Add(isExit ? exits : entries, passage, isAlike, ref isExit ? ref unlikeExits : ref unlikeEntries);
        }
        return false;

        // Those that are unlike the first stay at the front.
        static void Add(List<Passage> passages, Passage passage, bool isAlike, ref int unlike)
        {
            passages.Add(passage);
            if (isAlike)
                return;
            (passages[^1], passages[unlike]) = (passages[unlike], passage);
            unlike++;
        }
    }

    /// <summary>Whether the way from a to b surely stays in the domain. Only a may be outside, by the tolerance.</summary>
    internal bool IsInSight(Point a, Point b, double tolerance)
    {
        tolerance = Math.Max(tolerance, Tolerance);
        foreach (int number in _surface.Tree.Along(a, b, tolerance))
        {
            ref readonly Facet facet = ref Facets[number];
            double height = facet.Height(b);
            bool mayEndAtCrack = height >= 0 && height <= 2 * Tolerance && facet.DistanceSquared(b) <= 16 * Tolerance * Tolerance;
            if (mayEndAtCrack || Leaves(facet, a, b, tolerance, out _) || Leaves(facet, b, a, tolerance, out _))
                return false;
        }
        return Contains(b);
    }

    /// <summary>Whether a gap lies between a place where the way from a to b leaves the domain and one where it comes back.</summary>
    private bool IsGap(in Passage exit, in Passage entry, in Point a, in Point b)
    {
        ref readonly Facet first = ref Facets[exit.Facet];
        ref readonly Facet second = ref Facets[entry.Facet];
        bool changesBody = _surface.Shells[exit.Facet] != _surface.Shells[entry.Facet];
        bool facing = Point.Dot(first.Normal, second.Normal) < FacingCosine;
        if (!(facing || changesBody))
            return false;

        // Each point must be on its own side of the gap's middle, and the way between the walls not along a third one.
        bool straddles = !facing || (first.Height(a) < second.Height(a) && second.Height(b) < first.Height(b));
        return straddles && (first.Height(entry.Place) <= 4 * Tolerance || !Contains(exit.Place + 0.5 * (entry.Place - exit.Place)));
    }

    /// <summary>A stable sort by the distance from a point.</summary>
    private void SortMany(Point p, Span<int> facets) =>
        facets.ToArray().OrderBy(f => Facets[f].DistanceSquared(p)).ToArray().CopyTo(facets);

    private bool Leaves(in Facet facet, in Point from, in Point to, double tolerance, out Point crossing)
    {
        double start = facet.Height(from), end = facet.Height(to);
        crossing = from;
        if (start > tolerance || end <= Math.Max(start, 0) + Tolerance)
            return false;
        crossing = start < 0 ? from + start / (start - end) * (to - from) : from - start * facet.Normal;
        return facet.Bounds.Inflated(5 * Tolerance).Contains(crossing) && facet.DistanceSquared(crossing) <= 16 * Tolerance * Tolerance;
    }

    private bool IsClearOfSides(Bounds box)
    {
        Point room = Point.Min(box.Min - Bounds.Min, Bounds.Max - box.Max);
        return room.X > Tolerance && room.Y > Tolerance && (Dimension == 2 || room.Z > Tolerance);
    }

    /// <summary>A place where a segment passes through a facet.</summary>
    private readonly record struct Passage(int Facet, Point Place);
}
