using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FastGfdm.Geometry;

/// <summary>
/// A bounding volume hierarchy, stored depth first so that a search needs no stack. A node of long thin facets, such as the fan with
/// which CAD programs close a cylinder, has an oriented box as well: their boxes along the axes all overlap.
/// </summary>
internal sealed class FacetTree
{
    private const int LeafSize = 4, None = -1;

    /// <summary>A facet is thin if it is this many times as long as it is wide. Fewer overlap too little to pay for a second box.</summary>
    private const double ThinAspect = 32;

    private readonly Facet[] _facets;
    private readonly int[] _order;
    private readonly Node[] _nodes;
    private readonly List<OrientedBox> _orientedBoxes = [];
    private readonly double _rounding;

    /// <summary>Keeps the array. Its facets may be turned over later, but not moved.</summary>
    public FacetTree(Facet[] facets)
    {
        _facets = facets;
        _order = new int[facets.Length];
        var centres = new Point[facets.Length];
        for (int f = 0; f < facets.Length; f++)
            (_order[f], centres[f]) = (f, facets[f].Bounds.Centre);
        _nodes = new Node[NodeCount(facets.Length)];
        Build(0, 0, facets.Length, centres, new double[facets.Length]);
        _rounding = 4 * Bounds.Rounding;
    }

    public Bounds Bounds => _nodes[0].Bounds;

    /// <summary>The facets whose leaves meet a box, for <c>foreach</c>.</summary>
    public Search<BoxProbe> Candidates(in Bounds box) => new(this, new BoxProbe(box));

    /// <summary>The facets whose leaves come within a margin of a segment, for <c>foreach</c>.</summary>
    public Search<SegmentProbe> Along(Point from, Point to, double margin) => new(this, new SegmentProbe(from, to, margin, _rounding));

    /// <summary>
    /// The nearest facet, or −1 if none is within the limit. Given a unit normal, only facets that roughly share it count.
    /// </summary>
    public int Nearest(Point p, double limit = double.PositiveInfinity, Point normal = default)
    {
        (int Facet, double DistanceSquared) best = (-1, Math.BitIncrement(limit * limit));
        if (Bounds.DistanceSquared(p) < best.DistanceSquared)
            Descend(0, p, normal, ref best);
        return best.Facet;
    }

    /// <summary>Whether the ray from a point along an axis crosses an odd number of facets, one of them aside.</summary>
    public bool HasOddCrossings(Point origin, int axis, int ignored = -1)
    {
        bool odd = false;
        Point end = origin.With(axis, Math.Max(origin[axis], Bounds.Max[axis]));
        foreach (int f in Along(origin, end, 0))
            odd ^= f != ignored && _facets[f].IsCrossedByRay(origin, axis);
        return odd;
    }

    private static int NodeCount(int facets) => facets <= LeafSize ? 1 : 1 + NodeCount(facets / 2) + NodeCount(facets - facets / 2);

    private int Build(int node, int start, int end, Point[] centres, double[] keys)
    {
        Bounds bounds = Bounds.Empty;
        if (end - start <= LeafSize)
        {
            for (int k = start; k < end; k++)
                bounds = bounds.Union(_facets[_order[k]].Bounds);
            _nodes[node] = new Node(bounds, node + 1, start, end, None);
            return node + 1;
        }

        for (int k = start; k < end; k++)
            bounds = bounds.Union(centres[_order[k]]);
        int axis = bounds.Size.LargestAxis, middle = start + (end - start) / 2;
        for (int k = start; k < end; k++)
            keys[k] = centres[_order[k]][axis];
        Array.Sort(keys, _order, start, end - start);

        int second = Build(node + 1, start, middle, centres, keys), next = Build(second, middle, end, centres, keys);
        bounds = _nodes[node + 1].Bounds.Union(_nodes[second].Bounds);
        _nodes[node] = new Node(bounds, next, 0, 0, AddOrientedBox(_order.AsSpan(start..end), bounds));
        return next;
    }

    /// <summary>The number of a new oriented box round some facets, or <see cref="None"/> if it would be little tighter.</summary>
    private int AddOrientedBox(ReadOnlySpan<int> members, in Bounds bounds)
    {
        ref readonly Facet model = ref _facets[members[members.Length / 2]];
        double length = model.LongestSide.Length, width = 2 * model.Measure / length;
        bool spansNode = 4 * length > bounds.Size.Length;
        if (model.IsSegment || !spansNode || length < ThinAspect * width)
            return None;
        var box = new OrientedBox(model, _facets, members);
        if (!(2 * HalfSurface(box.Local.Size) < HalfSurface(bounds.Size)))
            return None;
        _orientedBoxes.Add(box);
        return _orientedBoxes.Count - 1;

        static double HalfSurface(Point size) => size.X * size.Y + size.Y * size.Z + size.Z * size.X;
    }

    private ref readonly OrientedBox OrientedBoxOf(in Node node) => ref CollectionsMarshal.AsSpan(_orientedBoxes)[node.Oriented];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double DistanceSquared(in Node node, in Point p)
    {
        double squared = node.Bounds.DistanceSquared(p);
        return node.Oriented == None ? squared : Math.Max(squared, OrientedBoxOf(node).DistanceSquared(p));
    }

    private void Descend(int node, in Point p, in Point normal, ref (int Facet, double DistanceSquared) best)
    {
        ref readonly Node here = ref _nodes[node];
        if (here.Next == node + 1)
        {
            for (int k = here.Start; k < here.End; k++)
            {
                ref readonly Facet facet = ref _facets[_order[k]];
                double height = facet.Height(p);
                if (height * height >= best.DistanceSquared || Point.Dot(facet.Normal, normal) < 0.3 * normal.LengthSquared)
                    continue;
                double distance = facet.DistanceSquared(p);
                if (distance < best.DistanceSquared)
                    best = (_order[k], distance);
            }
            return;
        }

        int near = node + 1, far = _nodes[near].Next;
        double toNear = DistanceSquared(_nodes[near], p), toFar = DistanceSquared(_nodes[far], p);
        if (toFar < toNear)
            (near, far, toNear, toFar) = (far, near, toFar, toNear);
        if (toNear < best.DistanceSquared)
            Descend(near, p, normal, ref best);
        if (toFar < best.DistanceSquared)
            Descend(far, p, normal, ref best);
    }

    /// <summary><c>Next</c> is the first node after this one's subtree. Only a leaf has facets.</summary>
    private readonly record struct Node(Bounds Bounds, int Next, int Start, int End, int Oriented);

    public struct Search<TProbe>(FacetTree tree, TProbe probe)
        where TProbe : struct, IProbe
    {
        private int _node, _entry, _end;

        public readonly int Current => tree._order[_entry];

        public readonly Search<TProbe> GetEnumerator() => this;

        public bool MoveNext()
        {
            if (++_entry < _end)
                return true;
            for (Node[] nodes = tree._nodes; _node < nodes.Length;)
            {
                ref readonly Node node = ref nodes[_node];
                bool meets = probe.MayMeet(node.Bounds) && (node.Oriented == None || probe.MayMeet(tree.OrientedBoxOf(node)));
                _node = meets ? _node + 1 : node.Next;
                if (meets && node.Start < node.End)
                {
                    (_entry, _end) = (node.Start, node.End);
                    return true;
                }
            }
            return false;
        }
    }
}
