using System.Runtime.CompilerServices;

namespace FastGfdm;

/// <summary>A box along the axes.</summary>
/// <param name="Min">The corner with the smallest coordinates.</param>
/// <param name="Max">The corner with the largest coordinates.</param>
public readonly record struct Bounds(Point Min, Point Max)
{
    /// <summary>The extent along each axis.</summary>
    public Point Size => Max - Min;

    /// <summary>Holds no point, and leaves any box as it is in a union.</summary>
    internal static Bounds Empty => new(
        new Point(double.PositiveInfinity, double.PositiveInfinity, double.PositiveInfinity),
        new Point(double.NegativeInfinity, double.NegativeInfinity, double.NegativeInfinity));

    internal Point Centre => 0.5 * (Min + Max);

    /// <summary>A length below which positions in this box differ only by the rounding of doubles.</summary>
    internal double Rounding => 1e-13 * Size.Length + 1e-15 * Point.Max(-Min, Max).Length;

    internal Bounds Union(Point point) => new(Point.Min(Min, point), Point.Max(Max, point));

    internal Bounds Union(Bounds other) => new(Point.Min(Min, other.Min), Point.Max(Max, other.Max));

    internal Bounds Intersection(Bounds other) => new(Point.Max(Min, other.Min), Point.Min(Max, other.Max));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Bounds Inflated(double margin) => new(Min - new Point(margin, margin, margin), Max + new Point(margin, margin, margin));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal bool Contains(Point p) => p.X >= Min.X && p.X <= Max.X && p.Y >= Min.Y && p.Y <= Max.Y && p.Z >= Min.Z && p.Z <= Max.Z;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal bool Intersects(in Bounds other) =>
        Min.X <= other.Max.X & other.Min.X <= Max.X & Min.Y <= other.Max.Y & other.Min.Y <= Max.Y
        & Min.Z <= other.Max.Z & other.Min.Z <= Max.Z;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal double DistanceSquared(Point point) => Point.Max(Point.Max(Min - point, point - Max), default).LengthSquared;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal double DistanceSquared(Bounds other) => Point.Max(Point.Max(Min - other.Max, other.Min - Max), default).LengthSquared;
}
