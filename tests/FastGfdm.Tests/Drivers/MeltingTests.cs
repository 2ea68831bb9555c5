using MathNet.Numerics;

namespace FastGfdm.Tests.Drivers;

public sealed class MeltingTests
{
    private static readonly SolverOptions OneThread = new() { Threads = 1 };

    [Theory]
    [InlineData(0, false)]
    [InlineData(0.4, false)]
    [InlineData(0, true)]
    public void One_step_over_the_whole_melting_pays_all_the_latent_heat(double width, bool capacityVaries)
    {
        var problem = new DiffusionProblem(Domain.Box([0, 0], [1, 0.2]))
        {
            Capacity = capacityVaries ? Law.OfU(u => u < 1 ? 1 : 3) : _ => 2,
            LatentHeat = _ => 50,
            Melting = new MeltingRange(1 - width, 1 + width),
            Source = _ => 1,
        };
        using var solver = new TransientSolver(problem, PointCloud.Generate(problem.Domain, 0.3), options: OneThread);
        solver.Step(54);
        Solution end = solver.GetSolution();
        Assert.Equal(2, end.Min, 1e-6);
        Assert.Equal(0.2, end.Melted, 1e-12);
    }

    [Theory]
    [InlineData(null, 3e-3)]
    [InlineData(0.02, 1e-2)]
    public void A_solid_at_its_melting_point_melts_as_in_Stefans_solution(double? step, double tolerance)
    {
        var problem = new DiffusionProblem(Domain.Box([0, 0], [1, 0.02]))
        {
            LatentHeat = _ => 2,
            Melting = MeltingRange.At(273),
            Initial = _ => 273,
            Boundaries = [Boundary.Dirichlet(274).On("left")],
        };
        using var solver = new TransientSolver(problem, problem.CreateCloud(0.04), new() { End = 0.5, Step = step }, OneThread);
        double speed = Roots.Between(0.1, 1, k => k * Math.Exp(k * k) * SpecialFunctions.Erf(k) - 0.5 / Math.Sqrt(Math.PI));
        Solution end = solver.Run().Last();
        Assert.Equal(1, end.Melted / 0.02 / (2 * speed * Math.Sqrt(0.5)), tolerance);
        Assert.InRange(end.Imbalance, 0, 1e-8);
    }

    [Theory]
    [InlineData(2, 0.1)]
    [InlineData(3, 0.16)]
    public void A_heated_pool_grows_as_in_the_similarity_solution_of_Frank(int dimension, double h)
    {
        // The stable form of it: the heat comes from the centre, and not from a supercooled liquid. The radius is √t.
        double corner = Math.Pow(2, -dimension), sphere = 2 * Math.PI * (dimension - 1);
        var problem = new DiffusionProblem(Domain.Box(new double[dimension], [.. Enumerable.Repeat(0.55, dimension)]))
        {
            LatentHeat = _ => 1,
            Melting = MeltingRange.At(0),
            Materials =
            [
                Material.Where(p => p.Position.Length < 0.05) with
                {
                    Power = corner * sphere * Math.Exp(0.25) / 2,
                    PowerFactor = Law.OfTime(t => Math.Pow(t, 0.5 * dimension - 1)),
                },
            ],
        };
        PointCloud cloud = PointCloud.Generate(problem.Domain, h);
        using var solver = new TransientSolver(problem, cloud, new() { End = 0.16, Step = 0.008 }, OneThread);
        double radius = Math.Pow(solver.Run().Last().Melted / corner * dimension / sphere, 1.0 / dimension);
        Assert.Equal(0.4, radius, 0.004);
    }

    [Fact]
    public void A_large_body_at_rest_does_not_hide_the_error_of_a_small_pool()
    {
        var problem = new DiffusionProblem(Domain.Box([0, 0], [20, 20]))
        {
            LatentHeat = _ => 30,
            Melting = MeltingRange.At(0),
            Source = p => p.Position.Length < 0.1 ? 100 : 0,
        };
        PointCloud cloud = PointCloud.Generate(problem.Domain, p => 0.15 + 0.4 * p.Position.Length);
        using TransientSolver adaptive = new(problem, cloud, new() { End = 2, Accuracy = 1e-2 }, OneThread),
            fine = new(problem, cloud, new() { End = 2, Step = 0.02 }, OneThread);
        Assert.Equal(1, adaptive.Run().Last().Max / fine.Run().Last().Max, 1e-2);
    }

    [Fact]
    public void A_material_melts_alone_inside_another()
    {
        var problem = new DiffusionProblem(Domain.Box([0, 0], [1, 1]))
        {
            Materials = [Material.InBall(new Point(0.5, 0.5), 0.3) with { LatentHeat = _ => 4, Melting = MeltingRange.At(0.5),
                Diffusivity = _ => 5 }],
            Boundaries = [Boundary.Flow(1).On("left")],
        };
        using var solver = new TransientSolver(problem, problem.CreateCloud(0.25), new() { End = 3, Accuracy = 1e-2 }, OneThread);
        Solution end = solver.Run().Last();
        Assert.Equal(1, end.Melted / (Math.PI * 0.09), 1e-2);
        Assert.Equal(3, solver.Energy(), 1e-7);
    }

    [Fact]
    public void Moving_points_keep_their_mass_and_energy_through_upkeep()
    {
        var square = Domain.Box([0, 0], [1, 1]);
        var problem = new DiffusionProblem(square)
        {
            Diffusivity = _ => 0.02,
            Capacity = Law.OfU(u => u < 0 ? 1 : 2, 0),
            LatentHeat = _ => 3,
            Melting = MeltingRange.At(0),
            Initial = p => (p.Position - new Point(0.5, 0.7)).Length < 0.2 ? -1 : 1,
        };
        using var solver = new TransientSolver(problem, problem.CreateCloud(0.15), options: OneThread);
        (double energy, var upkeep, int mends) = (solver.Energy(), new CloudUpkeep(0.15, threads: 1), 0);
        for (int step = 0; step < 20; step++)
        {
            Point[] moved = [.. Enumerable.Range(0, solver.Cloud.Count).Select(i => solver.Cloud[i]).Select(p =>
                p + 0.02 * new Point(-double.SinPi(p.X) * double.CosPi(p.Y), double.CosPi(p.X) * double.SinPi(p.Y)))];
            MendedCloud mended = upkeep.Mend(square, [.. moved.Select(p => p.X)], [.. moved.Select(p => p.Y)]);
            mends += Math.Min(mended.Added, mended.Removed);
            solver.MovePoints(mended);
            solver.Step(0.02);
        }
        Solution end = solver.GetSolution();
        Assert.True(mends > 10);
        Assert.Equal(1, solver.Masses().Sum(), 1e-13);
        Assert.Equal(1, solver.Energy() / energy, 1e-10);
        Assert.True(end is { Min: >= -1, Max: <= 1 + 1e-9, Melted: > 0.87 and < 1 });
    }
}
