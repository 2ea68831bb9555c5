using FastGfdm.Compute;
using FastGfdm.Linear;

namespace FastGfdm.Mpi;

/// <summary>A <see cref="WeightMatrix"/> whose rows are spread over the ranks. Its vectors are zero at the ghosts.</summary>
internal sealed class DistributedMatrix(WeightMatrix matrix, RankPartition partition, Workers workers) : ILinearOperator
{
    public VectorKernels Vectors { get; } = new(workers) { Length = SlicedRows.Padded(matrix.Count) };

    public void Multiply(double[] u, double[] result)
    {
        partition.Exchange(u);
        matrix.Multiply(u, result, workers);
        partition.ClearGhosts(u);
        partition.ClearGhosts(result);
    }

    public void Dots(Span<double> results, params ReadOnlySpan<(double[] X, double[] Y)> pairs)
    {
        Vectors.Dots(results, pairs);
        partition.Ranks.Sum(results[..pairs.Length]);
    }

    public double MaxNorm(double[] x) => partition.Max(Vectors.MaxNorm(x));

    /// <summary>This rank's rows with a stored diagonal, and with the column numbers of the whole matrix.</summary>
    public CsrMatrix OwnRows()
    {
        (int[] owned, SlicedRows rows) = (partition.Owned, matrix.Rows);
        int[] numbers = new int[Vectors.Length], starts = new int[owned.Length + 1];
        for (int row = 0; row < owned.Length; row++)
        {
            (numbers[owned[row]], starts[row + 1]) = (partition.FirstNumber + row, starts[row] + 1);
            foreach (int k in rows.Row(owned[row]))
                starts[row + 1] += rows.Values[k] != 0 ? 1 : 0;
        }
        partition.Exchange(numbers);

        int[] columns = Buffers.Allocate<int>(starts[^1]);
        double[] values = Buffers.Allocate<double>(starts[^1]);
        for (int row = 0; row < owned.Length; row++)
        {
            int diagonal = starts[row], next = diagonal;
            (columns[diagonal], values[diagonal]) = (numbers[owned[row]], matrix.Leak[owned[row]]);
            foreach (int k in rows.Row(owned[row]))
            {
                if (rows.Values[k] == 0)
                    continue;
                values[diagonal] += rows.Values[k];
                (columns[++next], values[next]) = (numbers[rows.Columns[k]], -rows.Values[k]);
            }
        }
        return new CsrMatrix(owned.Length, (int)partition.Sum(owned.Length), starts, columns, values);
    }
}
