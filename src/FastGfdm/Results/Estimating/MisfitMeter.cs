using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastGfdm.Cells;
using FastGfdm.Cells.Cutting;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Terms;

namespace FastGfdm.Results.Estimating;

/// <summary>The energy of a field in each volume, and the part of it that is in doubt.</summary>
internal readonly record struct Misfit(double[] Energy, double[] Doubt);

/// <summary>
/// Compares the flux <c>q</c> through each face of a volume with the one flux vector <c>F</c> that fits them best:
/// <c>Σ (A d / 2) (q − F·n)² / η</c>. That is zero where the scheme is exact, and otherwise about the energy of the field's error.
/// </summary>
/// <param name="cells">The volumes.</param>
/// <param name="couplings">Their neighbours.</param>
/// <param name="diffusivity">η in each.</param>
/// <param name="pieces">The cut faces' weights, and how the source bends <c>u</c> in the pieces.</param>
/// <param name="doubts">The share of each volume's energy that an η between the points puts in doubt, and the degree's gain.</param>
internal sealed class MisfitMeter(ControlVolumes cells, Couplings couplings, double[] diffusivity, PieceFields pieces, Doubts doubts)
{
    private readonly SortedCloud _cloud = cells.Cloud;
    private readonly Point[] _gradients = new Point[cells.Cloud.PaddedCount];
    private readonly bool[] _isAtEdge = new bool[cells.Cloud.PaddedCount];

    /// <summary>Measures the solution, or an adjoint, which has no source to bend it. Collective.</summary>
    public void Measure(State field, bool isSolution, Misfit result)
    {
        cells.Workers.For(_cloud.Count, SortedCloud.Grain, chunk => Fit(chunk, field, isSolution, result));
        cells.Partition.Exchange(_gradients);
        cells.Workers.For(_cloud.Count, SortedCloud.Grain, chunk =>
        {
            var singularities = new Singularities(couplings, diffusivity);
            for (int i = chunk.Start; i < chunk.End; i++)
                result.Doubt[i] += _isAtEdge[i] ? doubts.Left(i) * singularities.Doubt(i, field, _gradients, result.Energy[i]) : 0;
        });
    }

    [MethodImpl(Simd.Hot)]
    private void Fit(Chunk chunk, State field, bool isSolution, Misfit result)
    {
        (SlopeFit fit, List<(int Point, double Weight)> neighbours) = (new(), []);
        for (int i = chunk.Start; i < chunk.End; i++)
        {
            bool isAtEdge = _cloud.IsBoundary[i];
            fit.Clear();
            couplings.List(i, neighbours);
            foreach ((int j, double weight) in CollectionsMarshal.AsSpan(neighbours))
            {
                // The difference is scaled to what it would be if the other side had this one's η.
                double ratio = diffusivity[i] / diffusivity[j];
                double stiffness = 0.5 * (1 + ratio);
                fit.Add(_cloud[j] - _cloud[i], field.Difference(j, i) / stiffness, 0.5 * weight * stiffness);
                isAtEdge |= _cloud.IsBoundary[j] | ratio > Singularities.Jump | ratio < 1 / Singularities.Jump;
            }
            foreach (int side in cells.Cut is CutVolumes cut && cells.Partition.Owns(_cloud, i) ? cut.Sides(i) : [])
            {
                (Point row, double slope, double share) = pieces.Reading(i, side, field, isSolution);
                fit.Add(row, slope, share * diffusivity[i]);
                isAtEdge = true;
            }
            (_gradients[i], double energy, double misfit) = fit.Solve();
            (result.Energy[i], result.Doubt[i], _isAtEdge[i]) = (energy, doubts.Left(i) * misfit + doubts.Conduction[i] * energy, isAtEdge);
        }
    }
}
