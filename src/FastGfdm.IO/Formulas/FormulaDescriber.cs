using FastGfdm.Geometry.Expressions;
using static FastGfdm.IO.Formulas.Instruction;

namespace FastGfdm.IO.Formulas;

/// <summary>Makes an <see cref="Expression"/> of a formula's instructions.</summary>
/// <remarks>Expressions are walked by recursion, so a chain such as <c>a or b or c or …</c> becomes a balanced tree.</remarks>
internal sealed class FormulaDescriber
{
    /// <summary>Keeps a walk well within a thread's stack. It is five levels for each that a formula may nest.</summary>
    private const int MaxDepth = 5 * FormulaParser.MaxNesting;

    /// <summary>A chain up to this long keeps its order, and with it the formula's rounding.</summary>
    private const int ShortChain = 4;

    /// <summary>A factor that keeps jumps of round sizes from cancelling in a sum.</summary>
    private const double Unlike = 0.618033988749895;

    private readonly Stack<Chain> _stack = [];
    private readonly HashSet<Expression> _shared = [];

    /// <summary>Null if the formula reads a column, a table, <c>u</c> or <c>t</c>, or is too deep to walk.</summary>
    public static Expression? Describe(Instruction[] program)
    {
        var describer = new FormulaDescriber();
        foreach (Instruction instruction in program)
        {
            if (IsOpaque(instruction))
                return null;
            describer.Follow(instruction);
            if (describer._stack.TryPeek(out Chain? top) && top.Terms[^1].Value is { Depth: > MaxDepth } or { Size: Expression.MaxSize })
                return null;
        }
        return describer.Pop();
    }

    /// <summary>
    /// A positive expression that jumps wherever a part of a formula does that reads only the position. A jump that depends on <c>u</c>
    /// or <c>t</c> has no fixed place, and is left out.
    /// </summary>
    public static Expression FixedJumps(Instruction[] program)
    {
        // For each value on the stack: where its instructions start, and whether they can be described.
        Stack<(int Start, int End, bool IsKnown)> values = [];
        Expression sum = 0;
        foreach ((int place, Instruction instruction) in program.Index().Where(step => step.Item is not (If or Else)))
        {
            int count = instruction switch { Unary or Lookup => 1, Binary or Link => 2, EndIf => 3, _ => 0 };
            (int Start, int End, bool IsKnown)[] operands = [.. Enumerable.Range(0, count).Select(_ => values.Pop()).Reverse()];
            bool isKnown = !IsOpaque(instruction) && Array.TrueForAll(operands, operand => operand.IsKnown);
            foreach ((int start, int end, _) in operands.Where(operand => !isKnown && operand.IsKnown))
                sum = Describe(program[start..end]) is { HasJumps: true } part ? Unlike * sum + part : sum;

            // The two results of a link end together, and are described together or not at all.
            int first = count == 0 ? place : operands[0].Start;
            values.Push((first, place + 1, isKnown));
            if (instruction is Link)
                values.Push((first, place + 1, isKnown));
        }
        return 2 + Expression.Apply(SmoothFunction.Sin, sum);
    }

    private static bool IsOpaque(Instruction instruction) => instruction is Variable { Description: null } or State or Lookup;

    private void Follow(Instruction instruction)
    {
        switch (instruction)
        {
            case Constant constant:
                Push(constant.Value);
                break;
            case Variable variable:
                Push(variable.Description!);
                break;
            case Unary function:
                Push(function.Describe(Pop()));
                break;
            case Binary { Chain: { } kind } function:
                Extend(kind, function.Inverts);
                break;
            case Binary function:
                Expression second = Pop();
                Push(function.Describe(Pop(), second));
                break;
            case Link link:
                Expression middle = Pop();
                Push(link.Comparison.Describe(Pop(), middle));
                Push(middle);
                break;
            case EndIf:
                Expression otherwise = Pop(), then = Pop();
                Push(Expression.If(Pop(), then, otherwise));
                break;
        }
    }

    private void Extend(ChainKind kind, bool inverts)
    {
        Expression term = Pop();
        if (!ReferenceEquals(_stack.Peek().Kind, kind))
            _stack.Push(new Chain(kind, [(Pop(), false)]));
        _stack.Peek().Terms.Add((term, inverts));
    }

    private void Push(Expression value) => _stack.Push(new Chain(null, [(value, false)]));

    private Expression Pop()
    {
        Chain chain = _stack.Pop();
        Expression value = Join(chain, 0, chain.Terms.Count);
        return _shared.Add(value) || !_shared.TryGetValue(value, out Expression? earlier) ? value : earlier;
    }

    /// <summary>Some terms of a chain, with the first taken as not inverted: of <c>− a + b</c> it makes <c>a − b</c>.</summary>
    private static Expression Join(Chain chain, int start, int end)
    {
        if (end - start == 1)
            return chain.Terms[start].Value;
        int middle = end - start <= ShortChain ? end - 1 : (start + end) / 2;
        Expression first = Join(chain, start, middle), second = Join(chain, middle, end);
        bool inverts = chain.Terms[start].IsInverted != chain.Terms[middle].IsInverted;
        return inverts ? chain.Kind!.JoinInverse!(first, second) : chain.Kind!.Join(first, second);
    }

    private sealed record Chain(ChainKind? Kind, List<(Expression Value, bool IsInverted)> Terms);
}

/// <summary>An associative operation, with its inverse if it has one.</summary>
internal sealed record ChainKind(
    Func<Expression, Expression, Expression> Join, Func<Expression, Expression, Expression>? JoinInverse = null);
