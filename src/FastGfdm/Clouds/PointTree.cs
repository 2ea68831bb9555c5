using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Clouds;

/// <summary>A box around some points, and the largest interaction radius among them.</summary>
internal readonly record struct TreeNode(Bounds Box, double Radius)
{
    /// <summary>Whether a point of each node may be within <c>own·h_i + other·h_j</c> of each other.</summary>
    [MethodImpl(Simd.Inline)]
    public bool Reaches(in TreeNode target, double own, double other)
    {
        double reach = own * Radius + other * target.Radius;
        return Box.DistanceSquared(target.Box) <= reach * reach;
    }
}

/// <summary>
/// A hierarchy of boxes over points in Hilbert order. It needs no pointers: a leaf is a slice of eight points, and each node holds
/// the next eight nodes of the level below. It adapts to any variation of the density.
/// </summary>
internal sealed class PointTree(SortedCloud cloud)
{
    public const int Fan = SlicedRows.Height;

    private const int MaxLevels = 12;

    private readonly int[] _levelStart = new int[MaxLevels + 1];
    private TreeNode[] _nodes = [];
    private int _top;

    public ref readonly TreeNode Root => ref Node(_top, 0);

    /// <summary>Level 0 holds the slices, level 1 groups of eight slices, and so on.</summary>
    public ref readonly TreeNode Node(int level, int index) => ref _nodes[_levelStart[level] + index];

    public Bounds SliceBounds(int slice) => _nodes[slice].Box;

    public void Build(Workers workers)
    {
        _levelStart[1] = cloud.SliceCount;
        for (_top = 0; _top == 0 || Length(_top) > 1; _top++)
            _levelStart[_top + 2] = _levelStart[_top + 1] + Workers.ChunkCount(Length(_top), Fan);
        Buffers.Reserve(ref _nodes, _levelStart[_top + 1]);

        workers.For(cloud.SliceCount, 2048, BoundSlices);
        for (int level = 1; level <= _top; level++)
            workers.For(Length(level), 2048, (tree: this, level), static (s, chunk) => s.tree.BoundNodes(s.level, chunk));
    }

    /// <summary>Replaces the list's contents with the slices that <paramref name="from"/> reaches, in ascending order.</summary>
    public void SlicesReached(in TreeNode from, double own, double other, List<int> found)
    {
        found.Clear();
        Descend(_top, 0, from, own, other, found);
    }

    /// <summary>Replaces the list's contents with the points within a radius, in ascending order.</summary>
    [MethodImpl(Simd.Hot)]
    public void Within(Point centre, double radius, List<int> found)
    {
        SlicesReached(new TreeNode(new Bounds(centre, centre), radius), 1, 0, found);
        int slices = found.Count;
        for (int s = 0; s < slices; s++)
        {
            for (int i = found[s] * Fan, end = Math.Min(i + Fan, cloud.Count); i < end; i++)
            {
                if ((cloud[i] - centre).LengthSquared <= radius * radius)
                    found.Add(i);
            }
        }
        found.RemoveRange(0, slices);
    }

    public int Nearest(Point position)
    {
        (int Point, double DistanceSquared) best = (0, double.PositiveInfinity);
        Approach(_top, 0, position, ref best);
        return best.Point;
    }

    private int Length(int level) => _levelStart[level + 1] - _levelStart[level];

    [MethodImpl(Simd.Hot)]
    private void BoundSlices(Chunk chunk)
    {
        for (int slice = chunk.Start; slice < chunk.End; slice++)
        {
            (Bounds box, double radius) = (Bounds.Empty, 0);
            for (int i = slice * Fan; i < (slice + 1) * Fan; i++)
                (box, radius) = (box.Union(cloud[i]), double.MaxNative(radius, cloud.H[i]));
            _nodes[slice] = new TreeNode(box, radius);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void BoundNodes(int level, Chunk chunk)
    {
        for (int node = chunk.Start; node < chunk.End; node++)
        {
            (Bounds box, double radius) = (Bounds.Empty, 0);
            foreach (ref readonly TreeNode child in Children(level, node))
                (box, radius) = (box.Union(child.Box), double.MaxNative(radius, child.Radius));
            _nodes[_levelStart[level] + node] = new TreeNode(box, radius);
        }
    }

    [MethodImpl(Simd.Inline)]
    private ReadOnlySpan<TreeNode> Children(int level, int node) =>
        _nodes.AsSpan(_levelStart[level - 1] + node * Fan, Math.Min(Fan, Length(level - 1) - node * Fan));

    [MethodImpl(Simd.Hot)]
    private void Descend(int level, int node, in TreeNode from, double own, double other, List<int> found)
    {
        ReadOnlySpan<TreeNode> children = Children(level, node);
        uint reached = 0;
        for (int c = 0; c < children.Length; c++)
            reached |= (from.Reaches(children[c], own, other) ? 1u : 0u) << c;
        for (; reached != 0; reached &= reached - 1)
        {
            int child = node * Fan + (int)uint.TrailingZeroCount(reached);
            if (level == 1)
                found.Add(child);
            else
                Descend(level - 1, child, from, own, other, found);
        }
    }

    private void Approach(int level, int node, Point position, ref (int Point, double DistanceSquared) best)
    {
        if (level == 0)
        {
            for (int i = node * Fan; i < Math.Min((node + 1) * Fan, cloud.Count); i++)
            {
                if ((cloud[i] - position).LengthSquared is double distance && distance < best.DistanceSquared)
                    best = (i, distance);
            }
            return;
        }

        ReadOnlySpan<TreeNode> children = Children(level, node);
        Span<double> distances = stackalloc double[Fan];
        for (int c = 0; c < children.Length; c++)
            distances[c] = children[c].Box.DistanceSquared(position);
        while (true)
        {
            int nearest = 0;
            for (int c = 1; c < children.Length; c++)
                nearest = distances[c] < distances[nearest] ? c : nearest;
            if (!(distances[nearest] < best.DistanceSquared))
                return;
            distances[nearest] = double.PositiveInfinity;
            Approach(level - 1, node * Fan + nearest, position, ref best);
        }
    }
}
