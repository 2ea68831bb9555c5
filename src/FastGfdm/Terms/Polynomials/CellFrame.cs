using FastGfdm.Compute;
using FastGfdm.Stencils;

namespace FastGfdm.Terms.Polynomials;

/// <summary>
/// The units of one cell's functionals: lengths are in the radius of its fit, and η is relative to that at its point. So they fit in
/// single precision at any scale.
/// </summary>
/// <param name="basis">The monomials.</param>
/// <param name="point">The cell's point.</param>
/// <param name="centre">Its position.</param>
/// <param name="radius">The unit of length.</param>
/// <param name="diffusivity">The unit of η.</param>
/// <param name="profile">The polynomial that gives η in that unit.</param>
internal readonly ref struct CellFrame(
    TaylorBasis basis, int point, Point centre, double radius, double diffusivity, ReadOnlySpan<Lanes1> profile)
{
    /// <summary>A length below this is rounding.</summary>
    public const double Negligible = 1e-12;

    public readonly TaylorBasis Basis = basis;
    public readonly int Point = point;
    public readonly Point Centre = centre;
    public readonly double Radius = radius, Diffusivity = diffusivity;

    private readonly ReadOnlySpan<Lanes1> _profile = profile;

    public double UnitArea => Basis.Dimension == 2 ? Radius : Radius * Radius;

    /// <summary>The unit of a face's weight.</summary>
    public double Scale => Diffusivity * UnitArea / Radius;

    /// <summary>Writes the monomials at a step from the centre, and returns the relative η there.</summary>
    public double Evaluate(Point offset, Span<Lanes1> monomials)
    {
        Basis.Evaluate<Lanes1>(offset.X / Radius, offset.Y / Radius, offset.Z / Radius, monomials);
        return TaylorBasis.Dot<Lanes1>(_profile, monomials)[0];
    }

    /// <summary>Adds <c>weight · η ∂/∂n</c> at a step from the centre to a functional, and leaves the monomials there.</summary>
    public void AddFlux(Point offset, Point normal, double weight, Span<Lanes1> monomials, Span<Lanes1> functional)
    {
        weight *= Evaluate(offset, monomials);
        for (int a = 1; a < functional.Length; a++)
            functional[a] += weight * Basis.Slope<Lanes1>(a, normal.X, normal.Y, normal.Z, monomials);
    }
}
