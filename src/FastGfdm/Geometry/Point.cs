using System.Globalization;
using System.Runtime.CompilerServices;

namespace FastGfdm;

/// <summary>A position or a vector. In two dimensions <see cref="Z"/> is zero.</summary>
/// <param name="X">The first coordinate.</param>
/// <param name="Y">The second coordinate.</param>
/// <param name="Z">The third coordinate.</param>
public readonly record struct Point(double X, double Y, double Z = 0)
{
    /// <summary>The Euclidean length.</summary>
    public double Length
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Math.Sqrt(LengthSquared);
    }

    internal double LengthSquared
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => X * X + Y * Y + Z * Z;
    }

    internal bool IsFinite => double.IsFinite(X) && double.IsFinite(Y) && double.IsFinite(Z);

    /// <summary>The axis of the coordinate of largest magnitude.</summary>
    internal int LargestAxis => Math.Abs(X) >= Math.Max(Math.Abs(Y), Math.Abs(Z)) ? 0 : Math.Abs(Y) >= Math.Abs(Z) ? 1 : 2;

    /// <summary>The coordinate along axis 0, 1 or 2.</summary>
    /// <param name="axis">0 for x, 1 for y, 2 for z.</param>
    public double this[int axis] => axis switch { 0 => X, 1 => Y, 2 => Z, _ => throw new ArgumentOutOfRangeException(nameof(axis)) };

    /// <summary>The sum of two vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point operator +(Point a, Point b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    /// <summary>The difference of two vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point operator -(Point a, Point b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    /// <summary>The opposite vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point operator -(Point a) => new(-a.X, -a.Y, -a.Z);

    /// <summary>A multiple of a vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point operator *(double factor, Point a) => new(factor * a.X, factor * a.Y, factor * a.Z);

    /// <summary>A fraction of a vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point operator /(Point a, double divisor) => new(a.X / divisor, a.Y / divisor, a.Z / divisor);

    /// <summary>The scalar product.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(Point a, Point b) => a.X * b.X + a.Y * b.Y + a.Z * b.Z;

    /// <summary>The coordinates in brackets, the same in every locale.</summary>
    public override string ToString() => ToString(Z == 0 ? 2 : 3);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Point Cross(Point a, Point b) => new(a.Y * b.Z - a.Z * b.Y, a.Z * b.X - a.X * b.Z, a.X * b.Y - a.Y * b.X);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Point Min(Point a, Point b) => new(double.MinNative(a.X, b.X), double.MinNative(a.Y, b.Y), double.MinNative(a.Z, b.Z));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Point Max(Point a, Point b) => new(double.MaxNative(a.X, b.X), double.MaxNative(a.Y, b.Y), double.MaxNative(a.Z, b.Z));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Point Abs() => new(Math.Abs(X), Math.Abs(Y), Math.Abs(Z));

    internal Point With(int axis, double value) => new(axis == 0 ? value : X, axis == 1 ? value : Y, axis == 2 ? value : Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Point Normalized() => this / Length;

    internal string ToString(int dimension) => dimension == 2
        ? string.Create(CultureInfo.InvariantCulture, $"({X:G9}, {Y:G9})")
        : string.Create(CultureInfo.InvariantCulture, $"({X:G9}, {Y:G9}, {Z:G9})");
}
