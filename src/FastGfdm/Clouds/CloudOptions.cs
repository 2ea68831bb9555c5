using static FastGfdm.OptionValues;
using Option = FastGfdm.OptionDeclaration<FastGfdm.CloudOptions>;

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

    /// <summary>One for each property. Each has a row in <c>docs/options.md</c>.</summary>
    internal static Option[] Declarations { get; } =
    [
        Option.Of("cloud.kind", Words<CloudKind>(), o => o.Kind, (o, value) => o with { Kind = value },
            "The arrangement of generated points."),
        Option.Of("cloud.seed", WholeNumbers(int.MinValue), o => o.Seed, (o, value) => o with { Seed = value },
            "Picks one of the irregular clouds."),
        Option.Of("cloud.fit", TrueOrFalse.OrUnset("true for hybrid and voronoi, else false"),
            o => o.Fit, (o, value) => o with { Fit = value },
            "Whether a generated cloud is [fitted](fitting.md) to the jumps of `η`."),
    ];

    internal CloudOptions Validated()
    {
        foreach (Option option in Declarations)
            option.Check(this);
        return this;
    }
}
