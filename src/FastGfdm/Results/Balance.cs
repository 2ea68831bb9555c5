namespace FastGfdm.Results;

/// <summary>How well the flows through the boundary take away what the domain produces.</summary>
/// <param name="flows">Those of all entries.</param>
/// <param name="production">That of all terms.</param>
/// <param name="whole">The range of <c>u</c>, and the power.</param>
/// <param name="leastDiffusivity">The least η.</param>
/// <param name="cloud">Gives the size of the domain.</param>
internal sealed class Balance(BoundaryFlows flows, Production production, Tally whole, double leastDiffusivity, PointCloud cloud)
{
    /// <summary>Flows below this share of what the least η would carry across the domain are only the solver's error.</summary>
    private const double NoiseShare = 1e-4;

    /// <summary>
    /// The remainder over the largest part. Heat may enter and leave through one entry, so half of all that passes the boundary is a
    /// part too.
    /// </summary>
    public double Imbalance =>
        Remainder == 0 ? 0 : Remainder / Math.Max(Math.Max(LargestNet, Math.Abs(whole.Power)), Math.Max(0.5 * flows.Gross, Noise));

    /// <summary>The remainder over the largest entry's flow or the production. Zero if those give nothing to compare.</summary>
    public double MissOfNetFlows => LargestNet > Noise && (flows.ByEntry.Length > 1 || production.Gross > 0) ? Remainder / LargestNet : 0;

    private double Remainder => Math.Abs(flows.ByEntry.Sum() + production.Net);

    private double LargestNet => flows.ByEntry.Append(production.Gross).Max(Math.Abs);

    private double Noise => NoiseShare * Math.Max(Math.Abs(whole.Min), Math.Abs(whole.Max)) * leastDiffusivity
        * Math.Pow((cloud.Domain?.Bounds ?? cloud.Bounds).Size.Length, cloud.Dimension - 2);
}
