using FastGfdm.Linear;

namespace FastGfdm.Mkl;

/// <summary>Compressed rows that the collector never moves, for MKL to keep pointers to.</summary>
internal sealed class PinnedCsr(int rows, int entries)
{
    public int RowCount => rows;

    public int[] RowStarts { get; } = GC.AllocateUninitializedArray<int>(rows + 1, pinned: true);

    public int[] Columns { get; } = GC.AllocateUninitializedArray<int>(entries, pinned: true);

    public double[] Values { get; } = GC.AllocateUninitializedArray<double>(entries, pinned: true);

    public static PinnedCsr Copy(CsrMatrix matrix)
    {
        var copy = new PinnedCsr(matrix.RowCount, matrix.Values.Length);
        matrix.RowStarts.CopyTo(copy.RowStarts);
        matrix.Columns.CopyTo(copy.Columns);
        matrix.Values.CopyTo(copy.Values);
        return copy;
    }

    /// <summary>For each row, a power of two near <c>1 / √|a_ii|</c>. Scaling by it rounds nothing.</summary>
    public static double[] SymmetricScales(CsrMatrix matrix)
    {
        double[] powers = new double[matrix.RowCount];
        for (int row = 0; row < powers.Length; row++)
        {
            int start = matrix.RowStarts[row];
            double diagonal = matrix.Values[start + matrix.Columns[start..matrix.RowStarts[row + 1]].IndexOf(row)];
            powers[row] = double.IsNormal(diagonal) ? Math.ScaleB(1, -Math.ILogB(diagonal) / 2) : 1;
        }
        return powers;
    }

    /// <summary>Replaces each entry by a function of its row, its column and its value.</summary>
    public void Transform(Func<int, int, double, double> map)
    {
        for (int row = 0; row < rows; row++)
        {
            for (int k = RowStarts[row]; k < RowStarts[row + 1]; k++)
                Values[k] = map(row, Columns[k], Values[k]);
        }
    }
}
