namespace FastGfdm.Geometry.Expressions;

/// <summary>The numbers from <see cref="Low"/> to <see cref="High"/>. Arithmetic encloses every result, apart from rounding.</summary>
internal readonly struct Interval(double low, double high)
{
    public static Interval Whole => new(double.NegativeInfinity, double.PositiveInfinity);

    public double Low { get; } = double.IsNaN(low) ? double.NegativeInfinity : low;

    public double High { get; } = double.IsNaN(high) ? double.PositiveInfinity : high;

    public double Middle => 0.5 * Low + 0.5 * High;

    /// <summary>The largest absolute value.</summary>
    public double Magnitude => Math.Max(-Low, High);

    /// <summary>The smallest absolute value.</summary>
    public double Mignitude => Math.Max(0, Math.Max(Low, -High));

    public Interval Abs => new(Mignitude, Magnitude);

    public Interval Reciprocal => Low > 0 || High < 0 ? new Interval(1 / High, 1 / Low) : Whole;

    public static Interval Between(double a, double b) => new(Math.Min(a, b), Math.Max(a, b));

    /// <summary>A product of bounds, in which zero times an unbounded number is zero.</summary>
    public static double Times(double a, double b) => a == 0 || b == 0 ? 0 : a * b;

    public static Interval operator +(Interval a, Interval b) => new(a.Low + b.Low, a.High + b.High);

    public static Interval operator -(Interval a, Interval b) => new(a.Low - b.High, a.High - b.Low);

    public static Interval operator *(double factor, Interval a) => Between(Times(factor, a.Low), Times(factor, a.High));

    public static Interval operator *(Interval a, Interval b) => (a.Low * b).Union(a.High * b);

    public bool Contains(Interval other) => Low <= other.Low && other.High <= High;

    public Interval Union(Interval other) => new(Math.Min(Low, other.Low), Math.Max(High, other.High));

    /// <summary>What two enclosures of the same values have in common. Rounding may leave a gap between them, which is then kept.</summary>
    public Interval Intersection(Interval other) => Between(Math.Max(Low, other.Low), Math.Min(High, other.High));

    public double Clamp(double value) => Math.Clamp(value, Low, High);
}
