using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Linear.Multigrid;

/// <summary>
/// The smoother: Gauss-Seidel from slice to slice, and damped Jacobi among the eight rows of a slice, which share a vector. Blocks of
/// rows that no weight joins run in parallel, so the result does not depend on the threads.
/// </summary>
internal sealed class GaussSeidel(Workers workers)
{
    private const int Height = SlicedRows.Height;

    private readonly BlockColouring _colouring = new();
    private WeightMatrix _matrix = null!;
    private double[] _step = [];

    public int Colours => _colouring.Colours;

    public void Setup(WeightMatrix matrix)
    {
        _matrix = matrix;
        int rows = SlicedRows.Padded(matrix.Count);
        Buffers.Reserve(ref _step, rows);
        _colouring.Reset(Workers.ChunkCount(rows, Level.BlockRows));
        workers.For(rows, Level.BlockRows, (Smoother: this, workers.SimdWidth), static (s, block) =>
            Simd.Run(s.SimdWidth, new Survey(s.Smoother, block)));
        _colouring.Colour();
    }

    /// <summary>Improves <paramref name="x"/>. A block is swept to and fro while it is in the cache.</summary>
    public void Smooth(double[] rhs, double[] x, int sweeps)
    {
        for (int colour = 0; colour < _colouring.Colours; colour++)
        {
            workers.For(_colouring.Blocks(colour).Count, 1, (Smoother: this, colour, rhs, x, sweeps, workers.SimdWidth), static (s, item) =>
                Simd.Run(s.SimdWidth, new Sweeps(s.Smoother, s.Smoother._colouring.Blocks(s.colour)[item.Start], s.rhs, s.x, s.sweeps)));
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
                    sum += weight;
                    inSlice += weight & (T.Abs(column - middle) < Height / 2.0);
                    for (uint outside = T.Bits((column < first) | (column > last)); outside != 0; outside &= outside - 1)
                        smoother._colouring.Join(block.Index, columns[k + (int)uint.TrailingZeroCount(outside)] / Level.BlockRows);
                }
                T diagonal = T.Abs(T.Load(in smoother._matrix.Leak[row])) + sum * (1 / Tuning.Omega) + inSlice * Tuning.Damp;
                (1.0 / diagonal).Store(ref smoother._step[row]);
            }
        }
    }

    private readonly struct Sweeps(GaussSeidel smoother, int block, double[] rhs, double[] x, int count) : ILaneKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            var product = new RowProduct(smoother._matrix, x);
            (double[] step, double[] b, double[] u) = (smoother._step, rhs, x);
            int first = block * Level.BlockRows, length = Math.Min(Level.BlockRows, SlicedRows.Padded(smoother._matrix.Count) - first);
            for (int sweep = 0; sweep < count; sweep++)
            {
                (int row, int stride) = sweep % 2 == 0 || Tuning.X == 1 ? (first, T.Count) : (first + length - T.Count, -T.Count);
                for (int end = row + length / T.Count * stride; row != end; row += stride)
                    T.MultiplyAdd(T.Load(in b[row]) - product.At<T>(row), T.Load(in step[row]), T.Load(in u[row])).Store(ref u[row]);
            }
        }
    }
}
