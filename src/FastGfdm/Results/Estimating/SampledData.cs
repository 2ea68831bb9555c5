using FastGfdm.Cells;
using FastGfdm.Cells.Cutting;
using FastGfdm.Clouds;
using FastGfdm.Geometry.Materials;
using FastGfdm.Terms;

namespace FastGfdm.Results.Estimating;

/// <summary>Gathers all that a cloud misses of a problem's coefficients and boundary values.</summary>
internal sealed class SampledData(
    ControlVolumes cells, TermList terms, Coefficients coefficients, BoundaryConditions conditions, WallContacts contacts,
    MaterialMap materials)
{
    /// <summary>The terms that make up <c>f</c>.</summary>
    public required TermList Sources { get; init; }

    public required Description Description { get; init; }

    /// <summary>Whether the cells follow all that is described: they are cut by it, or were found not to need that.</summary>
    public required bool IsFollowed { get; init; }

    /// <summary>Null at degree 1.</summary>
    public DegreeGains? Gains { get; init; }

    /// <summary>Collective.</summary>
    public Doubts Judge(Couplings couplings, VolumeShares shares, State u, bool diffusivityVaries)
    {
        SortedCloud cloud = cells.Cloud;
        double[] sources = new double[cloud.PaddedCount], production = new double[cloud.PaddedCount],
            volumes = new double[cloud.PaddedCount];
        cells.Workers.For(cloud.Count, SortedCloud.Grain, chunk =>
        {
            Sources.WriteSources(chunk, sources.AsSpan(chunk.Start, chunk.Length));
            terms.WriteProduction(chunk, u, production.AsSpan(chunk.Start, chunk.Length));
            for (int i = chunk.Start; i < chunk.End; i++)
                volumes[i] = shares[i];
        });

        var doubts = new Doubts(cloud.PaddedCount, conditions.Entries.Length) { LeftByDegree = Gains?.Shares() };
        Gains?.NoteExtremes(doubts);
        bool sourceVaries = production.AsSpan(0, cloud.Count).ContainsAnyExcept(production[0]);
        int[]? numbers = IsFollowed && materials.Materials.Length > 0 && Array.TrueForAll(materials.Materials, placed => placed.IsDescribed)
            ? cells.Materials()
            : null;
        new SampledCoefficients(cells, couplings, volumes, coefficients.Diffusivity, sourceVaries ? production : null, numbers)
            .AddTo(doubts, diffusivityVaries);
        if (ReferenceEquals(coefficients.Source.Field, materials.Source))
            new NarrowSources(cells, materials, volumes, sources, IsFollowed).AddTo(doubts);
        if (!IsFollowed && Description.HasInterfaces)
            HiddenFeatures.AddTo(doubts, cells, Description, coefficients);
        new SampledWalls(cells, conditions, contacts, coefficients.Diffusivity.Values, IsFollowed).AddTo(doubts, u.High);
        return doubts;
    }
}
