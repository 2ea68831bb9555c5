using System.Runtime.CompilerServices;
using FastGfdm.Geometry.Expressions;
using FastGfdm.Geometry.Laws;
using static FastGfdm.IO.Formulas.Instruction;

namespace FastGfdm.IO.Formulas;

/// <summary>A parsed formula. It holds no state, so any number of threads can evaluate it.</summary>
internal sealed class Formula(Instruction[] program)
{
    // Each level of nesting leaves at most one pending operand for each level of precedence, and two for a chained comparison.
    private const int MaxStack = 8 * (FormulaParser.MaxNesting + 1);

    /// <summary>The value, if it is the same everywhere.</summary>
    public double? ConstantValue => Array.Exists(program, step => step is Variable or State) ? null : Interpret(default);

    /// <summary>What the formula reads. With <c>u</c> or <c>t</c> it is a <see cref="Law"/>.</summary>
    public LawInputs Inputs => program.Aggregate(LawInputs.None, (all, step) => all | step switch
    {
        Variable => LawInputs.Place,
        State state => state.IsTime ? LawInputs.Time : LawInputs.U,
        _ => LawInputs.None,
    });

    public static Formula Of(double value) => new([new Constant(value)]);

    public Field ToField()
    {
        if (ConstantValue is double value)
            return Expression.ConstantField(value);
        if (Inputs != LawInputs.Place)
            return ToLaw().ToField();
        Field field = program is [Variable only] ? only.Read
            : RuntimeFeature.IsDynamicCodeCompiled ? FormulaCompiler.Compile<Field>(program)
            : Interpret;
        return Expression.Describe(field, () => FormulaDescriber.Describe(program));
    }

    /// <summary>Holds where the formula is not zero.</summary>
    public Func<Site, bool> ToCondition()
    {
        Field truth = ToField();
        return Expression.Describe<Func<Site, bool>>(
            site => truth(site) != 0, () => Expression.Of(truth) is { } value ? Expression.Truth(value) : null);
    }

    /// <summary>Evaluates step by step: for constants, and for programs compiled ahead of time, which cannot make code.</summary>
    public double Interpret(Site site) => Interpret(site, 0, 0);

    public double Interpret(Site site, double u, double t)
    {
        Span<double> stack = stackalloc double[Math.Min(program.Length, MaxStack)];
        int top = -1;
        for (int next = 0; next < program.Length; next++)
        {
            switch (program[next])
            {
                case Constant constant:
                    stack[++top] = constant.Value;
                    break;
                case Variable variable:
                    stack[++top] = variable.Read(site);
                    break;
                case State state:
                    stack[++top] = state.IsTime ? t : u;
                    break;
                case Lookup lookup:
                    stack[top] = lookup.Table.At(stack[top]);
                    break;
                case Unary function:
                    stack[top] = function.Apply(stack[top]);
                    break;
                case Binary function:
                    top--;
                    stack[top] = function.Apply(stack[top], stack[top + 1]);
                    break;
                case Link link:
                    stack[top - 1] = link.Comparison.Apply(stack[top - 1], stack[top]);
                    break;
                case If branch:
                    next += stack[top--] == 0 ? branch.Skip : 0;
                    break;
                case Else branch:
                    next += branch.Skip;
                    break;
            }
        }
        return stack[0];
    }

    private Law ToLaw()
    {
        StateField value = RuntimeFeature.IsDynamicCodeCompiled ? FormulaCompiler.Compile<StateField>(program) : Interpret;
        Expression places = FormulaDescriber.FixedJumps(program);
        return new Law(value, Inputs)
        {
            Knots = [.. Knots().Where(double.IsFinite).Distinct().Order()],
            Timelines = (Inputs & LawInputs.Time) != 0 ? [new FormulaTimeline(program)] : [],
            Places = Expression.Describe<Field>(site => places.At(site.Position), () => places),
        };
    }

    /// <summary>
    /// The numbers that <c>u</c> is compared with or reduced by, and the rows of tables of it. One too many does no harm.
    /// </summary>
    private IEnumerable<double> Knots() => Enumerable.Range(0, program.Length).SelectMany(k => program.AsSpan(k) switch
    {
        [State { IsTime: false }, Lookup lookup, ..] => lookup.Table.Arguments,
        [State { IsTime: false }, Constant shift, Binary { Chain: not null } sum, Lookup lookup, ..]
            when sum == Operations.Add || sum == Operations.Subtract =>
            [.. lookup.Table.Arguments.Select(argument => argument - sum.Apply(0, shift.Value))],
        [State { IsTime: false }, Constant number, Binary function, ..] when function == Operations.Add => [-number.Value],
        [State { IsTime: false }, Constant number, Binary function, ..] when !IsProduct(function) => [number.Value],
        [Constant number, State { IsTime: false }, Binary function, ..] when !IsProduct(function) => [number.Value],
        [Constant low, State { IsTime: false }, Link, Constant high, ..] => [low.Value, high.Value],
        _ => Array.Empty<double>(),
    });

    private static bool IsProduct(Binary function) => function.Chain == Operations.Multiply.Chain;
}
