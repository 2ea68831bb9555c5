using BenchmarkDotNet.Attributes;

namespace FastGfdm.Perf.Benchmarks;

/// <summary>
/// Each change is to the values that the solver already has. It does not compare them, so it rebuilds as for any others, and every
/// benchmark solves the same equations.
/// </summary>
public class ReuseBenchmarks
{
    private DiffusionProblem _problem = null!;
    private SolverOptions _options = null!;
    private double[] _u = [];
    private DiffusionSolver Solver { get; set; } = null!;

    [Params(Scheme.Hybrid, Scheme.Voronoi)]
    public Scheme Scheme { get; set; }

    [GlobalSetup]
    public void Prepare()
    {
        Trial trial = BenchmarkTables.Case(2);
        (_problem, _options) = (trial.Known().Problem, new SolverOptions { Scheme = Scheme });
        Solver = new DiffusionSolver(_problem, trial.CreateCloud(), _options);
        Solver.Solve(_u = new double[Solver.Cloud.Count]);
    }

    [GlobalCleanup]
    public void Release() => Solver.Dispose();

    [Benchmark]
    public SolveReport NewSolver() => Outcome.Solve(_problem, Solver.Cloud, _options).Report;

    [Benchmark]
    public SolveReport MovedPoints()
    {
        Solver.MovePoints(Solver.Cloud);
        return Solver.Solve(_u);
    }

    [Benchmark]
    public SolveReport NewDiffusivity()
    {
        Solver.SetDiffusivity(_problem.Diffusivity);
        return Solver.Solve(_u);
    }

    [Benchmark]
    public SolveReport NewSource()
    {
        Solver.SetSource(_problem.Source);
        return Solver.Solve(_u);
    }

    [Benchmark]
    public SolveReport NewBoundaryValues()
    {
        Solver.SetBoundaryValues(0, [0.0]);
        return Solver.Solve(_u);
    }
}
