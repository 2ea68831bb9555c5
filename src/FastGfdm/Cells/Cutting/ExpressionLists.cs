using FastGfdm.Geometry.Expressions;

namespace FastGfdm.Cells.Cutting;

/// <summary>The steps of <see cref="Expression"/> for several at once. A list is never changed, and may have gaps.</summary>
internal static class ExpressionLists
{
    public static bool HaveJumps(this Expression?[] expressions) =>
        Array.Exists(expressions, expression => expression is { HasJumps: true });

    public static Expression?[] Within(this Expression?[] expressions, Frame frame) =>
        expressions.ChangeJumps(expression => expression.Within(frame));

    public static Expression?[] Assume(this Expression?[] expressions, Expression level, bool positive) =>
        expressions.ChangeJumps(expression => expression.Assume(level, positive));

    public static Expression? FirstSwitch(this Expression?[] expressions, in Frame frame)
    {
        foreach (Expression? expression in expressions)
        {
            if (expression is { HasJumps: true } && expression.FirstSwitch(frame) is Expression level)
                return level;
        }
        return null;
    }

    /// <summary>Takes the branches that hold at a position.</summary>
    public static Expression?[] At(this Expression?[] expressions, Point position)
    {
        var frame = new Frame(position, default, default, default);
        while ((expressions = expressions.Within(frame)).FirstSwitch(frame) is Expression level)
            expressions = expressions.Assume(level, level.At(position) > 0);
        return expressions;
    }

    private static Expression?[] ChangeJumps(this Expression?[] expressions, Func<Expression, Expression> change) => expressions.HaveJumps()
        ? Array.ConvertAll(expressions, expression => expression is { HasJumps: true } ? change(expression) : expression)
        : expressions;
}
