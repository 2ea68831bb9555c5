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
