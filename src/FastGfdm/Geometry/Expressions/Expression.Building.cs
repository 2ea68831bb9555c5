namespace FastGfdm.Geometry.Expressions;

// Every way to make an expression works out its constant parts.
internal abstract partial class Expression
{
    public static readonly Expression False = new Number(0), True = new Number(1);

    public static readonly Expression X = new Coordinate(0), Y = new Coordinate(1), Z = new Coordinate(2);

    public static readonly Expression NormalX = new NormalPart(0), NormalY = new NormalPart(1), NormalZ = new NormalPart(2);

    public static implicit operator Expression(double value) => value == 0 ? False : value == 1 ? True : new Number(value);

    public static Expression operator +(Expression a, Expression b) => Sum.Create(a, b, subtracts: false);

    public static Expression operator -(Expression a, Expression b) => Sum.Create(a, b, subtracts: true);

    public static Expression operator -(Expression a) => 0 - a;

    public static Expression operator *(Expression a, Expression b) => Product.Create(a, b);

    public static Expression operator /(Expression a, Expression b) => Quotient.Create(a, b, isSettled: false);

    public static Expression operator <(Expression a, Expression b) => new Inequality(b, IsBelow: true, IsStrict: true).For(a);

    public static Expression operator <=(Expression a, Expression b) => new Inequality(b, IsBelow: true, IsStrict: false).For(a);

    public static Expression operator >(Expression a, Expression b) => b < a;

    public static Expression operator >=(Expression a, Expression b) => b <= a;

    public static Expression operator &(Expression a, Expression b) => If(a, Truth(b), False);

    public static Expression operator |(Expression a, Expression b) => If(a, True, Truth(b));

    public static Expression operator !(Expression a) => If(a, False, True);

    /// <summary>The condition that two values are equal.</summary>
    public static Expression Equal(Expression a, Expression b) => Comparison.Create(a, b, Relation.Equal);

    /// <summary>The condition that a value is not zero.</summary>
    public static Expression Truth(Expression a) => a.IsCondition ? a : !Equal(a, 0);

    public static Expression If(Expression condition, Expression then, Expression otherwise) =>
        Choice.Create(Truth(condition), then, otherwise);

    public static Expression Apply(SmoothFunction function, Expression a) => Application.Create(function, a, isSettled: false);

    public static Expression Square(Expression a) => Apply(SmoothFunction.Square, a);

    public static Expression Sqrt(Expression a) => Apply(SmoothFunction.Sqrt, a);

    public static Expression Pow(Expression a, Expression exponent) => Power.Create(a, exponent);

    public static Expression Abs(Expression a) => Absolute.Create(a);

    public static Expression Min(Expression a, Expression b) => Extremum.Create(a, b, isMax: false);

    public static Expression Max(Expression a, Expression b) => Extremum.Create(a, b, isMax: true);

    public static Expression Floor(Expression a) => Staircase.Create(a, Interval.Whole);

    public static Expression Atan2(Expression y, Expression x) => Angle.Create(y, x, middle: 0);

    /// <summary>The scalar product of a direction with the way from an origin to the position.</summary>
    public static Expression Along(Point direction, Point origin) =>
        direction.X * (X - origin.X) + direction.Y * (Y - origin.Y) + direction.Z * (Z - origin.Z);
}
