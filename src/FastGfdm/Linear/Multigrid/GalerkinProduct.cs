using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Linear.Multigrid;

/// <summary>
/// The coarse matrix <c>PᵀAP</c>, a block at a time; one for each worker. A coarse weight is the sum of the weights between two
/// aggregates. Weights within an aggregate vanish, and those to rows outside every aggregate become leak: nothing is subtracted.
/// Negative weights are left out, so the coarse matrix is always an M-matrix.
/// </summary>
internal sealed class GalerkinProduct
{
    private const int Height = SlicedRows.Height;

    private readonly SliceBatch _batch = new();
    private int[] _firstMember = [], _nextMember = [], _columns = [];
    private double[] _weights = [];

    /// <summary>The weight from the present row to each aggregate and to the ground. All zero between rows.</summary>
    private double[] _sums = [];

    [MethodImpl(Simd.Hot)]
    public void Build(WeightMatrix fine, Aggregation aggregation, Chunk block, WeightMatrix coarse)
    {
        if (_sums.Length <= aggregation.Count)
            _sums = new double[aggregation.Count + aggregation.Count / 8 + 1];
        (int start, int end) = aggregation.AggregatesOf(block);
        ListMembers(aggregation.AggregateOf, block, start, end);

        Span<int> ends = stackalloc int[Height + 1];
        for (int first = start; first < end; first += Height)
        {
            int width = 0;
            for (int lane = 0; lane < Height; lane++)
            {
                int row = first + lane;
                ends[lane + 1] = SumRows(fine, aggregation, block.Start, _firstMember[row - start], row, ends[lane], out coarse.Leak[row]);
                width = Math.Max(width, ends[lane + 1] - ends[lane]);
            }

            _batch.AddPadded(first / Height, width, out Span<int> columns, out Span<double> weights);
            for (int lane = 0; lane < Height; lane++)
            {
                for (int from = ends[lane], to = lane; from < ends[lane + 1]; from++, to += Height)
                    (columns[to], weights[to]) = (_columns[from], _weights[from]);
            }
        }
        coarse.Rows.Write(_batch);
    }

    [MethodImpl(Simd.Hot)]
    private void ListMembers(int[] aggregateOf, Chunk block, int start, int end)
    {
        Buffers.Reserve(ref _firstMember, end - start).AsSpan(0, end - start).Fill(-1);
        Buffers.Reserve(ref _nextMember, block.Length);
        for (int i = block.Length - 1; i >= 0; i--)
        {
            if (aggregateOf[block.Start + i] is int aggregate && aggregate < end)
                (_nextMember[i], _firstMember[aggregate - start]) = (_firstMember[aggregate - start], i);
        }
    }

    /// <summary>Appends the entries of one coarse row at <paramref name="start"/>, and returns their end.</summary>
    [MethodImpl(Simd.Hot)]
    private int SumRows(WeightMatrix fine, Aggregation aggregation, int firstRow, int member, int aggregate, int start, out double leak)
    {
        (SlicedRows rows, int[] aggregateOf, int ground) = (fine.Rows, aggregation.AggregateOf, aggregation.Ground);
        (int[] columns, double[] weights, double[] sums) = (rows.Columns, rows.Values, _sums);
        double ownLeak = member < 0 ? 1 : 0;
        int found = start;

        // Only a sum that is still zero gets an entry, and the aggregate needs none for itself.
        sums[aggregate] = 1;
        for (; member >= 0; member = _nextMember[member])
        {
            int row = firstRow + member, width = rows.Width[row / Height];
            int[] targets = Room(found + width + 1);
            ownLeak += Math.Abs(fine.Leak[row]);
            for (int k = rows.Start[row / Height] + row % Height, end = k + width * Height; k < end; k += Height)
            {
                Simd.Prefetch(ref weights[k], RowProduct.EntriesAhead);
                Simd.Prefetch(ref columns[k], RowProduct.EntriesAhead);
                int target = aggregateOf[columns[k]];
                double weight = double.MaxNative(weights[k], 0), before = sums[target];
                targets[found] = target;
                found += (before == 0 ? 1 : 0) & (weight > 0 ? 1 : 0);
                sums[target] = before + weight;
            }
        }

        if (sums[ground] != 0)
            _columns[Array.IndexOf(_columns, ground, start)] = _columns[--found];
        leak = ownLeak + sums[ground];
        sums[ground] = sums[aggregate] = 0;
        for (int k = start; k < found; k++)
            (_weights[k], sums[_columns[k]]) = (sums[_columns[k]], 0);
        return found;
    }

    [MethodImpl(Simd.Inline)]
    private int[] Room(int entries)
    {
        if (_columns.Length < entries)
        {
            Array.Resize(ref _columns, 2 * entries);
            Array.Resize(ref _weights, 2 * entries);
        }
        return _columns;
    }
}
