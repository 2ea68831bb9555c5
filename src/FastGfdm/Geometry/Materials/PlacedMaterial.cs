using FastGfdm.Geometry.Expressions;

namespace FastGfdm.Geometry.Materials;

/// <summary>A material whose place is known: some shapes, or a condition.</summary>
internal sealed record PlacedMaterial(Material Material, string Label, Domain[] Shapes, Func<Site, bool>? Condition)
{
    /// <summary>The condition as an expression: that of a formula, a ball or a cylinder. Null for shapes and opaque conditions.</summary>
    public Expression? Description { get; } = Expression.Of(Condition);

    /// <summary>Whether the place is known everywhere, and not only where it is asked.</summary>
    public bool IsDescribed => Condition is null || Description is not null;

    public bool Contains(Site site)
    {
        foreach (Domain shape in Shapes)
        {
            if (shape.Contains(site.Position))
                return true;
        }
        return Condition?.Invoke(site) ?? false;
    }
}
