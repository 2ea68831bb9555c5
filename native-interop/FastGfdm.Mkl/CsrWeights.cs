using System.Runtime.CompilerServices;
using FastGfdm.Compute;
using FastGfdm.Linear;

namespace FastGfdm.Mkl;

/// <summary>Turns a matrix with a stored diagonal back into weights and leaks.</summary>
internal static class CsrWeights
{
    private const int Height = SlicedRows.Height;

    /// <summary>A row sum below this share of the row's magnitudes is the rounding of its diagonal, and no leak.</summary>
    private const double Rounding = 1e-15;

    [MethodImpl(Simd.Hot)]
    public static WeightMatrix Of(CsrMatrix csr)
    {
        var matrix = new WeightMatrix { Leak = new double[SlicedRows.Padded(csr.RowCount)] };
        matrix.Leak.AsSpan(csr.RowCount).Fill(1);
        matrix.Rows.Reset(csr.RowCount, 2L * csr.Values.Length);
        var batch = new SliceBatch();
        for (int first = 0; first < csr.RowCount; first += Height)
        {
            int end = Math.Min(first + Height, csr.RowCount), width = 0;
            for (int row = first; row < end; row++)
                width = Math.Max(width, csr.RowStarts[row + 1] - csr.RowStarts[row]);
            batch.AddPadded(first / Height, width, out Span<int> columns, out Span<double> weights);
            for (int row = first; row < end; row++)
            {
                (double sum, double size, int place) = (0, 0, row - first);
                for (int k = csr.RowStarts[row]; k < csr.RowStarts[row + 1]; k++)
                {
                    (sum, size) = (sum + csr.Values[k], size + Math.Abs(csr.Values[k]));
                    if (csr.Columns[k] == row)
                        continue;
                    (columns[place], weights[place]) = (csr.Columns[k], -csr.Values[k]);
                    place += Height;
                }
                matrix.Leak[row] = Math.Abs(sum) > Rounding * size ? sum : 0;
            }
            matrix.Rows.Write(batch);
        }
        return matrix;
    }
}
