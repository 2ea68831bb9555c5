namespace FastGfdm;

/// <summary>How the sparse system is solved.</summary>
public enum LinearMethod
{
    /// <summary>Algebraic multigrid inside a Krylov method. Its cost grows linearly; it is made for M-matrices.</summary>
    Multigrid,

    /// <summary>BiCGStab(2) with a threshold ILU.</summary>
    Ilu,

    /// <summary>A sparse factorization.</summary>
    Direct,
}
