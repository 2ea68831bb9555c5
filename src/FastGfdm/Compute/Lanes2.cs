using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace FastGfdm.Compute;

/// <summary>Two lanes: SSE2 or NEON.</summary>
internal readonly struct Lanes2(Vector128<double> vector) : ILanes<Lanes2>
{
    public readonly Vector128<double> Vector = vector;

    public static int Count => 2;

    public double this[int lane] => Vector[lane];

    [MethodImpl(Simd.Inline)]
    public static implicit operator Lanes2(double value) => new(Vector128.Create(value));

    [MethodImpl(Simd.Inline)]
    public static Lanes2 operator +(Lanes2 a, Lanes2 b) => new(a.Vector + b.Vector);

    [MethodImpl(Simd.Inline)]
    public static Lanes2 operator -(Lanes2 a, Lanes2 b) => new(a.Vector - b.Vector);

    [MethodImpl(Simd.Inline)]
    public static Lanes2 operator *(Lanes2 a, Lanes2 b) => new(a.Vector * b.Vector);

    [MethodImpl(Simd.Inline)]
    public static Lanes2 operator /(Lanes2 a, Lanes2 b) => new(a.Vector / b.Vector);

    [MethodImpl(Simd.Inline)]
    public static Lanes2 operator &(Lanes2 a, Lanes2 b) => new(a.Vector & b.Vector);

    [MethodImpl(Simd.Inline)]
    public static Lanes2 operator |(Lanes2 a, Lanes2 b) => new(a.Vector | b.Vector);

    [MethodImpl(Simd.Inline)]
    public static Lanes2 operator -(Lanes2 a) => new(-a.Vector);

    [MethodImpl(Simd.Inline)]
    public static Lanes2 operator <(Lanes2 a, Lanes2 b) => new(Vector128.LessThan(a.Vector, b.Vector));

    [MethodImpl(Simd.Inline)]
    public static Lanes2 operator >(Lanes2 a, Lanes2 b) => new(Vector128.GreaterThan(a.Vector, b.Vector));

    [MethodImpl(Simd.Inline)]
    public static Lanes2 Load(ref readonly double source) => new(Vector128.LoadUnsafe(in source));

    [MethodImpl(Simd.Inline)]
    public static Lanes2 Load(ref readonly float source) =>
        new(Vector128.Create(source, (double)Unsafe.Add(ref Unsafe.AsRef(in source), 1)));

    [MethodImpl(Simd.Inline)]
    public static Lanes2 Load(ref readonly int source) =>
        new(Vector128.Create(source, (double)Unsafe.Add(ref Unsafe.AsRef(in source), 1)));

    [MethodImpl(Simd.Inline)]
    public static Lanes2 MultiplyAdd(Lanes2 a, Lanes2 b, Lanes2 c) =>
        new(Vector128.MultiplyAddEstimate(a.Vector, b.Vector, c.Vector));

    [MethodImpl(Simd.Inline)]
    public static Lanes2 Sqrt(Lanes2 a) => new(Vector128.Sqrt(a.Vector));

    [MethodImpl(Simd.Inline)]
    public static Lanes2 Abs(Lanes2 a) => new(Vector128.Abs(a.Vector));

    [MethodImpl(Simd.Inline)]
    public static Lanes2 Exp(Lanes2 a) => new(Vector128.Exp(a.Vector));

    [MethodImpl(Simd.Inline)]
    public static Lanes2 Min(Lanes2 a, Lanes2 b) => new(Vector128.MinNative(a.Vector, b.Vector));

    [MethodImpl(Simd.Inline)]
    public static Lanes2 Max(Lanes2 a, Lanes2 b) => new(Vector128.MaxNative(a.Vector, b.Vector));

    [MethodImpl(Simd.Inline)]
    public static Lanes2 Select(Lanes2 mask, Lanes2 whereSet, Lanes2 elsewhere) =>
        new(Vector128.ConditionalSelect(mask.Vector, whereSet.Vector, elsewhere.Vector));

    [MethodImpl(Simd.Inline)]
    public static uint Bits(Lanes2 mask) => mask.Vector.ExtractMostSignificantBits();

    [MethodImpl(Simd.Inline)]
    public static double Sum(Lanes2 a) => Vector128.Sum(a.Vector);

    [MethodImpl(Simd.Inline)]
    public void Store(ref double destination) => Vector.StoreUnsafe(ref destination);

    [MethodImpl(Simd.Inline)]
    public void Store(ref float destination) => (destination, Unsafe.Add(ref destination, 1)) = ((float)Vector[0], (float)Vector[1]);

    /// <summary>Loads bound the speed of a gather, so both indices come in one. Plain loads beat the gather instructions.</summary>
    [MethodImpl(Simd.Inline)]
    public static Lanes2 Gather(ref double source, ref int indices)
    {
        long both = Unsafe.ReadUnaligned<long>(ref Unsafe.As<int, byte>(ref indices));
        (nint low, nint high) = ((int)both, (nint)(both >> 32));
        return BitConverter.IsLittleEndian
            ? new(Vector128.Create(Unsafe.Add(ref source, low), Unsafe.Add(ref source, high)))
            : new(Vector128.Create(Unsafe.Add(ref source, high), Unsafe.Add(ref source, low)));
    }
}
