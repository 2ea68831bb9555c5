using FastGfdm.Cells;
using FastGfdm.Compute;

namespace FastGfdm.Terms.Polynomials;

/// <summary>
/// The slivers between the flat faces of pairs and their true interface. A source that jumps there would show them to second order.
/// Each side produces in its sliver what it does at the pair's middle, so a source that does not jump is not disturbed.
/// </summary>
internal sealed class InterfaceSlivers
{
    private const int CellsInChunk = 256;

    /// <summary>These find the interface to a billionth of a pair's width.</summary>
    private const int Halvings = 30;

    /// <summary>A side's source is read this share of the way to the partner.</summary>
    private const double BeforeMiddle = 0.5 - 1e-6;

    private readonly int[] _paired;
    private readonly ControlVolumes _cells;
    private readonly SmoothParts _parts;
    private readonly double[] _volumes, _sourceRises, _rates;
    private readonly bool _keepsVolumes;

    /// <param name="paired">The cells.</param>
    /// <param name="cells">All volumes.</param>
    /// <param name="plan">Their faces and partners.</param>
    /// <param name="walls">Their walls.</param>
    /// <param name="keepsVolumes">Whether the listed volumes count as the true ones.</param>
    public InterfaceSlivers(int[] paired, ControlVolumes cells, FluxPlan plan, PolynomialWalls walls, bool keepsVolumes)
    {
        (_paired, _cells, _parts, _keepsVolumes) = (paired, cells, plan.Parts, keepsVolumes);
        (_volumes, _sourceRises, _rates) = (new double[paired.Length], new double[paired.Length], new double[paired.Length]);
        var quadratures = new PerWorker<CellQuadrature>(cells.Workers, () => new CellQuadrature(cells));
        cells.Workers.For(paired.Length, CellsInChunk, chunk =>
        {
            for (int k = chunk.Start; k < chunk.End; k++)
            {
                int point = paired[k];
                _volumes[k] = keepsVolumes
                    ? cells.Volumes[point] - plan.PlainVolumes[point]
                    : Measure(point, plan.Graph, walls, quadratures[chunk]);
            }
        });
    }

    /// <summary>Notes how the source changes from each point to its interface, and the rates at the points if there are any.</summary>
    public void Read(Field? source, double[]? rates)
    {
        for (int k = 0; k < _paired.Length; k++)
        {
            Site site = _cells.Cloud.SiteAt(_paired[k]);
            Point way = BeforeMiddle * (_cells.Cloud[_parts.Partners[_paired[k]]] - site.Position);
            double rise = source is null || _keepsVolumes ? 0 : source(site with { Position = site.Position + way }) - source(site);
            (_sourceRises[k], _rates[k]) = (double.IsFinite(rise) ? rise : 0, rates?[_paired[k]] ?? 0);
        }
    }

    /// <summary>What the k-th cell's sliver produces. Its volume is negative where the cell reaches past the interface.</summary>
    /// <param name="k">The cell's place among the paired ones.</param>
    /// <param name="atPoint">The production in a unit of volume at its point.</param>
    /// <param name="rise">How much higher <c>u</c> is at the interface than there.</param>
    public double Production(int k, double atPoint, double rise) => _volumes[k] * (atPoint + _sourceRises[k] - _rates[k] * rise);

    private double Measure(int point, FaceGraph graph, PolynomialWalls walls, CellQuadrature rules)
    {
        int partner = _parts.Partners[point];
        rules.Shape(point, walls.FacesOf(point), degree: 3);
        Point half = 0.5 * (_cells.Cloud[partner] - _cells.Cloud[point]);
        double volume = 0;
        foreach (QuadratureNode node in rules.OnFace(graph.SlotOf(point, partner)))
            volume += node.Weight * half.Length * Crossing(point, _cells.Cloud[point] + node.Offset, half);
        return volume;
    }

    /// <summary>The multiple of a step that leads from a place to the interface; zero if that is not within one step.</summary>
    private double Crossing(int point, Point place, Point step)
    {
        bool IsOwn(double share) => _parts.IsOnSideOf(point, _parts.Partners[point], place + share * step);

        if (!IsOwn(-1) || IsOwn(1))
            return 0;
        double share = 0;
        for (int halving = 1; halving <= Halvings; halving++)
            share += Math.ScaleB(IsOwn(share) ? 1 : -1, -halving);
        return share;
    }
}
