using FastGfdm.Linear;

namespace FastGfdm.Mkl;

/// <summary>
/// Intel MKL as the linear solver: BiCGStab(2) with a threshold ILU for <see cref="LinearMethod.Ilu"/>, and PARDISO for
/// <see cref="LinearMethod.Direct"/>.
/// </summary>
public sealed class MklBackend : ILinearBackend
{
    /// <summary>Loads MKL.</summary>
    /// <exception cref="NativeLibraryException">MKL is not installed.</exception>
    public MklBackend() => MklLibrary.Load();

    /// <inheritdoc/>
    public string Name => "mkl";

    /// <inheritdoc/>
    public LinearMethod DefaultMethod => LinearMethod.Ilu;

    /// <inheritdoc/>
    public IApproximateInverse Prepare(CsrMatrix matrix, LinearSetup setup)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        ArgumentNullException.ThrowIfNull(setup);
        using var limit = new MklThreads(setup.Threads);
        return setup.Method switch
        {
            LinearMethod.Ilu => new MklIlu(matrix, setup.Threads),
            LinearMethod.Direct => new Pardiso(matrix, setup.IsSymmetric, setup.Threads),
            _ => throw new InvalidInputException(
                "the back end mkl has no multigrid; use the method ilu or direct, or the back end managed or hypre"),
        };
    }
}
