namespace FastGfdm.Geometry.Expressions;

/// <summary>A frame over which branches are decided.</summary>
/// <param name="Frame">The region.</param>
/// <param name="IsPointwise">Whether what holds on no volume counts too.</param>
internal readonly record struct Window(Frame Frame, bool IsPointwise)
{
    public readonly Bounds Box = Frame.Bounds;

    /// <summary>The range of a level function. The Taylor model is spent only if plain intervals leave its sign open.</summary>
    public Interval RangeAboutZero(Expression level)
    {
        Interval range = level.Range(Box);
        return range.Mignitude > 0 || !level.IsSmooth ? range : range.Intersection(level.Model(Frame).Tightened().Range);
    }
}
