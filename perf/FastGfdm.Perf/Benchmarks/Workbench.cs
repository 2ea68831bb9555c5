using FastGfdm.Compute;
using FastGfdm.Schemes;
using FastGfdm.Stencils;

namespace FastGfdm.Perf.Benchmarks;

/// <summary>An assembled problem, whose steps can then be repeated one at a time.</summary>
internal sealed class Workbench
{
    public Workbench(Trial trial, PointCloud cloud)
    {
        using var solver = new DiffusionSolver(trial.Known().Problem, cloud, trial.Options());
        System = solver.System;
        System.Load(cloud);
        System.AssembleMatrix();
        System.AssembleRightHandSide();
        Result = new double[System.Cloud.PaddedCount];
    }

    public Discretization System { get; }

    public Workers Workers => System.Workers;

    /// <summary>A vector for a step to write to.</summary>
    public double[] Result { get; }

    /// <summary>Computes the strong row of every point, with this many lanes.</summary>
    public Action StencilKernel(int width)
    {
        var stencils = new DiffusionStencils(System.Cloud, new Workers(Workers.Count) { SimdWidth = width });
        SmoothedDiffusivity diffusivity = new DiffusivitySmoother(System.Cloud, Workers)
            .Smooth(System.Coefficients.Diffusivity.Values, System.Neighbours, logScaling: true, cycles: 0, exchange: _ => { });
        var rows = new SlicedRows(hasValues: true);
        rows.Overlay(System.Neighbours);
        var findings = new Findings[Result.Length];
        return () => stencils.Compute(rows, diffusivity, Result, findings);
    }
}
