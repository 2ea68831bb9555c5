using FastGfdm;
using FastGfdm.IO;
using FastGfdm.Linear;

// Outside the namespace FastGfdm, as a host is: a new public type that makes one of these names ambiguous fails the build.
namespace ReleasedHost;

/// <summary>A host of release 1.0.0. Its calls, with their named and omitted arguments, must go on compiling and working.</summary>
public sealed class ReleasedHostTests
{
    private const int Side = 11;
    private const double Close = 1e-6;

    private static readonly Domain Square = Domain.Box([0, 0], [1, 1]);

    [Fact]
    public void The_defaults_are_those_of_the_release()
    {
        var solver = new SolverOptions();
        Assert.Equal((Scheme.Hybrid, Distance.D2, FaceDiffusivity.Harmonic), (solver.Scheme, solver.Distance, solver.FaceDiffusivity));
        Assert.Equal((1e-8, 1000, 0), (solver.Tolerance, solver.MaxIterations, solver.Threads));
        Assert.True(solver is { LogScaling: true, ConservativeNeumann: true, ThrowIfNotConverged: true });
        Assert.True(solver is { Smoothing: null, Method: null, Backend: null, Triangulator: null, Progress: null });
        Assert.True(new CloudOptions() is { Kind: CloudKind.Irregular, Seed: 0, Fit: null });
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void Two_layers_carry_the_exact_flow_however_they_are_given(int way)
    {
        Material[][] materials =
        [
            [],
            [Material.In(Domain.Box([0.4, 0], [1, 1])) with { Name = "outer", Diffusivity = _ => 3 }],
            [Material.Where(site => site.X > 0.4) with { Diffusivity = _ => 3 }],
        ];
        var problem = new DiffusionProblem(domain: Square)
        {
            Diffusivity = site => way == 0 && site.X > 0.4 ? 3 : 1,
            Materials = materials[way],
            Boundaries = [Boundary.Dirichlet(0).On("left").Named("cold"), Boundary.Dirichlet(value: _ => 1).On("right").Named("hot")],
        };

        Solution solution = problem.Solve(h: 0.2);

        Assert.True(solution.Report is { Converged: true, Method: LinearMethod.Multigrid });
        Assert.Equal(5.0 / 3, solution.Flows["hot"], Close);
        Assert.Equal(-5.0 / 3, solution.Flows["cold"], Close);
        Assert.Equal(5.0 / 6, solution.Probe(new Point(0.7, 0.5)), Close);
        (double relativeL2, double max) = solution.ErrorAgainst(site => Math.Min(5 * site.X / 3, 4.0 / 9 + 5 * site.X / 9));
        Assert.InRange(Math.Max(relativeL2, max), 0, Close);
        Assert.All(solution.Flux(), flux => Assert.Equal(-5.0 / 3, flux.X, Close));
        Assert.Equal(1, solution.CellVolumes().ToArray().Sum(), Close);
        Assert.Equal(solution.Cloud.Count, solution.U.Length);
    }

    [Fact]
    public void Robin_and_flux_boundaries_keep_their_signs()
    {
        Boundary air = Boundary.Robin(coefficient: 3, ambient: 10).Where(site => site.Normal.X > 0.5);
        var problem = new DiffusionProblem(Square)
        {
            Diffusivity = _ => 2,
            Boundaries = [Boundary.Flux(inflow: 6).On("left"), air],
        };
        var uniform = new CloudOptions { Kind = CloudKind.Uniform };
        Solution solution = problem.Solve(0.2, new SolverOptions { Scheme = Scheme.Voronoi }, cloudOptions: uniform);
        Assert.InRange(solution.ErrorAgainst(site => 15 - 3 * site.X).Max, 0, 15 * Close);
    }

    [Fact]
    public void A_solver_is_reused_on_the_hosts_points()
    {
        (double[] x, double[] y) = Lattice();
        PointCloud cloud = PointCloud.FromPoints(Square, x, y);
        var problem = new DiffusionProblem(Square) { Boundaries = [Boundary.Dirichlet(0).On("left", "right")] };
        using var solver = new DiffusionSolver(problem, cloud, options: new SolverOptions { Scheme = Scheme.Voronoi, Threads = 1 });
        double[] u = new double[cloud.Count];

        solver.SetSource(_ => 2);
        Assert.True(solver.Solve(u).Converged);
        Assert.All(x.Index(), point => Assert.Equal(point.Item * (1 - point.Item), u[point.Index], Close));

        solver.SetDiffusivity(Enumerable.Repeat(0.5, cloud.Count).ToArray());
        solver.SetBoundaryValues(boundary: 0, Enumerable.Repeat(1.0, cloud.Count).ToArray());
        solver.Solve(u, InitialGuess.LastSolution, CancellationToken.None);
        Assert.Equal(1.5, solver.GetSolution().Probe(new Point(0.5, 0.5)), Close);

        LinearSystem system = solver.Assemble();
        Assert.True(system.IsSymmetric);
        Assert.Equal((cloud.Count, cloud.Count), (system.Matrix.RowCount, system.RightHandSide.Length));
    }

    [Fact]
    public void The_operators_and_the_upkeep_work_on_the_hosts_points()
    {
        (double[] x, double[] y) = Lattice();
        var operators = new CloudOperators(PointCloud.FromPoints(Square, x, y, h: [0.25]), threads: 1);
        CsrMatrix slope = operators.Derivative(x: 1);
        double[] result = new double[x.Length];
        slope.Multiply([.. x.Select(value => value * value)], result);
        Assert.All(x.Index(), point => Assert.Equal(2 * point.Item, result[point.Index], Close));
        Assert.Equal(1, operators.Cells().Volumes.ToArray().Sum(), Close);

        MendedCloud mended = new CloudUpkeep(h: 0.25).Mend(Square, [.. x, 0.501], [.. y, 0.5]);
        Assert.Equal((1, 0, x.Length), (mended.Removed, mended.Added, mended.Cloud.Count));
    }

    [Fact]
    public void Failures_keep_their_types()
    {
        var problem = new DiffusionProblem(Square) { Source = _ => 1, Boundaries = [Boundary.Dirichlet(0)] };
        var hurried = new SolverOptions { MaxIterations = 1, Tolerance = 1e-13 };
        Assert.Throws<NotConvergedException>(() => problem.Solve(0.05, hurried));
        Assert.False(problem.Solve(0.05, hurried with { ThrowIfNotConverged = false }).Report.Converged);
        Assert.Throws<InvalidInputException>(() => problem.Solve(0.2, new SolverOptions { Tolerance = 0 }));
        Assert.ThrowsAny<OperationCanceledException>(() => problem.Solve(0.2, cancellation: new CancellationToken(true)));
    }

    [Fact]
    public void A_problem_file_is_loaded_with_overrides()
    {
        string path = Path.Combine(AppContext.BaseDirectory, "released", "layers.toml");
        ProblemFile file = ProblemFile.Load(path, "boundary.hot.dirichlet=3");
        Assert.Equal((new SolverOptions(), "managed", "local"), (file.Options, file.Backend, file.Cells));
        Solution solution = file.Problem.Solve(file.CreateCloud(), file.Options);
        Assert.Equal(1, solution.Probe(file.Probes["inner"]), Close);
    }

    private static (double[] X, double[] Y) Lattice()
    {
        IEnumerable<int> points = Enumerable.Range(0, Side * Side);
        return ([.. points.Select(i => i % Side / (Side - 1.0))], [.. points.Select(i => i / Side / (Side - 1.0))]);
    }
}
