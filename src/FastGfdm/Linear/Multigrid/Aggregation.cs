using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Linear.Multigrid;

/// <summary>
/// Groups rows into aggregates, each of which becomes one row of the next level. An aggregate stays within a block of rows, and each
/// block fills whole slices of the next level, so all that follows from it is done block by block, in parallel.
/// </summary>
internal sealed class Aggregation(Workers workers)
{
    private readonly PerWorker<BlockAggregator> _aggregators = new(workers, () => new BlockAggregator());
    private int[] _aggregateOf = [], _firstOfBlock = [];

    /// <summary>The rows of the fine level, with padding.</summary>
    public int Rows { get; private set; }

    public int BlockRows { get; private set; }

    public int[] AggregateOf => _aggregateOf;

    /// <summary>The rows of the next level. Those that pad a block are isolated.</summary>
    public int Count => _firstOfBlock[Workers.ChunkCount(Rows, BlockRows)];

    /// <summary>The aggregate of the rows that need none. It lies just past the next level, and its value is zero.</summary>
    public int Ground => Count;

    public (int Start, int End) AggregatesOf(Chunk block) => (_firstOfBlock[block.Index], _firstOfBlock[block.Index + 1]);

    public void Build(WeightMatrix matrix, int size)
    {
        Rows = SlicedRows.Padded(matrix.Count);
        Buffers.Reserve(ref _aggregateOf, Rows);
        Build(matrix, size, BlockSize.For(Rows));

        // The strong weights lead out of the blocks, as they do when the rows are in no spatial order.
        if (Count > Rows / 2 && Rows > BlockRows)
            Build(matrix, size, Rows);
    }

    /// <summary>Sums <paramref name="fine"/> over each aggregate.</summary>
    public void Restrict(double[] fine, double[] coarse) =>
        workers.For(Rows, BlockRows, (Self: this, fine, coarse), static (s, block) => s.Self.Restrict(s.fine, s.coarse, block));

    /// <summary>Gives each row the value of its aggregate. The coarse vector needs room for <see cref="Ground"/>.</summary>
    public void Prolong(double[] coarse, double[] fine)
    {
        coarse[Ground] = 0;
        workers.For(Rows, BlockRows, (_aggregateOf, coarse, fine, workers.SimdWidth), static (s, block) =>
            Simd.Run(s.SimdWidth, new Prolongation(s._aggregateOf, s.coarse, s.fine, block)));
    }

    private void Build(WeightMatrix matrix, int size, int blockRows)
    {
        BlockRows = blockRows;
        int blocks = Workers.ChunkCount(Rows, BlockRows);
        Buffers.Reserve(ref _firstOfBlock, blocks + 1)[0] = 0;
        workers.For(Rows, BlockRows, (Self: this, matrix, size, workers.SimdWidth), static (s, block) =>
        {
            Span<int> aggregateOf = s.Self._aggregateOf.AsSpan(block.Start, block.Length);
            int count = s.Self._aggregators[block].Run(s.matrix, block, s.size, s.SimdWidth, aggregateOf);
            s.Self._firstOfBlock[block.Index + 1] = SlicedRows.Padded(count);
        });
        for (int block = 0; block < blocks; block++)
            _firstOfBlock[block + 1] += _firstOfBlock[block];
        workers.For(Rows, BlockRows, this, static (self, block) => self.NumberGlobally(block));
    }

    [MethodImpl(Simd.Hot)]
    private void NumberGlobally(Chunk block)
    {
        (int first, int ground) = (_firstOfBlock[block.Index], Ground);
        foreach (ref int aggregate in _aggregateOf.AsSpan(block.Start, block.Length))
            aggregate = aggregate == BlockAggregator.None ? ground : aggregate + first;
    }

    [MethodImpl(Simd.Hot)]
    private void Restrict(double[] fine, double[] coarse, Chunk block)
    {
        (int start, int end) = AggregatesOf(block);
        Span<double> sums = coarse.AsSpan(0, end);
        sums[start..].Clear();
        int[] aggregateOf = _aggregateOf;

        // Neighbouring rows share an aggregate, and would wait for each other's sum; rows half a block apart do not.
        for (int half = block.Length / 2, row = block.Start; row < block.Start + half; row++)
        {
            (int low, int high) = (aggregateOf[row], aggregateOf[row + half]);
            if ((uint)low < (uint)sums.Length)
                sums[low] += fine[row];
            if ((uint)high < (uint)sums.Length)
                sums[high] += fine[row + half];
        }
    }

    private readonly struct Prolongation(int[] aggregateOf, double[] coarse, double[] fine, Chunk block) : ILaneKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            for (int row = block.Start; row < block.End; row += T.Count)
                T.Gather(ref coarse[0], ref aggregateOf[row]).Store(ref fine[row]);
        }
    }
}
