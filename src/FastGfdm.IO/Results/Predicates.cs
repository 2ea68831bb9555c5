using System.Numerics;
using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.IO.Results;

/// <summary>
/// Exact signs of geometric determinants, for whole coordinates that differ by less than 2³³. Doubles settle nearly all of them.
/// The others are below 2¹²⁷, so 128-bit arithmetic gives them exactly even where it wraps around on the way.
/// </summary>
internal static class Predicates
{
    /// <summary>Bounds the rounding error of a determinant of degree n, relative to the n-th power of its longest vector.</summary>
    private const double Rounding = 24.0 / (1L << 49);

    /// <summary>The sign of det(a, b, c).</summary>
    public static int Orientation(Point a, Point b, Point c)
    {
        double estimate = Determinant<double>(new(a), new(b), new(c));
        return estimate * estimate > Rounding * Rounding * a.LengthSquared * b.LengthSquared * c.LengthSquared
            ? Math.Sign(estimate)
            : Int128.Sign(Determinant<Int128>(new(a), new(b), new(c)));
    }

    /// <summary>Whether the origin is strictly inside the circle through an anticlockwise triangle.</summary>
    public static bool InCircle(Point a, Point b, Point c)
    {
        double estimate = Lifted<double>(new(a), new(b), new(c));
        double longest = LongestSquared(a, b, c);
        return Math.Abs(estimate) > Rounding * longest * longest ? estimate > 0 : Lifted<Int128>(new(a), new(b), new(c)) > 0;
    }

    /// <summary>Whether the origin is strictly inside the sphere through a tetrahedron with det(b − a, c − a, d − a) > 0.</summary>
    public static bool InSphere(Point a, Point b, Point c, Point d)
    {
        double estimate = Lifted<double>(new(a), new(b), new(c), new(d));
        double longest = double.MaxNative(LongestSquared(a, b, c), d.LengthSquared);
        return Math.Abs(estimate) > Rounding * longest * longest * Math.Sqrt(longest)
            ? estimate < 0
            : Lifted<Int128>(new(a), new(b), new(c), new(d)) < 0;
    }

    [MethodImpl(Simd.Inline)]
    private static double LongestSquared(Point a, Point b, Point c) =>
        double.MaxNative(a.LengthSquared, double.MaxNative(b.LengthSquared, c.LengthSquared));

    [MethodImpl(Simd.Inline)]
    private static T Determinant<T>(Triple<T> a, Triple<T> b, Triple<T> c)
        where T : INumber<T> => a.Z * b.Cross(c) + b.Z * c.Cross(a) + c.Z * a.Cross(b);

    private static T Lifted<T>(Triple<T> a, Triple<T> b, Triple<T> c)
        where T : INumber<T> => a.Square * b.Cross(c) + b.Square * c.Cross(a) + c.Square * a.Cross(b);

    private static T Lifted<T>(Triple<T> a, Triple<T> b, Triple<T> c, Triple<T> d)
        where T : INumber<T>
    {
        T ab = a.Cross(b), ac = a.Cross(c), ad = a.Cross(d), bc = b.Cross(c), bd = b.Cross(d), cd = c.Cross(d);
        return d.Square * (a.Z * bc - b.Z * ac + c.Z * ab) - c.Square * (a.Z * bd - b.Z * ad + d.Z * ab)
            + b.Square * (a.Z * cd - c.Z * ad + d.Z * ac) - a.Square * (b.Z * cd - c.Z * bd + d.Z * bc);
    }

    [method: MethodImpl(Simd.Inline)]
    private readonly struct Triple<T>(Point point)
        where T : INumber<T>
    {
        public readonly T X = Whole(point.X), Y = Whole(point.Y), Z = Whole(point.Z);

        public T Square => X * X + Y * Y + Z * Z;

        [MethodImpl(Simd.Inline)]
        public T Cross(Triple<T> other) => X * other.Y - Y * other.X;

        [MethodImpl(Simd.Inline)]
        private static T Whole(double value) => typeof(T) == typeof(double) ? T.CreateTruncating(value) : T.CreateTruncating((long)value);
    }
}
