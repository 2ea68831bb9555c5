using BenchmarkDotNet.Attributes;
using FastGfdm.Linear;
using FastGfdm.Terms;

namespace FastGfdm.Perf.Benchmarks;

public class StageBenchmarks
{
    private Trial _trial = null!;
    private PointCloud _cloud = null!;
    private Workbench _bench = null!;
    private LinearSolver Linear { get; set; } = null!;

    [Params(Scheme.Hybrid, Scheme.Voronoi)]
    public Scheme Scheme { get; set; }

    [GlobalSetup]
    public void Prepare()
    {
        _trial = BenchmarkTables.Case(2) with { Scheme = Scheme };
        _bench = new Workbench(_trial, _cloud = Cloud());
        Linear = new LinearSolver(_bench.Workers, method: null, backend: null);
        Setup();
    }

    [GlobalCleanup]
    public void Release() => Linear.Dispose();

    [Benchmark]
    public PointCloud Cloud() => _trial.CreateCloud();

    [Benchmark]
    public PointCloud FittedCloud() => (_trial with { Fit = true }).CreateCloud();

    [Benchmark]
    public void Neighbours() => _bench.System.Load(_cloud);

    /// <summary>As in a first solve, with the cells and the coefficients.</summary>
    [Benchmark]
    public void Assembly()
    {
        _bench.Cells.Reset();
        _bench.System.Invalidate(Inputs.All);
        _bench.System.Assemble();
    }

    [Benchmark]
    public void Setup() => Linear.Setup(_bench.System.Matrix);

    [Benchmark]
    public int Solve()
    {
        Array.Clear(_bench.Result);
        return Linear.Solve(_bench.System.RightHandSide, _bench.Result, tolerance: 1e-8, maxIterations: 200).Iterations;
    }
}
