using System.Globalization;
using FastGfdm.Geometry.Expressions;
using FastGfdm.IO.Formulas;

namespace FastGfdm.IO.Tests.Formulas;

/// <summary>The truth is the formula's own interpreter, which shares no code with expressions.</summary>
public class DescriptionTests
{
    private const int Formulas = 1500, Samples = 12;

    private static readonly Frame Cube = Frame.Of(new Bounds(new Point(-1, -1, -1), new Point(1, 1, 1)));

    [Fact]
    public void Ranges_and_models_enclose_the_values_of_random_formulas()
    {
        int bounded = 0;
        foreach ((string text, Formula formula, Expression expression, Frame frame, Random random) in RandomCases(1))
        {
            Quadratic model = expression.Expand(frame);
            Interval range = expression.Range(frame.Bounds);
            bounded += model.Remainder is > 0 and < 1 ? 1 : 0;
            for (int sample = 0; sample < Samples; sample++)
            {
                Point local = RandomPoint(random);
                double value = formula.Interpret(new Site(frame.At(local)));
                if (!double.IsFinite(value))
                    continue;
                double slack = 1e-9 * (1 + Math.Abs(value));
                Assert.True(range.Low - slack <= value && value <= range.High + slack, text);
                Assert.True(model.Low - slack <= value && value <= model.High + slack, text);
                Assert.True(Math.Abs(model.At(local) - value) <= model.Remainder * (1 + 1e-9) + slack, text);
            }
        }
        Assert.InRange(bounded, Formulas / 10, Formulas);
    }

    [Fact]
    public void Switching_ends_without_jumps_in_the_value_of_the_formula()
    {
        int switches = 0;
        foreach ((string text, Formula formula, Expression expression, Frame frame, Random random) in RandomCases(2))
        {
            for (int sample = 0; sample < Samples; sample++)
            {
                Point position = frame.At(RandomPoint(random));
                Expression piece = expression.Within(frame);
                for (int steps = 0; piece.FirstSwitch(frame) is { } level; steps++, switches++)
                {
                    Assert.True(level.IsSmooth && steps < 500, text);
                    piece = piece.Assume(level, level.At(position) > 0).Within(frame);
                }
                double value = formula.Interpret(new Site(position));
                Assert.False(piece.HasJumps, text);
                Assert.True(AreClose(value, expression.At(position), 1e-8) && AreClose(value, piece.At(position), 1e-8), text);
            }
        }
        Assert.InRange(switches, Formulas, int.MaxValue);
    }

    [Theory]
    [InlineData("sin(x*y) + cos(z)/(2 + x) - tan(y)")]
    [InlineData("asin(x)*acos(y) + atan(z) + atan2(y, -x)")]
    [InlineData("sinh(x) + cosh(y)*tanh(z) + exp(x*z) + log(y) + log10(z)")]
    [InlineData("sqrt(x^2 + y^2) + x^y + z^-3 + y^2.5 + x^5 + 2^abs(z)")]
    [InlineData("abs(x - 1) + min(x, y)*max(y, z) + if(x < y, z^3, x) + floor(10*x)")]
    public void Gradients_match_differences_and_remainders_are_of_third_order(string text)
    {
        (Formula formula, Expression expression) = Parse(text);
        var centre = new Point(0.33, 0.45, 0.6);
        for (int axis = 0; axis < 3; axis++)
        {
            Point step = default(Point).With(axis, 1e-6);
            double difference = formula.Interpret(new Site(centre + step)) - formula.Interpret(new Site(centre - step));
            Assert.Equal(difference / 2e-6, expression.Gradient(centre)[axis], 1e-7);
        }

        double Remainder(double size) => expression.Expand(Frame.Of(new Bounds(centre, centre).Inflated(size))).Remainder;
        Assert.InRange(Remainder(1e-2) / Remainder(1e-3), 900, 1500);
    }

    [Theory]
    [InlineData("abs(sqrt(x^2 + y^2) - 0.45) < 1e-4", 2)]
    [InlineData("0.3 > 2*((x - 0.1)*(x - 0.1) + y**2)^0.5 - 0.1", 1)]
    [InlineData("y < sqrt(0.5 - x^2)", 3)]
    [InlineData("(x + y - 0.2)^2 < 1e-12", 2)]
    [InlineData("max(abs(x), abs(y)) <= 0.5", 4)]
    [InlineData("0.2 < atan2(y, x) < 2", 3)]
    [InlineData("y/x < 2", 2)]
    [InlineData("(x < 0.5) + (0.5 <= x) + (x > 0.5)*y", 1)]
    public void Common_shapes_have_few_levels_and_all_are_quadrics(string text, int expected)
    {
        var levels = new HashSet<Expression>();
        void Split(Expression piece)
        {
            if (piece.FirstSwitch(Cube) is not { } level)
                return;
            levels.Add(level);
            Split(piece.Assume(level, true).Within(Cube));
            Split(piece.Assume(level, false).Within(Cube));
        }

        Split(Parse(text).Expression.Within(Cube));
        Assert.All(levels, level => Assert.Equal(0, level.Expand(Cube).Remainder));
        Assert.Equal(expected, levels.Count(level => !levels.TakeWhile(other => !ReferenceEquals(other, level))
            .Any(other => Sum.AreOpposite(other, level))));
    }

