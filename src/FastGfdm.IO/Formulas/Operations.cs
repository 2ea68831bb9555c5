using FastGfdm.Geometry.Expressions;
using static FastGfdm.IO.Formulas.Instruction;

namespace FastGfdm.IO.Formulas;

/// <summary>
/// All that a formula can do: each operation on numbers, and on expressions. The first is a static method, so that compiled
/// formulas can inline it.
/// </summary>
internal static class Operations
{
    private static readonly ChainKind Sums = new((a, b) => a + b, (a, b) => a - b);
    private static readonly ChainKind Products = new((a, b) => a * b, (a, b) => a / b);

    public static readonly Binary Add = Chained(OnNumbers.Add, Sums);
    public static readonly Binary Subtract = Chained(OnNumbers.Subtract, Sums, inverts: true);
    public static readonly Binary Multiply = Chained(OnNumbers.Multiply, Products);
    public static readonly Binary Divide = Chained(OnNumbers.Divide, Products, inverts: true);
    public static readonly Binary And = Chained(OnNumbers.And, new ChainKind((a, b) => a & b));
    public static readonly Binary Or = Chained(OnNumbers.Or, new ChainKind((a, b) => a | b));
    public static readonly Binary Power = new(Math.Pow, Expression.Pow);
    public static readonly Unary Negate = new(OnNumbers.Negate, a => -a);
    public static readonly Unary Not = new(OnNumbers.Not, a => !a);

    public static readonly IReadOnlyDictionary<string, Instruction> Functions = new Dictionary<string, Instruction>
    {
        ["sin"] = Smooth(SmoothFunction.Sin),
        ["cos"] = Smooth(SmoothFunction.Cos),
        ["tan"] = Smooth(SmoothFunction.Tan),
        ["asin"] = Smooth(SmoothFunction.Asin),
        ["acos"] = Smooth(SmoothFunction.Acos),
        ["atan"] = Smooth(SmoothFunction.Atan),
        ["atan2"] = new Binary(Math.Atan2, Expression.Atan2),
        ["sinh"] = Smooth(SmoothFunction.Sinh),
        ["cosh"] = Smooth(SmoothFunction.Cosh),
        ["tanh"] = Smooth(SmoothFunction.Tanh),
        ["exp"] = Smooth(SmoothFunction.Exp),
        ["log"] = Smooth(SmoothFunction.Log),
        ["log10"] = Smooth(SmoothFunction.Log10),
        ["sqrt"] = Smooth(SmoothFunction.Sqrt),
        ["abs"] = new Unary(Math.Abs, Expression.Abs),
        ["min"] = Chained(Math.Min, new ChainKind(Expression.Min)),
        ["max"] = Chained(Math.Max, new ChainKind(Expression.Max)),
        ["floor"] = new Unary(Math.Floor, Expression.Floor),
    };

    public static Binary? Comparison(string symbol) => symbol switch
    {
        "<" => new(OnNumbers.Less, (a, b) => a < b),
        "<=" => new(OnNumbers.LessOrEqual, (a, b) => a <= b),
        ">" => new(OnNumbers.Greater, (a, b) => a > b),
        ">=" => new(OnNumbers.GreaterOrEqual, (a, b) => a >= b),
        "==" => new(OnNumbers.Equal, Expression.Equal),
        "!=" => new(OnNumbers.NotEqual, (a, b) => !Expression.Equal(a, b)),
        _ => null,
    };

    /// <summary>The cheap form of a small whole power, if there is one.</summary>
    public static Unary? WholePower(double exponent) => exponent switch
    {
        2 => new(OnNumbers.Square, Expression.Square),
        3 => new(OnNumbers.Cube, a => Expression.Pow(a, 3)),
        4 => new(OnNumbers.Fourth, a => Expression.Pow(a, 4)),
        _ => null,
    };

    /// <summary>A coordinate or, on the boundary, a component of the normal; null for any other name.</summary>
    public static Variable? Geometric(string name, FormulaUse use) => (name, use) switch
    {
        ("x", _) => new(OnNumbers.X, Expression.X),
        ("y", _) => new(OnNumbers.Y, Expression.Y),
        ("z", _) => new(OnNumbers.Z, Expression.Z),
        ("nx", FormulaUse.Boundary) => new(OnNumbers.NormalX, Expression.NormalX),
        ("ny", FormulaUse.Boundary) => new(OnNumbers.NormalY, Expression.NormalY),
        ("nz", FormulaUse.Boundary) => new(OnNumbers.NormalZ, Expression.NormalZ),
        _ => null,
    };

    private static Unary Smooth(SmoothFunction function) => new(function.Value, a => Expression.Apply(function, a));

    private static Binary Chained(Func<double, double, double> apply, ChainKind kind, bool inverts = false) =>
        new(apply, inverts ? kind.JoinInverse! : kind.Join) { Chain = kind, Inverts = inverts };

    private static class OnNumbers
    {
        public static double Add(double a, double b) => a + b;

        public static double Subtract(double a, double b) => a - b;

        public static double Multiply(double a, double b) => a * b;

        public static double Divide(double a, double b) => a / b;

        public static double Negate(double a) => -a;

        public static double And(double a, double b) => a != 0 && b != 0 ? 1 : 0;

        public static double Or(double a, double b) => a != 0 || b != 0 ? 1 : 0;

        public static double Not(double a) => a == 0 ? 1 : 0;

        public static double X(Site site) => site.Position.X;

        public static double Y(Site site) => site.Position.Y;

        public static double Z(Site site) => site.Position.Z;

        public static double NormalX(Site site) => site.Normal.X;

        public static double NormalY(Site site) => site.Normal.Y;

        public static double NormalZ(Site site) => site.Normal.Z;

        public static double Less(double a, double b) => a < b ? 1 : 0;

        public static double LessOrEqual(double a, double b) => a <= b ? 1 : 0;

        public static double Greater(double a, double b) => a > b ? 1 : 0;

        public static double GreaterOrEqual(double a, double b) => a >= b ? 1 : 0;

        public static double Equal(double a, double b) => a == b ? 1 : 0;

        public static double NotEqual(double a, double b) => a != b ? 1 : 0;

        public static double Square(double a) => a * a;

        public static double Cube(double a) => a * a * a;

        public static double Fourth(double a) => Square(a * a);
    }
}
