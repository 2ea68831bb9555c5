namespace FastGfdm.Examples;

/// <summary>A hot wire in a square of insulation, solved to an accuracy.</summary>
internal static class FirstSolve
{
    /// <summary>The conformal radius of the square about its centre: a thin wire feels the square as a circle of this radius.</summary>
    private const double ConformalRadius = 1.0787052;

    public static void Run(Checks checks)
    {
        #region first-solve
        var problem = new DiffusionProblem(Domain.Box([-1, -1], [1, 1]))
        {
            Diffusivity = _ => 0.2,
            Materials = [Material.InBall(new Point(0, 0), radius: 0.1) with { Name = "wire", Diffusivity = _ => 400, Power = 30 }],
            Boundaries = [Boundary.Dirichlet(20)],
        };
        Solution solution = problem.SolveToAccuracy(cloudOptions: new CloudOptions { Accuracy = 0.005 });
        Console.WriteLine($"The wire reaches {solution.Materials["wire"].Max:F2} ± {solution.Error!.Values:F2}");
        #endregion

        double riseInInsulation = 30 * Math.Log(ConformalRadius / 0.1) / (2 * Math.PI * 0.2);
        double riseInWire = 30 / (4 * Math.PI * 400);
        double rise = riseInInsulation + riseInWire;
        checks.Near("peak in the wire", solution.Materials["wire"].Max, 20 + rise, 0.005 * rise);
    }
}
