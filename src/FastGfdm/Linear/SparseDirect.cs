using CSparse;
using CSparse.Double;
using CSparse.Double.Factorization;

namespace FastGfdm.Linear;

/// <summary>CSparse's factorizations, in minimum degree order: LDLᵀ for a symmetric matrix, and LU for any other.</summary>
internal sealed class SparseDirect : IApproximateInverse
{
    /// <summary>The diagonal stays the pivot while it is this share of the largest entry in its row, which keeps the fill low.</summary>
    private const double PivotThreshold = 0.01;

    /// <summary>Rounding can cancel the last pivot of a floating region. The outer iteration undoes this shift of the diagonal.</summary>
    private const double Shift = 1e-12;

    private readonly Solver _solve;

    public SparseDirect(CsrMatrix matrix, bool isSymmetric, CancellationToken cancellation)
    {
        // Compressed rows are the compressed columns of the transpose.
        int size = matrix.RowCount;
        var transpose = new SparseMatrix(size, size, matrix.Values.ToArray(), matrix.Columns.ToArray(), matrix.RowStarts.ToArray());
        var watch = new CancellationWatch(cancellation);
        _solve = TryFactor(transpose, isSymmetric, watch) ?? TryFactor(Shifted(transpose), isSymmetric, watch)
            ?? throw new NotConvergedException("the matrix is singular, so the direct method cannot factor it; try another scheme");
    }

    private delegate void Solver(ReadOnlySpan<double> rhs, Span<double> x);

    public int Apply(ReadOnlySpan<double> residual, Span<double> correction, int maxIterations, CancellationToken cancellation)
    {
        _solve(residual, correction);
        return 1;
    }

    public void Dispose()
    {
    }

    private static Solver? TryFactor(SparseMatrix transpose, bool isSymmetric, CancellationWatch watch)
    {
        try
        {
            return isSymmetric
                ? SparseLDL.Create(transpose, ColumnOrdering.MinimumDegreeAtPlusA, watch).Solve
                : SparseLU.Create(transpose, ColumnOrdering.MinimumDegreeAtPlusA, PivotThreshold, watch).SolveTranspose;
        }
        catch (Exception exception) when (exception.GetType() == typeof(Exception))
        {
            // CSparse reports a zero pivot with the base type.
            return null;
        }
    }

    private static SparseMatrix Shifted(SparseMatrix matrix)
    {
        for (int column = 0; column < matrix.ColumnCount; column++)
            matrix.Values[Array.IndexOf(matrix.RowIndices, column, matrix.ColumnPointers[column])] *= 1 + Shift;
        return matrix;
    }

    private sealed class CancellationWatch(CancellationToken cancellation) : IProgress<double>
    {
        public void Report(double value) => cancellation.ThrowIfCancellationRequested();
    }
}
