using System.Numerics.Tensors;
using FastGfdm.Linear;

namespace FastGfdm.Mkl;

/// <summary>Compressed rows that the collector never moves, for MKL to keep pointers to.</summary>
internal sealed class PinnedCsr(int rows, int entries)
{
    public int RowCount => rows;

    public int[] RowStarts { get; } = GC.AllocateUninitializedArray<int>(rows + 1, pinned: true);

    public int[] Columns { get; } = GC.AllocateUninitializedArray<int>(entries, pinned: true);

    public double[] Values { get; } = GC.AllocateUninitializedArray<double>(entries, pinned: true);

    /// <summary>0 as in C, or 1 as in Fortran.</summary>
    public int IndexBase => RowStarts[0];

    public static PinnedCsr Copy(CsrMatrix matrix, int indexBase = 0)
    {
        var copy = new PinnedCsr(matrix.RowCount, matrix.Values.Length);
        TensorPrimitives.Add(matrix.RowStarts, indexBase, copy.RowStarts);
        TensorPrimitives.Add(matrix.Columns, indexBase, copy.Columns);
        matrix.Values.CopyTo(copy.Values);
        return copy;
    }

    /// <summary>For each row, a power of two near <c>|a_ii|^exponent</c>. Scaling by it rounds nothing.</summary>
    public static double[] DiagonalPowers(CsrMatrix matrix, double exponent)
    {
        double[] powers = new double[matrix.RowCount];
        for (int row = 0; row < powers.Length; row++)
        {
            int start = matrix.RowStarts[row];
            double diagonal = matrix.Values[start + matrix.Columns[start..matrix.RowStarts[row + 1]].IndexOf(row)];
            powers[row] = double.IsNormal(diagonal) ? Math.ScaleB(1, (int)(exponent * Math.ILogB(diagonal))) : 1;
        }
        return powers;
    }

    /// <summary>Replaces each entry by a function of its row, its column (both from zero) and its value.</summary>
    public void Transform(Func<int, int, double, double> map)
    {
        int first = IndexBase;
        for (int row = 0; row < rows; row++)
        {
            for (int k = RowStarts[row] - first; k < RowStarts[row + 1] - first; k++)
                Values[k] = map(row, Columns[k] - first, Values[k]);
        }
    }
}
