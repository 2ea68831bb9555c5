namespace FastGfdm;

/// <summary>The values of <c>u</c> over which a material melts. It takes up its latent heat evenly between them.</summary>
/// <param name="Solidus">Below it the material is solid.</param>
/// <param name="Liquidus">Above it the material is liquid. It equals the solidus for a sharp melting point.</param>
public readonly record struct MeltingRange(double Solidus, double Liquidus)
{
    /// <summary>A sharp melting point.</summary>
    /// <param name="u">The value at which the material melts.</param>
    public static MeltingRange At(double u) => new(u, u);

    internal double Width => Liquidus - Solidus;

    /// <summary>The liquid share at a <c>u</c>. At a sharp melting point any share is possible, so the given one stays.</summary>
    internal double LiquidAt(double u, double atPoint) =>
        u < Solidus ? 0 : u > Liquidus ? 1 : Width > 0 ? (u - Solidus) / Width : atPoint;

    internal MeltingRange Checked(string owner) => double.IsFinite(Width) && Width >= 0
        ? this
        : throw InvalidInputException.Because($"{owner} melts from {Solidus} to {Liquidus}; both must be finite, the lower one first");
}
