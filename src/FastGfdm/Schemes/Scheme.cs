namespace FastGfdm;

/// <summary>Which points get the strong (least-squares) row and which the conservative (Voronoi) row.</summary>
public enum Scheme
{
    /// <summary>
    /// <see cref="Conservative"/>, and conservative rows also wherever a neighbourhood holds a jump and on every boundary that is not
    /// Dirichlet. Always an M-matrix.
    /// </summary>
    Hybrid,

    /// <summary>The conservative row at every point: a symmetric M-matrix that conserves flux globally.</summary>
    Voronoi,

    /// <summary>The paper's strong form: least-squares rows with a smoothed diffusivity. It fails on inclusions.</summary>
    Strong,

    /// <summary>The paper's positivity-preserving hybrid: conservative rows where the strong row is not diagonally dominant.</summary>
    Positive,

    /// <summary>The paper's conservative hybrid: conservative rows at those points and at their neighbours.</summary>
    Conservative,
}
