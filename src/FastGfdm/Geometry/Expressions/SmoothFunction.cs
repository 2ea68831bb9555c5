namespace FastGfdm.Geometry.Expressions;

/// <summary>A function of one number, with what interval arithmetic and Taylor models need to know of it.</summary>
/// <param name="Name">Identifies the function, with <see cref="Exponent"/>.</param>
/// <param name="Value">The function.</param>
/// <param name="First">Its first derivative.</param>
/// <param name="Second">Its second derivative.</param>
/// <param name="LargestThird">A bound on the magnitude of its third derivative over a part of <see cref="Domain"/>.</param>
internal sealed record SmoothFunction(
    string Name, Func<double, double> Value, Func<double, double> First, Func<double, double> Second, Func<Interval, double> LargestThird)
{
    private static readonly Interval NotNegative = new(0, double.PositiveInfinity);

    public static readonly SmoothFunction Square = new("power", x => x * x, x => 2 * x, _ => 2, _ => 0)
    { Exponent = 2, IsEven = true };

    public static readonly SmoothFunction Sqrt = Power(0.5) with { Value = Math.Sqrt };

    public static readonly SmoothFunction Reciprocal =
        new("reciprocal", x => 1 / x, x => -1 / (x * x), x => 2 / (x * x * x), x => 6 / Math.Pow(x.Mignitude, 4))
        { Enclose = x => x.Reciprocal };

    public static readonly SmoothFunction Exp = new("exp", Math.Exp, Math.Exp, Math.Exp, x => Math.Exp(x.High));

    public static readonly SmoothFunction Log = Logarithm("log", Math.Log);

    public static readonly SmoothFunction Log10 = Logarithm("log10", Math.Log10);

    public static readonly SmoothFunction Sin = new("sin", Math.Sin, Math.Cos, x => -Math.Sin(x), _ => 1)
    { Enclose = x => Wave(Math.Sin, Math.PI / 2, x) };

    public static readonly SmoothFunction Cos = new("cos", Math.Cos, x => -Math.Sin(x), x => -Math.Cos(x), _ => 1)
    { Enclose = x => Wave(Math.Cos, 0, x) };

    public static readonly SmoothFunction Tan =
        new("tan", Math.Tan, x => Math.Pow(Math.Cos(x), -2), x => 2 * Math.Tan(x) * Math.Pow(Math.Cos(x), -2),
            x => 6 / Math.Pow(Cos.Image(x).Mignitude, 4))
        { Enclose = x => Cos.Image(x).Mignitude > 0 ? Interval.Between(Math.Tan(x.Low), Math.Tan(x.High)) : Interval.Whole };

    public static readonly SmoothFunction Asin = InverseWave("asin", Math.Asin, 1);

    public static readonly SmoothFunction Acos = InverseWave("acos", Math.Acos, -1);

    public static readonly SmoothFunction Atan = new("atan", Math.Atan, x => 1 / (1 + x * x), x => -2 * x / Math.Pow(1 + x * x, 2),
        x => Math.Min(2, 6 / Math.Pow(1 + x.Mignitude * x.Mignitude, 2)));

    public static readonly SmoothFunction Sinh = new("sinh", Math.Sinh, Math.Cosh, Math.Sinh, x => Math.Cosh(x.Magnitude));

    public static readonly SmoothFunction Cosh = new("cosh", Math.Cosh, Math.Sinh, Math.Cosh, x => Math.Sinh(x.Magnitude))
    { IsEven = true };

    public static readonly SmoothFunction Tanh = new("tanh", Math.Tanh, x => Math.Pow(Math.Cosh(x), -2),
        x => -2 * Math.Tanh(x) * Math.Pow(Math.Cosh(x), -2), x => Math.Min(2, 4 * Math.Pow(Math.Cosh(x.Mignitude), -2)));

    /// <summary>Where the function is a number: everywhere, from 0 up, or from −1 to 1.</summary>
    public Interval Domain { get; private init; } = Interval.Whole;

    public bool IsPartial => double.IsFinite(Domain.Low);

    /// <summary>That of a power; else zero.</summary>
    public double Exponent { get; private init; }

    /// <summary>Whether the function rises with the magnitude of its argument.</summary>
    public bool IsEven { get; private init; }

    /// <summary>The image of an interval, for a function that is neither monotonic nor <see cref="IsEven"/>.</summary>
    private Func<Interval, Interval>? Enclose { get; init; }

    /// <summary>A power whose exponent is not a whole number below 3.</summary>
    public static SmoothFunction Power(double p)
    {
        double factor = Math.Abs(p * (p - 1) * (p - 2));
        return new SmoothFunction("power", x => Math.Pow(x, p), x => p * Math.Pow(x, p - 1), x => p * (p - 1) * Math.Pow(x, p - 2),
            x => factor * Math.Pow(p < 3 ? x.Mignitude : x.Magnitude, p - 3))
        {
            Exponent = p,
            IsEven = double.IsEvenInteger(p),
            Domain = double.IsInteger(p) ? Interval.Whole : NotNegative,
        };
    }

    /// <summary>Holds the function's values on the part of an interval that lies in its domain.</summary>
    public Interval Image(Interval x)
    {
        if (Enclose is not null)
            return Enclose(x);
        if (IsEven)
            x = x.Abs;
        return Interval.Between(Value(Domain.Clamp(x.Low)), Value(Domain.Clamp(x.High)));
    }

    public bool Equals(SmoothFunction? other) => other is not null && Name == other.Name && Exponent == other.Exponent;

    public override int GetHashCode() => HashCode.Combine(Name, Exponent);

    private static SmoothFunction Logarithm(string name, Func<double, double> value)
    {
        double scale = value(Math.E);
        return new SmoothFunction(name, value, x => scale / x, x => -scale / (x * x), x => 2 * scale / Math.Pow(x.Mignitude, 3))
        { Domain = NotNegative };
    }

    private static SmoothFunction InverseWave(string name, Func<double, double> value, double sign) =>
        new(name, value, x => sign / Math.Sqrt(1 - x * x), x => sign * x / Math.Pow(1 - x * x, 1.5),
            x => 3 / Math.Pow(1 - x.Magnitude * x.Magnitude, 2.5))
        { Domain = new Interval(-1, 1) };

    /// <summary>The image under a sine or cosine, which has a crest at a given angle.</summary>
    private static Interval Wave(Func<double, double> wave, double crest, Interval x)
    {
        bool Passes(double angle) => Math.Floor((x.High - angle) / Math.Tau) >= Math.Ceiling((x.Low - angle) / Math.Tau);

        Interval ends = Interval.Between(wave(x.Low), wave(x.High));
        return new Interval(Passes(crest + Math.PI) ? -1 : Math.Max(-1, ends.Low), Passes(crest) ? 1 : Math.Min(1, ends.High));
    }
}
