using FastGfdm.Clouds;

namespace FastGfdm.Cells.Cutting;

/// <summary>The tangent planes that stand for the boundary in the cells of a cloud with no domain. An instance serves one thread.</summary>
internal sealed class BareWalls(SortedCloud cloud, int simdWidth)
{
    private readonly BareCellBuilder _builder = new(cloud, simdWidth, new Tangent[cloud.Count], new FlatWalls(cloud));
    private readonly Cell _cell = new();

    /// <summary>Those that bound a site's cell, measured from the site.</summary>
    public Plane[] Of(int site) => _builder.Walls(site, _cell);
}
