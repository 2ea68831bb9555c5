namespace FastGfdm.Examples;

/// <summary>A vortex carries a frozen disc through warm liquid in an insulated box. The points move with their mass and energy.</summary>
internal static class MeltingVortex
{
    private const double H = 0.05, Step = 0.01;

    public static void Run(Checks checks)
    {
        var square = Domain.Box([0, 0], [1, 1]);
        var problem = new DiffusionProblem(square)
        {
            Diffusivity = _ => 2e-3,
            LatentHeat = _ => 4,
            Melting = MeltingRange.At(0),
            Initial = p => (p.Position - new Point(0.5, 0.75)).Length < 0.15 ? -1 : 1,
        };
        using var solver = new TransientSolver(problem, PointCloud.Generate(square, H));
        (double energy, double frozen) = (solver.Energy(), 1 - solver.GetSolution().Melted);

        #region moving-matter
        var upkeep = new CloudUpkeep(H);
        for (int step = 0; step < 200; step++)
        {
            (double[] x, double[] y) = Vortex.Advect(solver.Cloud);
            solver.MovePoints(upkeep.Mend(square, x, y));
            solver.Step(Step);
        }
        #endregion

        Solution end = solver.GetSolution();
        checks.Near("change of the energy, over the energy", solver.Energy() / energy - 1, 0, 1e-10);
        checks.Near("change of the mass", solver.Masses().Sum() - 1, 0, 1e-12);
        checks.Between("share of the disc that is still frozen", (1 - end.Melted) / frozen, 0.01, 0.9);
        checks.Between("least u", end.Min, -1, 0);
        checks.Between("largest u", end.Max, 0, 1 + 1e-7);
    }
}
