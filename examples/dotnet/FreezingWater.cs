namespace FastGfdm.Examples;

/// <summary>
/// Water at 5 °C freezes against a wall at −10 °C, by the enthalpy method: <c>∂H/∂t = ∇·(k∇T)</c>. Nothing tracks the front. The
/// coefficients change in every solve, while the neighbours and the cells stay.
/// </summary>
internal static class FreezingWater
{
    private const double Width = 0.02, Duration = 86_400;
    private const int Steps = 200, MostIterations = 50;

    // For a cubic metre. H is zero for ice at 0 °C.
    private const double IceCapacity = 1000 * 2097, WaterCapacity = 1000 * 4217, LatentHeat = 1000 * 333_500;

    /// <summary>The ice melts over this range of temperatures, which keeps dH/dT finite.</summary>
    private const double MeltingRange = 1e-3;

    public static void Run(Checks checks)
    {
        var problem = new DiffusionProblem(Domain.Box([0, 0], [0.6, Width])) { Boundaries = [Boundary.Dirichlet(-10).On("left")] };
        PointCloud cloud = problem.CreateCloud(h: p => 0.003 + 0.05 * Math.Max(0, p.X - 0.11));

        // Cell balances at every point lose no heat.
        using var solver = new DiffusionSolver(problem, cloud, new SolverOptions { Scheme = Scheme.Voronoi });
        double[] enthalpy = [.. Enumerable.Repeat(LatentHeat + 5 * WaterCapacity, cloud.Count)];

        // The front moves as √t, so these steps move it evenly.
        for (int step = 0; step < Steps; step++)
            Advance(solver, enthalpy, Duration * (2 * step + 1) / (Steps * Steps));

        double[] volumes = [.. new CloudOperators(cloud).Cells().Volumes];
        double front = volumes.Zip(enthalpy, (volume, h) => volume * (1 - Liquid(h))).Sum() / Width;
        checks.Near("metres of ice after a day", front, 0.0975, 0.01 * 0.0975);
    }

    /// <summary>One implicit Euler step, by Newton's method on H.</summary>
    private static void Advance(DiffusionSolver solver, double[] enthalpy, double step)
    {
        double[] old = [.. enthalpy], temperature = new double[old.Length];
        solver.SetDiffusivity([.. old.Select(Conductivity)]);
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            solver.SetReaction([.. enthalpy.Select(h => Capacity(h) / step)]);
            solver.SetSource([.. enthalpy.Select((h, i) => (old[i] - h + Capacity(h) * Temperature(h)) / step)]);
            solver.Solve(temperature, InitialGuess.LastSolution);

            double mismatch = 0;
            for (int i = 0; i < enthalpy.Length; i++)
            {
                enthalpy[i] += Capacity(enthalpy[i]) * (temperature[i] - Temperature(enthalpy[i]));
                mismatch = Math.Max(mismatch, Math.Abs(temperature[i] - Temperature(enthalpy[i])));
            }
            if (mismatch < MeltingRange)
                return;
        }
        throw new InvalidOperationException("Newton's method did not settle; take shorter steps.");
    }

    private static double Liquid(double h) => Math.Clamp(h / LatentHeat, 0, 1);

    /// <summary>A freezing cell is at 0 °C like the water behind it, so the heat that matters leaves it through its ice.</summary>
    private static double Conductivity(double h) => Liquid(h) < 1 ? 2.1 : 0.58;

    private static double Capacity(double h) => h < 0 ? IceCapacity : h > LatentHeat ? WaterCapacity : LatentHeat / MeltingRange;

    private static double Temperature(double h) =>
        Math.Min(h, 0) / IceCapacity + Liquid(h) * MeltingRange + Math.Max(h - LatentHeat, 0) / WaterCapacity;
}
