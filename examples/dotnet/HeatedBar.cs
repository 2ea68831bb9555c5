namespace FastGfdm.Examples;

/// <summary>NAFEMS T3: a steel bar, one end of which is heated as a sine in time. Only the right-hand side ever changes.</summary>
internal static class HeatedBar
{
    public static void Run(Checks checks)
    {
        #region time-loop
        const double Conductivity = 35, Capacity = 7200 * 440.5, Step = 0.1;

        // BDF2 replaces ∂u/∂t by (3u − 4 now + before) / 2Δt.
        var problem = new DiffusionProblem(Domain.Box([0, 0], [0.1, 0.01]))
        {
            Diffusivity = _ => Conductivity,
            Reaction = _ => 1.5 * Capacity / Step,
            Boundaries = [Boundary.Dirichlet(0).On("left"), Boundary.Dirichlet(0).On("right")],
        };
        PointCloud cloud = problem.CreateCloud(h: 0.0015);
        using var solver = new DiffusionSolver(problem, cloud);

        double[] now = new double[cloud.Count], before = new double[cloud.Count], source = new double[cloud.Count];
        for (int step = 1; step <= 320; step++)
        {
            for (int i = 0; i < cloud.Count; i++)
                source[i] = Capacity * (2 * now[i] - 0.5 * before[i]) / Step;
            (before, now) = (now, before);
            solver.SetSource(source);
            solver.SetBoundaryValues(1, [100 * Math.Sin(Math.PI * step * Step / 40)]);
            solver.Solve(now, InitialGuess.LastSolution);
        }
        double temperature = solver.GetSolution().Probe(new Point(0.08, 0.005));
        #endregion

        checks.Near("°C at x = 0.08 m after 32 s", temperature, 36.60, 0.05);
    }
}
