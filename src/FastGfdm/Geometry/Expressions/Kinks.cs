namespace FastGfdm.Geometry.Expressions;

internal sealed class Absolute : Expression
{
    private readonly Expression _a;

    private Absolute(Expression a)
        : base(0, Traits.Kink, a) => _a = a;

    public override int Folds => 1;

    public override bool IsNeverNegative => true;

    protected override Expression Level => _a;

    public static Expression Create(Expression a) => a.Constant is double value ? Math.Abs(value) : a.IsNeverNegative ? a : new Absolute(a);

    public override double At(Point position) => Math.Abs(_a.At(position));

    public override (double Value, Point Gradient) Differentiate(Point position)
    {
        (double a, Point da) = _a.Differentiate(position);
        return a < 0 ? (-a, -da) : (a, da);
    }

    public override Interval Range(in Bounds box) => _a.Range(box).Abs;

    /// <summary>A layer has two faces, and none in its middle.</summary>
    public override Expression? Unfold(Inequality inequality)
    {
        if (Kinks > Inequality.MaxDoublings)
            return null;
        Expression upper = inequality.For(_a);
        Expression lower = (inequality.Reversed with { Limit = -inequality.Limit }).For(_a);
        return inequality.IsBelow ? upper & lower : upper | lower;
    }

    protected override Expression Side(bool positive) => positive ? _a : -_a;

    protected override bool HasLabelOf(Expression other) => other is Absolute;

    protected override Expression With(ReadOnlySpan<Expression> operands) => Create(operands[0]);
}

/// <summary>The smaller or the larger of two values.</summary>
internal sealed class Extremum : Expression
{
    private readonly Expression _a, _b;
    private readonly bool _isMax;

    private Extremum(Expression a, Expression b, bool isMax)
        : base(isMax ? 1 : 0, Traits.Kink, a, b) => (_a, _b, _isMax, Level) = (a, b, isMax, a - b);

    public override int Folds => 1;

    public override bool IsNeverNegative => _isMax ? _a.IsNeverNegative || _b.IsNeverNegative : _a.IsNeverNegative && _b.IsNeverNegative;

    protected override Expression Level { get; }

    public static Expression Create(Expression a, Expression b, bool isMax) => (a.Constant, b.Constant) switch
    {
        (double p, double q) => isMax ? Math.Max(p, q) : Math.Min(p, q),
        _ when Number.EitherIsNaN(a, b) => double.NaN,
        _ => a.Equals(b) ? a : new Extremum(a, b, isMax),
    };

    public override double At(Point position) =>
        _isMax ? Math.Max(_a.At(position), _b.At(position)) : Math.Min(_a.At(position), _b.At(position));

    public override (double Value, Point Gradient) Differentiate(Point position)
    {
        (double a, Point da) = _a.Differentiate(position);
        (double b, Point db) = _b.Differentiate(position);
        return (_isMax ? Math.Max(a, b) : Math.Min(a, b), a > b == _isMax ? da : db);
    }

    public override Interval Range(in Bounds box)
    {
        Interval a = _a.Range(box), b = _b.Range(box);
        return _isMax ? new(Math.Max(a.Low, b.Low), Math.Max(a.High, b.High)) : new(Math.Min(a.Low, b.Low), Math.Min(a.High, b.High));
    }

    public override Expression? Unfold(Inequality inequality)
    {
        if (inequality.IsBelow == _isMax)
            return inequality.For(_a) & inequality.For(_b);

        // One value is not enough where the other is NaN.
        return IsPartial ? null : inequality.For(_a) | inequality.For(_b);
    }

    protected override Expression Side(bool positive) => positive == _isMax ? _a : _b;

    protected override bool HasLabelOf(Expression other) => other is Extremum extremum && extremum._isMax == _isMax;

    protected override Expression With(ReadOnlySpan<Expression> operands) => Create(operands[0], operands[1], _isMax);
}
