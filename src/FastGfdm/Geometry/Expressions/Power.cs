namespace FastGfdm.Geometry.Expressions;

/// <summary>A power whose exponent has branches, such as <c>(−1)^floor(x)</c>. Any other is an <see cref="Application"/>.</summary>
internal sealed class Power : Expression
{
    private readonly Expression _a, _exponent;

    private Power(Expression a, Expression exponent)
        : base(0, a.IsNeverNegative ? Traits.None : Traits.Partial, a, exponent) => (_a, _exponent) = (a, exponent);

    public static Expression Create(Expression a, Expression exponent) => (a.Constant, exponent.Constant) switch
    {
        (double p, double q) => Math.Pow(p, q),
        (1, _) or (_, 0) => 1,
        (_, double.NaN) => exponent,
        (_, 0.5) => Sqrt(a),
        (_, 1) => a,
        (_, 2) => Square(a),
        (_, double q) => q < 0 && double.IsInteger(q) ? 1 / Create(a, -q) : Apply(SmoothFunction.Power(q), a),
        _ => exponent.IsSmooth ? Apply(SmoothFunction.Exp, exponent * Apply(SmoothFunction.Log, a)) : new Power(a, exponent),
    };

    public override double At(Point position) => Math.Pow(_a.At(position), _exponent.At(position));

    public override (double Value, Point Gradient) Differentiate(Point position)
    {
        (double a, Point da) = _a.Differentiate(position);
        (double p, Point dp) = _exponent.Differentiate(position);
        double value = Math.Pow(a, p);
        Point byBase = da == default ? default : p * Math.Pow(a, p - 1) * da;
        return (value, dp == default ? byBase : byBase + value * Math.Log(a) * dp);
    }

    public override Interval Range(in Bounds box)
    {
        Interval a = _a.Range(box);
        return a.Low > 0 ? SmoothFunction.Exp.Image(_exponent.Range(box) * SmoothFunction.Log.Image(a)) : Interval.Whole;
    }

    protected override bool HasLabelOf(Expression other) => other is Power;

    protected override Expression With(ReadOnlySpan<Expression> operands) => Create(operands[0], operands[1]);
}
