namespace FastGfdm.Geometry.Expressions;

/// <summary>The floor of a value, which is known to be one of some steps. Each switch halves them.</summary>
internal sealed class Staircase : Expression
{
    private readonly Expression _a;
    private readonly Interval _steps;

    private Staircase(Expression a, Interval steps)
        : base(HashCode.Combine(steps.Low, steps.High), Traits.Jump, a) => (_a, _steps) = (a, steps);

    /// <summary>Beyond 2⁵², the middle of two whole numbers is no longer exact.</summary>
    public static Interval AllSteps => new(-(1L << 52), 1L << 52);

    public static Expression Create(Expression a, Interval steps) => a.Constant is double value ? steps.Clamp(Math.Floor(value))
        : steps.Low == steps.High && !a.IsPartial ? steps.Low
        : new Staircase(a, steps);

    public override double At(Point position) => _steps.Clamp(Math.Floor(_a.At(position)));

    public override (double Value, Point Gradient) Differentiate(Point position) => (At(position), default);

    public override Interval Range(in Bounds box)
    {
        Interval steps = StepsOf(_a.Range(box));
        return new Interval(
            steps.Low > AllSteps.Low ? steps.Low : double.NegativeInfinity,
            steps.High < AllSteps.High ? steps.High : double.PositiveInfinity);
    }

    protected override Expression Decide(in Window window)
    {
        if (_a.IsPartial)
            return this;
        Interval steps = StepsOf(_a.Range(window.Box));
        if (steps.Low < steps.High && _a.IsSmooth)
            steps = StepsIn(window.Frame);
        return steps.Low == steps.High ? steps.Low : this;
    }

    protected override Expression OwnSwitch(in Frame frame) =>
        _a - Math.Clamp(Math.Floor(StepsIn(frame).Middle) + 1, Math.Min(_steps.Low + 1, _steps.High), _steps.High);

    protected override Expression? TakeSide(Expression level, bool positive)
    {
        if (Sum.Offset(level, _a) is not double step || !double.IsInteger(step) || step <= _steps.Low || step > _steps.High)
            return null;
        return Create(_a, positive ? new Interval(step, _steps.High) : new Interval(_steps.Low, step - 1));
    }

    protected override bool HasLabelOf(Expression other) =>
        other is Staircase stairs && stairs._steps.Low == _steps.Low && stairs._steps.High == _steps.High;

    protected override Expression With(ReadOnlySpan<Expression> operands) => Create(operands[0], _steps);

    private Interval StepsIn(in Frame frame) => StepsOf(_a.Model(frame).Tightened().Range);

    private Interval StepsOf(Interval range) => new(_steps.Clamp(Math.Floor(range.Low)), _steps.Clamp(Math.Floor(range.High)));
}
