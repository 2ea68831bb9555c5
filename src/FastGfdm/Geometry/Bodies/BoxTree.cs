namespace FastGfdm.Geometry;

/// <summary>Finds which of some boxes meet another: a binary tree that is implicit in their order.</summary>
internal sealed class BoxTree
{
    private readonly Bounds[] _boxes;
    private readonly int[] _order;

    /// <summary>The bounds of each subtree, at the place of its middle box.</summary>
    private readonly Bounds[] _subtrees;

    public BoxTree(IEnumerable<Bounds> boxes)
    {
        _boxes = [.. boxes];
        _order = [.. Enumerable.Range(0, _boxes.Length)];
        _subtrees = new Bounds[_boxes.Length];
        Build(0, _boxes.Length, new double[_boxes.Length]);
    }

    /// <summary>The numbers of the boxes that meet one, in rising order.</summary>
    public List<int> Meeting(Bounds box)
    {
        List<int> found = [];
        Search(0, _boxes.Length, box, found);
        found.Sort();
        return found;
    }

    /// <summary>The union of the boxes that meet one. It allocates nothing.</summary>
    public Bounds UnionOfMeeting(in Bounds box)
    {
        Bounds union = Bounds.Empty;
        Unite(0, _boxes.Length, box, ref union);
        return union;
    }

    private void Unite(int start, int end, in Bounds box, ref Bounds union)
    {
        int middle = (start + end) / 2;
        if (start == end || !_subtrees[middle].Intersects(box))
            return;
        if (_boxes[_order[middle]].Intersects(box))
            union = union.Union(_boxes[_order[middle]]);
        Unite(start, middle, box, ref union);
        Unite(middle + 1, end, box, ref union);
    }

    private void Build(int start, int end, double[] keys)
    {
        if (start == end)
            return;
        (Bounds whole, Bounds centres) = (Bounds.Empty, Bounds.Empty);
        foreach (int box in _order.AsSpan(start..end))
            (whole, centres) = (whole.Union(_boxes[box]), centres.Union(_boxes[box].Centre));
        int axis = centres.Size.LargestAxis;
        for (int k = start; k < end; k++)
            keys[k] = _boxes[_order[k]].Centre[axis];
        Array.Sort(keys, _order, start, end - start);

        int middle = (start + end) / 2;
        _subtrees[middle] = whole;
        Build(start, middle, keys);
        Build(middle + 1, end, keys);
    }

    private void Search(int start, int end, in Bounds box, List<int> found)
    {
        int middle = (start + end) / 2;
        if (start == end || !_subtrees[middle].Intersects(box))
            return;
        if (_boxes[_order[middle]].Intersects(box))
            found.Add(_order[middle]);
        Search(start, middle, box, found);
        Search(middle + 1, end, box, found);
    }
}
