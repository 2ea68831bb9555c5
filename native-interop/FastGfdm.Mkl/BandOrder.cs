using FastGfdm.Linear;

namespace FastGfdm.Mkl;

/// <summary>
/// The rows in reversed breadth-first order. MKL's ILUT takes them as they come, and the patches of a space-filling curve make it
/// drop far more than a front that sweeps the domain.
/// </summary>
internal sealed class BandOrder
{
    /// <summary>The new number of each row.</summary>
    private readonly int[] _places;

    public BandOrder(CsrMatrix matrix)
    {
        _places = [.. Enumerable.Repeat(-1, matrix.RowCount)];
        var front = new Queue<int>();
        for (int seed = 0, place = matrix.RowCount; seed < matrix.RowCount; seed++)
        {
            for (front.Enqueue(seed); front.TryDequeue(out int row);)
            {
                if (_places[row] >= 0)
                    continue;
                _places[row] = --place;
                foreach (int column in matrix.Columns[matrix.RowStarts[row]..matrix.RowStarts[row + 1]])
                {
                    if (_places[column] < 0)
                        front.Enqueue(column);
                }
            }
        }
    }

    public CsrMatrix Permute(CsrMatrix matrix)
    {
        int[] starts = new int[_places.Length + 1], columns = new int[matrix.Columns.Length];
        double[] values = new double[columns.Length];
        for (int row = 0; row < _places.Length; row++)
            starts[_places[row] + 1] = matrix.RowStarts[row + 1] - matrix.RowStarts[row];
        for (int place = 0; place < _places.Length; place++)
            starts[place + 1] += starts[place];
        for (int row = 0; row < _places.Length; row++)
        {
            int start = starts[_places[row]], end = start;
            for (int k = matrix.RowStarts[row]; k < matrix.RowStarts[row + 1]; k++, end++)
                (columns[end], values[end]) = (_places[matrix.Columns[k]], matrix.Values[k]);
            columns.AsSpan(start..end).Sort(values.AsSpan(start..end));
        }
        return new CsrMatrix(_places.Length, _places.Length, starts, columns, values);
    }

    public void Permute(ReadOnlySpan<double> vector, Span<double> permuted)
    {
        for (int row = 0; row < _places.Length; row++)
            permuted[_places[row]] = vector[row];
    }

    public void Restore(ReadOnlySpan<double> permuted, Span<double> vector)
    {
        for (int row = 0; row < _places.Length; row++)
            vector[row] = permuted[_places[row]];
    }
}
