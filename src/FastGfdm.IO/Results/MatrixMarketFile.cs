using System.Globalization;
using FastGfdm.Linear;

namespace FastGfdm.IO;

/// <summary>Writes linear systems in the Matrix Market format, with numbers that read back to the same bits.</summary>
public static class MatrixMarketFile
{
    /// <summary>Writes a sparse matrix in the coordinate format. The file is replaced whole or not at all.</summary>
    /// <param name="path">The file, by custom ending in <c>.mtx</c>.</param>
    /// <param name="matrix">The matrix to write.</param>
    /// <exception cref="InvalidInputException">The file cannot be written.</exception>
    public static void Write(string path, CsrMatrix matrix)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        Write(path, "coordinate", writer =>
        {
            Span<char> line = stackalloc char[64];
            writer.WriteLine(FormattableString.Invariant($"{matrix.RowCount} {matrix.ColumnCount} {matrix.Values.Length}"));
            for (int row = 0; row < matrix.RowCount; row++)
            {
                for (int k = matrix.RowStarts[row]; k < matrix.RowStarts[row + 1]; k++)
                {
                    line.TryWrite(CultureInfo.InvariantCulture, $"{row + 1} {matrix.Columns[k] + 1} {matrix.Values[k]}", out int length);
                    writer.WriteLine(line[..length]);
                }
            }
        });
    }

    /// <summary>Writes a vector as a dense matrix of one column. The file is replaced whole or not at all.</summary>
    /// <param name="path">The file, by custom ending in <c>.mtx</c>.</param>
    /// <param name="vector">The vector to write.</param>
    /// <exception cref="InvalidInputException">The file cannot be written.</exception>
    public static void Write(string path, ReadOnlySpan<double> vector)
    {
        double[] values = vector.ToArray();
        Write(path, "array", writer =>
        {
            writer.WriteLine(FormattableString.Invariant($"{values.Length} 1"));
            foreach (double value in values)
                writer.WriteLine(value.ToString(CultureInfo.InvariantCulture));
        });
    }

    // CSparse's writer takes no vector, and would need a second copy of the matrix, by columns.
    private static void Write(string path, string format, Action<StreamWriter> writeBody) => AtomicFile.Write(path, stream =>
    {
        using var writer = new StreamWriter(stream) { NewLine = "\n" };
        writer.WriteLine($"%%MatrixMarket matrix {format} real general");
        writeBody(writer);
    });
}
