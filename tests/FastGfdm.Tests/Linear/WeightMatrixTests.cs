using FastGfdm.Compute;
using FastGfdm.Linear;

namespace FastGfdm.Tests.Linear;

public sealed class WeightMatrixTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(8)]
    public void The_product_and_the_residual_match_compressed_rows(int width)
    {
        (WeightMatrix matrix, double[] u) = new LatticeProblem(67) { Kind = MatrixKind.MixedSigns, Reaction = 100 }.Build();
        var workers = new Workers(2) { SimdWidth = width };
        double[] expected = new double[matrix.Count], product = new double[u.Length], residual = new double[u.Length];
        matrix.ToCsr().Multiply(u.AsSpan(0, matrix.Count), expected);
        matrix.Multiply(u, product, workers);
        matrix.Residual(u, u, residual, workers);
        Assert.InRange(ExtendedSolve.Error(product, expected), 0, 1e-14);
        Assert.Equal(u.Zip(product, (b, y) => b - y), residual);
    }

    [Fact]
    public void A_constant_meets_only_the_leak_at_any_jump()
    {
        WeightMatrix matrix = new LatticeProblem(20) { Diffusivity = LatticeProblem.Disc(1e20) }.Build().Matrix;
        double[] product = new double[matrix.Leak.Length];
        matrix.Multiply([.. product.Select(_ => 0.3)], product, new Workers(1));
        Assert.Equal(matrix.Leak.Select(leak => 0.3 * leak), product);
    }

    [Fact]
    public void Compressed_rows_are_sorted_and_hold_a_diagonal_and_no_zeros()
    {
        CsrMatrix csr = LatticeProblem.FromRows([[(2, 3), (1, 0)], [], [(1, 1), (0, 2)]], [0.5, 1, 0], MatrixKind.Skewed).ToCsr();
        Assert.Equal([0, 2, 3, 6], csr.RowStarts);
        Assert.Equal([0, 2, 1, 0, 1, 2], csr.Columns);
        Assert.Equal([3.5, -3, 1, -2, -1, 3], csr.Values);
    }

    [Fact]
    public void A_product_refuses_vectors_that_do_not_fit_or_overlap()
    {
        CsrMatrix csr = LatticeProblem.FromRows([[], []], [1, 1], MatrixKind.Symmetric).ToCsr();
        double[] x = new double[2];
        Assert.Throws<InvalidInputException>(() => csr.Multiply(x, new double[3]));
        Assert.Throws<InvalidInputException>(() => csr.Multiply(x, x));
    }
}
