namespace FastGfdm.Clouds;

/// <summary>
/// The distances of an advancing front, as multiples of h. A point offers new points at <c>Step</c> all round it, and one is taken
/// unless another lies within <c>Gap</c> or the boundary within <c>Clearance</c>. This makes <c>Density</c> points in a cube of side h.
/// </summary>
/// <remarks>
/// No hole is wider than r_max: at the rim of one, a place x is r_max from its nearest point. That point offers a candidate within
/// r_max − Gap of x, since <see cref="Compass"/> has enough directions, and nothing can lie within Gap of the candidate.
/// </remarks>
internal sealed record Packing(double Step, double Gap, double Clearance, double Density)
{
    /// <summary>The paper's r_min: no two points are closer, unless the shape forces them to be.</summary>
    public const double MinDistance = 0.25;

    /// <summary>The paper's r_max: no place is farther from a point.</summary>
    public const double MaxHole = 0.45;

    /// <summary>
    /// The gap for a point that no plain step has placed. It leaves r_min some room for the change of h between neighbours.
    /// </summary>
    public const double NarrowGap = 0.3;

    /// <summary>For areas, and for the surfaces of bodies.</summary>
    public static Packing Plane { get; } = new(Step: 0.40, Gap: 0.35, Clearance: 0.22, Density: 6.2);

    public static Packing Space { get; } = new(Step: 0.455, Gap: 0.40, Clearance: 0.33, Density: 12.2);

    public static Packing Of(int dimension) => dimension == 2 ? Plane : Space;

    /// <summary>Into how many equal steps to cut a length, given as a multiple of h.</summary>
    public int Intervals(double length)
    {
        // The slack keeps a length of a whole number of steps away from a tie.
        int count = Math.Max(1, (int)Math.Ceiling(length / Step - 0.0137));
        return count > 1 && length < 1.0371 * MinDistance * count ? count - 1 : count;
    }
}
