using FastGfdm.Cells;
using FastGfdm.Cells.Cutting;
using FastGfdm.Clouds;
using FastGfdm.Terms;

namespace FastGfdm.Results.Estimating;

/// <summary>On a cloud that is not cut, weighs the described layers, wires and heaters that pass between the points unseen.</summary>
internal static class HiddenFeatures
{
    /// <summary>Beyond this many times a cell's own energy, the result is wholly wrong anyway.</summary>
    private const double LargestShare = 1e4;

    public static void AddTo(Doubts doubts, ControlVolumes cells, Description description, Coefficients coefficients)
    {
        SortedCloud cloud = cells.Cloud;
        CloudCutter.VisitHiddenPieces(cloud, description, cells.Workers, cells.Partition, (site, witness, volume, share) =>
        {
            var place = new Site(witness, cloud.FieldIndex(site));

            // Whether it carries a flow along or bars one across, its effect is its share of the cell times its contrast.
            double ratio = (coefficients.Diffusivity.OfPlace?.Invoke(place) ?? double.NaN) / coefficients.Diffusivity[site];
            if (ratio > 0)
                doubts.Conduction[site] += Math.Min(LargestShare, share * (Math.Max(ratio, 1 / ratio) - 1));
            if (coefficients.Source.OfPlace?.Invoke(place) is double source && double.IsFinite(source))
                doubts.Inflow[site] += volume * Math.Abs(source - coefficients.Source[site]);
        });
    }
}
