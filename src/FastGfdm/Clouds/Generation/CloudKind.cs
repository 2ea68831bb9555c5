namespace FastGfdm;

/// <summary>How the points of a generated cloud are arranged.</summary>
public enum CloudKind
{
    /// <summary>Evenly scattered, by an advancing front.</summary>
    Irregular,

    /// <summary>On a lattice along the axes.</summary>
    Uniform,
}
