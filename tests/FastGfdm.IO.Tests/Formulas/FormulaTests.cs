using System.Globalization;
using FastGfdm.IO.Formulas;

namespace FastGfdm.IO.Tests.Formulas;

public class FormulaTests
{
    private static readonly Site Place = new(new Point(3, -2, 0.5), 0, new Point(0.6, 0.8));

    [Theory]
    [InlineData("1/3", 1.0 / 3)]
    [InlineData("-x^2", -9)]
    [InlineData("-x**2", -9)]
    [InlineData("(-x)^2", 9)]
    [InlineData("2^x^2", 512)]
    [InlineData("2^-y^2", 1.0 / 16)]
    [InlineData("2^y*4", 1)]
    [InlineData("y^3 + y^4 + y^5", -24)]
    [InlineData("x - y - z", 4.5)]
    [InlineData("x / y / z", -3)]
    [InlineData("x*-y + +z - -1", 7.5)]
    [InlineData("\u2212x + .5 + 5. + 1e-1 + 2E+1", 22.6)]
    [InlineData("log(exp(x))", 3)]
    [InlineData("sin(pi*z) + cos(pi*x) + tan(pi*z/2)", 1)]
    [InlineData("atan2(x, 0)", Math.PI / 2)]
    [InlineData("asin(z) + 2*acos(z) + 4*atan(2*z)", 11 * Math.PI / 6)]
    [InlineData("sinh(log(x)) + 3*cosh(log(x)) + 10*tanh(log(x))", 43.0 / 3)]
    [InlineData("log10(jump^x)", 3)]
    [InlineData("sqrt(abs(8*y)) + floor(-z)", 3)]
    [InlineData("min(x, y) + max(y, z, x, 1)", 1)]
    [InlineData("nx + 10*ny + nz", 8.6)]
    [InlineData("jump * x", 30)]
    [InlineData("0 < x < 1", 0)]
    [InlineData("y < z <= 0.5 < x", 1)]
    [InlineData("(x >= 3) + (x > 3) + (x == 3) + (x != 3)", 2)]
    [InlineData("x > 0 or y > 0 and z > 1", 1)]
    [InlineData("not x < 0 and y > 0", 0)]
    [InlineData("1 + if(y > 0, sqrt(y), if(z > 0, 2, 3))^2", 5)]
    [InlineData("x^if(y < 0, 1, 2)", 3)]
    [InlineData("if(1 < 2, 4, 5) * 2", 8)]
    public void A_formula_reads_as_mathematics_does(string text, double expected)
    {
        Formula formula = Parse(text);
        Assert.Equal(expected, formula.ToField()(Place), 1e-14);
        Assert.Equal(expected, formula.Interpret(Place), 1e-14);
    }

    [Theory]
    [InlineData("2 * jmup", 4, "Did you mean 'jump'?")]
    [InlineData("X", 0, "Did you mean 'x'?")]
    [InlineData("1 + ln(x)", 4, "Did you mean 'log'?")]
    [InlineData("2x", 1, "To multiply")]
    [InlineData("x = 0", 2, "==")]
    [InlineData("0,5", 1, "decimal")]
    [InlineData("(x + 1", 6, "expected ')'")]
    [InlineData("sin(x, y)", 5, "one value")]
    [InlineData("max(x)", 5, "two or more")]
    [InlineData("if(x, 1)", 7, "if(condition, a, b)")]
    [InlineData("sin", 0, "is a function")]
    [InlineData("1e999", 0, "finite")]
    [InlineData("", 0, "ends")]
    [InlineData("System.IO.File.Delete(x)", 0, "unknown name")]
    public void A_fault_is_given_with_its_position(string text, int offset, string words)
    {
        var fault = Assert.Throws<FormulaException>(() => Parse(text));
        Assert.Contains(words, fault.Message);
        Assert.Equal(offset, fault.Offset);
    }

    [Fact]
    public void A_formula_without_variables_is_a_constant() => Assert.Equal(-5, Parse("if(jump > 1, cos(pi) * jump / 2, 7)").ConstantValue);

    [Fact]
    public void A_flat_chain_may_fill_the_longest_formula()
    {
        int terms = FormulaParser.MaxLength / 2;
        Assert.Equal(3.0 * terms, Parse(string.Join('+', Enumerable.Repeat("x", terms))).ToField()(Place));
        Assert.Equal(3, Parse(new string('-', 2 * terms - 2) + "x").ToField()(Place));
        Assert.Contains("limit", Assert.Throws<FormulaException>(() => Parse(new string('1', FormulaParser.MaxLength + 1))).Message);
    }

    [Theory]
    [InlineData("(", ")")]
    [InlineData("not ", "")]
    [InlineData("z^", "")]
    [InlineData("if(x < 0, 1, ", ")")]
    [InlineData("x or x and x < x + x * max(x, ", ")")]
    public void Nesting_works_up_to_the_limit_and_is_refused_past_it(string open, string close)
    {
        string Nest(int depth) => string.Concat(Enumerable.Repeat(open, depth)) + "x" + string.Concat(Enumerable.Repeat(close, depth));
        Formula deepest = Parse(Nest(FormulaParser.MaxNesting));
        Assert.Equal(deepest.Interpret(Place), deepest.ToField()(Place));
        Assert.Contains("nested", Assert.Throws<FormulaException>(() => Parse(Nest(FormulaParser.MaxNesting + 1))).Message);
    }

    [Fact]
    public void Random_formulas_agree_with_the_same_arithmetic_in_CSharp()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 200; trial++)
        {
            (string text, double expected) = RandomFormula(random, 5);
            Assert.Equal(expected, Parse(text).ToField()(Place));
        }
    }

    [Fact]
    public void A_mutated_formula_has_a_value_or_a_fault_with_a_place()
    {
        const string Sample = "if(0 < cos(pi*x/2) <= 1 and not y > .75, max(jump, 1e-3, z)**-2, atan2(nx, -y^3))";
        int parsed = 0;
        foreach (string text in TextMutations.Of(Sample, 3000))
        {
            try
            {
                Formula formula = Parse(text);
                Assert.Equal(formula.Interpret(Place), formula.ToField()(Place));
                parsed++;
            }
            catch (FormulaException fault)
            {
                Assert.InRange(fault.Offset, 0, text.Length);
            }
        }
        Assert.InRange(parsed, 30, 2970);
    }

    private static Formula Parse(string text)
    {
        var scope = new FormulaScope();
        scope.AddParameter("jump", 10);
        return FormulaParser.Parse(text, scope, FormulaUse.Boundary);
    }

    private static (string Text, double Value) RandomFormula(Random random, int depth)
    {
        if (depth == 0)
        {
            double number = random.NextDouble();
            string digits = number.ToString(CultureInfo.InvariantCulture);
            return random.Next(3) switch { 0 => ("x", Place.X), 1 => ("y", Place.Y), _ => (digits, number) };
        }
        ((string a, double p), (string b, double q), (string c, double r)) =
            (RandomFormula(random, depth - 1), RandomFormula(random, random.Next(depth)), RandomFormula(random, random.Next(depth)));
        return random.Next(5) switch
        {
            0 => ($"({a} - {b} * {c})", p - q * r),
            1 => ($"({a} / {b} + {c})", p / q + r),
            2 => ($"(-{a}^2 + floor({b}))", -(p * p) + Math.Floor(q)),
            3 => ($"if({a} < {b} or {c} > 1, {b}, {c})", p < q || r > 1 ? q : r),
            _ => ($"({a} + ({b} < {c} < 2))", p + (q < r && r < 2 ? 1 : 0)),
        };
    }
}
