using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Linear;
using FastGfdm.Stencils;
using MathNet.Numerics.LinearAlgebra;

namespace FastGfdm.Tests.Stencils;

public class StencilTests
{
    public static MatrixTheoryData<int, int> DimensionsAndDegrees => new([2, 3], [1, 2, 3, 4]);

    public static MatrixTheoryData<int, int> DimensionsAndWidths => new([2, 3], [1, 2, 4, 8]);

    [Theory]
    [MemberData(nameof(DimensionsAndDegrees))]
    public void Every_derivative_is_exact_for_polynomials_of_the_degree(int dimension, int degree)
    {
        PointCloud cloud = TestClouds.Scattered(degree, 150, dimension);
        var operators = new CloudOperators(cloud);
        var polynomial = new Polynomial(dimension, degree);
        foreach ((int x, int y, int z) in Powers(dimension, degree))
        {
            double[] result = Apply(operators.Derivative(x, y, z, degree), TestClouds.Sample(cloud, p => polynomial.At(p.Position)));
            Assert.Equal(0, TestClouds.LargestDifference(result, TestClouds.Sample(cloud, p => polynomial.At(p.Position, x, y, z))), 1e-7);
        }
    }

    [Theory]
    [MemberData(nameof(DimensionsAndDegrees))]
    public void Interpolation_is_exact_for_polynomials_of_the_degree(int dimension, int degree)
    {
        PointCloud cloud = TestClouds.Scattered(degree, 150, dimension);
        Point[] targets = TestClouds.Points(TestClouds.Scattered(9, 50, dimension));
        var polynomial = new Polynomial(dimension, degree);
        double[] result =
            Apply(new CloudOperators(cloud).Interpolation(targets, degree), TestClouds.Sample(cloud, p => polynomial.At(p.Position)));
        Assert.Equal(0, TestClouds.LargestDifference(result, [.. targets.Select(p => polynomial.At(p))]), 1e-10);
    }

    [Fact]
    public void The_Laplacian_of_degree_four_converges_at_third_order()
    {
        double[] hs = [0.2, 0.1, 0.05];
        double Error(double h)
        {
            PointCloud cloud = TestClouds.Irregular(h);
            double[] u = TestClouds.Sample(cloud, p => Math.Sin(2 * p.X + p.Y));
            return Apply(new CloudOperators(cloud).Laplacian(4), u).Zip(u, (laplacian, value) => Math.Abs(laplacian + 5 * value)).Average();
        }
        Assert.InRange(PaperProblems.Order(hs, hs.Select(Error)), 2.8, 4);
    }

    [Theory]
    [MemberData(nameof(DimensionsAndWidths))]
    public void Stencils_of_every_degree_agree_with_a_dense_solve(int dimension, int width)
    {
        PointCloud cloud = TestClouds.Irregular(dimension == 2 ? 0.4 : 0.7, dimension);
        var operators = new CloudOperators(cloud, new Workers { SimdWidth = width });
        for (int degree = 1; degree <= 4; degree++)
        {
            CsrMatrix matrix = operators.Derivative(y: 1, degree: degree);
            for (int i = 0; i < cloud.Count; i += 29)
            {
                Range row = matrix.RowStarts[i]..matrix.RowStarts[i + 1];
                Point[] offsets = [.. matrix.Columns[row].ToArray().Select(j => cloud[j] - cloud[i])];

                // A widened ball scales the weights with it, and its radius is a whole number of widenings.
                double radius = cloud.InteractionRadius(i);
                while (offsets.Any(d => d.Length > radius * (1 + 1e-9)))
                    radius *= 1.3;
                (int X, int Y, int Z)[] powers = Powers(dimension, degree);
                Vector<double> dense = LeastNorm(Monomials(offsets, powers), [.. offsets.Select(d => Math.Exp(-d.Length / radius))],
                    [.. powers.Select(power => power == (0, 1, 0) ? 1.0 : 0)]);
                Assert.Equal(0, TestClouds.LargestDifference(matrix.Values[row], dense.ToArray()), 1e-8 * dense.InfinityNorm());
            }
        }
    }

