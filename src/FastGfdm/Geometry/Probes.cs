using System.Runtime.CompilerServices;

namespace FastGfdm.Geometry;

/// <summary>What a <see cref="FacetTree"/> is searched with. It may claim to meet a box that it misses, but never the reverse.</summary>
internal interface IProbe
{
    bool MayMeet(in Bounds box);

    bool MayMeet(in OrientedBox box);
}

internal readonly struct BoxProbe(Bounds bounds) : IProbe
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MayMeet(in Bounds box) => box.Intersects(bounds);

    public bool MayMeet(in OrientedBox box) => box.MayMeet(bounds);
}

/// <summary>A segment with a margin round it, tested by separating axes.</summary>
internal readonly struct SegmentProbe : IProbe
{
    private readonly Bounds _bounds;
    private readonly Point _middle, _half;
    private readonly double _margin;

    public SegmentProbe(Point from, Point to, double margin, double rounding)
    {
        _bounds = new Bounds(from, from).Union(to).Inflated(margin);
        _half = 0.5 * (to - from);
        _middle = from + _half;
        _margin = margin + rounding;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MayMeet(in Bounds box) => box.Intersects(_bounds) && !LineMisses(_middle, _half, box.Inflated(_margin));

    public bool MayMeet(in OrientedBox box)
    {
        // The margin is a cube along the coordinate axes, and this is more than its half diagonal.
        Bounds local = box.Local.Inflated(2 * _margin);
        Point middle = box.ToLocal(_middle), half = box.Turn(_half);
        return local.Intersects(new Bounds(middle - half.Abs(), middle + half.Abs())) && !LineMisses(middle, half, local);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool LineMisses(Point place, Point direction, in Bounds box)
    {
        Point moment = Point.Cross(place - box.Centre, direction).Abs(), half = 0.5 * box.Size, way = direction.Abs();
        return moment.X > half.Y * way.Z + half.Z * way.Y
            | moment.Y > half.Z * way.X + half.X * way.Z
            | moment.Z > half.X * way.Y + half.Y * way.X;
    }
}
