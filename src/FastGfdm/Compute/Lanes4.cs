using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace FastGfdm.Compute;

/// <summary>Four lanes: AVX2.</summary>
internal readonly struct Lanes4(Vector256<double> vector) : ILanes<Lanes4>
{
    public readonly Vector256<double> Vector = vector;

    public static int Count => 4;

    public double this[int lane] => Vector[lane];

    [MethodImpl(Simd.Inline)]
    public static implicit operator Lanes4(double value) => new(Vector256.Create(value));

    [MethodImpl(Simd.Inline)]
    public static Lanes4 operator +(Lanes4 a, Lanes4 b) => new(a.Vector + b.Vector);

    [MethodImpl(Simd.Inline)]
    public static Lanes4 operator -(Lanes4 a, Lanes4 b) => new(a.Vector - b.Vector);

    [MethodImpl(Simd.Inline)]
    public static Lanes4 operator *(Lanes4 a, Lanes4 b) => new(a.Vector * b.Vector);

    [MethodImpl(Simd.Inline)]
    public static Lanes4 operator /(Lanes4 a, Lanes4 b) => new(a.Vector / b.Vector);

    [MethodImpl(Simd.Inline)]
    public static Lanes4 operator &(Lanes4 a, Lanes4 b) => new(a.Vector & b.Vector);

    [MethodImpl(Simd.Inline)]
    public static Lanes4 operator |(Lanes4 a, Lanes4 b) => new(a.Vector | b.Vector);

    [MethodImpl(Simd.Inline)]
    public static Lanes4 operator -(Lanes4 a) => new(-a.Vector);

    [MethodImpl(Simd.Inline)]
    public static Lanes4 operator <(Lanes4 a, Lanes4 b) => new(Vector256.LessThan(a.Vector, b.Vector));

    [MethodImpl(Simd.Inline)]
    public static Lanes4 operator >(Lanes4 a, Lanes4 b) => new(Vector256.GreaterThan(a.Vector, b.Vector));

    [MethodImpl(Simd.Inline)]
    public static Lanes4 Load(ref readonly double source) => new(Vector256.LoadUnsafe(in source));

    [MethodImpl(Simd.Inline)]
    public static Lanes4 Load(ref readonly float source) =>
        new(Vector256.WidenLower(Vector128.LoadUnsafe(in source).ToVector256Unsafe()));

    [MethodImpl(Simd.Inline)]
    public static Lanes4 Load(ref readonly int source) =>
        new(Vector256.ConvertToDouble(Vector256.WidenLower(Vector128.LoadUnsafe(in source).ToVector256Unsafe())));

    [MethodImpl(Simd.Inline)]
    public static Lanes4 Gather(ref double source, ref int indices) =>
        new(Vector256.Create(Lanes2.Gather(ref source, ref indices).Vector,
            Lanes2.Gather(ref source, ref Unsafe.Add(ref indices, 2)).Vector));

    [MethodImpl(Simd.Inline)]
    public static Lanes4 MultiplyAdd(Lanes4 a, Lanes4 b, Lanes4 c) =>
        new(Vector256.MultiplyAddEstimate(a.Vector, b.Vector, c.Vector));

    [MethodImpl(Simd.Inline)]
    public static Lanes4 Sqrt(Lanes4 a) => new(Vector256.Sqrt(a.Vector));

    [MethodImpl(Simd.Inline)]
    public static Lanes4 Abs(Lanes4 a) => new(Vector256.Abs(a.Vector));

    [MethodImpl(Simd.Inline)]
    public static Lanes4 Exp(Lanes4 a) => new(Vector256.Exp(a.Vector));

    [MethodImpl(Simd.Inline)]
    public static Lanes4 Min(Lanes4 a, Lanes4 b) => new(Vector256.MinNative(a.Vector, b.Vector));

    [MethodImpl(Simd.Inline)]
    public static Lanes4 Max(Lanes4 a, Lanes4 b) => new(Vector256.MaxNative(a.Vector, b.Vector));

    [MethodImpl(Simd.Inline)]
    public static Lanes4 Select(Lanes4 mask, Lanes4 whereSet, Lanes4 elsewhere) =>
        new(Vector256.ConditionalSelect(mask.Vector, whereSet.Vector, elsewhere.Vector));

    [MethodImpl(Simd.Inline)]
    public static uint Bits(Lanes4 mask) => mask.Vector.ExtractMostSignificantBits();

    [MethodImpl(Simd.Inline)]
    public static double Sum(Lanes4 a) => Vector256.Sum(a.Vector);

    [MethodImpl(Simd.Inline)]
    public void Store(ref double destination) => Vector.StoreUnsafe(ref destination);

    [MethodImpl(Simd.Inline)]
    public void Store(ref float destination) => Vector256.Narrow(Vector, Vector).GetLower().StoreUnsafe(ref destination);
}
