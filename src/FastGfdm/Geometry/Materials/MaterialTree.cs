using System.Numerics;
using FastGfdm.Geometry.Expressions;

namespace FastGfdm.Geometry.Materials;

/// <summary>A material that may meet a box.</summary>
/// <param name="Number">Its place in the list.</param>
/// <param name="Description">What is left of its description in the box; true if it fills the box; null if it has none.</param>
internal readonly record struct Candidate(int Number, Expression? Description);

/// <summary>
/// A k-d tree whose nodes list the materials that may meet their boxes. A box is halved while many interfaces may cross it.
/// Nodes are made when they are first reached, by any thread, and are the same whoever makes them.
/// </summary>
internal sealed class MaterialTree
{
    /// <summary>A leaf may have this load: about four shapes or discs.</summary>
    private const int LeafLoad = 4 * ShapeLoad;

    /// <summary>A description's load is its size. A shape counts like the formula of a disc.</summary>
    private const int ShapeLoad = 16;

    /// <summary>Halvings beyond those that evenly spread materials need. They limit the tree where interfaces never part.</summary>
    private const int SpareSplits = 5;

    /// <summary>Ends the descent towards a point at which many interfaces meet.</summary>
    private const int MaxDepth = 60;

    private readonly PlacedMaterial[] _materials;
    private readonly Node _everywhere, _root;
    private readonly double _margin;

    /// <param name="materials">The materials, in their order.</param>
    /// <param name="extent">Where questions are expected. Those outside it get right answers too, but slowly.</param>
    public MaterialTree(PlacedMaterial[] materials, Bounds extent)
    {
        _materials = materials;
        _margin = 16 * extent.Rounding;
        Candidate[] all = [.. materials.Select((material, number) => new Candidate(number, material.Description))];
        _everywhere = new Node(Bounds.Empty, all, SplitsLeft: 0, Depth: 0);
        long load = Load(all);
        _root = load <= LeafLoad ? _everywhere : new Node(extent, all, BitOperations.Log2((ulong)load / LeafLoad) + SpareSplits, 0);
    }

    /// <summary>The candidates of the smallest node that holds a whole box, ascending.</summary>
    public Candidate[] Around(in Bounds box)
    {
        if (!Holds(_root.Box, box))
            return _everywhere.Candidates;
        Node node = _root;
        while (Halves(node) is { } halves)
        {
            if (box.Max[halves.Axis] <= halves.Middle)
                node = halves.Lower;
            else if (box.Min[halves.Axis] >= halves.Middle)
                node = halves.Upper;
            else
                break;
        }
        return node.Candidates;
    }

    /// <summary>Adds the numbers of the materials that may meet a box, in any order and perhaps more than once.</summary>
    public void Collect(in Bounds box, List<int> found) => Collect(Holds(_root.Box, box) ? _root : _everywhere, box, found);

    private static bool Holds(in Bounds outer, in Bounds inner) => outer.Contains(inner.Min) && outer.Contains(inner.Max);

    private void Collect(Node node, in Bounds box, List<int> found)
    {
        if (!Holds(box, node.Box) && Halves(node) is { } halves)
        {
            if (box.Min[halves.Axis] <= halves.Middle)
                Collect(halves.Lower, box, found);
            if (box.Max[halves.Axis] > halves.Middle)
                Collect(halves.Upper, box, found);
            return;
        }
        Bounds padded = box.Inflated(_margin);
        foreach (Candidate candidate in node.Candidates)
        {
            if (MayMeet(candidate, padded))
                found.Add(candidate.Number);
        }
    }

    private bool MayMeet(Candidate candidate, in Bounds box)
    {
        if (candidate.Description is { } description)
            return description.Range(box).High > 0;
        PlacedMaterial material = _materials[candidate.Number];
        foreach (Domain shape in material.Shapes)
        {
            if (shape.Bounds.Inflated(shape.Tolerance).Intersects(box))
                return true;
        }
        return !material.IsDescribed;
    }

    private Split? Halves(Node node)
    {
        if (node.SplitsLeft == 0)
            return null;
        if (Volatile.Read(ref node.Halves) is null)
            Interlocked.CompareExchange(ref node.Halves, Halve(node), null);
        return node.Halves;
    }

    /// <summary>Halves along the longest axis, unless another parts the interfaces far better, as that across thin layers does.</summary>
    private Split Halve(Node node)
    {
        int longest = node.Box.Size.LargestAxis;
        (Split best, long bestLoad) = Halve(node, longest);
        for (int axis = 0; axis < 3 && 2 * bestLoad > 3 * Load(node.Candidates); axis++)
        {
            if (axis != longest && node.Box.Size[axis] > 0 && Halve(node, axis) is var other && 4 * other.Load < 3 * bestLoad)
                (best, bestLoad) = other;
        }
        return best;
    }

    private (Split Split, long Load) Halve(Node node, int axis)
    {
        double middle = node.Box.Centre[axis];
        Bounds lower = node.Box with { Max = node.Box.Max.With(axis, middle) };
        Bounds upper = node.Box with { Min = node.Box.Min.With(axis, middle) };
        Candidate[] below = Narrow(node.Candidates, lower), above = Narrow(node.Candidates, upper);
        (long loadBelow, long loadAbove) = (Load(below), Load(above));

        // Closing in on a cluster makes no more branches, and so is free.
        int splitsLeft = node.SplitsLeft - (Math.Min(loadBelow, loadAbove) > LeafLoad ? 1 : 0);
        Node Child(Bounds box, Candidate[] candidates, long load) =>
            new(box, candidates, load <= LeafLoad || node.Depth == MaxDepth ? 0 : splitsLeft, node.Depth + 1);
        return (new Split(axis, middle, Child(lower, below, loadBelow), Child(upper, above, loadAbove)), loadBelow + loadAbove);
    }

    private Candidate[] Narrow(Candidate[] candidates, Bounds box)
    {
        box = box.Inflated(_margin);
        var frame = Frame.Of(box);
        List<Candidate> kept = [];
        foreach (Candidate candidate in candidates)
        {
            Expression? left = candidate.Description?.AtPointsOf(frame) ?? Narrow(_materials[candidate.Number], box);
            if (left?.Constant != 0)
                kept.Add(candidate with { Description = left });
        }
        return [.. kept];
    }

    /// <summary>True or false if a material's shapes fill a box or miss it; else null.</summary>
    private static Expression? Narrow(PlacedMaterial material, Bounds box)
    {
        Expression? verdict = material.IsDescribed ? Expression.False : null;
        foreach (Domain shape in material.Shapes)
        {
            if (shape.AnyFacetNear(box))
                verdict = null;
            else if (shape.Contains(box.Centre))
                return Expression.True;
        }
        return verdict;
    }

    /// <summary>The work that halving could save. It saves none on a material that fills the box, or on an opaque one.</summary>
    private long Load(Candidate[] candidates)
    {
        long load = 0;
        foreach ((int number, Expression? description) in candidates)
            load += description is null ? ShapeLoad * _materials[number].Shapes.Length : description.HasJumps ? description.Size : 0;
        return load;
    }

    private sealed record Node(Bounds Box, Candidate[] Candidates, int SplitsLeft, int Depth)
    {
        public Split? Halves;
    }

    private sealed record Split(int Axis, double Middle, Node Lower, Node Upper);
}
