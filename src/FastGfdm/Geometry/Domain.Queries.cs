using FastGfdm.Geometry;

namespace FastGfdm;

// Questions about places. None allocates, once the caller's list has grown.
public sealed partial class Domain
{
    /// <summary>Walls face each other if the cosine between their normals is below this. A right angle is safely above.</summary>
    internal const double FacingCosine = -0.1;

    private readonly Bounds _paddedBounds;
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
    internal void FacetsNear(Bounds box, List<int> found)
    {
        found.Clear();
        if (IsBox && IsClearOfSides(box))
            return;
        box = box.Inflated(Tolerance);
        foreach (int f in _surface.Tree.Candidates(box))
        {
            if (Facets[f].MayMeet(box))
                found.Add(f);
        }
    }

    /// <summary>A cheaper and looser <see cref="FacetsNear"/>, for <c>foreach</c>.</summary>
    internal FacetTree.Search Candidates(in Bounds box) => _surface.Tree.Candidates(box);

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
        for (int k = 0; k < facets.Count; k++)
        {
            for (int side = 0; side < Dimension; side++)
            {
                (Point from, Point to) = Facets[facets[k]].Side(side);
                int next = Neighbour(facets[k], side);
                if ((Facet.ClosestOnSegment(from, to, p) - p).Length <= tolerance && !facets.Contains(next))
                    facets.Add(next);
            }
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
        Bounds box = new Bounds(a, a).Union(b).Inflated(tolerance);
        foreach (int exit in _surface.Tree.Candidates(box))
        {
            ref readonly Facet first = ref Facets[exit];
            if (!Leaves(first, a, b, tolerance, out Point left))
                continue;
            foreach (int entry in _surface.Tree.Candidates(box))
            {
                ref readonly Facet second = ref Facets[entry];
                bool changesBody = _surface.Shells[exit] != _surface.Shells[entry];
                bool facing = Point.Dot(first.Normal, second.Normal) < FacingCosine;
                if (!(facing || changesBody) || !Leaves(second, b, a, tolerance, out Point entered))
                    continue;

                // Each point must be on its own side of the gap's middle, and the way between the walls not along a third one.
                bool straddles = !facing || (first.Height(a) < second.Height(a) && second.Height(b) < first.Height(b));
                if (straddles && (first.Height(entered) <= 4 * Tolerance || !Contains(left + 0.5 * (entered - left))))
                    return true;
            }
        }
        return false;
    }

    private bool Leaves(in Facet facet, Point from, Point to, double tolerance, out Point crossing)
    {
        double start = facet.Height(from), end = facet.Height(to);
        crossing = from;
        if (start > tolerance || end <= Math.Max(start, 0) + Tolerance)
            return false;
        crossing = start < 0 ? from + start / (start - end) * (to - from) : from - start * facet.Normal;
        return facet.DistanceSquared(crossing) <= 16 * Tolerance * Tolerance;
    }

    private bool IsClearOfSides(Bounds box)
    {
        Point room = Point.Min(box.Min - Bounds.Min, Bounds.Max - box.Max);
        return room.X > Tolerance && room.Y > Tolerance && (Dimension == 2 || room.Z > Tolerance);
    }
}
