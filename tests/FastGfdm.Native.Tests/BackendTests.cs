using FastGfdm.Compute;
using FastGfdm.Linear;
using FastGfdm.Tests.Linear;

namespace FastGfdm.Native.Tests;

/// <summary>The back ends inside the outer iteration.</summary>
public class BackendTests
{
    [Theory]
    [MemberData(nameof(Backends.Methods), MemberType = typeof(Backends))]
    public void The_interior_problem_has_the_error_of_the_default_solver(string backend, LinearMethod method)
    {
        var inclusion = new Inclusion(1e10);
        PointCloud cloud = PointCloud.Generate(inclusion.Problem.Domain, 0.05);
        foreach (Scheme scheme in new[] { Scheme.Hybrid, Scheme.Voronoi })
        {
            var options = new SolverOptions { Scheme = scheme, Threads = 1 };
            Assert.InRange(Error(options with { Backend = Backends.Named(backend), Method = method }) / Error(options), 0.998, 1.002);
        }

        double Error(SolverOptions options) => inclusion.Problem.Solve(cloud, options).ErrorAgainst(inclusion.Exact).RelativeL2;
    }

    [Theory]
    [MemberData(nameof(Backends.Methods), MemberType = typeof(Backends))]
    public void Converged_means_within_ten_tolerances_of_the_exact_solution(string backend, LinearMethod method)
    {
        foreach (MatrixKind kind in Enum.GetValues<MatrixKind>())
        {
            foreach ((int seed, double jump) in new[] { 1e-16, 1, 1e6, 1e10, 1e12, 1e14, 1e16 }.Index())
            {
                var disc = new LatticeProblem(20) { Kind = kind, Diffusivity = LatticeProblem.Disc(jump), Seed = seed };
                Assert.All(Solve(disc, backend, method), result => Assert.True(result.Converged || jump > 1e10, $"{disc}: {result}"));
            }
            var inclusions = new LatticeProblem(25) { Kind = kind, Diffusivity = LatticeProblem.Inclusions(4, 1) };
            Assert.All(Solve(inclusions, backend, method), result => Assert.True(result.Converged, $"{kind}: {result}"));
        }
    }

    [Theory]
    [MemberData(nameof(Backends.Methods), MemberType = typeof(Backends))]
    public void At_a_jump_of_1e10_the_back_end_leaves_the_built_in_multigrid_next_to_nothing(string backend, LinearMethod method) =>
        Assert.All(
            Solve(new LatticeProblem(30) { Diffusivity = LatticeProblem.Disc(1e10) }, backend, method),
            result => Assert.InRange(result.FinishingIterations, 0, 3));

    /// <summary>
    /// Factors that keep row sums map the leaks to 1 at once. Others tie the region down, and the iterations then grow as h falls.
    /// Whole solves are no measure of this: their counts go up and down with the rounding of MKL's kernels for each processor.
    /// </summary>
    [Theory]
    [InlineData(Scheme.Strong)]
    [InlineData(Scheme.Conservative)]
    [InlineData(Scheme.Voronoi)]
    public void The_ilu_on_mkl_finds_the_level_of_a_floating_region_in_one_iteration(Scheme scheme)
    {
        DiffusionProblem problem = new Inclusion(1e10).Problem;
        PointCloud cloud = PointCloud.Generate(problem.Domain, 0.025);
        var options = new SolverOptions { Scheme = scheme, Method = LinearMethod.Ilu, Backend = Backends.Named("mkl"), Threads = 1 };
        using var solver = new DiffusionSolver(problem, cloud, options);
        LinearSystem system = solver.Assemble();

        using IApproximateInverse ilu = options.Backend.Prepare(system.Matrix, new LinearSetup(LinearMethod.Ilu, system.IsSymmetric, 1));
        double[] level = new double[cloud.Count];
        ilu.Apply(system.Leak, level, maxIterations: 1, CancellationToken.None);

        // The rounding of the stored diagonal is a false leak, which at this jump moves the level by about 1e-4.
        Assert.InRange(level.Max(value => Math.Abs(value - 1)), 0, 0.01);
        Assert.True(solver.Solve(new double[cloud.Count]).Converged);
    }

    /// <summary>Solves at several tolerances, and holds each claim against a solve in extended arithmetic.</summary>
    private static LinearResult[] Solve(LatticeProblem problem, string backend, LinearMethod method)
    {
        (WeightMatrix matrix, double[] rhs) = problem.Build();
        double[] exact = ExtendedSolve.Solve(matrix, rhs);
        using var solver = new LinearSolver(new Workers(1), method, Backends.Named(backend));
        solver.Setup(matrix);
        return Array.ConvertAll([1e-4, 1e-8, 1e-11], tolerance =>
        {
            double[] u = new double[rhs.Length];
            LinearResult result = solver.Solve(rhs, u, tolerance, 500);
            Assert.False(result.Converged && !(ExtendedSolve.Error(u, exact) <= 10 * tolerance), $"{problem}, {tolerance}: {result}");
            return result;
        });
    }
}
