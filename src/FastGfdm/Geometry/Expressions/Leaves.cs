namespace FastGfdm.Geometry.Expressions;

/// <summary>A node without operands.</summary>
internal abstract class Leaf : Expression
{
    protected Leaf(int label, Traits own)
        : base(label, own)
    {
    }

    protected sealed override Expression With(ReadOnlySpan<Expression> operands) => this;
}

internal sealed class Number(double value) : Leaf(value.GetHashCode(), double.IsNaN(value) ? Traits.Partial : Traits.None)
{
    public double Value => value;

    public override bool IsCondition => value is 0 or 1;

    public override bool IsNeverNegative => value >= 0;

    /// <summary>Whether an operand is NaN, which makes the result NaN whatever the other is.</summary>
    public static bool EitherIsNaN(Expression a, Expression b) => a.Constant is double.NaN || b.Constant is double.NaN;

    /// <summary>The number as a <see cref="Field"/>.</summary>
    public double Everywhere(Site _) => value;

    public override double At(Point position) => value;

    public override (double Value, Point Gradient) Differentiate(Point position) => (value, default);

    public override Interval Range(in Bounds box) => new(value, value);

    public override Quadratic Model(in Frame frame) => Quadratic.Linear(value, default);

    protected override bool HasLabelOf(Expression other) => other is Number number && value.Equals(number.Value);
}

internal sealed class Coordinate(int axis) : Leaf(axis.GetHashCode(), Traits.None)
{
    public override double At(Point position) => position[axis];

    public override (double Value, Point Gradient) Differentiate(Point position) => (position[axis], default(Point).With(axis, 1));

    public override Interval Range(in Bounds box) => new(box.Min[axis], box.Max[axis]);

    public override Quadratic Model(in Frame frame) =>
        Quadratic.Linear(frame.Centre[axis], new Point(frame.U[axis], frame.V[axis], frame.W[axis]));

    protected override bool HasLabelOf(Expression other) => ReferenceEquals(this, other);
}

/// <summary>A component of the outward normal.</summary>
internal sealed class NormalPart(int axis) : Leaf(axis.GetHashCode(), Traits.Normal)
{
    public override double At(Point position) => 0;

    public override (double Value, Point Gradient) Differentiate(Point position) => default;

    public override Interval Range(in Bounds box) => new(-1, 1);

    public override Expression OnWall(Point normal) => normal[axis];

    protected override bool HasLabelOf(Expression other) => ReferenceEquals(this, other);
}
