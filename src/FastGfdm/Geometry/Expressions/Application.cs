namespace FastGfdm.Geometry.Expressions;

/// <summary>
/// A <see cref="SmoothFunction"/> of an expression. The end of its domain, or a pole, is a kink until it is <i>settled</i> on
/// which side the argument lies. From then on an argument that strays out of the domain counts as its end.
/// </summary>
internal sealed class Application : Expression
{
    private readonly SmoothFunction _function;
    private readonly Expression _a;
    private readonly bool _isSettled;

    private Application(SmoothFunction function, Expression a, bool isSettled)
        : base(HashCode.Combine(function, isSettled), OwnTraits(function, isSettled), a)
    {
        (_function, _a, _isSettled) = (function, a, isSettled);
        if (!isSettled)
            Level = !function.IsPartial ? Apply(SmoothFunction.Cos, a) : function.Domain.Low == 0 ? a : 1 - Square(a);
    }

    public override int Folds => IsRoot ? 1 : 0;

    public override bool IsNeverNegative => _function.IsEven || IsRoot;

    /// <summary>The base, if this is a square.</summary>
    public Expression? Squared => _function.Exponent == 2 ? _a : null;

    protected override Expression? Level { get; }

    private bool IsRoot => _function.Exponent == 0.5;

    public static Expression Create(SmoothFunction function, Expression a, bool isSettled)
    {
        if (a.Constant is double value)
            return function.Value(isSettled ? function.Domain.Clamp(value) : value);
        if (function.Exponent == 2 && a is Application { IsRoot: true, _isSettled: true } root)
            return root._a;
        bool hasKink = function.IsPartial ? !(function.Domain.Low == 0 && a.IsNeverNegative) : function.Equals(SmoothFunction.Tan);
        return new Application(function, a, isSettled || !hasKink);
    }

    public override double At(Point position) => _function.Value(Admitted(_a.At(position)));

    public override (double Value, Point Gradient) Differentiate(Point position)
    {
        (double a, Point da) = _a.Differentiate(position);
        a = Admitted(a);

        // The distance from a point has no slope at that point, and not an undefined one.
        return (_function.Value(a), da == default ? default : _function.First(a) * da);
    }

    public override Interval Range(in Bounds box) => _function.Image(_a.Range(box));

    public override Quadratic Model(in Frame frame) => _a.Model(frame).Apply(_function);

    /// <summary>Squares both sides of an inequality for a root.</summary>
    public override Expression Unfold(Inequality inequality)
    {
        Expression limit = inequality.Limit;
        Expression isDefined = IsPartial ? _a >= 0 : True;
        Expression squared = (inequality with { Limit = Square(limit) }).For(_a);
        return inequality.IsBelow ? limit >= 0 & squared & isDefined : If(limit < 0, isDefined, squared);
    }

    protected override Expression Side(bool positive) =>
        positive || !_function.IsPartial ? Create(_function, _a, isSettled: true) : double.NaN;

    protected override bool HasLabelOf(Expression other) =>
        other is Application application && application._function.Equals(_function) && application._isSettled == _isSettled;

    protected override Expression With(ReadOnlySpan<Expression> operands) => Create(_function, operands[0], _isSettled);

    private static Traits OwnTraits(SmoothFunction function, bool isSettled) =>
        isSettled ? Traits.None : function.IsPartial ? Traits.Kink | Traits.Partial : Traits.Kink;

    private double Admitted(double a) => _isSettled ? _function.Domain.Clamp(a) : a;
}
