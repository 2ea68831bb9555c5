using CSparse;
using CSparse.Double;
using CSparse.Double.Factorization;

namespace FastGfdm.Linear;

/// <summary>CSparse's LU factorization.</summary>
internal sealed class SparseDirect : IApproximateInverse
{
    private readonly SparseLU _factors;

    public SparseDirect(CsrMatrix matrix)
    {
        // Compressed rows are the compressed columns of the transpose.
        var transpose = new SparseMatrix(
            matrix.RowCount, matrix.RowCount, matrix.Values.ToArray(), matrix.Columns.ToArray(), matrix.RowStarts.ToArray());
        _factors = SparseLU.Create(transpose, ColumnOrdering.MinimumDegreeAtPlusA, 0.01);
    }

    public int Apply(ReadOnlySpan<double> residual, Span<double> correction, int maxIterations, CancellationToken cancellation)
    {
        _factors.SolveTranspose(residual, correction);
        return 1;
    }

    public void Dispose()
    {
    }
}
