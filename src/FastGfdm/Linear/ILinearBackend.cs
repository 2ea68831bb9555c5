namespace FastGfdm.Linear;

/// <summary>
/// Another library's linear solvers. FastGfdm runs them inside an outer iteration of its own, which corrects the rounding error of a
/// stored diagonal and alone decides whether the result has converged.
/// </summary>
public interface ILinearBackend
{
    /// <summary>The name that reports and messages use.</summary>
    string Name { get; }

    /// <summary>The method to use when the caller names none.</summary>
    LinearMethod DefaultMethod { get; }

    /// <summary>Factors a matrix, or builds its preconditioner.</summary>
    /// <param name="matrix">A square matrix with a diagonal entry in each row. It stays valid until the result is disposed of.</param>
    /// <param name="setup">The method, and what is known of the matrix.</param>
    /// <exception cref="InvalidInputException">The back end lacks the method.</exception>
    IApproximateInverse Prepare(CsrMatrix matrix, LinearSetup setup);
}

/// <summary>What a back end is asked to prepare.</summary>
/// <param name="Method">The method to use.</param>
/// <param name="IsSymmetric">Whether the matrix is symmetric up to rounding, and then positive definite.</param>
/// <param name="Threads">How many threads the back end may use.</param>
public sealed record LinearSetup(LinearMethod Method, bool IsSymmetric, int Threads);

/// <summary>An inner solve with a stored diagonal. It should gain several digits, but it need not be exact, linear or even good.</summary>
public interface IApproximateInverse : IDisposable
{
    /// <summary>Solves <c>A correction ≈ residual</c> from a first guess of zero.</summary>
    /// <param name="residual">One value for each row, not all zero.</param>
    /// <param name="correction">Receives one value for each row.</param>
    /// <param name="maxIterations">The most iterations to use; at least 1.</param>
    /// <param name="cancellation">To be checked as often as is practical.</param>
    /// <returns>The iterations used; 1 for a direct solve.</returns>
    int Apply(ReadOnlySpan<double> residual, Span<double> correction, int maxIterations, CancellationToken cancellation);
}
