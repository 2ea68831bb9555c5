namespace FastGfdm.Linear;

/// <summary>Solves systems with a <see cref="WeightMatrix"/>, in one process or across several.</summary>
internal interface ILinearSolver : IDisposable
{
    /// <summary>What <see cref="Setup"/> chose.</summary>
    LinearMethod Method { get; }

    /// <summary>Hears the iterations so far and the error estimate.</summary>
    Action<int, double>? OnIteration { get; set; }

    /// <summary>Prepares for a matrix, which must then stay as it is.</summary>
    void Setup(WeightMatrix matrix);

    /// <summary>Like <see cref="Setup"/> for the same matrix with new numbers. It may keep choices that suited the old ones.</summary>
    void Refresh(WeightMatrix matrix) => Setup(matrix);

    /// <summary>Improves the guess in <paramref name="u"/> until its error is below <c>tolerance · max(‖u‖∞, scale)</c>.</summary>
    LinearResult Solve(double[] rhs, double[] u, double tolerance, int maxIterations, double scale = 0);

    /// <summary>
    /// After a solve: how far rounding may have moved <c>u</c> where sources cancel, which no iteration shows. It is relative, as the
    /// tolerance is, and zero where the solver has no way to tell.
    /// </summary>
    double CancellationError(double[] rhs, double[] u, double scale) => 0;
}
