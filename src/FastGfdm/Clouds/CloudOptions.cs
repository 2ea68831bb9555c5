namespace FastGfdm;

/// <summary>How a cloud is generated.</summary>
public sealed record CloudOptions
{
    /// <summary>The arrangement of the points. The default is <see cref="CloudKind.Irregular"/>.</summary>
    public CloudKind Kind { get; init; } = CloudKind.Irregular;

    /// <summary>Picks one of the irregular clouds. The same seed gives the same points on any number of threads.</summary>
    public int Seed { get; init; }

    /// <summary>
    /// Whether a <see cref="DiffusionProblem"/> fits the cloud to the jumps of its diffusivity. By default it does so for
    /// <see cref="Scheme.Hybrid"/> and <see cref="Scheme.Voronoi"/>.
    /// </summary>
    public bool? Fit { get; init; }
}
