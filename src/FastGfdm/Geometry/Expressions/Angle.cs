namespace FastGfdm.Geometry.Expressions;

/// <summary>
/// atan2, with values within π of a middle. That is 0 as the user writes it. Once the sign of y is known it is ±π/2, which moves
/// the cut out of the way.
/// </summary>
internal sealed class Angle : Expression
{
    private readonly Expression _y, _x;
    private readonly double _middle;

    private Angle(Expression y, Expression x, double middle)
        : base(middle.GetHashCode(), middle == 0 ? Traits.Kink : Traits.None, y, x) => (_y, _x, _middle) = (y, x, middle);

    public override int Folds => _middle == 0 ? 1 : 0;

    protected override Expression? Level => _middle == 0 ? _y : null;

    private Interval Turn => new(_middle - Math.PI, _middle + Math.PI);

    public static Expression Create(Expression y, Expression x, double middle) => (y.Constant, x.Constant) switch
    {
        (double p, double q) => Measure(p, q, middle),
        _ when Number.EitherIsNaN(y, x) => double.NaN,
        (0, _) when !x.IsPartial => If(x < 0, Measure(0, -1, middle), 0),
        (double p, _) when middle == 0 => new Angle(y, x, Math.CopySign(Math.PI / 2, p)),
        _ => new Angle(y, x, middle),
    };

    public override double At(Point position) => Measure(_y.At(position), _x.At(position), _middle);

    public override (double Value, Point Gradient) Differentiate(Point position)
    {
        (double y, Point dy) = _y.Differentiate(position);
        (double x, Point dx) = _x.Differentiate(position);
        return (Measure(y, x, _middle), (x * dy - y * dx) / (x * x + y * y));
    }

    public override Interval Range(in Bounds box) => Of(Quadratic.Enclosing(_y.Range(box)), Quadratic.Enclosing(_x.Range(box))).Range;

    public override Quadratic Model(in Frame frame) => Of(_y.Model(frame), _x.Model(frame));

    /// <summary>A sector is bounded by two planes.</summary>
    public override Expression? Unfold(Inequality inequality)
    {
        if (inequality.Limit.Constant is not double limit || limit == 0 || IsPartial || Kinks > Inequality.MaxDoublings)
            return null;
        if (Math.Abs(limit) >= Math.PI)
            return inequality.IsBelow == limit > 0 ? True : False;
        Expression byRay = (inequality with { Limit = Math.Sin(limit) * _x }).For(Math.Cos(limit) * _y);
        Expression byCut = inequality.IsBelow ? _y < 0 : _y >= 0;
        return inequality.IsBelow == limit > 0 ? byCut | byRay : byCut & byRay;
    }

    protected override Expression Decide(in Window window) =>
        _middle == 0 && _x.Range(window.Box).Low > 0 ? Side(true) : base.Decide(window);

    protected override Expression Side(bool positive) => Create(_y, _x, positive ? Math.PI / 2 : -Math.PI / 2);

    protected override bool HasLabelOf(Expression other) => other is Angle angle && angle._middle == _middle;

    protected override Expression With(ReadOnlySpan<Expression> operands) => Create(operands[0], operands[1], _middle);

    private static double Measure(double y, double x, double middle)
    {
        double angle = Math.Atan2(y, x);
        return Math.Abs(angle - middle) > Math.PI ? angle + Math.CopySign(Math.Tau, middle) : angle;
    }

    /// <summary>The angle at the frame's centre, plus the arc tangent of what is across that direction over what is along it.</summary>
    private Quadratic Of(in Quadratic y, in Quadratic x)
    {
        Quadratic along = x.Value * x + y.Value * y;
        if (along.Low <= 0)
            return Quadratic.Enclosing(Turn);
        Quadratic tangent = (x.Value * y - y.Value * x) * along.Apply(SmoothFunction.Reciprocal);
        Quadratic angle = Quadratic.Linear(Measure(y.Value, x.Value, _middle), default) + tangent.Apply(SmoothFunction.Atan);
        return Turn.Contains(angle.Range) ? angle : Quadratic.Enclosing(Turn);
    }
}
