using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FastGfdm.Compute;

namespace FastGfdm.Linear;

/// <summary>
/// A modified incomplete LU factorization that drops by size, computed on weights and leaks. A pivot is the leak plus the weights that
/// remain in its row. So a dropped weight is simply gone, the factors are exact for a constant, and a floating region stays afloat.
/// </summary>
internal sealed class ThresholdIlu
{
    /// <summary>A weight must be this small for both its ends, since a floating region's weak ties alone set its level.</summary>
    private const double DropTolerance = 1e-3;

    /// <summary>Where weights of both signs cancel, a pivot is kept to this share of their magnitudes.</summary>
    private const double LeastPivot = 0.05;

    /// <summary>The room in each factor at first, for each entry of the matrix. Pages that are never touched cost no memory.</summary>
    private const long UsualFill = 3;

    private readonly int[] _order;
    private readonly double[] _inversePivots, _work;
    private readonly TriangularFactor _lower, _upper;

    public ThresholdIlu(WeightMatrix matrix, CancellationToken cancellation)
    {
        int count = SlicedRows.Padded(matrix.Count), capacity = (int)Math.Min(Array.MaxLength, UsualFill * matrix.Rows.Used);
        (_order, _inversePivots, _work) = (EliminationOrder.FineToCoarse(count), new double[count], new double[count]);
        (_lower, _upper) = (new TriangularFactor(count, capacity), new TriangularFactor(count, capacity));
        var elimination = new Elimination(this, matrix);
        for (int row = 0; row < count; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            elimination.FactorRow(row);
        }
    }

    /// <summary>The entries of both factors, off the diagonal.</summary>
    public long EntryCount => (long)_lower.EntryCount + _upper.EntryCount;

    [MethodImpl(Simd.Hot)]
    public void Solve(double[] rhs, double[] x)
    {
        for (int row = 0; row < _order.Length; row++)
            _work[row] = rhs[_order[row]] + _lower.Dot(row, _work, direction: 1);
        for (int row = _order.Length - 1; row >= 0; row--)
            x[_order[row]] = _work[row] = (_work[row] + _upper.Dot(row, _work, direction: -1)) * _inversePivots[row];
    }

    /// <summary>The scratch of the factorization. Rows and columns are numbered in the order of elimination.</summary>
    private sealed class Elimination
    {
        private readonly ThresholdIlu _factors;
        private readonly WeightMatrix _matrix;
        private readonly WorkingRow _row;
        private readonly int[] _position;
        private readonly List<int> _laterBlocks = [];

        /// <summary>For each row: its leak so far, its size in the matrix, and the greatest weight towards it that is small.</summary>
        private readonly double[] _leaks, _sizes, _limits;

        public Elimination(ThresholdIlu factors, WeightMatrix matrix)
        {
            int count = factors._order.Length;
            (_factors, _matrix, _position, _row) = (factors, matrix, new int[count], new WorkingRow(count));
            (_leaks, _sizes, _limits) = (new double[count], new double[count], new double[count]);
            for (int row = 0; row < count; row++)
            {
                int original = factors._order[row];
                (_position[original], _leaks[row], _sizes[row]) = (row, matrix.Leak[original], Math.Abs(matrix.Leak[original]));
                foreach (int k in matrix.Rows.Row(original))
                    _sizes[row] += Math.Abs(matrix.Rows.Values[k]);
                _limits[row] = DropTolerance * _sizes[row];
            }
        }

        [MethodImpl(Simd.Hot)]
        public void FactorRow(int row)
        {
            SlicedRows rows = _matrix.Rows;
            foreach (int k in rows.Row(_factors._order[row]))
                _row.Add(_position[rows.Columns[k]], rows.Values[k]);

            for (int block = 0; (block = _row.FirstBlock(block)) >= 0 && block <= row;)
            {
                // Each elimination may change the later weights of its own block.
                uint open = (1u << Math.Min(row - block, WorkingRow.Block)) - 1;
                while ((_row.Exceeding(block, DropTolerance * _sizes[row], _limits) & open) is not 0 and uint large)
                {
                    int lane = BitOperations.TrailingZeroCount(large);
                    Eliminate(row, block + lane);
                    open &= ~1u << lane;
                }
                if (block + WorkingRow.Block > row)
                {
                    _row.Weights.AsSpan(block..(row + 1)).Clear();
                    break;
                }
                _row.Clear(block);
                _row.Unmark(block);
            }
            _factors._lower.EndRow(row);
            FinishRow(row);
        }

        [MethodImpl(Simd.Inline)]
        private void Eliminate(int row, int column)
        {
            double share = Keep(column) * _factors._inversePivots[column];
            _factors._lower.Add(column, share);
            _leaks[row] += share * _leaks[column];
            _row.Add(share, _factors._upper.Columns(column), _factors._upper.Values(column));
        }

        /// <summary>
        /// The weight in a column. One that exceeds the column's whole row, as in the strong form at a jump, is no weak tie, and others
        /// towards that column are small beside it. Without this, the rows along a jump fill in almost completely.
        /// </summary>
        [MethodImpl(Simd.Inline)]
        private double Keep(int column)
        {
            double weight = _row.Weights[column];
            if (Math.Abs(weight) > _sizes[column])
                _limits[column] += DropTolerance * Math.Abs(weight);
            return weight;
        }

        [MethodImpl(Simd.Hot)]
        private void FinishRow(int row)
        {
            Vector512<double> magnitudes = default;
            _laterBlocks.Clear();
            for (int block = row; (block = _row.FirstBlock(block)) >= 0; _row.Unmark(block))
            {
                _laterBlocks.Add(block);
                magnitudes += _row.Magnitudes(block);
            }

            double size = Math.Abs(_leaks[row]) + Vector512.Sum(magnitudes), kept = 0;
            foreach (int block in _laterBlocks)
            {
                for (uint large = _row.Exceeding(block, DropTolerance * size, _limits); large != 0; large &= large - 1)
                {
                    int column = block + BitOperations.TrailingZeroCount(large);
                    double weight = Keep(column);
                    _factors._upper.Add(column, weight);
                    kept += weight;
                }
                _row.Clear(block);
            }
            _factors._upper.EndRow(row);

            // Along a thin body, the weights between far rows shrink with their distance, and so must the limit.
            if (size > 0)
                _limits[row] *= size / _sizes[row];

            double pivot = _leaks[row] + kept;
            if (Math.Abs(pivot) <= LeastPivot * size)
            {
                pivot = size > 0 ? Math.CopySign(LeastPivot * size, pivot) : _sizes[row];
                _leaks[row] = pivot - kept;
            }
            _factors._inversePivots[row] = 1 / pivot;
        }
    }
}
