using System.Runtime.CompilerServices;

namespace FastGfdm.Compute;

/// <summary>One lane: plain scalar arithmetic, for any processor.</summary>
internal readonly struct Lanes1(double value) : ILanes<Lanes1>
{
    public readonly double Value = value;

    public static int Count => 1;

    private long Raw => BitConverter.DoubleToInt64Bits(Value);

    public double this[int lane] => Value;

    [MethodImpl(Simd.Inline)]
    public static implicit operator Lanes1(double value) => new(value);

    [MethodImpl(Simd.Inline)]
    public static Lanes1 operator +(Lanes1 a, Lanes1 b) => new(a.Value + b.Value);

    [MethodImpl(Simd.Inline)]
    public static Lanes1 operator -(Lanes1 a, Lanes1 b) => new(a.Value - b.Value);

    [MethodImpl(Simd.Inline)]
    public static Lanes1 operator *(Lanes1 a, Lanes1 b) => new(a.Value * b.Value);

    [MethodImpl(Simd.Inline)]
    public static Lanes1 operator /(Lanes1 a, Lanes1 b) => new(a.Value / b.Value);

    [MethodImpl(Simd.Inline)]
    public static Lanes1 operator &(Lanes1 a, Lanes1 b) => FromBits(a.Raw & b.Raw);

    [MethodImpl(Simd.Inline)]
    public static Lanes1 operator |(Lanes1 a, Lanes1 b) => FromBits(a.Raw | b.Raw);

    [MethodImpl(Simd.Inline)]
    public static Lanes1 operator -(Lanes1 a) => new(-a.Value);

    [MethodImpl(Simd.Inline)]
    public static Lanes1 operator <(Lanes1 a, Lanes1 b) => FromBits(a.Value < b.Value ? -1 : 0);

    [MethodImpl(Simd.Inline)]
    public static Lanes1 operator >(Lanes1 a, Lanes1 b) => FromBits(a.Value > b.Value ? -1 : 0);

    [MethodImpl(Simd.Inline)]
    public static Lanes1 Load(ref readonly double source) => new(source);

    [MethodImpl(Simd.Inline)]
    public static Lanes1 Load(ref readonly float source) => new(source);

    [MethodImpl(Simd.Inline)]
    public static Lanes1 Load(ref readonly int source) => new(source);

    [MethodImpl(Simd.Inline)]
    public static Lanes1 Gather(ref double source, ref int indices) => Unsafe.Add(ref source, indices);

    [MethodImpl(Simd.Inline)]
    public static Lanes1 MultiplyAdd(Lanes1 a, Lanes1 b, Lanes1 c) =>
        double.MultiplyAddEstimate(a.Value, b.Value, c.Value);

    [MethodImpl(Simd.Inline)]
    public static Lanes1 Sqrt(Lanes1 a) => Math.Sqrt(a.Value);

    [MethodImpl(Simd.Inline)]
    public static Lanes1 Abs(Lanes1 a) => Math.Abs(a.Value);

    [MethodImpl(Simd.Inline)]
    public static Lanes1 Exp(Lanes1 a) => Math.Exp(a.Value);

    [MethodImpl(Simd.Inline)]
    public static Lanes1 Min(Lanes1 a, Lanes1 b) => double.MinNative(a.Value, b.Value);

    [MethodImpl(Simd.Inline)]
    public static Lanes1 Max(Lanes1 a, Lanes1 b) => double.MaxNative(a.Value, b.Value);

    [MethodImpl(Simd.Inline)]
    public static Lanes1 Select(Lanes1 mask, Lanes1 whereSet, Lanes1 elsewhere) =>
        mask.Raw != 0 ? whereSet : elsewhere;

    [MethodImpl(Simd.Inline)]
    public static uint Bits(Lanes1 mask) => (uint)(mask.Raw >>> 63);

    [MethodImpl(Simd.Inline)]
    public static double Sum(Lanes1 a) => a.Value;

    [MethodImpl(Simd.Inline)]
    public void Store(ref double destination) => destination = Value;

    [MethodImpl(Simd.Inline)]
    public void Store(ref float destination) => destination = (float)Value;

    [MethodImpl(Simd.Inline)]
    private static Lanes1 FromBits(long bits) => BitConverter.Int64BitsToDouble(bits);
}
