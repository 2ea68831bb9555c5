using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Linear;

/// <summary>
/// The matrix <c>(A u)_i = Σ_j w_ij (u_i − u_j) + leak_i u_i</c>. It has no diagonal, whose rounding error would act as a leak where
/// the weights are large. A Dirichlet point or a padding row is isolated: its leak is 1 and no weight leads to it or from it.
/// </summary>
internal sealed class WeightMatrix
{
    /// <summary>The weights <c>w_ij</c>, in any order. A weight may be zero.</summary>
    public SlicedRows Rows { get; } = new(hasValues: true);

    /// <summary>One value for each row, padding rows included.</summary>
    public double[] Leak { get; set; } = [];

    public int Count => Rows.Count;

    /// <summary>Whether <c>w_ij = w_ji</c> up to rounding.</summary>
    public bool IsSymmetric { get; set; }

    /// <summary>Whether no weight is negative by more than 1e-12 of its row's sum.</summary>
    public bool IsMMatrix { get; set; }

    /// <summary><c>r = rhs − A u</c>, on vectors of padded length.</summary>
    public void Residual(double[] rhs, double[] u, double[] r, Workers workers) => Apply(rhs, u, r, workers);

    /// <summary><c>result = A u</c>, on vectors of padded length.</summary>
    public void Multiply(double[] u, double[] result, Workers workers) => Apply(null, u, result, workers);

    /// <summary>Whether a row has a leak of 1 and no weight. It may still list columns.</summary>
    [MethodImpl(Simd.Inline)]
    public bool IsIsolated(int row)
    {
        if (Leak[row] != 1)
            return false;
        foreach (int k in Rows.Row(row))
        {
            if (Rows.Values[k] != 0)
                return false;
        }
        return true;
    }

    /// <summary>
    /// From the sums of the rows' weights, by magnitude: the largest over the smallest, and all leaks, each over its row's sum. The
    /// second is about the count of points that a Dirichlet boundary of the same hold would have. Rows with no weights do not count.
    /// </summary>
    public (double Contrast, double Anchoring) Survey()
    {
        (double least, double greatest, double anchoring) = (double.PositiveInfinity, 0, 0);
        for (int row = 0; row < Count; row++)
        {
            double sum = 0;
            foreach (int k in Rows.Row(row))
                sum += Math.Abs(Rows.Values[k]);
            if (sum > 0)
                (least, greatest, anchoring) = (Math.Min(least, sum), Math.Max(greatest, sum), anchoring + Math.Abs(Leak[row]) / sum);
        }
        return (greatest / least, anchoring);
    }

    /// <summary>The same matrix with a stored diagonal, sorted columns and no zero weights.</summary>
    public CsrMatrix ToCsr()
    {
        int[] starts = Buffers.Allocate<int>(Count + 1);
        starts[0] = 0;
        for (int row = 0; row < Count; row++)
        {
            starts[row + 1] = checked(starts[row] + 1);
            foreach (int k in Rows.Row(row))
                starts[row + 1] += Rows.Values[k] != 0 ? 1 : 0;
        }

        int[] columns = Buffers.Allocate<int>(starts[Count]);
        double[] values = Buffers.Allocate<double>(starts[Count]);
        for (int row = 0; row < Count; row++)
            WriteRow(row, columns.AsSpan(starts[row]..starts[row + 1]), values.AsSpan(starts[row]..starts[row + 1]));
        return new CsrMatrix(Count, Count, starts, columns, values);
    }

    private void WriteRow(int row, Span<int> columns, Span<double> values)
    {
        (columns[0], values[0]) = (row, Leak[row]);
        int next = 1;
        foreach (int k in Rows.Row(row))
        {
            if (Rows.Values[k] == 0)
                continue;
            values[0] += Rows.Values[k];
            (columns[next], values[next]) = (Rows.Columns[k], -Rows.Values[k]);
            next++;
        }
        columns.Sort(values);
    }

    private void Apply(double[]? rhs, double[] u, double[] result, Workers workers)
    {
        // The kernel checks no bounds.
        int shortest = Math.Min(Math.Min(u.Length, result.Length), Math.Min(Leak.Length, (rhs ?? u).Length));
        ArgumentOutOfRangeException.ThrowIfLessThan(shortest, SlicedRows.Padded(Count));
        int grain = 2 * BlockSize.For(Count);
        workers.For(SlicedRows.Padded(Count), grain, (Matrix: this, rhs, u, result, workers.SimdWidth), static (s, block) =>
            Simd.Run(s.SimdWidth, new Product(s.Matrix, s.rhs, s.u, s.result, block)));
    }

    private readonly struct Product(WeightMatrix matrix, double[]? rhs, double[] u, double[] result, Chunk block) : ILaneKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            var rows = new RowProduct(matrix, u);
            double[]? b = rhs;
            double[] y = result;
            for (int row = block.Start, end = block.End; row < end; row += T.Count)
            {
                T product = rows.At<T>(row, prefetch: true);
                (b is null ? product : T.Load(in b[row]) - product).Store(ref y[row]);
            }
        }
    }
}
