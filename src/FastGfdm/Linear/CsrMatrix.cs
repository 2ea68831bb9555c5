namespace FastGfdm.Linear;

/// <summary>A sparse matrix in compressed rows, with zero-based indices and the columns of each row in ascending order.</summary>
public sealed class CsrMatrix
{
    private readonly int[] _rowStarts, _columns;
    private readonly double[] _values;

    /// <summary>Takes the arrays without a copy. They may be longer than the matrix needs.</summary>
    internal CsrMatrix(int rows, int columns, int[] rowStarts, int[] columnIndices, double[] values) =>
        (RowCount, ColumnCount, _rowStarts, _columns, _values) = (rows, columns, rowStarts, columnIndices, values);

    /// <summary>The number of rows.</summary>
    public int RowCount { get; }

    /// <summary>The number of columns.</summary>
    public int ColumnCount { get; }

    /// <summary>Row <c>i</c> holds the entries from <c>RowStarts[i]</c> up to, and without, <c>RowStarts[i + 1]</c>.</summary>
    public ReadOnlySpan<int> RowStarts => _rowStarts.AsSpan(0, RowCount + 1);

    /// <summary>The column of each entry.</summary>
    public ReadOnlySpan<int> Columns => _columns.AsSpan(0, _rowStarts[RowCount]);

    /// <summary>The value of each entry.</summary>
    public ReadOnlySpan<double> Values => _values.AsSpan(0, _rowStarts[RowCount]);

    /// <summary>Computes <c>y = A x</c>.</summary>
    /// <param name="x">One value for each column.</param>
    /// <param name="y">One value for each row. It must not overlap <paramref name="x"/>.</param>
    public void Multiply(ReadOnlySpan<double> x, Span<double> y)
    {
        if (x.Length != ColumnCount || y.Length != RowCount)
            throw InvalidInputException.Because(
                $"a {RowCount} × {ColumnCount} matrix maps {ColumnCount} values to {RowCount}, but got {x.Length} and {y.Length}");
        if (x.Overlaps(y))
            throw new InvalidInputException("the result of a matrix product overlaps its argument; give it an array of its own");
        MultiplyRows(0, RowCount, x, y);
    }

    internal void MultiplyRows(int start, int end, ReadOnlySpan<double> x, Span<double> y)
    {
        for (int row = start; row < end; row++)
        {
            double sum = 0;
            for (int k = _rowStarts[row], last = _rowStarts[row + 1]; k < last; k++)
                sum += _values[k] * x[_columns[k]];
            y[row] = sum;
        }
    }
}
