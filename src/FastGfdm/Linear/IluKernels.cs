using FastGfdm.Compute;

namespace FastGfdm.Linear;

/// <summary>The managed kernels of <see cref="BiCgStab2"/>, on vectors of padded length.</summary>
internal sealed class IluKernels(WeightMatrix matrix, Workers workers) : IKrylovKernels
{
    private readonly ThresholdIlu _ilu = new(matrix, workers.Cancellation);
    private readonly VectorKernels _vectors = new(workers) { Length = SlicedRows.Padded(matrix.Count) };

    public int Length => _vectors.Length;

    public void Multiply(double[] x, double[] y) => matrix.Multiply(x, y, workers);

    public void Precondition(double[] x, double[] y) => _ilu.Solve(x, y);

    public double Dot(double[] x, double[] y) => _vectors.Dot(x, y);

    public void Axpy(double a, double[] x, double[] y) => _vectors.Combine(y, (1, y), (a, x));

    public void Xpay(double[] x, double a, double[] y) => _vectors.Combine(y, (1, x), (a, y));

    public void Dispose()
    {
    }
}
