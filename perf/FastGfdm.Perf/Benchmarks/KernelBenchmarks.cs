using BenchmarkDotNet.Attributes;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Linear.Multigrid;

namespace FastGfdm.Perf.Benchmarks;

public class StencilBenchmarks
{
    private Action _kernel = null!;

    /// <summary>The widths that this processor runs in hardware.</summary>
    public static IEnumerable<int> Widths => Enumerable.Range(0, 4).Select(power => 1 << power).Where(width => width <= Simd.Width);

    [Params(2, 3)]
    public int Dimension { get; set; }

    [ParamsSource(nameof(Widths))]
    public int Lanes { get; set; }

    [GlobalSetup]
    public void Prepare()
    {
        Trial trial = BenchmarkTables.Case(Dimension);
        _kernel = new Workbench(trial, trial.CreateCloud()).StencilKernel(Lanes);
    }

    [Benchmark]
    public void StrongRows() => _kernel();
}

public class KernelBenchmarks
{
    private Workbench _bench = null!;
    private HilbertSort _sort = null!;
    private Neighbourhoods _neighbourhoods = null!;
    private Hierarchy _multigrid = null!;
    private int[] _order = [];
    private double[] _spare = [];

    [Params(2, 3)]
    public int Dimension { get; set; }

    [GlobalSetup]
    public void Prepare()
    {
        Trial trial = BenchmarkTables.Case(Dimension);
        _bench = new Workbench(trial, trial.CreateCloud());
        (_order, _spare) = (new int[_bench.Result.Length], new double[_bench.Result.Length]);
        _sort = new HilbertSort(_bench.Workers);
        _neighbourhoods = new Neighbourhoods(_bench.System.Cloud, _bench.Workers);
        _multigrid = new Hierarchy(_bench.Workers);
        MultigridSetup();
    }

    [Benchmark]
    public void Sort() => _sort.Sort(_bench.System.Cloud.Cloud, _order, _bench.Result, _spare);

    [Benchmark]
    public void Search() => _neighbourhoods.Find(Distance.D2);

    [Benchmark]
    public void AllCells()
    {
        _bench.Cells.Reset();
        _bench.Cells.EnsureAll();
    }

    [Benchmark]
    public void Product() => _bench.System.Matrix.Multiply(_bench.System.RightHandSide, _bench.Result, _bench.Workers);

    [Benchmark]
    public void MultigridSetup() => _multigrid.Setup(_bench.System.Matrix);

    [Benchmark]
    public void MultigridCycle() => _multigrid.Apply(_bench.System.RightHandSide, _bench.Result);
}
