namespace FastGfdm.Geometry.Expressions;

/// <summary>A sum or a difference. A negation is a difference from zero.</summary>
internal sealed class Sum : Expression
{
    private readonly Expression _a, _b;
    private readonly bool _subtracts;

    private Sum(Expression a, Expression b, bool subtracts)
        : base(subtracts ? 1 : 0, Traits.None, a, b) =>
        (_a, _b, _subtracts, Folds) = (a, b, subtracts, Math.Min(MaxSize, a.Folds + b.Folds));

    public override int Folds { get; }

    public override bool IsNeverNegative => !_subtracts && _a.IsNeverNegative && _b.IsNeverNegative;

    public static Expression Create(Expression a, Expression b, bool subtracts) => (a.Constant, b.Constant) switch
    {
        (double p, double q) => subtracts ? p - q : p + q,
        _ when Number.EitherIsNaN(a, b) => double.NaN,
        (_, 0) => a,
        (0, _) when !subtracts => b,
        _ => new Sum(a, b, subtracts),
    };

    /// <summary>Whether two expressions have the forms <c>a − b</c> and <c>b − a</c>.</summary>
    public static bool AreOpposite(Expression first, Expression second)
    {
        static (Expression, Expression) Terms(Expression e) => e is Sum { _subtracts: true } sum ? (sum._a, sum._b) : (e, False);

        (Expression a, Expression b) = Terms(first);
        (Expression c, Expression d) = Terms(second);
        return (a.Equals(d) && b.Equals(c)) || (a.Constant == 0 && b.Equals(second)) || (c.Constant == 0 && d.Equals(first));
    }

    /// <summary>The k for which a level function has the form <c>value − k</c>, if any.</summary>
    public static double? Offset(Expression level, Expression value) =>
        level.Equals(value) ? 0 : level is Sum { _subtracts: true } sum && sum._a.Equals(value) ? sum._b.Constant : null;

    public override double At(Point position) => _subtracts ? _a.At(position) - _b.At(position) : _a.At(position) + _b.At(position);

    public override (double Value, Point Gradient) Differentiate(Point position)
    {
        (double a, Point da) = _a.Differentiate(position);
        (double b, Point db) = _b.Differentiate(position);
        return _subtracts ? (a - b, da - db) : (a + b, da + db);
    }

    public override Interval Range(in Bounds box) => _subtracts ? _a.Range(box) - _b.Range(box) : _a.Range(box) + _b.Range(box);

    public override Quadratic Model(in Frame frame) => _subtracts ? _a.Model(frame) - _b.Model(frame) : _a.Model(frame) + _b.Model(frame);

    public override Expression? Unfold(Inequality inequality)
    {
        Expression limit = inequality.Limit;
        if (_a.Folds > 0)
            return _a.Unfold(inequality with { Limit = _subtracts ? limit + _b : limit - _b });
        return _b.Unfold(_subtracts ? inequality.Reversed with { Limit = _a - limit } : inequality with { Limit = limit - _a });
    }

    protected override bool HasLabelOf(Expression other) => other is Sum sum && sum._subtracts == _subtracts;

    protected override Expression With(ReadOnlySpan<Expression> operands) => Create(operands[0], operands[1], _subtracts);
}

/// <summary>A product. A constant factor comes first.</summary>
internal sealed class Product : Expression
{
    private readonly Expression _a, _b;

    private Product(Expression a, Expression b)
        : base(0, Traits.None, a, b) => (_a, _b, Folds) = (a, b, a.Constant is null ? 0 : b.Folds);

    public override int Folds { get; }

    public override bool IsNeverNegative => _a.IsNeverNegative && _b.IsNeverNegative;

    public static Expression Create(Expression a, Expression b) => (a.Constant, b.Constant) switch
    {
        (double p, double q) => p * q,
        (null, double) => Create(b, a),
        (double.NaN, _) => a,
        (0, _) when !b.IsPartial => a,
        (1, _) => b,
        _ => a.Equals(b) ? Square(a) : new Product(a, b),
    };

