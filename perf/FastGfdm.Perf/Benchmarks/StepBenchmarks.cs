using BenchmarkDotNet.Attributes;

namespace FastGfdm.Perf.Benchmarks;

/// <summary>A linear step has two stages, each with the matrix of the steady solve beside it. The source keeps <c>u</c> changing.</summary>
public class StepBenchmarks
{
    private const double Size = 0.01;

    /// <summary>The share of a step over which each stage is implicit.</summary>
    private static readonly double Gamma = 1 - Math.Sqrt(0.5);

    private double[] _u = [], _source = [];
    private int _steps;

    private DiffusionSolver Steady { get; set; } = null!;

    private TransientSolver Run { get; set; } = null!;

    [GlobalSetup]
    public void Prepare()
    {
        PointCloud cloud = BenchmarkTables.Case(2).CreateCloud();
        var options = new SolverOptions { Scheme = Scheme.Voronoi };
        Boundary[] walls = [Boundary.Dirichlet(0)];
        (_u, _source) = (new double[cloud.Count], [.. Enumerable.Range(0, cloud.Count).Select(i => 1 + cloud[i].X)]);
        Steady = new DiffusionSolver(new DiffusionProblem { Reaction = _ => 1 / (Gamma * Size), Boundaries = walls }, cloud, options);
        var driven = new DiffusionProblem { Source = Law.OfTime((p, t) => (1 + p.X) * Math.Sin(10 * t)), Boundaries = walls };
        Run = new TransientSolver(driven, cloud, options: options);
        NewSource();
        NewStepSize();
    }

    [GlobalCleanup]
    public void Release()
    {
        Steady.Dispose();
        Run.Dispose();
    }

    [Benchmark]
    public SolveReport NewSource()
    {
        Steady.SetSource(_source);
        return Steady.Solve(_u);
    }

    [Benchmark]
    public void Step() => Run.Step(Size);

    [Benchmark]
    public void NewStepSize() => Run.Step(Size * (1 + 0.1 * (++_steps % 2)));
}
