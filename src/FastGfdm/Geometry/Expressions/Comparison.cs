namespace FastGfdm.Geometry.Expressions;

internal enum Relation
{
    Less,
    LessOrEqual,
    Equal,
}

/// <summary>A relation between two values. It is false where either is NaN.</summary>
internal sealed class Comparison : Expression
{
    private readonly Expression _a, _b;
    private readonly Relation _relation;

    private Comparison(Expression a, Expression b, Relation relation)
        : base((int)relation, Traits.Jump, a, b) => (_a, _b, _relation, Level) = (a, b, relation, a - b);

    public override bool IsCondition => true;

    protected override Expression Level { get; }

    public static Expression Create(Expression a, Expression b, Relation relation) => (a.Constant, b.Constant) switch
    {
        (double p, double q) => Holds(p, q, relation) ? True : False,
        _ when Number.EitherIsNaN(a, b) => False,
        _ => new Comparison(a, b, relation),
    };

    public override double At(Point position) => Holds(_a.At(position), _b.At(position), _relation) ? 1 : 0;

    public override (double Value, Point Gradient) Differentiate(Point position) => (At(position), default);

    public override Interval Range(in Bounds box) => Verdict(Level.Range(box)) is double truth ? new(truth, truth) : new(0, 1);

    protected override Expression Decide(in Window window)
    {
        if (Verdict(window.RangeAboutZero(Level)) is double truth)
            return truth;
        return _relation == Relation.Equal && Level.IsSmooth && !window.IsPointwise && !UsesNormal ? False : this;
    }

    protected override Expression? OwnSwitch(in Frame frame) => _relation == Relation.Equal ? null : Level;

    protected override Expression Side(bool positive) => positive || _relation == Relation.Equal ? False : True;

    protected override bool HasLabelOf(Expression other) => other is Comparison comparison && comparison._relation == _relation;

    protected override Expression With(ReadOnlySpan<Expression> operands) => _relation switch
    {
        Relation.Less => operands[0] < operands[1],
        Relation.LessOrEqual => operands[0] <= operands[1],
        _ => Equal(operands[0], operands[1]),
    };

    private static bool Holds(double a, double b, Relation relation) =>
        relation switch { Relation.Less => a < b, Relation.LessOrEqual => a <= b, _ => a == b };

    /// <summary>0 or 1, if a range of the level function decides it.</summary>
    private double? Verdict(Interval level)
    {
        bool never = _relation == Relation.Equal ? level.Mignitude > 0 : !Holds(level.Low, 0, _relation);
        bool always = Holds(level.Low, 0, _relation) && Holds(level.High, 0, _relation) && !IsPartial;
        return never ? 0 : always ? 1 : null;
    }
}