    public override double At(Point position) => _a.At(position) * _b.At(position);

    public override (double Value, Point Gradient) Differentiate(Point position)
    {
        (double a, Point da) = _a.Differentiate(position);
        (double b, Point db) = _b.Differentiate(position);
        return (a * b, a * db + b * da);
    }

    public override Interval Range(in Bounds box) => _a is Number factor ? factor.Value * _b.Range(box) : _a.Range(box) * _b.Range(box);

    public override Quadratic Model(in Frame frame) =>
        _a is Number factor ? factor.Value * _b.Model(frame) : _a.Model(frame) * _b.Model(frame);

    public override Expression? Unfold(Inequality inequality) => _a.Constant is double factor && double.IsNormal(factor)
        ? _b.Unfold((factor > 0 ? inequality : inequality.Reversed) with { Limit = inequality.Limit / factor })
        : null;

    protected override bool HasLabelOf(Expression other) => other is Product;

    protected override Expression With(ReadOnlySpan<Expression> operands) => Create(operands[0], operands[1]);
}

/// <summary>A quotient. Its pole is a kink, until it is <i>settled</i> on which side of the pole it is asked.</summary>
internal sealed class Quotient : Expression
{
    private readonly Expression _a, _b;
    private readonly bool _isSettled;

    private Quotient(Expression a, Expression b, bool isSettled)
        : base(isSettled ? 1 : 0, isSettled ? Traits.None : Traits.Kink, a, b) =>
        (_a, _b, _isSettled, Folds) = (a, b, isSettled, b.Constant is not null ? a.Folds : isSettled ? 0 : 1);

    public override int Folds { get; }

    public override bool IsNeverNegative => _a.IsNeverNegative && _b.IsNeverNegative;

    protected override Expression? Level => _isSettled ? null : _b;

    public static Expression Create(Expression a, Expression b, bool isSettled) => (a.Constant, b.Constant) switch
    {
        (double p, double q) => p / q,
        _ when Number.EitherIsNaN(a, b) => double.NaN,
        (_, 1) => a,
        _ => new Quotient(a, b, isSettled || b.Constant is not null),
    };

    public override double At(Point position) => _a.At(position) / _b.At(position);

    public override (double Value, Point Gradient) Differentiate(Point position)
    {
        (double a, Point da) = _a.Differentiate(position);
        (double b, Point db) = _b.Differentiate(position);
        return (a / b, (da - a / b * db) / b);
    }

    public override Interval Range(in Bounds box)
    {
        Interval a = _a.Range(box), b = _b.Range(box);
        return b.Mignitude > 0
            ? Interval.Between(a.Low / b.Low, a.High / b.Low).Union(Interval.Between(a.Low / b.High, a.High / b.High))
            : Interval.Whole;
    }

    public override Quadratic Model(in Frame frame) => _b is Number { Value: not 0 } divisor
        ? 1 / divisor.Value * _a.Model(frame)
        : _a.Model(frame) * _b.Model(frame).Apply(SmoothFunction.Reciprocal);

    public override Expression? Unfold(Inequality inequality)
    {
        Inequality scaled = inequality with { Limit = inequality.Limit * _b };
        if (_b.Constant is double divisor)
            return double.IsNormal(divisor) ? _a.Unfold(divisor > 0 ? scaled : scaled.Reversed) : null;
        return Kinks <= Inequality.MaxDoublings ? If(_b < 0, scaled.Reversed.For(_a), scaled.For(_a)) : null;
    }

    protected override Expression Side(bool positive) => Create(_a, _b, isSettled: true);

    protected override bool HasLabelOf(Expression other) => other is Quotient quotient && quotient._isSettled == _isSettled;

    protected override Expression With(ReadOnlySpan<Expression> operands) => Create(operands[0], operands[1], _isSettled);
}
