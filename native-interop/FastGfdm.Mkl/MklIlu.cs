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
        _kernels.SolveFactors(correction, _permuted);
        _order.Restore(_permuted, correction);
        return iterations;
    }

    public void Dispose() => _krylov.Dispose();

    private sealed class Kernels(CsrMatrix matrix) : IKrylovKernels
    {
        private const double DropTolerance = 1e-4;
        private const int MaxFill = 40;

        // Places in the two arrays of settings, which MKL's documentation counts from one.
        private const int SettingCount = 128, ReplaceSmallPivots = 30, SmallPivot = 30;

        private readonly MklMatrix _factors = new(Factor(matrix));
        private readonly MklMatrix _matrix = MklMatrix.ForProducts(matrix);
        private readonly double[] _between = new double[matrix.RowCount], _solved = new double[matrix.RowCount];

        public int Length => _between.Length;

        /// <summary><c>y = M⁻¹ x</c></summary>
        public void SolveFactors(ReadOnlySpan<double> x, Span<double> y)
        {
            _factors.Solve(MatrixPart.UnitLower, x, _between);
            _factors.Solve(MatrixPart.Upper, _between, y);
        }

        public void Multiply(double[] x, double[] y)
        {
            SolveFactors(x, _solved);
            _matrix.Multiply(_solved, y);
        }

        public void Precondition(double[] x, double[] y) => x.CopyTo(y, 0);

        public double Dot(double[] x, double[] y) => MklLibrary.Dot(Length, x, 1, y, 1);

        public void Axpy(double a, double[] x, double[] y) => MklLibrary.Axpy(Length, a, x, 1, y, 1);

        public void Xpay(double[] x, double a, double[] y) => MklLibrary.Axpby(Length, 1, x, 1, a, y, 1);

        public void Dispose()
        {
            _factors.Dispose();
            _matrix.Dispose();
        }

        /// <summary>
        /// MKL holds the multipliers in <c>L</c>, which have no unit, against the norm of the row, which has that of η. So it factors
        /// <c>D⁻¹A ≈ LU</c> with <c>D</c> near the diagonal, and then <c>A ≈ (D L D⁻¹)(D U)</c>.
        /// </summary>
        private static PinnedCsr Factor(CsrMatrix matrix)
        {
            int rows = matrix.RowCount, fill = Math.Min(MaxFill, rows - 1);
            long capacity = (2L * fill + 1) * rows + 1;
            if (capacity > Array.MaxLength)
                throw InvalidInputException.Because($"{rows} points are too many for the 32-bit indices of MKL's ILUT; use multigrid");

            double[] diagonal = PinnedCsr.DiagonalPowers(matrix, 1);
            PinnedCsr scaled = PinnedCsr.Copy(matrix, indexBase: 1), factors = new(rows, (int)capacity);
            scaled.Transform((row, _, value) => value / diagonal[row]);

            Span<int> integers = stackalloc int[SettingCount];
            Span<double> reals = stackalloc double[SettingCount];
            (integers[ReplaceSmallPivots], reals[SmallPivot]) = (1, DropTolerance);
            MklLibrary.Ilut(
                rows, scaled.Values, scaled.RowStarts, scaled.Columns, factors.Values, factors.RowStarts, factors.Columns,
                DropTolerance, fill, integers, reals, out int error);

            // Positive codes are warnings about the settings.
            if (error < 0)
                throw new NativeLibraryException(FormattableString.Invariant($"MKL's dcsrilut failed with the code {error}"));
            factors.Transform((row, column, value) => value * (column < row ? diagonal[row] / diagonal[column] : diagonal[row]));
            return factors;
        }
    }
}
