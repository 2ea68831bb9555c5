using System.Globalization;
using CSparse.IO;
using FastGfdm.Linear;

namespace FastGfdm.IO.Tests.Results;

public class MatrixMarketFileTests
{
    [Fact]
    public void CSparse_reads_back_the_same_bits_from_a_file_written_in_any_locale()
    {
        using var folder = new ScratchFolder();
        CultureInfo.CurrentCulture = new CultureInfo("de-DE");

        MatrixMarketFile.Write(folder.File("a.mtx"), new CsrMatrix(2, 3, [0, 2, 3], [0, 2, 1], [1.0 / 3, -double.MaxValue, 1e-300]));

        var matrix = MatrixMarketReader.ReadMatrix<double>(folder.File("a.mtx"));
        Assert.Equal((2, 3), (matrix.RowCount, matrix.ColumnCount));
        Assert.Equal([(0, 0, 1.0 / 3), (0, 2, -double.MaxValue), (1, 1, 1e-300)], matrix.EnumerateIndexedAsValueTuples().Order());
    }

    [Fact]
    public void A_vector_is_a_dense_column()
    {
        using var folder = new ScratchFolder();

        MatrixMarketFile.Write(folder.File("b.mtx"), [0.5, -2e-30]);

        Assert.Equal("%%MatrixMarket matrix array real general\n2 1\n0.5\n-2E-30\n", File.ReadAllText(folder.File("b.mtx")));
    }
}
