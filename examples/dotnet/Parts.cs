using FastGfdm.IO;
using FastGfdm.Linear;

namespace FastGfdm.Examples;

/// <summary>Derivatives, cells and the linear system on their own, for a host that brings its own equations or its own solver.</summary>
internal static class Parts
{
    public static void Run(Checks checks)
    {
        #region operators
        PointCloud cloud = PointCloud.Generate(Domain.Box([0, 0], [2, 1]), h: 0.1);
        double[] values = [.. Enumerable.Range(0, cloud.Count).Select(i => cloud.X[i] * cloud.Y[i])];
        double[] slopes = new double[cloud.Count], sample = new double[1];

        var operators = new CloudOperators(cloud);
        operators.Derivative(x: 1).Multiply(values, slopes);
        operators.Interpolation([new Point(0.3, 0.7)]).Multiply(values, sample);
        CellGeometry cells = operators.Cells();
        #endregion

        checks.Near("largest error of ∂(xy)/∂x", slopes.Select((slope, i) => Math.Abs(slope - cloud.Y[i])).Max(), 0, 1e-10);
        checks.Near("xy at (0.3, 0.7)", sample[0], 0.21, 1e-10);
        checks.Near("area of all cells", cells.Volumes.ToArray().Sum(), 2, 1e-10);
        Export(cloud, checks);
    }

    private static void Export(PointCloud cloud, Checks checks)
    {
        var problem = new DiffusionProblem { Boundaries = [Boundary.Dirichlet(p => 1 + p.X - 2 * p.Y)] };

        #region export
        using var solver = new DiffusionSolver(problem, cloud);
        LinearSystem system = solver.Assemble();
        CsrMatrix matrix = system.Matrix;
        MatrixMarketFile.Write("A.mtx", matrix);
        MatrixMarketFile.Write("b.mtx", system.RightHandSide);
        #endregion

        // Every scheme is exact for a linear solution.
        double[] product = new double[cloud.Count];
        matrix.Multiply([.. Enumerable.Range(0, cloud.Count).Select(i => 1 + cloud.X[i] - 2 * cloud.Y[i])], product);
        double residual = product.Select((value, i) => Math.Abs(value - system.RightHandSide[i])).Max();
        checks.Near("largest residual of the exact solution", residual, 0, 1e-10);

        int lines = File.ReadLines("A.mtx").Count(line => !line.StartsWith('%'));
        checks.Near("entries in A.mtx", lines - 1, matrix.Values.Length, 0);
    }
}
