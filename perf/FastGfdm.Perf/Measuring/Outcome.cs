using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Perf.Measuring;

/// <summary>The result of a solve on a new solver.</summary>
internal sealed record Outcome(PointCloud Cloud, double[] U, SolveReport Report)
{
    public static Outcome Solve(DiffusionProblem problem, PointCloud cloud, SolverOptions options)
    {
        using var solver = new DiffusionSolver(problem, cloud, options);
        double[] u = new double[cloud.Count];
        return new Outcome(cloud, u, solver.Solve(u));
    }
}

/// <summary>The paper's error for many solutions on one cloud, whose cells it builds only once.</summary>
internal sealed class ErrorMeter
{
    private readonly double[] _volumes;

    public ErrorMeter(PointCloud cloud)
    {
        var workers = new Workers();
        var sorted = new SortedCloud(workers);
        sorted.Load(Cloud = cloud);
        var cells = new VoronoiCells(sorted, workers);
        cells.Reset();
        cells.EnsureAll();
        sorted.ToHostOrder(cells.Volumes, _volumes = new double[cloud.Count]);
    }

    public PointCloud Cloud { get; }

    public double RelativeL2(double[] u, Field exact)
    {
        double error = 0, size = 0;
        for (int i = 0; i < u.Length; i++)
        {
            double known = exact(new Site(Cloud[i], i));
            error += _volumes[i] * (u[i] - known) * (u[i] - known);
            size += _volumes[i] * known * known;
        }
        return Math.Sqrt(error / size);
    }

    /// <summary>Solves a problem on the cloud, and gives its error.</summary>
    public Entry Solve(KnownProblem known, SolverOptions options)
    {
        Outcome outcome = Outcome.Solve(known.Problem, Cloud, options with { ThrowIfNotConverged = false });
        return Entry.Error(RelativeL2(outcome.U, known.Exact)).Unless(outcome.Report.Converged);
    }

    /// <summary>The order of convergence that errors show.</summary>
    public static Entry Order(double[] spacings, Entry[] errors) =>
        Entry.Fixed(PaperProblems.Order(spacings, errors.Select(error => error.Value ?? double.NaN)));
}
