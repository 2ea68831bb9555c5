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

    /// <summary>
    /// The relative error that is wanted in the results. A <see cref="DiffusionProblem"/> then finds its own cloud, and takes a given
    /// <c>h</c> as the largest. By default <c>h</c> alone decides.
    /// </summary>
    public double? Accuracy { get; init; }

    /// <summary>
    /// The most points on the way to that accuracy; a fixed <c>h</c> that gives more is refused. The default is what fits in memory.
    /// </summary>
    public int? MaxPoints { get; init; }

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
        Option.Of("cloud.accuracy", Numbers(NumberRange.Fraction).OrUnset("0.01 where there is no h"),
            o => o.Accuracy, (o, value) => o with { Accuracy = value },
            "The relative error wanted in the results, for which the library [finds a cloud](accuracy.md)."),
        Option.Of("cloud.max_points", WholeNumbers(1).OrUnset("what fits in memory"), o => o.MaxPoints,
            (o, value) => o with { MaxPoints = value },
            "The most points on the way to that accuracy. A fixed `h` that gives more is refused."),
    ];

    /// <summary>Refuses a cloud of a fixed h that has too many points.</summary>
    internal void CheckCount(long points)
    {
        if (points > MaxPoints)
            throw InvalidInputException.Because($"this h gives {points} points, but cloud.max_points is {MaxPoints}; raise one of the two");
    }

    internal CloudOptions Validated()
    {
        foreach (Option option in Declarations)
            option.Check(this);
        return this;
    }
}
