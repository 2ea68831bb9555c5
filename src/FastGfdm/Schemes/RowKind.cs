namespace FastGfdm.Schemes;

/// <summary>The equation that a point gets.</summary>
internal enum RowKind : byte
{
    /// <summary>The least-squares row of the diffusion operator.</summary>
    Strong,

    /// <summary>The balance of the point's Voronoi cell.</summary>
    Conservative,

    /// <summary>The least-squares row of <c>∂u/∂n</c>, on the boundary.</summary>
    NormalDerivative,

    /// <summary>None: <c>u</c> is given.</summary>
    Dirichlet,

    /// <summary>None here: another process has the row, or the point only pads the last slice.</summary>
    Ghost,
}

/// <summary>The choices that shape the discrete equations.</summary>
internal sealed record SchemeSettings(
    Scheme Scheme, int Smoothing, bool LogScaling, bool ConservativeNeumann, Distance Distance, FaceDiffusivity FaceDiffusivity);
