using System.Runtime.CompilerServices;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Stencils;
using FastGfdm.Terms;

namespace FastGfdm.Schemes;

/// <summary>The paper's rows, which stand for the diffusion and the boundary term at points that get no control volume.</summary>
internal sealed class LeastSquaresRows(
    SortedCloud cloud, Workers workers, Partition partition, SchemeSettings settings, BoundaryConditions conditions,
    DiffusionTerm diffusion, BoundaryTerm boundary)
{
    private readonly Neighbourhoods _neighbourhoods = new(cloud, workers);
    private readonly DiffusivitySmoother _smoother = new(cloud, workers);
    private readonly DiffusionStencils _stencils = new(cloud, workers);
    private readonly RowSelector _selector = new(cloud, settings, workers, partition);
    private readonly NormalDerivativeRows _normalRows = new(cloud, conditions, boundary, workers);
    private Findings[] _findings = [];

    public SlicedRows Neighbours => _neighbourhoods.Rows;

    /// <summary>What each point's strong row showed.</summary>
    public Findings[] Findings => _findings;

    /// <summary>From now on the hybrid scheme writes conservative rows only. False if that changes nothing.</summary>
    public bool GiveUpStrongRows()
    {
        bool changes = settings.Scheme == Scheme.Hybrid && !_selector.KeepsNoStrongRow;
        _selector.KeepsNoStrongRow = true;
        return changes;
    }

    public void FindNeighbours()
    {
        _neighbourhoods.Find(settings.Distance);
        Buffers.Reserve(ref _findings, cloud.PaddedCount);
    }

    /// <summary>Writes a strong row at every point, and changes the kind of those that the scheme does not keep.</summary>
    public void WriteStrongRows(SystemRows rows)
    {
        rows.Matrix.Rows.Overlay(Neighbours);
        SmoothedDiffusivity smoothed =
            _smoother.Smooth(diffusion.Diffusivity, Neighbours, settings.LogScaling, settings.Smoothing, partition.Exchange);
        _stencils.Compute(rows.Matrix.Rows, smoothed, rows.Volumes, _findings);
        _selector.Switch(rows.Kinds, _findings, Neighbours, conditions, diffusion.Diffusivity, diffusion.Range.Least);
    }

    /// <summary>With the kinds final, writes the normal derivatives' rows. Returns whether a kept row has a negative weight.</summary>
    public bool FinishRows(SystemRows rows)
    {
        bool hasNegativeWeight = _normalRows.Write(rows.Matrix.Rows, rows.Kinds, diffusion.Diffusivity, rows.Links);
        double notDominant = workers.Sum(cloud.Count, SortedCloud.Grain, (rows.Kinds, Findings), CountNotDominant);
        return hasNegativeWeight || notDominant > 0;
    }

    [MethodImpl(Simd.Hot)]
    private static double CountNotDominant((RowKind[] Kinds, Findings[] Findings) rows, Chunk chunk)
    {
        int count = 0;
        for (int i = chunk.Start; i < chunk.End; i++)
            count += (rows.Findings[i] & Stencils.Findings.NotDominant) != 0 && rows.Kinds[i] == RowKind.Strong ? 1 : 0;
        return count;
    }
}
