namespace FastGfdm;

/// <summary>How a conservative row finds the diffusivity on the face between two cells.</summary>
public enum FaceDiffusivity
{
    /// <summary>The harmonic mean of the two points' values.</summary>
    Harmonic,

    /// <summary>A least-squares interpolation at the midpoint, or the harmonic mean where that is not positive.</summary>
    Interpolated,
}
