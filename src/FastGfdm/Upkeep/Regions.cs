using System.Runtime.CompilerServices;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Upkeep;

/// <summary>A convex piece of the domain or of its boundary, in which holes are sought by halving it again and again.</summary>
internal interface IRegion<TSelf>
    where TSelf : struct, IRegion<TSelf>
{
    Point Centre { get; }

    /// <summary>The number in the <see cref="WallTable"/> of the wall that it is part of.</summary>
    int Wall { get; }

    /// <summary>The square of the distance from a point to the farthest place in the region.</summary>
    double FarthestSquared(Point point);

    /// <summary>False only if no place in the region is within a distance of a point.</summary>
    bool MayBeWithin(Point point, double distance);

    (TSelf, TSelf) Halves();
}

/// <summary>A box along the axes, which may reach out of the domain.</summary>
internal readonly record struct Brick(Point Centre, Point HalfSize) : IRegion<Brick>
{
    public int Wall => WallTable.None;

    [MethodImpl(Simd.Inline)]
    public double FarthestSquared(Point point) => (Offset(point) + HalfSize).LengthSquared;

    [MethodImpl(Simd.Inline)]
    public bool MayBeWithin(Point point, double distance) =>
        Point.Max(Offset(point) - HalfSize, default).LengthSquared <= distance * distance;

    [MethodImpl(Simd.Inline)]
    public (Brick, Brick) Halves()
    {
        int axis = HalfSize.LargestAxis;
        Point shift = default(Point).With(axis, 0.5 * HalfSize[axis]);
        return (new Brick(Centre - shift, HalfSize - shift), new Brick(Centre + shift, HalfSize - shift));
    }

    [MethodImpl(Simd.Inline)]
    private Point Offset(Point point) => new(Math.Abs(point.X - Centre.X), Math.Abs(point.Y - Centre.Y), Math.Abs(point.Z - Centre.Z));
}

/// <summary>A triangle on the boundary or, if C = B, a segment.</summary>
internal readonly record struct Simplex(Point A, Point B, Point C, int Wall) : IRegion<Simplex>
{
    public Point Centre => B == C ? Middle(A, B) : A + (B - A + (C - A)) / 3;

    public double FarthestSquared(Point point) =>
        Math.Max((A - point).LengthSquared, Math.Max((B - point).LengthSquared, (C - point).LengthSquared));

    public bool MayBeWithin(Point point, double distance) =>
        new Bounds(A, A).Union(B).Union(C).DistanceSquared(point) <= distance * distance;

    public (Simplex, Simplex) Halves()
    {
        if (B == C)
            return (this with { B = Centre, C = Centre }, this with { A = Centre });
        (double ab, double bc, double ca) = ((B - A).LengthSquared, (C - B).LengthSquared, (A - C).LengthSquared);
        (Point from, Point to, Point apex) = ab >= Math.Max(bc, ca) ? (A, B, C) : bc >= ca ? (B, C, A) : (C, A, B);
        return (new Simplex(from, Middle(from, to), apex, Wall), new Simplex(Middle(from, to), to, apex, Wall));
    }

    private static Point Middle(Point a, Point b) => a + 0.5 * (b - a);
}
