namespace FastGfdm.Examples;

/// <summary>Water at 5 °C freezes against a wall at −10 °C. Nothing tracks the front.</summary>
internal static class FreezingWater
{
    private const double Width = 0.01;

    public static void Run(Checks checks)
    {
        #region freezing
        var problem = new DiffusionProblem(Domain.Box([0, 0], [0.6, Width]))
        {
            Diffusivity = Law.OfU(u => u < 0 ? 2.1 : 0.58, knots: 0),
            Capacity = Law.OfU(u => u < 0 ? 2.097e6 : 4.217e6, knots: 0),
            LatentHeat = _ => 333.5e6,
            Melting = MeltingRange.At(0),
            Initial = _ => 5,
            Boundaries = [Boundary.Dirichlet(-10).On("left")],
        };
        PointCloud cloud = problem.CreateCloud(h: p => 0.003 + 0.05 * Math.Max(0, p.X - 0.11));
        using var solver = new TransientSolver(problem, cloud, new TimeOptions { End = 86_400, Report = [21_600] });
        double[] ice = [.. solver.Run().Select(result => 0.6 - result.Melted / Width)];
        #endregion

        // The front moves as √t.
        checks.Near("metres of ice after six hours", ice[0], 0.04875, 0.003 * 0.04875);
        checks.Near("metres of ice after a day", ice[1], 0.0975, 0.003 * 0.0975);
        checks.Between("imbalance", solver.Imbalance, 0, 1e-8);
    }
}
