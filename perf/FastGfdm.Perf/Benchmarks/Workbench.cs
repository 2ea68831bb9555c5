using FastGfdm.Cells;
using FastGfdm.Compute;
using FastGfdm.Schemes;
using FastGfdm.Stencils;
using FastGfdm.Terms;

namespace FastGfdm.Perf.Benchmarks;

/// <summary>An assembled problem, whose steps can then be repeated one at a time.</summary>
internal sealed class Workbench
{
    public Workbench(Trial trial, PointCloud cloud)
    {
        using var solver = new DiffusionSolver(trial.Known().Problem, cloud, trial.Options());
        (System, Cells, Diffusion, LeastSquares) = (solver.System, solver.Cells, solver.Diffusion, solver.LeastSquares);
        System.Load(cloud);
        System.Assemble();
        Result = new double[System.Cloud.PaddedCount];
    }

    public DiscreteEquation System { get; }

    public ControlVolumes Cells { get; }

    public DiffusionTerm Diffusion { get; }

    public LeastSquaresRows? LeastSquares { get; }

    public Workers Workers => Cells.Workers;

    /// <summary>A vector for a step to write to.</summary>
    public double[] Result { get; }

    /// <summary>Computes the strong row of every point, with this many lanes.</summary>
    public Action StencilKernel(int width)
    {
        SlicedRows neighbours = LeastSquares!.Neighbours;
        var stencils = new DiffusionStencils(System.Cloud, new Workers(Workers.Count) { SimdWidth = width });
        SmoothedDiffusivity diffusivity = new DiffusivitySmoother(System.Cloud, Workers)
            .Smooth(Diffusion.Diffusivity, neighbours, logScaling: true, cycles: 0, exchange: _ => { });
        var rows = new SlicedRows(hasValues: true);
        rows.Overlay(neighbours);
        var findings = new Findings[Result.Length];
        return () => stencils.Compute(rows, diffusivity, Result, findings);
    }
}
