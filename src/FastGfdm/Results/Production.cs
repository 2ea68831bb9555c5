using System.Runtime.CompilerServices;
using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Terms;

namespace FastGfdm.Results;

/// <summary>What all terms produce within the domain. In a steady state the boundaries' flows take it away.</summary>
/// <param name="Net">The integral of the production, such as <c>f − c u</c>.</param>
/// <param name="Gross">The integral of its magnitude.</param>
internal readonly record struct Production(double Net, double Gross)
{
    /// <summary>Integrates over all processes, at the <c>u</c> whose flows were last measured.</summary>
    public static Production Measure(ControlVolumes cells, VolumeShares shares, TermList terms, State u)
    {
        var parts = new Production[Workers.ChunkCount(cells.Cloud.Count, SortedCloud.Grain)];
        var densities = new PerWorker<double[]>(cells.Workers, () => new double[SortedCloud.Grain]);
        cells.Workers.For(cells.Cloud.Count, SortedCloud.Grain, [MethodImpl(Simd.Hot)] (chunk) =>
        {
            Span<double> density = densities[chunk].AsSpan(0, chunk.Length);
            terms.WriteProduction(chunk, u, density);
            (double net, double gross) = (0, 0);
            for (int i = chunk.Start; i < chunk.End; i++)
            {
                double produced = shares[i] * density[i - chunk.Start];
                (net, gross) = (net + produced, gross + Math.Abs(produced));
            }
            parts[chunk.Index] = new Production(net, gross);
        });
        return new Production(cells.Partition.Sum(parts.Sum(part => part.Net)), cells.Partition.Sum(parts.Sum(part => part.Gross)));
    }
}
