using System.Runtime.CompilerServices;
using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Schemes;
using FastGfdm.Terms;

namespace FastGfdm.Results;

/// <summary>What all terms produce within the domain. In a steady state the boundaries' flows take it away.</summary>
/// <param name="Net">The integral of the production, such as <c>f − c u</c>.</param>
/// <param name="Gross">The integral of its magnitude.</param>
internal readonly record struct Production(double Net, double Gross)
{
    /// <summary>Integrates over all processes. Strong rows share the part of the domain that the control volumes leave.</summary>
    public static Production Measure(ControlVolumes cells, TermList terms, SystemRows rows, State u)
    {
        SortedCloud cloud = cells.Cloud;
        cells.EnsureAlongWalls();
        terms.PrepareInflow(u);
        var parts = new (Sums Cells, Sums Strong)[Workers.ChunkCount(cloud.Count, SortedCloud.Grain)];
        var densities = new PerWorker<double[]>(cells.Workers, () => new double[SortedCloud.Grain]);
        cells.Workers.For(cloud.Count, SortedCloud.Grain, [MethodImpl(Simd.Hot)] (chunk) =>
        {
            Span<double> density = densities[chunk].AsSpan(0, chunk.Length);
            terms.WriteProduction(chunk, u, density);
            (Sums ofCells, Sums ofStrong) = (default, default);
            for (int i = chunk.Start; i < chunk.End; i++)
            {
                if (rows.Kinds[i] == RowKind.Strong)
                    ofStrong = ofStrong.Add(rows.Volumes[i], density[i - chunk.Start]);
                else if (cells.Partition.Owns(cloud, i))
                    ofCells = ofCells.Add(cells.Volumes[i], density[i - chunk.Start]);
            }
            parts[chunk.Index] = (ofCells, ofStrong);
        });

        Sums exact = Sums.Total([.. parts.Select(part => part.Cells)], cells.Partition);
        Sums nominal = Sums.Total([.. parts.Select(part => part.Strong)], cells.Partition);
        double scale = cloud.Domain is Domain domain && nominal.Volume > 0 ? (domain.Measure - exact.Volume) / nominal.Volume : 1;
        return new Production(exact.Net + scale * nominal.Net, exact.Gross + scale * nominal.Gross);
    }

    private readonly record struct Sums(double Volume, double Net, double Gross)
    {
        public static Sums Total(Sums[] parts, Partition all) =>
            new(all.Sum(parts.Sum(part => part.Volume)), all.Sum(parts.Sum(part => part.Net)), all.Sum(parts.Sum(part => part.Gross)));

        public Sums Add(double volume, double density) => new(Volume + volume, Net + volume * density, Gross + Math.Abs(volume * density));
    }
}
