using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Upkeep;

/// <summary>A k-d tree that takes points one by one, equal ones too. A full leaf is halved across its longest side.</summary>
internal sealed class GrowingTree
{
    /// <summary>The points in a full leaf: about as many as one search finds.</summary>
    private const int LeafSize = 16;

    /// <summary>Equal points never part, so halving ends here: at 2⁻⁴⁰ of the bounds along each of three axes.</summary>
    private const int MaxDepth = 120;

    private const int None = -1;

    private Node[] _nodes = new Node[64];
    private Entry[] _entries = new Entry[256];
    private int _nodeCount;
    private Bounds _bounds;

    public int Count { get; private set; }

    public Point this[int number] => _entries[number].Position;

    /// <summary>Empties the tree. Points outside the bounds are found too, only more slowly.</summary>
    public void Reset(Bounds bounds)
    {
        _bounds = bounds;
        _nodes[0] = Node.Leaf;
        _nodeCount = 1;
        Count = 0;
    }

    /// <summary>Gives a point the next number.</summary>
    [MethodImpl(Simd.Hot)]
    public void Add(Point position)
    {
        if (Count == _entries.Length)
            Array.Resize(ref _entries, 2 * Count);
        _entries[Count].Position = position;

        int node = 0;
        while (_nodes[node].Axis != None)
            node = _nodes[node].ChildFor(position);
        Link(node, Count++);
        if (_nodes[node].Size > LeafSize)
            Halve(node, position);
    }

    /// <summary>Replaces the list's contents with the points within a radius.</summary>
    public void Within(Point centre, double radius, List<int> found)
    {
        found.Clear();
        Collect(0, centre, radius, found);
    }

    private void Link(int leaf, int entry)
    {
        _entries[entry].Next = _nodes[leaf].First;
        _nodes[leaf].First = entry;
        _nodes[leaf].Size++;
    }

    private void Halve(int leaf, Point inside)
    {
        (Bounds box, int depth) = (_bounds, 0);
        for (int node = 0; node != leaf; node = _nodes[node].ChildFor(inside), depth++)
        {
            (int axis, double cut) = (_nodes[node].Axis, _nodes[node].Cut);
            box = inside[axis] < cut ? box with { Max = box.Max.With(axis, cut) } : box with { Min = box.Min.With(axis, cut) };
        }
        if (depth == MaxDepth)
            return;

        if (_nodeCount + 2 > _nodes.Length)
            Array.Resize(ref _nodes, 2 * _nodes.Length);
        (int entry, int longest) = (_nodes[leaf].First, box.Size.LargestAxis);
        _nodes[leaf] = new Node { Axis = longest, Cut = box.Centre[longest], First = _nodeCount };
        _nodes[_nodeCount++] = Node.Leaf;
        _nodes[_nodeCount++] = Node.Leaf;
        for (int next; entry != None; entry = next)
        {
            next = _entries[entry].Next;
            Link(_nodes[leaf].ChildFor(_entries[entry].Position), entry);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Collect(int node, in Point centre, double radius, List<int> found)
    {
        while (_nodes[node].Axis != None)
        {
            double beyond = centre[_nodes[node].Axis] - _nodes[node].Cut;
            (int low, bool isLow) = (_nodes[node].First, beyond < 0);
            if (Math.Abs(beyond) <= radius)
                Collect(isLow ? low + 1 : low, centre, radius, found);
            node = isLow ? low : low + 1;
        }
        for (int entry = _nodes[node].First; entry != None; entry = _entries[entry].Next)
        {
            if ((_entries[entry].Position - centre).LengthSquared <= radius * radius)
                found.Add(entry);
        }
    }

    /// <summary><c>First</c> is a leaf's first entry, or the lower of a branch's two children.</summary>
    private struct Node
    {
        public double Cut;
        public int Axis, First, Size;

        public static Node Leaf => new() { Axis = None, First = None };

        public readonly int ChildFor(Point position) => position[Axis] < Cut ? First : First + 1;
    }

    private struct Entry
    {
        public Point Position;
        public int Next;
    }
}
