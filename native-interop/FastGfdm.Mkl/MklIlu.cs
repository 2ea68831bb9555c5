using FastGfdm.Compute;
using FastGfdm.Linear;

namespace FastGfdm.Mkl;

/// <summary>
/// BiCGStab(2) on MKL's sparse product and BLAS, with FastGfdm's factors. MKL's own ILUT keeps no row sums and so ties a floating region
/// down: with it the iterations double each time that h is halved.
/// </summary>
internal sealed class MklIlu(CsrMatrix matrix, int threads) : IApproximateInverse
{
    private readonly BiCgStab2 _krylov = new(new Kernels(matrix));

    public int Apply(ReadOnlySpan<double> residual, Span<double> correction, int maxIterations, CancellationToken cancellation)
    {
        using var limit = new MklThreads(threads);
        return _krylov.Apply(residual, correction, maxIterations, cancellation);
    }

    public void Dispose() => _krylov.Dispose();

    private sealed class Kernels(CsrMatrix matrix) : IKrylovKernels
    {
        private readonly ThresholdIlu _factors = new(CsrWeights.Of(matrix), CancellationToken.None);
        private readonly MklMatrix _matrix = MklMatrix.ForProducts(matrix);

        public int Length { get; } = SlicedRows.Padded(matrix.RowCount);

        // MKL does not write the padding.
        public void Multiply(double[] x, double[] y)
        {
            y.AsSpan(_matrix.RowCount).Clear();
            _matrix.Multiply(x, y);
        }

        public void Precondition(double[] x, double[] y) => _factors.Solve(x, y);

        public double Dot(double[] x, double[] y) => MklLibrary.Dot(Length, x, 1, y, 1);

        public void Axpy(double a, double[] x, double[] y) => MklLibrary.Axpy(Length, a, x, 1, y, 1);

        public void Xpay(double[] x, double a, double[] y) => MklLibrary.Axpby(Length, 1, x, 1, a, y, 1);

        public void Dispose() => _matrix.Dispose();
    }
}
