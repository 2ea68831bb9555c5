using System.Runtime.CompilerServices;
using FastGfdm.Geometry.Expressions;
using static FastGfdm.IO.Formulas.Instruction;

namespace FastGfdm.IO.Formulas;

/// <summary>A parsed formula. It holds no state, so any number of threads can evaluate it.</summary>
internal sealed class Formula(Instruction[] program)
{
    // Each level of nesting leaves at most one pending operand for each level of precedence, and two for a chained comparison.
    private const int MaxStack = 8 * (FormulaParser.MaxNesting + 1);

    /// <summary>The value, if it is the same everywhere.</summary>
    public double? ConstantValue => Array.Exists(program, step => step is Variable) ? null : Interpret(default);

    public static Formula Of(double value) => new([new Constant(value)]);

    public Field ToField()
    {
        if (ConstantValue is double value)
            return Expression.ConstantField(value);
        Field field = program is [Variable only] ? only.Read
            : RuntimeFeature.IsDynamicCodeCompiled ? FormulaCompiler.Compile(program)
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
    public double Interpret(Site site)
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
}
