namespace FastGfdm.Geometry;

/// <summary>A box along three axes of its own. It fits a bundle of long thin facets that lie oblique to the coordinate axes.</summary>
internal readonly struct OrientedBox
{
    private readonly Point _origin, _along, _across, _normal;

    /// <summary>The box around some facets, with the axes of one of them, and with room for rounding.</summary>
    public OrientedBox(in Facet model, ReadOnlySpan<Facet> facets, ReadOnlySpan<int> members)
    {
        _origin = model.A;
        _along = model.LongestSide.Normalized();
        _across = Point.Cross(model.Normal, _along).Normalized();
        _normal = Point.Cross(_along, _across);
        Bounds box = Bounds.Empty;
        foreach (int member in members)
        {
            ref readonly Facet facet = ref facets[member];
            box = box.Union(ToLocal(facet.A)).Union(ToLocal(facet.B)).Union(ToLocal(facet.C));
        }
        Local = box.Inflated(box.Rounding + model.Bounds.Rounding);
    }

    /// <summary>The box in its own coordinates.</summary>
    public Bounds Local { get; }

    public Point ToLocal(Point position) => Turn(position - _origin);

    /// <summary>A vector in the box's coordinates.</summary>
    public Point Turn(Point vector) => new(Point.Dot(vector, _along), Point.Dot(vector, _across), Point.Dot(vector, _normal));

    public double DistanceSquared(Point position) => Local.DistanceSquared(ToLocal(position));

    /// <summary>False if one of its own axes separates it from a box along the coordinate axes.</summary>
    public bool MayMeet(in Bounds box)
    {
        Point centre = ToLocal(box.Centre), half = 0.5 * box.Size;
        var reach = new Point(Point.Dot(half, _along.Abs()), Point.Dot(half, _across.Abs()), Point.Dot(half, _normal.Abs()));

        // So worded, an infinite box meets it.
        return !(Local.DistanceSquared(new Bounds(centre - reach, centre + reach)) > 0) || !reach.IsFinite;
    }
}