    [Theory]
    [InlineData("x == 0.5", 0)]
    [InlineData("x != y", 1)]
    [InlineData("y - 2 < sqrt(abs(log(x - 2)))", 0)]
    [InlineData("floor(1e20*(x + 2)) > 1e19", 1)]
    [InlineData("sqrt(-1) < atan2(y, x)", 0)]
    [InlineData("max(x, 2) == 2", 1)]
    [InlineData("x - x + y - y < 0.1", 1)]
    [InlineData("x > 2 and sqrt(y) < 0.5", 0)]
    public void What_a_frame_decides_becomes_a_constant(string text, double expected) =>
        Assert.Equal(expected, Parse(text).Expression.Within(Cube).Constant);

    [Fact]
    public void A_wall_decides_conditions_on_its_normal_and_its_plane()
    {
        Expression patch = Parse("nz > 0.5 and z == 1 and x < 0").Expression;
        var top = new Frame(new Point(0, 0, 1), new Point(1, 0), new Point(0, 1), default);
        Assert.Equal(Expression.X < 0, patch.OnWall(new Point(0, 0, 1)).Within(top));
        Assert.Equal(0, patch.OnWall(new Point(1, 0, 0)).Constant);
    }

    [Fact]
    public void The_longest_chains_are_described_and_columns_are_not()
    {
        Expression sum = Parse("x" + string.Concat(Enumerable.Repeat("-y+x", 24_000))).Expression;
        Assert.Equal(24_001 * 3 - 24_000 * 2, sum.At(new Point(3, 2)));
        Assert.Same(sum, sum.Within(Cube));
        Assert.Null(Expression.Of(new Formula([new Instruction.Variable(site => site.Index)]).ToField()));
        Assert.Null(Expression.Of((Field)(site => site.X)));
        Assert.Equal(1, Expression.Of(new DiffusionProblem().Diffusivity).Constant);
    }

    private static (Formula Formula, Expression Expression) Parse(string text)
    {
        Formula formula = FormulaParser.Parse(text, new FormulaScope(), FormulaUse.Boundary);
        return (formula, Expression.Of(formula.ToField()));
    }

    private static bool AreClose(double a, double b, double tolerance) => a.Equals(b) || Math.Abs(a - b) <= tolerance * (1 + Math.Abs(a));

    private static IEnumerable<(string, Formula, Expression, Frame, Random)> RandomCases(int seed)
    {
        var random = new Random(seed);
        for (int k = 0; k < Formulas; k++)
        {
            string text = RandomFormula(random, random.Next(1, 5));
            double size = Math.Pow(10, -Math.Max(0, 4 * random.NextDouble() - 1));
            Point third = random.Next(2) * size * RandomPoint(random);
            var frame = new Frame(RandomPoint(random), size * RandomPoint(random), size * RandomPoint(random), third);
            Formula formula = FormulaParser.Parse(text, new FormulaScope(), FormulaUse.Domain);
            yield return (text, formula, Expression.Of(formula.ToField()), frame, random);
        }
    }

    private static Point RandomPoint(Random random) =>
        new(2 * random.NextDouble() - 1, 2 * random.NextDouble() - 1, 2 * random.NextDouble() - 1);

    /// <summary>Each leaf has a constant of its own, so that no two values are equal but for rounding.</summary>
    private static string RandomFormula(Random random, int depth)
    {
        string Pick(string choices) => random.GetItems(choices.Split(' '), 1)[0];
        string Number() => (0.1 + random.NextDouble()).ToString(CultureInfo.InvariantCulture);
        string Next() => RandomFormula(random, depth - 1);

        return (depth == 0 ? random.Next(3) : random.Next(3, 14)) switch
        {
            0 => Number(),
            1 or 2 => $"({Pick("x y z -x")}*{Number()} {Pick("+ -")} {Number()}/2)",
            3 or 4 => $"({Next()} {Pick("+ - * /")} {Next()})",
            5 => $"{Pick("sin cos tan asin acos atan sinh cosh tanh exp log log10")}({Next()})",
            6 => $"{Pick("sqrt abs")}({Next()})",
            7 => $"({Next()})^{Pick("2 2 3 4 -1 -2 0.5 1.5 -0.5 y floor(2*x)")}",
            8 => $"{Pick("min max atan2")}({Next()}, {Next()})",
            9 or 10 => $"({Number()}*({Next()} {Pick("< <= > >=")} {Next()}) + {Number()})",
            11 => $"if({Next()} < {Next()} {Pick("and or")} not {Next()} > {Number()}, {Next()}, {Next()})",
            12 => $"(floor(2*{Next()}) + {Number()})",
            _ => $"({Next()} - {Number()} + {Next()} - {Next()} - {Number()}*{Next()})",
        };
    }
}
