namespace FastGfdm.Examples;

/// <summary>A vortex winds a disc that conducts 1e8 times better into a spiral, between a cold and a hot wall.</summary>
internal static class Vortex
{
    private const double H = 0.04, Step = 0.01;

    public static void Run(Checks checks)
    {
        var square = Domain.Box([0, 0], [1, 1]);
        var problem = new DiffusionProblem
        {
            Reaction = _ => 1 / Step,
            Boundaries = [Boundary.Dirichlet(0).On("left"), Boundary.Dirichlet(1).On("right")],
        };
        PointCloud cloud = PointCloud.Generate(square, H);
        double[] eta = [.. Points(cloud).Select(p => (p - new Point(0.5, 0.75)).Length < 0.15 ? 1e8 : 1)], u = new double[cloud.Count];
        double area = ConductorArea(cloud, eta);
        List<(double Closest, double WidestHole, double Least, double Most)> history = [];

        // A solve that does not converge throws.
        #region moving-cloud
        using var solver = new DiffusionSolver(problem, cloud);
        var upkeep = new CloudUpkeep(H);
        for (int step = 0; step < 200; step++)
        {
            (double[] x, double[] y) = Advect(cloud);
            MendedCloud mended = upkeep.Mend(square, x, y, diffusivity: eta);
            (cloud, eta, u) = (mended.Cloud, mended.Copy(eta), mended.Interpolate(u));

            solver.MovePoints(cloud);
            solver.SetDiffusivity(eta);
            solver.SetSource([.. u.Select(old => old / Step)]);
            solver.Solve(u, InitialGuess.Given);
            Record(cloud, u);
        }
        #endregion

        checks.Between("closest pair of any step, in h", history.Min(entry => entry.Closest), 0.25, 0.45);
        checks.Between("widest hole of any step, in h", history.Max(entry => entry.WidestHole), 0, 0.45);
        checks.Near("least u of any step", history.Min(entry => entry.Least), 0, 1e-7);
        checks.Near("largest u of any step", history.Max(entry => entry.Most), 1, 1e-7);
        checks.Near("points with a blended η", eta.Count(value => value is not (1 or 1e8)), 0, 0);
        checks.Near("area of the conductor over its first", ConductorArea(cloud, eta) / area, 1, 0.1);

        void Record(PointCloud now, double[] values) =>
            history.Add((ClosestPair(now) / H, WidestHole(now) / H, values.Min(), values.Max()));
    }

    /// <summary>The midpoint rule, in the flow of the stream function sin²(πx) sin²(πy) / π.</summary>
    public static (double[] X, double[] Y) Advect(PointCloud cloud)
    {
        static Point Velocity(Point p) => new(
            -Math.Pow(double.SinPi(p.X), 2) * double.SinPi(2 * p.Y), Math.Pow(double.SinPi(p.Y), 2) * double.SinPi(2 * p.X));
        Point[] moved = [.. Points(cloud).Select(p => p + Step * Velocity(p + 0.5 * Step * Velocity(p)))];
        return ([.. moved.Select(p => p.X)], [.. moved.Select(p => p.Y)]);
    }

    private static IEnumerable<Point> Points(PointCloud cloud) => Enumerable.Range(0, cloud.Count).Select(i => cloud[i]);

    private static double ConductorArea(PointCloud cloud, double[] eta) =>
        new CloudOperators(cloud).Cells().Volumes.ToArray().Where((_, i) => eta[i] > 1).Sum();

    private static double ClosestPair(PointCloud cloud)
    {
        Point[] points = [.. Points(cloud).OrderBy(p => p.X)];
        double closest = H;
        for (int i = 0; i < points.Length; i++)
        {
            for (int j = i + 1; j < points.Length && points[j].X - points[i].X < closest; j++)
                closest = Math.Min(closest, (points[j] - points[i]).Length);
        }
        return closest;
    }

    /// <summary>The largest distance from a node of a fine lattice to its nearest point.</summary>
    private static double WidestHole(PointCloud cloud)
    {
        const int Cells = 500, Window = (int)(0.5 * H * Cells) + 1;
        double[] nearest = new double[(Cells + 1) * (Cells + 1)];
        Array.Fill(nearest, H);
        foreach (Point p in Points(cloud))
        {
            (int column, int row) = ((int)(p.X * Cells), (int)(p.Y * Cells));
            for (int j = Math.Max(0, row - Window); j <= Math.Min(Cells, row + Window); j++)
            {
                for (int i = Math.Max(0, column - Window); i <= Math.Min(Cells, column + Window); i++)
                {
                    ref double distance = ref nearest[j * (Cells + 1) + i];
                    distance = Math.Min(distance, (1.0 / Cells * new Point(i, j) - p).Length);
                }
            }
        }
        return nearest.Max();
    }
}
