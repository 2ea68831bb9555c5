using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Linear.Multigrid;

/// <summary>
/// Gaussian elimination on weights and leaks, for the coarsest level. As in the method of Grassmann, Taksar and Heyman, a pivot is the
/// sum of what remains of its row, so on an M-matrix nothing cancels and every factor is accurate, at any jump.
/// </summary>
internal sealed class DenseElimination
{
    private double[] _factors = [], _pivots = [];
    private int _size;

    [MethodImpl(Simd.Hot)]
    public void Factor(WeightMatrix matrix)
    {
        _size = SlicedRows.Padded(matrix.Count);
        Buffers.Reserve(ref _factors, _size * _size).AsSpan(0, _size * _size).Clear();
        Span<double> leaks = Buffers.Reserve(ref _pivots, _size);
        for (int row = 0; row < _size; row++)
        {
            leaks[row] = matrix.Leak[row];
            foreach (int k in matrix.Rows.Row(row))
                Row(row)[matrix.Rows.Columns[k]] += matrix.Rows.Values[k];
        }

        for (int k = 0; k < _size; k++)
        {
            ReadOnlySpan<double> remaining = Row(k)[(k + 1)..];
            double leak = leaks[k];
            foreach (double weight in remaining)
                _pivots[k] += weight;
            for (int i = k + 1; i < _size; i++)
            {
                if (Row(i)[k] == 0)
                    continue;
                double share = Row(i)[k] /= _pivots[k];
                leaks[i] += share * leak;
                Span<double> updated = Row(i)[(k + 1)..];
                for (int j = 0; j < updated.Length; j++)
                    updated[j] += share * remaining[j];
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    public void Solve(double[] rhs, double[] x)
    {
        for (int i = 0; i < _size; i++)
            x[i] = rhs[i] + VectorKernels.Dot(Row(i)[..i], x.AsSpan(0, i));
        for (int i = _size - 1; i >= 0; i--)
            x[i] = (x[i] + VectorKernels.Dot(Row(i)[(i + 1)..], x.AsSpan((i + 1).._size))) / _pivots[i];
    }

    private Span<double> Row(int row) => _factors.AsSpan(row * _size, _size);
}
