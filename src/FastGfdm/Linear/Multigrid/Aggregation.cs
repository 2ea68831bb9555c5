using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Linear.Multigrid;

/// <summary>
/// Groups rows into aggregates, each of which becomes one row of the next level. An aggregate stays within a block of rows, and each
/// block fills whole slices of the next level, so all that follows from it is done block by block, in parallel.
/// </summary>
internal sealed class Aggregation(Workers workers)
{
    /// <summary>The aggregate of a row that its leak holds so firmly that the smoother alone solves it.</summary>
    public const int None = -1;

    private readonly PerWorker<BlockAggregator> _aggregators = new(workers, () => new BlockAggregator());
    private int[] _aggregateOf = [], _firstOfBlock = [];

    /// <summary>The rows of the fine level, with padding.</summary>
    public int Rows { get; private set; }

    public int BlockRows { get; private set; }

    public int[] AggregateOf => _aggregateOf;

    /// <summary>The rows of the next level. Those that pad a block are isolated.</summary>
    public int Count => _firstOfBlock[Workers.ChunkCount(Rows, BlockRows)];

    public (int Start, int End) AggregatesOf(Chunk block) => (_firstOfBlock[block.Index], _firstOfBlock[block.Index + 1]);

    public void Build(WeightMatrix matrix, int size)
    {
        Rows = SlicedRows.Padded(matrix.Count);
        Buffers.Reserve(ref _aggregateOf, Rows);
        Build(matrix, size, Level.BlockRows);

        // The strong weights lead out of the blocks, as they do when the rows are in no spatial order.
        if (Count > Rows / 2 && Rows > BlockRows)
            Build(matrix, size, Rows);
    }

    /// <summary>Sums <paramref name="fine"/> over each aggregate.</summary>
    public void Restrict(double[] fine, double[] coarse) =>
        workers.For(Rows, BlockRows, (Self: this, fine, coarse), static (s, block) => s.Self.Restrict(s.fine, s.coarse, block));

    /// <summary>Gives each row the value of its aggregate.</summary>
    public void Prolong(double[] coarse, double[] fine) =>
        workers.For(Rows, BlockRows, (Self: this, fine, coarse), static (s, block) => s.Self.Prolong(s.coarse, s.fine, block));

    private void Build(WeightMatrix matrix, int size, int blockRows)
    {
        BlockRows = blockRows;
        int blocks = Workers.ChunkCount(Rows, BlockRows);
        Buffers.Reserve(ref _firstOfBlock, blocks + 1)[0] = 0;
        workers.For(Rows, BlockRows, (Self: this, matrix, size, workers.SimdWidth), static (s, block) =>
        {
            int count = s.Self._aggregators[block].Run(s.matrix, block, s.size, s.SimdWidth, s.Self._aggregateOf.AsSpan(block.Start, block.Length));
            s.Self._firstOfBlock[block.Index + 1] = SlicedRows.Padded(count);
        });
        for (int block = 0; block < blocks; block++)
            _firstOfBlock[block + 1] += _firstOfBlock[block];
        workers.For(Rows, BlockRows, this, static (self, block) => self.NumberGlobally(block));
    }

    [MethodImpl(Simd.Hot)]
    private void NumberGlobally(Chunk block)
    {
        int first = _firstOfBlock[block.Index];
        foreach (ref int aggregate in _aggregateOf.AsSpan(block.Start, block.Length))
            aggregate = aggregate == None ? None : aggregate + first;
    }

    [MethodImpl(Simd.Hot)]
    private void Restrict(double[] fine, double[] coarse, Chunk block)
    {
        (int start, int end) = AggregatesOf(block);
        coarse.AsSpan(start..end).Clear();
        ReadOnlySpan<int> aggregates = _aggregateOf.AsSpan(block.Start, block.Length);
        ReadOnlySpan<double> values = fine.AsSpan(block.Start, block.Length);
        for (int i = 0; i < aggregates.Length; i++)
        {
            if (aggregates[i] != None)
                coarse[aggregates[i]] += values[i];
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Prolong(double[] coarse, double[] fine, Chunk block)
    {
        ReadOnlySpan<int> aggregates = _aggregateOf.AsSpan(block.Start, block.Length);
        Span<double> values = fine.AsSpan(block.Start, block.Length);
        for (int i = 0; i < aggregates.Length; i++)
            values[i] = aggregates[i] == None ? 0 : coarse[aggregates[i]];
    }
}