    [Theory]
    [MemberData(nameof(DimensionsAndWidths))]
    public void The_corrected_diffusion_row_and_sigma_agree_with_a_dense_solve(int dimension, int width)
    {
        var workers = new Workers { SimdWidth = width };
        var cloud = new SortedCloud(workers);
        cloud.Load(PointCloud.Generate(dimension == 2 ? PaperProblems.Square : PaperProblems.Cube, p => 0.25 * dimension + 0.1 * p.X));
        var neighbourhoods = new Neighbourhoods(cloud, workers);
        neighbourhoods.Find(Distance.D2);
        double[] mu = [.. Enumerable.Range(0, cloud.PaddedCount).Select(i => Math.Sin(cloud.Y[i]) + (cloud.X[i] > 0.3 ? 9 : 0))];
        (double[] volumes, var findings, var rows) = (new double[mu.Length], new Findings[mu.Length], new SlicedRows(hasValues: true));
        rows.Overlay(neighbourhoods.Rows);

        new DiffusionStencils(cloud, workers).Compute(rows, new SmoothedDiffusivity([.. mu.Select(Math.Exp)], mu), volumes, findings);

        foreach (int i in Enumerable.Range(0, cloud.Count).Where(i => !cloud.IsBoundary[i]).Where((_, n) => n % dimension == 0))
        {
            (List<int> points, List<double> weights) = ([i], []);
            foreach (int position in rows.Row(i))
            {
                points.Add(rows.Columns[position]);
                weights.Add(rows.Values[position] / (volumes[i] * Math.Exp(mu[i])));
            }
            Vector<double> dense = DenseDiffusionRow(cloud, points, mu);
            Assert.Equal(0, TestClouds.LargestDifference([.. weights], dense.ToArray().AsSpan(1)), 1e-8 * dense.InfinityNorm());
            double sigma = Math.Max(dense.Skip(1).Sum(Math.Abs) / Math.Abs(dense[0]) - 1, dense[0]);
            Assert.Equal(sigma > 1e-10, findings[i].HasFlag(Findings.NotDominant));
        }
    }

    [Fact]
    public void The_weight_is_the_exponential() =>
        Assert.All(Enumerable.Range(0, 201), n => Assert.Equal(1, LocalFit<Lanes1>.Weight(n / 100.0).Value / Math.Exp(-n / 100.0), 1e-13));

    [Fact]
    public void Points_on_a_line_are_refused_with_their_place()
    {
        PointCloud line = TestClouds.Of(PaperProblems.Square, [.. Enumerable.Range(0, 30).Select(i => new Point(i / 40.0, i / 80.0))], 0.2);
        var refusal = Assert.Throws<InvalidInputException>(() => new CloudOperators(line).Laplacian());
        Assert.Matches(@"^point \d+ at \(.*too few or too flat", refusal.Message);
    }

    /// <summary>The paper's formulas as they stand, for the neighbourhood of the first point.</summary>
    private static Vector<double> DenseDiffusionRow(SortedCloud cloud, List<int> points, double[] mu)
    {
        int i = points[0];
        (int X, int Y, int Z)[] powers = Powers(cloud.Dimension, 2);
        Matrix<double> monomials = Monomials([.. points.Select(j => cloud[j] - cloud[i])], powers);
        double[] weights = [.. points.Select(j => Math.Exp(-2 * (cloud[j] - cloud[i]).Length / (cloud.H[i] + cloud.H[j])))];
        double Image((int X, int Y, int Z) power) => power.X + power.Y + power.Z == 1
            ? LeastNorm(monomials, weights, [.. powers.Select(p => p == power ? 1.0 : 0)]).Zip(points, (c, j) => c * mu[j]).Sum()
            : power.X == 2 || power.Y == 2 || power.Z == 2 ? 2 : 0;

        Vector<double> gamma = LeastNorm(monomials, weights, [.. powers.Select(Image)]);
        Vector<double> xi = LeastNorm(monomials.InsertRow(0, Vector<double>.Build.Dense(points.Count, k => k == 0 ? 1 : 0)), weights,
            [1, .. new double[powers.Length]]);
        return gamma + (gamma[0] * (gamma * xi) - gamma * gamma) / (gamma * xi - gamma[0] * (xi * xi)) * xi;
    }

    private static Vector<double> LeastNorm(Matrix<double> constraints, double[] weights, double[] images)
    {
        Matrix<double> w = Matrix<double>.Build.DenseOfDiagonalArray(weights);
        var qr = (constraints * w).Transpose().QR();
        return w * (qr.Q * qr.R.Transpose().Solve(Vector<double>.Build.Dense(images)));
    }

    private static Matrix<double> Monomials(Point[] offsets, (int X, int Y, int Z)[] powers) =>
        Matrix<double>.Build.Dense(powers.Length, offsets.Length,
        (a, k) => Math.Pow(offsets[k].X, powers[a].X) * Math.Pow(offsets[k].Y, powers[a].Y) * Math.Pow(offsets[k].Z, powers[a].Z));

    private static (int X, int Y, int Z)[] Powers(int dimension, int degree) =>
        [.. Enumerable.Range(0, dimension == 2 ? 25 : 125).Select(n => (X: n % 5, Y: n / 5 % 5, Z: n / 25))
            .Where(p => p.X + p.Y + p.Z <= degree)];

    private static double[] Apply(CsrMatrix matrix, double[] values)
    {
        double[] result = new double[matrix.RowCount];
        matrix.Multiply(values, result);
        return result;
    }

    private sealed class Polynomial(int dimension, int degree)
    {
        private readonly (int X, int Y, int Z)[] _powers = Powers(dimension, degree);

        public double At(Point p, int x = 0, int y = 0, int z = 0) =>
            _powers.Select((power, a) => Math.Cos(3 * a) * Term(p.X, power.X, x) * Term(p.Y, power.Y, y) * Term(p.Z, power.Z, z)).Sum();

        private static double Term(double t, int power, int derivatives) =>
            derivatives > power ? 0 : derivatives == 0 ? Math.Pow(t, power) : power * Term(t, power - 1, derivatives - 1);
    }
}
