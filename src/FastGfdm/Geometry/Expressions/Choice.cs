namespace FastGfdm.Geometry.Expressions;

/// <summary>One of two values, by a condition. And, or and not are choices too.</summary>
internal sealed class Choice : Expression
{
    private readonly Expression _condition, _then, _otherwise;

    private Choice(Expression condition, Expression then, Expression otherwise)
        : base(0, Traits.None, condition, then, otherwise) =>
        (_condition, _then, _otherwise, IsCondition) = (condition, then, otherwise, then.IsCondition && otherwise.IsCondition);

    public override bool IsCondition { get; }

    public static Expression Create(Expression condition, Expression then, Expression otherwise)
    {
        if (condition.Constant is double truth)
            return truth != 0 ? then : otherwise;
        if (then.Equals(otherwise))
            return then;
        return then.Constant == 1 && otherwise.Constant == 0 ? condition : new Choice(condition, then, otherwise);
    }

    public override double At(Point position) => Taken(position).At(position);

    public override (double Value, Point Gradient) Differentiate(Point position) => Taken(position).Differentiate(position);

    public override Interval Range(in Bounds box)
    {
        Interval truth = _condition.Range(box);
        return truth.Low > 0 ? _then.Range(box) : truth.High == 0 ? _otherwise.Range(box) : _then.Range(box).Union(_otherwise.Range(box));
    }

    public override Expression Restrict(in Window window)
    {
        Expression condition = _condition.Restrict(window);
        if (condition is Number truth)
            return (truth.Value != 0 ? _then : _otherwise).Restrict(window);
        Expression then = _then.Restrict(window), otherwise = _otherwise.Restrict(window);
        bool isSame = ReferenceEquals(condition, _condition) && ReferenceEquals(then, _then) && ReferenceEquals(otherwise, _otherwise);
        return isSame ? this : Create(condition, then, otherwise);
    }

    protected override bool HasLabelOf(Expression other) => other is Choice;

    protected override Expression With(ReadOnlySpan<Expression> operands) => Create(operands[0], operands[1], operands[2]);

    private Expression Taken(Point position) => _condition.At(position) != 0 ? _then : _otherwise;
}
