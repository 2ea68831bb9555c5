using System.Runtime.CompilerServices;
using FastGfdm.Compute;
using FastGfdm.Linear;

namespace FastGfdm.Mkl;

/// <summary>MKL's threshold ILU of a matrix, laid out for its triangular solves.</summary>
internal sealed class MklFactors : IDisposable
{
    private const double DropTolerance = 1e-4;
    private const int MaxFill = 60;

    // Places in the two arrays of settings, which MKL's documentation counts from one.
    private const int SettingCount = 128, ReplaceSmallPivots = 30, SmallPivot = 30;

    private readonly MklMatrix _lower, _upper;
    private readonly double[] _between;

    /// <summary>
    /// MKL holds the multipliers in <c>L</c>, which have no unit, against the norm of the row, which has that of η. So it factors
    /// <c>D⁻¹A ≈ LU</c> with <c>D</c> near the diagonal, and then <c>A ≈ (D L D⁻¹)(D U)</c>.
    /// </summary>
    public MklFactors(CsrMatrix matrix)
    {
        double[] diagonal = PinnedCsr.DiagonalPowers(matrix, 1);
        (PinnedCsr lower, PinnedCsr upper) = Split(Factor(matrix, diagonal), diagonal);
        (_lower, _upper, _between) = (new MklMatrix(lower), new MklMatrix(upper), new double[matrix.RowCount]);
    }

    /// <summary><c>y = (LU)⁻¹ x</c></summary>
    public void Solve(ReadOnlySpan<double> x, Span<double> y)
    {
        _lower.Solve(MatrixPart.UnitLower, x, _between);
        _upper.Solve(MatrixPart.Upper, _between, y);
    }

    public void Dispose()
    {
        _lower.Dispose();
        _upper.Dispose();
    }

    private static PinnedCsr Factor(CsrMatrix matrix, double[] diagonal)
    {
        int rows = matrix.RowCount, fill = Math.Min(MaxFill, rows - 1);
        long capacity = (2L * fill + 1) * rows + 1;
        if (capacity > Array.MaxLength)
            throw InvalidInputException.Because($"{rows} points are too many for the 32-bit indices of MKL's ILUT; use multigrid");

        PinnedCsr scaled = PinnedCsr.Copy(matrix, indexBase: 1), factors = new(rows, (int)capacity);
        scaled.Transform((row, _, value) => value / diagonal[row]);

        Span<int> integers = stackalloc int[SettingCount];
        Span<double> reals = stackalloc double[SettingCount];
        (integers[ReplaceSmallPivots], reals[SmallPivot]) = (1, DropTolerance);
        MklLibrary.Ilut(
            rows, scaled.Values, scaled.RowStarts, scaled.Columns, factors.Values, factors.RowStarts, factors.Columns,
            DropTolerance, fill, integers, reals, out int error);

        // Positive codes are warnings about the settings.
        return error >= 0
            ? factors
            : throw new NativeLibraryException(FormattableString.Invariant($"MKL's dcsrilut failed with the code {error}"));
    }

    /// <summary>
    /// Each triangle as a matrix of its own, with the diagonal, counted from zero and without the scaling. MKL solves with these several
    /// times faster than with its own joint form. Letting it inspect them (<c>mkl_sparse_set_sv_hint</c>) measured slower.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static (PinnedCsr Lower, PinnedCsr Upper) Split(PinnedCsr joint, double[] diagonal)
    {
        int rows = joint.RowCount, below = 0;
        for (int row = 0; row < rows; row++)
        {
            foreach (int column in joint.Columns.AsSpan((joint.RowStarts[row] - 1)..(joint.RowStarts[row + 1] - 1)))
                below += column - 1 < row ? 1 : 0;
        }

        PinnedCsr lower = new(rows, below + rows), upper = new(rows, joint.RowStarts[rows] - 1 - below);
        (int inLower, int inUpper) = (lower.RowStarts[0], upper.RowStarts[0]) = (0, 0);
        for (int row = 0; row < rows; row++)
        {
            for (int k = joint.RowStarts[row] - 1; k < joint.RowStarts[row + 1] - 1; k++)
            {
                (int column, double value) = (joint.Columns[k] - 1, joint.Values[k] * diagonal[row]);
                if (column <= row)
                    (lower.Columns[inLower], lower.Values[inLower++]) = (column, column < row ? value / diagonal[column] : 1);
                if (column >= row)
                    (upper.Columns[inUpper], upper.Values[inUpper++]) = (column, value);
            }
            (lower.RowStarts[row + 1], upper.RowStarts[row + 1]) = (inLower, inUpper);
        }
        return (lower, upper);
    }
}
