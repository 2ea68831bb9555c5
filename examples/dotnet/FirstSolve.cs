namespace FastGfdm.Examples;

/// <summary>A heated square with a disc in it that conducts 1e10 times better.</summary>
internal static class FirstSolve
{
    public static void Run(Checks checks)
    {
        #region first-solve
        var problem = new DiffusionProblem(Domain.Box([-1, -1], [1, 1]))
        {
            Diffusivity = p => p.X * p.X + p.Y * p.Y < 0.25 ? 1e10 : 1,
            Source = _ => 1,
            Boundaries = [Boundary.Dirichlet(0)],
        };
        Solution solution = problem.Solve(h: 0.01);
        #endregion

        // Without the disc, a Fourier series gives u = 0.294685 − r²/4 + O(r⁴ cos 4θ). The disc levels u at its mean along the rim.
        checks.Near("u in the disc", solution.Probe(new Point(0, 0)), 0.294685 - 0.25 / 4, 1e-3);
    }
}
