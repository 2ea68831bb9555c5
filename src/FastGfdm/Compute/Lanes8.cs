using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace FastGfdm.Compute;

/// <summary>Eight lanes: AVX-512.</summary>
internal readonly struct Lanes8(Vector512<double> vector) : ILanes<Lanes8>
{
    public readonly Vector512<double> Vector = vector;

    public static int Count => 8;

    public double this[int lane] => Vector[lane];

    [MethodImpl(Simd.Inline)]
    public static implicit operator Lanes8(double value) => new(Vector512.Create(value));

    [MethodImpl(Simd.Inline)]
    public static Lanes8 operator +(Lanes8 a, Lanes8 b) => new(a.Vector + b.Vector);

    [MethodImpl(Simd.Inline)]
    public static Lanes8 operator -(Lanes8 a, Lanes8 b) => new(a.Vector - b.Vector);

    [MethodImpl(Simd.Inline)]
    public static Lanes8 operator *(Lanes8 a, Lanes8 b) => new(a.Vector * b.Vector);

    [MethodImpl(Simd.Inline)]
    public static Lanes8 operator /(Lanes8 a, Lanes8 b) => new(a.Vector / b.Vector);

    [MethodImpl(Simd.Inline)]
    public static Lanes8 operator &(Lanes8 a, Lanes8 b) => new(a.Vector & b.Vector);

    [MethodImpl(Simd.Inline)]
    public static Lanes8 operator |(Lanes8 a, Lanes8 b) => new(a.Vector | b.Vector);

    [MethodImpl(Simd.Inline)]
    public static Lanes8 operator -(Lanes8 a) => new(-a.Vector);

    [MethodImpl(Simd.Inline)]
    public static Lanes8 operator <(Lanes8 a, Lanes8 b) => new(Vector512.LessThan(a.Vector, b.Vector));

    [MethodImpl(Simd.Inline)]
    public static Lanes8 operator >(Lanes8 a, Lanes8 b) => new(Vector512.GreaterThan(a.Vector, b.Vector));

    [MethodImpl(Simd.Inline)]
    public static Lanes8 Load(ref readonly double source) => new(Vector512.LoadUnsafe(in source));

    [MethodImpl(Simd.Inline)]
    public static Lanes8 Load(ref readonly float source) =>
        new(Vector512.WidenLower(Vector256.LoadUnsafe(in source).ToVector512Unsafe()));

    [MethodImpl(Simd.Inline)]
    public static Lanes8 Load(ref readonly int source) =>
        new(Vector512.ConvertToDouble(Vector512.WidenLower(Vector256.LoadUnsafe(in source).ToVector512Unsafe())));

    [MethodImpl(Simd.Inline)]
    public static Lanes8 Gather(ref double source, ref int indices) =>
        new(Lanes4.Gather(ref source, ref indices).Vector.ToVector512Unsafe()
            .WithUpper(Lanes4.Gather(ref source, ref Unsafe.Add(ref indices, 4)).Vector));

    [MethodImpl(Simd.Inline)]
    public static Lanes8 MultiplyAdd(Lanes8 a, Lanes8 b, Lanes8 c) =>
        new(Vector512.MultiplyAddEstimate(a.Vector, b.Vector, c.Vector));

    [MethodImpl(Simd.Inline)]
    public static Lanes8 Sqrt(Lanes8 a) => new(Vector512.Sqrt(a.Vector));

    [MethodImpl(Simd.Inline)]
    public static Lanes8 Abs(Lanes8 a) => new(Vector512.Abs(a.Vector));

    [MethodImpl(Simd.Inline)]
    public static Lanes8 Exp(Lanes8 a) => new(Vector512.Exp(a.Vector));

    [MethodImpl(Simd.Inline)]
    public static Lanes8 Min(Lanes8 a, Lanes8 b) => new(Vector512.MinNative(a.Vector, b.Vector));

    [MethodImpl(Simd.Inline)]
    public static Lanes8 Max(Lanes8 a, Lanes8 b) => new(Vector512.MaxNative(a.Vector, b.Vector));

    [MethodImpl(Simd.Inline)]
    public static Lanes8 Select(Lanes8 mask, Lanes8 whereSet, Lanes8 elsewhere) =>
        new(Vector512.ConditionalSelect(mask.Vector, whereSet.Vector, elsewhere.Vector));

    [MethodImpl(Simd.Inline)]
    public static uint Bits(Lanes8 mask) => (uint)mask.Vector.ExtractMostSignificantBits();

    [MethodImpl(Simd.Inline)]
    public static double Sum(Lanes8 a) => Vector512.Sum(a.Vector);

    [MethodImpl(Simd.Inline)]
    public void Store(ref double destination) => Vector.StoreUnsafe(ref destination);

    [MethodImpl(Simd.Inline)]
    public void Store(ref float destination) => Vector512.Narrow(Vector, Vector).GetLower().StoreUnsafe(ref destination);
}
