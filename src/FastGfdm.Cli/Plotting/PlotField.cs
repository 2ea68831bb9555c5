namespace FastGfdm.Cli.Plotting;

/// <summary>What the colours of a picture stand for.</summary>
internal enum PlotField
{
    U,

    /// <summary>The decimal logarithm of each cell's share in the estimated error.</summary>
    Error,
}
