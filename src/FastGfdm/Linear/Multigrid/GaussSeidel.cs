using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Linear.Multigrid;

/// <summary>
/// The smoother: two sweeps of Gauss-Seidel from slice to slice, with damped Jacobi among the eight rows of a slice, which share a
/// vector. Blocks of rows that no weight joins run in parallel, so the result does not depend on the threads.
/// </summary>
internal sealed class GaussSeidel(Workers workers)
{
    private const int Height = SlicedRows.Height;

    /// <summary>The share of the weights within a slice that is added to the pivot. Undamped, a tight pair swaps values.</summary>
    private const double Damping = 0.3;

    /// <summary>The second sweep follows this many rows behind the first, and finds their weights still in the cache.</summary>
    private const int Lag = 1024;

    private const int RowsAhead = 128;

    private readonly BlockColouring _colouring = new();
    private WeightMatrix _matrix = null!;
    private double[] _step = [];
    private int _blockRows;

    public int Colours => _colouring.Colours;

    public void Setup(WeightMatrix matrix)
    {
        _matrix = matrix;
        int rows = SlicedRows.Padded(matrix.Count);
        _blockRows = BlockSize.For(rows);
        Buffers.Reserve(ref _step, rows);
        _colouring.Reset(Workers.ChunkCount(rows, _blockRows));
        workers.For(rows, _blockRows, (Smoother: this, workers.SimdWidth), static (s, block) =>
            Simd.Run(s.SimdWidth, new Survey(s.Smoother, block)));
        _colouring.Colour();
    }

    public void Smooth(double[] rhs, double[] x)
    {
        for (int colour = 0; colour < _colouring.Colours; colour++)
        {
            List<int> blocks = _colouring.Blocks(colour);
            workers.For(blocks.Count, 1, (Smoother: this, blocks, rhs, x, workers.SimdWidth), static (s, item) =>
                Simd.Run(s.SimdWidth, new Sweeps(s.Smoother, s.blocks[item.Start], s.rhs, s.x)));
        }
    }

    /// <summary>Finds the step length of each row of a block, and the other blocks that it reads.</summary>
    private readonly struct Survey(GaussSeidel smoother, Chunk block) : ILaneKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            SlicedRows rows = smoother._matrix.Rows;
            (int[] columns, double[] weights) = (rows.Columns, rows.Values);
            T first = (double)block.Start, last = block.End - 1.0;
            for (int row = block.Start; row < block.End; row += T.Count)
            {
                T sum = 0.0, inSlice = 0.0, middle = (row & -Height) + (Height - 1) / 2.0;
                for (int k = rows.Start[row / Height] + row % Height, end = k + rows.Width[row / Height] * Height; k < end; k += Height)
                {
                    T weight = T.Abs(T.Load(in weights[k])), column = T.Load(in columns[k]);
                    Simd.Prefetch(ref weights[k], RowProduct.EntriesAhead);
                    Simd.Prefetch(ref columns[k], RowProduct.EntriesAhead);
                    sum += weight;
                    inSlice += weight & (T.Abs(column - middle) < Height / 2.0);
                    for (uint outside = T.Bits((column < first) | (column > last)); outside != 0; outside &= outside - 1)
                        smoother._colouring.Join(block.Index, columns[k + (int)uint.TrailingZeroCount(outside)] / smoother._blockRows);
                }
                T diagonal = T.Abs(T.Load(in smoother._matrix.Leak[row])) + sum + inSlice * Damping;
                (1.0 / diagonal).Store(ref smoother._step[row]);
            }
        }
    }

    private readonly struct Sweeps(GaussSeidel smoother, int block, double[] rhs, double[] x) : ILaneKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            var product = new RowProduct(smoother._matrix, x);
            (double[] step, double[] b, double[] u) = (smoother._step, rhs, x);
            int first = block * smoother._blockRows, end = Math.Min(first + smoother._blockRows, SlicedRows.Padded(smoother._matrix.Count));
            for (int lag = Math.Min(Lag, end - first), front = first; front < end + lag; front += T.Count)
            {
                if (front < end)
                {
                    Simd.Prefetch(ref b[front], RowsAhead);
                    Simd.Prefetch(ref step[front], RowsAhead);
                    Relax(ref u[front], in b[front], product.At<T>(front, prefetch: true), in step[front]);
                }
                if (front - lag is int back && back >= first)
                    Relax(ref u[back], in b[back], product.At<T>(back, prefetch: false), in step[back]);
            }
        }

        [MethodImpl(Simd.Inline)]
        private static void Relax<T>(ref double u, in double rhs, T product, in double step)
            where T : struct, ILanes<T> => T.MultiplyAdd(T.Load(in rhs) - product, T.Load(in step), T.Load(in u)).Store(ref u);
    }
}
