namespace FastGfdm.Geometry.Expressions;

/// <summary>The floor of a value, which is known to be one of some steps. Each switch halves them.</summary>
internal sealed class Staircase : Expression
{
    /// <summary>From 2⁵² on, every double is its own floor.</summary>
    private const double LastStep = 1L << 52;

    private readonly Expression _a;
    private readonly Interval _steps;

    private Staircase(Expression a, Interval steps)
        : base(HashCode.Combine(steps.Low, steps.High), Traits.Jump, a) => (_a, _steps) = (a, steps);

    public static Expression Create(Expression a, Interval steps) =>
        a.Constant is double value ? steps.Clamp(Math.Floor(value)) : WithoutJump(a, steps) ?? new Staircase(a, steps);

    public override double At(Point position) => _steps.Clamp(Math.Floor(_a.At(position)));

    public override (double Value, Point Gradient) Differentiate(Point position) => (At(position), default);

    public override Interval Range(in Bounds box) => StepsOf(_a.Range(box));

    protected override Expression Decide(in Window window) =>
        WithoutJump(_a, Range(window.Box)) ?? (_a.IsSmooth ? WithoutJump(_a, StepsIn(window.Frame)) : null) ?? this;

    protected override Expression OwnSwitch(in Frame frame)
    {
        var open = Interval.Between(Math.Max(_steps.Low + 1, -LastStep), Math.Min(_steps.High, LastStep));
        Interval reached = StepsIn(frame);
        return _a - Math.Floor(new Interval(open.Clamp(reached.Low + 1), open.Clamp(reached.High)).Middle);
    }

    protected override Expression? TakeSide(Expression level, bool positive)
    {
        if (Sum.Offset(level, _a) is not double step || !double.IsInteger(step) || step <= _steps.Low || step > _steps.High)
            return null;
        return Create(_a, positive ? new Interval(step, _steps.High) : new Interval(_steps.Low, step - 1));
    }

    protected override bool HasLabelOf(Expression other) =>
        other is Staircase stairs && stairs._steps.Low == _steps.Low && stairs._steps.High == _steps.High;

    protected override Expression With(ReadOnlySpan<Expression> operands) => Create(operands[0], _steps);

    private static Expression? WithoutJump(Expression a, Interval steps)
    {
        if (steps.Mignitude >= LastStep)
            return a;
        return steps.Low == steps.High && !a.IsPartial ? (Expression)steps.Low : null;
    }

    private Interval StepsIn(in Frame frame) => StepsOf(_a.Model(frame).Tightened().Range);

    private Interval StepsOf(Interval range) => new(_steps.Clamp(Math.Floor(range.Low)), _steps.Clamp(Math.Floor(range.High)));
}
