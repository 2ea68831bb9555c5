namespace FastGfdm.Geometry.Expressions;

/// <summary>The demand that a value be below a limit, or above it.</summary>
internal readonly record struct Inequality(Expression Limit, bool IsBelow, bool IsStrict)
{
    /// <summary>Unfolding an abs or a quotient makes two conditions of one. With more kinks than this in it, it waits.</summary>
    public const int MaxDoublings = 6;

    /// <summary>Squares double the conditions too and are no kinks, so their size limits how deep they nest.</summary>
    private const int MaxLayerSize = 32;

    public Inequality Reversed => this with { IsBelow = !IsBelow };

    /// <summary>
    /// The condition that a value meets the demand. Where one term is a root, abs, min, max, quotient or angle, it is solved for,
    /// to make polynomials of the level functions: <c>|√a − r| &lt; t</c> becomes <c>(r − t)² &lt; a &lt; (r + t)²</c>.
    /// </summary>
    public Expression For(Expression value)
    {
        if (Number.EitherIsNaN(value, Limit))
            return Expression.False;
        Inequality turned = Reversed with { Limit = value };
        Expression? unfolded = value.HasJumps || Limit.HasJumps ? null : Unfold(value) ?? turned.Unfold(Limit);
        Relation relation = IsStrict ? Relation.Less : Relation.LessOrEqual;
        return unfolded ?? (IsBelow ? Comparison.Create(value, Limit, relation) : Comparison.Create(Limit, value, relation));
    }

    private Expression? Unfold(Expression value)
    {
        // A lone square is a layer, whose two faces may be too close for one level function to tell apart.
        if (value is Application { Squared: { Size: < MaxLayerSize } root } && Limit.Constant is > 0 and double limit)
            return (this with { Limit = Math.Sqrt(limit) }).For(Expression.Abs(root));
        return value.Folds == 1 && Limit.Folds == 0 ? value.Unfold(this) : null;
    }
}
