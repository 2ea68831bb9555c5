using FastGfdm.Linear;

namespace FastGfdm.Mkl;

/// <summary>
/// BiCGStab(2) on MKL's sparse product, ILUT, triangular solves and BLAS. It solves <c>A M⁻¹ y = r</c>, preconditioned from the right:
/// what this ILUT drops ties a floating region down, so <c>M⁻¹ r</c> would not show an error in that region's level.
/// </summary>
internal sealed class MklIlu : IApproximateInverse
{
    private readonly Kernels _kernels;
    private readonly BiCgStab2 _krylov;
    private readonly BandOrder _order;
    private readonly double[] _permuted;
    private readonly int _threads;

    public MklIlu(CsrMatrix matrix, int threads)
    {
        (_order, _threads, _permuted) = (new BandOrder(matrix), threads, new double[matrix.RowCount]);
        _krylov = new BiCgStab2(_kernels = new Kernels(_order.Permute(matrix)));
    }

    public int Apply(ReadOnlySpan<double> residual, Span<double> correction, int maxIterations, CancellationToken cancellation)
    {
        using var limit = new MklThreads(_threads);
        _order.Permute(residual, _permuted);
        int iterations = _krylov.Apply(_permuted, correction, maxIterations, cancellation);
        _kernels.Factors.Solve(correction, _permuted);
        _order.Restore(_permuted, correction);
        return iterations;
    }

    public void Dispose() => _krylov.Dispose();

    private sealed class Kernels(CsrMatrix matrix) : IKrylovKernels
    {
        private readonly MklMatrix _matrix = MklMatrix.ForProducts(matrix);
        private readonly double[] _solved = new double[matrix.RowCount];

        public MklFactors Factors { get; } = new(matrix);

        public int Length => _solved.Length;

        public void Multiply(double[] x, double[] y)
        {
            Factors.Solve(x, _solved);
            _matrix.Multiply(_solved, y);
        }

        public void Precondition(double[] x, double[] y) => x.CopyTo(y, 0);

        public double Dot(double[] x, double[] y) => MklLibrary.Dot(Length, x, 1, y, 1);

        public void Axpy(double a, double[] x, double[] y) => MklLibrary.Axpy(Length, a, x, 1, y, 1);

        public void Xpay(double[] x, double a, double[] y) => MklLibrary.Axpby(Length, 1, x, 1, a, y, 1);

        public void Dispose()
        {
            Factors.Dispose();
            _matrix.Dispose();
        }
    }
}
