using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Schemes;
using FastGfdm.Terms;

namespace FastGfdm.Results;

/// <summary>What walls and sources supply to the cells that have a row, and what those store: as rates, or summed over time.</summary>
/// <param name="Supplied">Through the walls, from Dirichlet cells, and by sources less reactions.</param>
/// <param name="Stored">As sensible and latent heat.</param>
/// <param name="Gross">The largest of those parts, each summed by magnitude.</param>
internal readonly record struct EnergyBalance(double Supplied, double Stored, double Gross)
{
    public double Miss => Math.Abs(Supplied - Stored);

    public double Imbalance => Gross > 0 ? Miss / Gross : 0;

    public static EnergyBalance operator +(EnergyBalance a, EnergyBalance b) =>
        new(a.Supplied + b.Supplied, a.Stored + b.Stored, a.Gross + b.Gross);

    public static EnergyBalance operator *(double time, EnergyBalance rates) =>
        new(time * rates.Supplied, time * rates.Stored, time * rates.Gross);
}

/// <summary>Measures the balance of a stage without allocating. Collective.</summary>
internal sealed class EnergyMeter(StateEquation state, TermList terms)
{
    /// <summary>What the sources supply, its magnitude, what is stored, its magnitude, and what deferred fluxes bring.</summary>
    private const int Parts = 5;

    private readonly PerWorker<double[]> _densities = new(state.Cells.Workers, () => new double[SortedCloud.Grain]);
    private double[] _partials = [];

    public EnergyBalance Measure(in State u)
    {
        terms.PrepareInflow(u);
        int count = state.Cells.Cloud.PaddedCount, chunks = Workers.ChunkCount(count, SortedCloud.Grain);
        Buffers.Reserve(ref _partials, Parts * chunks);
        state.Cells.Workers.For(count, SortedCloud.Grain, (Self: this, u), static (s, chunk) => s.Self.Measure(s.u, chunk));

        Span<double> sums = stackalloc double[Parts + 1];
        for (int k = 0; k < Parts * chunks; k++)
            sums[k % Parts] += _partials[k];
        Balances rows = state.Equation.Rows.Balances;
        foreach (ref readonly WallLink link in rows.Links.All)
        {
            double inflow = rows.Links.Inflow(link, u);
            (sums[4], sums[5]) = (sums[4] + inflow, sums[5] + Math.Abs(inflow));
        }
        foreach (ref readonly WallContact wall in CollectionsMarshal.AsSpan(rows.DeferredWalls))
            sums[4] += terms.DeferredWallInflow(wall, u);
        state.Cells.Partition.Sum(sums);
        return new EnergyBalance(sums[0] + sums[4], sums[2], Math.Max(sums[5], Math.Max(sums[1], sums[3])));
    }

    [MethodImpl(Simd.Hot)]
    private void Measure(in State u, Chunk chunk)
    {
        (SystemRows rows, StorageTerm storage, LatentTerm? latent) = (state.Equation.Rows, state.Terms.Storage!, state.Latent);
        Span<double> density = _densities[chunk].AsSpan(0, chunk.Length);
        terms.WriteProduction(chunk, u, density);
        (double produced, double grossProduced, double stored, double grossStored, double deferred) = (0, 0, 0, 0, 0);
        double[] volumes = rows.Volumes;
        for (int i = chunk.Start; i < chunk.End; i++)
        {
            double storing = volumes[i] * (storage.Storing(i, u) + (latent?.Storing(i) ?? 0));
            double producing = volumes[i] * density[i - chunk.Start] + storing;
            (produced, grossProduced) = (produced + producing, grossProduced + Math.Abs(producing));
            (stored, grossStored) = (stored + storing, grossStored + Math.Abs(storing));
        }
        if (terms.HasDeferredPart)
        {
            density.Clear();
            terms.AddDeferredFaceInflow(chunk, u, density);
            for (int i = chunk.Start; i < chunk.End; i++)
                deferred += rows.HasRow(i) ? density[i - chunk.Start] : 0;
        }
        ((ReadOnlySpan<double>)[produced, grossProduced, stored, grossStored, deferred]).CopyTo(_partials.AsSpan(Parts * chunk.Index));
    }
}
