namespace FastGfdm.Geometry;

/// <summary>Boxes round the separate bodies of a domain. They show at a glance that most pairs of points are not connected.</summary>
internal sealed class BodyBoxes
{
    /// <summary>A box is wider than its body by this fraction of its diagonal, so that no wall lies in one of its sides.</summary>
    private const double Room = 0.0173;

    private readonly BoxTree _tree;

    private BodyBoxes(IEnumerable<Bounds> boxes) => _tree = new BoxTree(boxes.Select(box => box.Inflated(Room * box.Size.Length)));

    /// <summary>Null if one body spans the domain. A cavity's box lies within that of its body, and changes nothing.</summary>
    public static BodyBoxes? Of(ClosedSurface surface, int dimension)
    {
        if (surface.ShellCount == 1)
            return null;

        // Where more than two facets meet at an edge, one body may have several shells.
        var bodies = new DisjointSets(surface.ShellCount);
        for (int side = 0; side < surface.Neighbours.Length; side++)
            bodies.Unite(surface.Shells[side / dimension], surface.Shells[surface.Neighbours[side]]);

        Bounds[] boxes = [.. Enumerable.Repeat(Bounds.Empty, surface.ShellCount)];
        for (int facet = 0; facet < surface.Facets.Length; facet++)
        {
            ref Bounds box = ref boxes[bodies.Root(surface.Shells[facet])];
            box = box.Union(surface.Facets[facet].Bounds);
        }
        return boxes.Contains(surface.Tree.Bounds) ? null : new BodyBoxes(boxes.Where(box => box != Bounds.Empty));
    }

    /// <summary>A box round every body that comes within a margin of a point, or null if none can.</summary>
    public Bounds? Around(Point p, double margin)
    {
        Bounds union = _tree.UnionOfMeeting(new Bounds(p, p).Inflated(margin));
        return union.Min.X <= union.Max.X ? union.Inflated(margin) : null;
    }
}
