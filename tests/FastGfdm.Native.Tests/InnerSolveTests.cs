using System.Numerics.Tensors;
using FastGfdm.Hypre;
using FastGfdm.Hypre.OpenMpi;
using FastGfdm.Linear;
using FastGfdm.Mkl;

namespace FastGfdm.Native.Tests;

/// <summary>The bindings alone, with no outer iteration to hide their faults.</summary>
public class InnerSolveTests
{
    [Theory]
    [MemberData(nameof(Backends.Methods), MemberType = typeof(Backends))]
    public void An_inner_solve_finds_a_known_solution_at_any_size_and_scale(string backend, LinearMethod method)
    {
        foreach (int side in new[] { 1, 2, 5, 40 })
        {
            foreach ((bool symmetric, double scale) in new[] { (true, 1), (false, 1), (true, 1e-20), (false, 1e-20), (false, 1e20) })
            {
                (CsrMatrix matrix, double[] expected, double[] rhs) = Lattice(side, symmetric, scale);
                using IApproximateInverse inverse = Backends.Named(backend).Prepare(matrix, new LinearSetup(method, symmetric, 2));
                double[] actual = new double[rhs.Length];

                Assert.InRange(inverse.Apply(rhs, actual, 100, default), 1, 20);
                Assert.InRange(RelativeError(expected, actual), 0, method == LinearMethod.Direct ? 1e-12 : 1e-4);
            }
        }
    }

    [Theory]
    [InlineData("mkl", LinearMethod.Multigrid, "use the method ilu or direct")]
    [InlineData("hypre", LinearMethod.Ilu, "only the method multigrid")]
    [InlineData("hypre", LinearMethod.Direct, "only the method multigrid")]
    public void A_method_that_a_back_end_lacks_is_refused(string name, LinearMethod method, string remedy)
    {
        ILinearBackend backend = Backends.Named(name);
        var refusal = Assert.Throws<InvalidInputException>(() => backend.Prepare(Lattice(2, true, 1).Matrix, new(method, true, 1)));
        Assert.Contains(remedy, refusal.Message);
    }

    [Fact]
    public void The_sparse_product_of_mkl_agrees_with_the_managed_one()
    {
        (CsrMatrix matrix, double[] x, double[] expected) = Lattice(30, symmetric: false, 1);
        using MklMatrix copy = Installed.OrSkip(() => MklMatrix.ForProducts(matrix));
        double[] actual = [.. x.Select(_ => double.NaN)];
        copy.Multiply(x, actual);
        Assert.InRange(RelativeError(expected, actual), 0, 1e-14);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Aggressive_coarsening_finds_the_same_solution_in_more_iterations(bool symmetric)
    {
        Backends.Named("hypre");
        (CsrMatrix matrix, double[] expected, double[] rhs) = Lattice(60, symmetric, 1);
        Assert.True(Iterations(aggressiveLevels: 1) > Iterations(aggressiveLevels: 0));

        int Iterations(int aggressiveLevels)
        {
            using var solver = new BoomerAmg(Communicator.Self(), matrix, 0, new AmgSettings(symmetric, 1e-11, aggressiveLevels));
            solver.Setup();
            double[] actual = new double[rhs.Length];
            int iterations = solver.Solve(rhs, actual, 100);
            Assert.InRange(RelativeError(expected, actual), 0, 1e-8);
            return iterations;
        }
    }

    private static double RelativeError(double[] expected, double[] actual) =>
        TensorPrimitives.Distance<double>(expected, actual) / TensorPrimitives.Norm<double>(expected);

    /// <summary>A five-point matrix with uneven weights, a random solution, and its right-hand side.</summary>
    private static (CsrMatrix Matrix, double[] Solution, double[] Rhs) Lattice(int side, bool symmetric, double scale)
    {
        int count = side * side;
        List<int> starts = [0], columns = [];
        List<double> values = [];
        for (int i = 0; i < count; i++)
        {
            int[] around = [i - side, i % side > 0 ? i - 1 : -1, i % side < side - 1 ? i + 1 : -1, i + side];
            foreach (int j in around.Append(i).Where(j => j >= 0 && j < count).Order())
            {
                columns.Add(j);
                values.Add(j == i ? around.Sum(k => Weight(i, k)) : -Weight(i, j));
            }
            starts.Add(columns.Count);
        }

        var matrix = new CsrMatrix(count, count, [.. starts], [.. columns], [.. values]);
        var random = new Random(side);
        double[] solution = [.. Enumerable.Range(0, count).Select(_ => random.NextDouble() / scale)], rhs = new double[count];
        matrix.Multiply(solution, rhs);
        return (matrix, solution, rhs);

        double Weight(int i, int j) => scale * (2 + Math.Sin(i + j) + (symmetric ? 0 : 0.3 * Math.Cos(3 * i - j)));
    }
}
