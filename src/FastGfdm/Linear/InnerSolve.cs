using FastGfdm.Compute;

namespace FastGfdm.Linear;

/// <summary>An <see cref="IApproximateInverse"/> as the preconditioner of the outer iteration. It owns the inverse.</summary>
internal sealed class InnerSolve(IApproximateInverse inverse, int count, Workers workers) : IPreconditioner, IDisposable
{
    private readonly VectorKernels _vectors = new(workers) { Length = SlicedRows.Padded(count) };
    private readonly double[] _scaled = Buffers.Allocate<double>(SlicedRows.Padded(count));

    public int Apply(double[] residual, double[] correction, int maxIterations)
    {
        correction.AsSpan(0, _vectors.Length).Clear();
        double norm = _vectors.MaxNorm(residual);
        if (!double.IsNormal(norm))
        {
            _vectors.Combine(correction, (0, residual));
            return 1;
        }

        // Other libraries have absolute thresholds. A quarter of the iterations is kept back, to finish what this solve leaves.
        double unit = Math.ScaleB(1, Math.ILogB(norm));
        _vectors.Combine(_scaled, (1 / unit, residual));
        int limit = maxIterations - maxIterations / 4;
        int used = inverse.Apply(_scaled.AsSpan(0, count), correction.AsSpan(0, count), limit, workers.Cancellation);
        _vectors.Combine(correction, (unit, correction));
        return Math.Max(1, used);
    }

    public void Dispose() => inverse.Dispose();
}
