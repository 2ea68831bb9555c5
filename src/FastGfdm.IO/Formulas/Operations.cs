using static FastGfdm.IO.Formulas.Instruction;

namespace FastGfdm.IO.Formulas;

/// <summary>All that a formula can do. Each operation is a static method, so that compiled formulas can inline it.</summary>
internal static class Operations
{
    public static readonly IReadOnlyDictionary<string, Instruction> Functions = new Dictionary<string, Instruction>
    {
        ["sin"] = new Unary(Math.Sin),
        ["cos"] = new Unary(Math.Cos),
        ["tan"] = new Unary(Math.Tan),
        ["asin"] = new Unary(Math.Asin),
        ["acos"] = new Unary(Math.Acos),
        ["atan"] = new Unary(Math.Atan),
        ["atan2"] = new Binary(Math.Atan2),
        ["sinh"] = new Unary(Math.Sinh),
        ["cosh"] = new Unary(Math.Cosh),
        ["tanh"] = new Unary(Math.Tanh),
        ["exp"] = new Unary(Math.Exp),
        ["log"] = new Unary(Math.Log),
        ["log10"] = new Unary(Math.Log10),
        ["sqrt"] = new Unary(Math.Sqrt),
        ["abs"] = new Unary(Math.Abs),
        ["min"] = new Binary(Math.Min),
        ["max"] = new Binary(Math.Max),
        ["floor"] = new Unary(Math.Floor),
    };

    public static Func<double, double, double>? Comparison(string symbol) => symbol switch
    {
        "<" => Less,
        "<=" => LessOrEqual,
        ">" => Greater,
        ">=" => GreaterOrEqual,
        "==" => Equal,
        "!=" => NotEqual,
        _ => null,
    };

    /// <summary>The cheap form of a small whole power, if there is one.</summary>
    public static Func<double, double>? WholePower(double exponent) => exponent switch { 2 => Square, 3 => Cube, 4 => Fourth, _ => null };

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

    private static double Less(double a, double b) => a < b ? 1 : 0;

    private static double LessOrEqual(double a, double b) => a <= b ? 1 : 0;

    private static double Greater(double a, double b) => a > b ? 1 : 0;

    private static double GreaterOrEqual(double a, double b) => a >= b ? 1 : 0;

    private static double Equal(double a, double b) => a == b ? 1 : 0;

    private static double NotEqual(double a, double b) => a != b ? 1 : 0;

    private static double Square(double a) => a * a;

    private static double Cube(double a) => a * a * a;

    private static double Fourth(double a) => Square(a * a);
}
