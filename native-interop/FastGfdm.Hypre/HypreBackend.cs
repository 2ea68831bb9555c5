using FastGfdm.Hypre.OpenMpi;
using FastGfdm.Linear;

namespace FastGfdm.Hypre;

/// <summary>
/// hypre as the linear solver of one process: BoomerAMG with CG for a symmetric matrix, and else with GMRES. It needs no
/// <c>mpirun</c>. A host that uses MPI itself must start it first.
/// </summary>
public sealed class HypreBackend : ILinearBackend
{
    private readonly Communicator _self;

    /// <summary>Loads hypre, and starts MPI unless the host has.</summary>
    /// <exception cref="NativeLibraryException">hypre or Open MPI is not installed.</exception>
    public HypreBackend()
    {
        HypreLibrary.Load();
        _self = Communicator.Self();
    }

    /// <inheritdoc/>
    public string Name => "hypre";

    /// <inheritdoc/>
    public LinearMethod DefaultMethod => LinearMethod.Multigrid;

    /// <inheritdoc/>
    public IApproximateInverse Prepare(CsrMatrix matrix, LinearSetup setup)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        ArgumentNullException.ThrowIfNull(setup);
        return new HypreInverse(_self, matrix, 0, setup);
    }
}
