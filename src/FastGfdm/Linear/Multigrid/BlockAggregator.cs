using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Linear.Multigrid;

/// <summary>
/// Grows aggregates in one block. Each starts at the first free row, and takes the free row that is most strongly tied to it until it
/// is full. Only weights that are strong for both their rows count, so none grows across a jump. A row that is left alone follows its
/// strongest neighbour, as its value does.
/// </summary>
internal sealed class BlockAggregator
{
    /// <summary>The aggregate of a row that its leak holds so firmly that the smoother alone solves it.</summary>
    public const int None = -1;

    private const int Height = SlicedRows.Height;
    private const int Free = -2;

    /// <summary>A weight is strong for a row if it is above this share of the row's largest.</summary>
    private const double Strength = 0.25;

    /// <summary>A row needs no aggregate if its leak is this many times its weights.</summary>
    private const double Dominance = 2;

    // For each row: the weight above which a link is strong, and the sum of its strong links to the growing aggregate.
    private double[] _strong = [], _tie = [];
    private int[] _candidates = [];

    /// <summary>Numbers the aggregates from zero, and returns how many there are.</summary>
    [MethodImpl(Simd.Hot)]
    public int Run(WeightMatrix matrix, Chunk block, int size, int simdWidth, Span<int> aggregateOf)
    {
        Buffers.Reserve(ref _strong, block.Length);
        Buffers.Reserve(ref _candidates, block.Length + 1);
        Buffers.Reserve(ref _tie, block.Length).AsSpan(0, block.Length).Clear();
        Simd.Run(simdWidth, new Thresholds(matrix, block, _strong));
        for (int i = 0; i < aggregateOf.Length; i++)
            aggregateOf[i] = _strong[i] < double.PositiveInfinity ? Free : None;

        int count = 0;
        for (int seed = 0; seed < aggregateOf.Length; seed++)
        {
            if (aggregateOf[seed] != Free)
                continue;
            bool isLone = Grow(matrix.Rows, block.Start, seed, size, count, aggregateOf) == 1;
            if (!isLone || !Follow(matrix.Rows, block.Start, seed, size, ref count, aggregateOf))
                count++;
        }
        return count;
    }

    /// <summary>Grows an aggregate from its first member, and returns how many it has.</summary>
    [MethodImpl(Simd.Hot)]
    private int Grow(SlicedRows rows, int first, int member, int size, int aggregate, Span<int> aggregateOf)
    {
        (int[] columns, double[] weights) = (rows.Columns, rows.Values);
        (double[] strong, double[] tie, int[] candidates) = (_strong, _tie, _candidates);
        int members = 0, found = 0;
        while (true)
        {
            // No weight is strong enough to take a row twice.
            double threshold = strong[member];
            (aggregateOf[member], strong[member]) = (aggregate, double.PositiveInfinity);
            if (++members == size)
                break;

            int row = first + member;
            for (int k = rows.Start[row / Height] + row % Height, end = k + rows.Width[row / Height] * Height; k < end; k += Height)
            {
                Simd.Prefetch(ref weights[k], RowProduct.EntriesAhead);
                Simd.Prefetch(ref columns[k], RowProduct.EntriesAhead);
                int other = columns[k] - first;
                if ((uint)other >= (uint)aggregateOf.Length)
                    continue;

                // Whether a weight counts is too irregular for a branch, so this is all arithmetic.
                double weight = weights[k], before = tie[other];
                int counts = (weight > threshold ? 1 : 0) & (weight > strong[other] ? 1 : 0);
                candidates[found] = other;
                found += counts & (before == 0 ? 1 : 0);
                tie[other] = before + BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(weight) & -(long)counts);
            }

            // With so few ways on, the aggregate lies in a thin layer, where a full one would be too long.
            if (found == 0 || (members >= 3 && found <= 2))
                break;

            int best = Strongest(candidates.AsSpan(0, found), tie);
            member = candidates[best];
            candidates[best] = candidates[--found];
        }
        foreach (int candidate in candidates.AsSpan(0, found))
            tie[candidate] = 0;
        return members;
    }

    /// <summary>The place of the strongest tie. It rides in the low bits of the tie, since no branch here could be predicted.</summary>
    [MethodImpl(Simd.Inline)]
    private static int Strongest(ReadOnlySpan<int> candidates, double[] tie)
    {
        double strongest = 0;
        for (int place = 0; place < candidates.Length; place++)
        {
            long high = BitConverter.DoubleToInt64Bits(tie[candidates[place]]) & ~(long)uint.MaxValue;
            strongest = double.MaxNative(strongest, BitConverter.Int64BitsToDouble(high | (uint)place));
        }
        return (int)BitConverter.DoubleToInt64Bits(strongest);
    }

    /// <summary>Puts a lone row with its strongest neighbour, unless a far stronger one is out of reach.</summary>
    [MethodImpl(Simd.Hot)]
    private bool Follow(SlicedRows rows, int first, int lone, int size, ref int count, Span<int> aggregateOf)
    {
        (int leader, double best, double strongest) = (-1, 0, 0);
        foreach (int k in rows.Row(first + lone))
        {
            (int other, double weight) = (rows.Columns[k] - first, rows.Values[k]);
            strongest = double.MaxNative(strongest, weight);
            if (weight > best && (uint)other < (uint)aggregateOf.Length && aggregateOf[other] != None)
                (leader, best) = (other, weight);
        }
        if (best <= Strength * strongest)
            return false;

        if (aggregateOf[leader] == Free)
            Grow(rows, first, leader, size - 1, count++, aggregateOf);
        aggregateOf[lone] = aggregateOf[leader];
        return true;
    }

    /// <summary>The weight above which a tie is strong for each row; infinite for a row that needs no aggregate.</summary>
    private readonly struct Thresholds(WeightMatrix matrix, Chunk block, double[] strong) : ILaneKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            SlicedRows rows = matrix.Rows;
            (int[] columns, double[] weights) = (rows.Columns, rows.Values);
            for (int row = block.Start; row < block.End; row += T.Count)
            {
                T sum = 0.0, largest = 0.0;
                for (int k = rows.Start[row / Height] + row % Height, end = k + rows.Width[row / Height] * Height; k < end; k += Height)
                {
                    Simd.Prefetch(ref weights[k], RowProduct.EntriesAhead);
                    Simd.Prefetch(ref columns[k], 0);
                    T weight = T.Max(T.Load(in weights[k]), 0.0);
                    (sum, largest) = (sum + weight, T.Max(largest, weight));
                }
                T isLoose = sum * Dominance > T.Abs(T.Load(in matrix.Leak[row]));
                T.Select(isLoose, largest * Strength, double.PositiveInfinity).Store(ref strong[row - block.Start]);
            }
        }
    }
}
