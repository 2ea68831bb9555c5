using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastGfdm.Compute;

namespace FastGfdm.Linear;

/// <summary>
/// A modified incomplete LU factorization that drops by size, computed on weights and leaks. A pivot is the leak plus the weights that
/// remain in its row. So a dropped weight is simply gone, the factors are exact for a constant, and a floating region stays afloat.
/// </summary>
internal sealed class ThresholdIlu
{
    private const double DropTolerance = 1e-3;

    /// <summary>Where weights of both signs cancel, a pivot is kept to this share of their magnitudes.</summary>
    private const double LeastPivot = 0.05;

    private readonly int[] _order;
    private readonly double[] _inversePivots, _work;
    private readonly Triangle _lower = new(), _upper = new();

    public ThresholdIlu(WeightMatrix matrix, CancellationToken cancellation)
    {
        _order = EliminationOrder.TowardsLeaks(matrix);
        (_inversePivots, _work) = (new double[_order.Length], new double[_order.Length]);
        var elimination = new Elimination(this, matrix);
        for (int row = 0; row < _order.Length; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            elimination.FactorRow(row);
        }
    }

    [MethodImpl(Simd.Hot)]
    public void Solve(double[] rhs, double[] x)
    {
        for (int row = 0; row < _order.Length; row++)
            _work[row] = rhs[_order[row]] + _lower.Dot(row, _work);
        for (int row = _order.Length - 1; row >= 0; row--)
            x[_order[row]] = _work[row] = (_work[row] + _upper.Dot(row, _work)) * _inversePivots[row];
    }

    /// <summary>The negated entries of a factor, off its diagonal, row after row.</summary>
    private sealed class Triangle
    {
        private readonly List<int> _starts = [0], _columns = [];
        private readonly List<double> _values = [];

        public ReadOnlySpan<int> Columns(int row) => CollectionsMarshal.AsSpan(_columns)[_starts[row].._starts[row + 1]];

        public ReadOnlySpan<double> Values(int row) => CollectionsMarshal.AsSpan(_values)[_starts[row].._starts[row + 1]];

        public void Add(int column, double value)
        {
            _columns.Add(column);
            _values.Add(value);
        }

        public void EndRow() => _starts.Add(_columns.Count);

        [MethodImpl(Simd.Inline)]
        public double Dot(int row, double[] x)
        {
            ReadOnlySpan<int> columns = Columns(row);
            ReadOnlySpan<double> values = Values(row);
            (double even, double odd, int k) = (0, 0, 0);
            for (; k + 1 < columns.Length; k += 2)
                (even, odd) = (even + values[k] * x[columns[k]], odd + values[k + 1] * x[columns[k + 1]]);
            return even + odd + (k < columns.Length ? values[k] * x[columns[k]] : 0);
        }
    }

    /// <summary>The scratch of the factorization. Rows and columns are numbered in the order of elimination.</summary>
    private sealed class Elimination
    {
        private readonly ThresholdIlu _factors;
        private readonly WeightMatrix _matrix;
        private readonly int[] _position;
        private readonly double[] _weights, _leaks, _sizes;
        private readonly List<int> _later = [];

        /// <summary>One bit for each column of the present row. The order keeps them in a narrow band.</summary>
        private readonly ulong[] _present;
        private int _lastColumn;

        public Elimination(ThresholdIlu factors, WeightMatrix matrix)
        {
            int count = factors._order.Length;
            (_factors, _matrix, _position, _present) = (factors, matrix, new int[count], new ulong[count / 64 + 1]);
            (_weights, _leaks, _sizes) = (new double[count], new double[count], new double[count]);
            for (int row = 0; row < count; row++)
            {
                int original = factors._order[row];
                (_position[original], _leaks[row], _sizes[row]) = (row, matrix.Leak[original], Math.Abs(matrix.Leak[original]));
                foreach (int k in matrix.Rows.Row(original))
                    _sizes[row] += Math.Abs(matrix.Rows.Values[k]);
            }
        }

        [MethodImpl(Simd.Hot)]
        public void FactorRow(int row)
        {
            int firstColumn = _lastColumn = row;
            foreach (int k in _matrix.Rows.Row(_factors._order[row]))
            {
                if (_matrix.Rows.Values[k] == 0)
                    continue;
                int column = _position[_matrix.Rows.Columns[k]];
                _weights[column] += _matrix.Rows.Values[k];
                _present[column / 64] |= 1UL << column;
                (firstColumn, _lastColumn) = (Math.Min(firstColumn, column), Math.Max(_lastColumn, column));
            }

            _later.Clear();
            for (int word = firstColumn / 64; word <= _lastColumn / 64; word++)
            {
                while (_present[word] != 0)
                {
                    int column = 64 * word + BitOperations.TrailingZeroCount(_present[word]);
                    _present[word] &= _present[word] - 1;
                    if (column > row)
                    {
                        _later.Add(column);
                        continue;
                    }
                    if (column < row && !IsSmall(column, _sizes[row]))
                        Eliminate(row, column);
                    _weights[column] = 0;
                }
            }
            _factors._lower.EndRow();
            FinishRow(row);
        }

        /// <summary>Small for both its ends: the weak ties of a floating region are all that set its level.</summary>
        [MethodImpl(Simd.Inline)]
        private bool IsSmall(int column, double rowSize) => Math.Abs(_weights[column]) <= DropTolerance * Math.Min(rowSize, _sizes[column]);

        [MethodImpl(Simd.Hot)]
        private void Eliminate(int row, int column)
        {
            double share = _weights[column] * _factors._inversePivots[column];
            _factors._lower.Add(column, share);
            _leaks[row] += share * _leaks[column];
            ReadOnlySpan<int> columns = _factors._upper.Columns(column);
            ReadOnlySpan<double> weights = _factors._upper.Values(column);
            (double[] sums, ulong[] present) = (_weights, _present);
            for (int k = 0; k < columns.Length; k++)
            {
                sums[columns[k]] += share * weights[k];
                present[columns[k] >> 6] |= 1UL << columns[k];
            }
            _lastColumn = Math.Max(_lastColumn, columns.IsEmpty ? 0 : columns[^1]);
        }

        [MethodImpl(Simd.Hot)]
        private void FinishRow(int row)
        {
            double size = Math.Abs(_leaks[row]), kept = 0;
            foreach (int column in _later)
                size += Math.Abs(_weights[column]);
            foreach (int column in _later)
            {
                if (!IsSmall(column, size))
                {
                    _factors._upper.Add(column, _weights[column]);
                    kept += _weights[column];
                }
                _weights[column] = 0;
            }
            _factors._upper.EndRow();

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
