using FastGfdm.Compute;
using FastGfdm.Linear.Multigrid;

namespace FastGfdm.Linear;

/// <summary>Chooses the method for a matrix, and holds what is prepared for it: an inner solve, the built-in multigrid, or both.</summary>
internal sealed class LinearMethods(Workers workers, LinearMethod? requested, ILinearBackend? backend) : IDisposable
{
    private readonly Hierarchy _multigrid = new(workers);
    private WeightMatrix _matrix = new();
    private bool _hasMultigrid;

    public LinearMethod Chosen { get; private set; }

    /// <summary>The ILU, the direct solver or the back end; null if the built-in multigrid works alone.</summary>
    public InnerSolve? Inner { get; private set; }

    public void Setup(WeightMatrix matrix)
    {
        Dispose();
        _matrix = matrix;
        _hasMultigrid = false;

        LinearMethod suitable = matrix.IsMMatrix ? LinearMethod.Multigrid : LinearMethod.Ilu;
        Chosen = requested ?? backend?.DefaultMethod ?? suitable;
        if (matrix.Count > 0 && PrepareInverse() is { } inverse)
            Inner = new InnerSolve(inverse, matrix.Count, workers);

        // Here every solve needs the multigrid, so its cost belongs to the setup.
        if (Inner is null || matrix.IsMMatrix)
            Multigrid();
    }

    /// <summary>The built-in multigrid, which is built when it is first asked for.</summary>
    public Hierarchy Multigrid()
    {
        if (!_hasMultigrid)
            _multigrid.Setup(_matrix);
        _hasMultigrid = true;
        return _multigrid;
    }

    /// <summary>The levels of the multigrid, if there is one.</summary>
    public override string ToString() => _hasMultigrid ? _multigrid.ToString() : Chosen.ToString();

    public void Dispose()
    {
        Inner?.Dispose();
        Inner = null;
    }

    private IApproximateInverse? PrepareInverse() => (backend, Chosen) switch
    {
        (not null, _) => backend.Prepare(_matrix.ToCsr(), new LinearSetup(Chosen, _matrix.IsSymmetric, workers.Count)),
        (_, LinearMethod.Ilu) => new BiCgStab2(new IluKernels(_matrix, workers)),
        (_, LinearMethod.Direct) => new SparseDirect(_matrix.ToCsr(), _matrix.IsSymmetric, workers.Cancellation),
        _ => null,
    };
}
