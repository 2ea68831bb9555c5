namespace FastGfdm.Cells;

/// <summary>
/// The half-space <c>Normal · x ≤ Offset</c>, with a unit normal and x measured from a cell's point. <c>Site</c> is the point whose
/// bisector it is, or <see cref="Wall"/> or <see cref="Frame"/>.
/// </summary>
internal readonly record struct Plane(Point Normal, double Offset, int Site)
{
    /// <summary>Marks a plane of the boundary.</summary>
    public const int Wall = -1;

    /// <summary>Marks a side of the cube from which a cell is cut.</summary>
    public const int Frame = -2;

    public bool IsBisector => Site >= 0;

    /// <summary>The other half-space.</summary>
    public Plane Flipped => new(-Normal, -Offset, Site);

    /// <summary>How far a point lies outside.</summary>
    public double Height(Point x) => Point.Dot(Normal, x) - Offset;

    /// <summary>|Γ_ij| / d_ij for a face on a bisector. It is negative on a flipped one.</summary>
    public double Weight(double area) => area / (2 * Offset);
}
