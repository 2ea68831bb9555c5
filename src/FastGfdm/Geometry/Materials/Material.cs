using FastGfdm.Geometry.Expressions;
using FastGfdm.Geometry.Laws;
using FastGfdm.Geometry.Materials;

namespace FastGfdm;

/// <summary>
/// A part of the domain with coefficients of its own. A coefficient that it leaves null stays as the problem or an earlier material
/// has it.
/// </summary>
public sealed record Material
{
    private Material()
    {
    }

    /// <summary>Names the material in messages.</summary>
    public string? Name { get; init; }

    /// <summary>η in this material.</summary>
    public Field? Diffusivity { get; init; }

    /// <summary>f in this material.</summary>
    public Field? Source { get; init; }

    /// <summary>
    /// The integral of f over this material, in place of <see cref="Source"/>. It is spread evenly over the part that no later
    /// material with a source or a power covers.
    /// </summary>
    public double? Power { get; init; }

    /// <summary>c in this material.</summary>
    public Field? Reaction { get; init; }

    /// <summary>A <see cref="Law"/> of the time alone, by which <see cref="Power"/> is multiplied.</summary>
    public Field? PowerFactor { get; init; }

    /// <summary>The heat capacity of a unit of volume in this material.</summary>
    public Field? Capacity { get; init; }

    /// <summary>The latent heat of a unit of volume in this material.</summary>
    public Field? LatentHeat { get; init; }

    /// <summary>Where this material melts.</summary>
    public MeltingRange? Melting { get; init; }

    internal bool SetsSource => Source is not null || Power is not null;

    private Domain? Shape { get; init; }

    private Func<Site, bool>? Condition { get; init; }

    private string[] Regions { get; init; } = [];

    /// <summary>Whether the place is a solid that a problem in the plane cannot have.</summary>
    private bool NeedsSpace { get; init; }

    /// <summary>A material that fills a shape, as far as that lies in the domain.</summary>
    /// <param name="shape">The shape, its boundary included.</param>
    public static Material In(Domain shape) => new() { Shape = shape ?? throw new ArgumentNullException(nameof(shape)) };

    /// <summary>A material that fills a ball or, in two dimensions, a disc.</summary>
    /// <param name="centre">The centre.</param>
    /// <param name="radius">The radius, which must be positive.</param>
    public static Material InBall(Point centre, double radius)
    {
        RequireRadius("ball", radius);
        if (!centre.IsFinite)
            throw InvalidInputException.Because($"a ball has its centre at {centre}; it must be finite");
        return new Material { Condition = Solids.Ball(centre, radius).ToCondition(), NeedsSpace = centre.Z != 0 };
    }

    /// <summary>A material that fills a round cylinder with flat ends, in three dimensions.</summary>
    /// <param name="from">The centre of one end.</param>
    /// <param name="to">The centre of the other end.</param>
    /// <param name="radius">The radius, which must be positive.</param>
    public static Material InCylinder(Point from, Point to, double radius)
    {
        RequireRadius("cylinder", radius);
        if (!double.IsNormal((to - from).LengthSquared))
            throw InvalidInputException.Because($"a cylinder runs from {from} to {to}; give it two different, finite ends");
        return new Material { Condition = Solids.Cylinder(from, to, radius).ToCondition(), NeedsSpace = true };
    }

    /// <summary>A material wherever a test holds.</summary>
    /// <param name="condition">A test of the position.</param>
    public static Material Where(Func<Site, bool> condition) =>
        new() { Condition = condition ?? throw new ArgumentNullException(nameof(condition)) };

    /// <summary>A material that fills named regions of a mesh.</summary>
    /// <param name="regions">Some keys of <see cref="Domain.Regions"/>.</param>
    public static Material On(params string[] regions) => regions is { Length: > 0 }
        ? new Material { Regions = [.. regions] }
        : throw new InvalidInputException("a material is on no region; name at least one");

    /// <summary>Ties the material, at a place in its list, to a domain.</summary>
    internal PlacedMaterial Place(int place, Domain? domain, int dimension)
    {
        string label = Name is null ? FormattableString.Invariant($"material {place + 1}") : $"material \"{Name}\"";
        if (Shape is not null && Shape.Dimension != dimension)
            throw InvalidInputException.Because($"{label} has a {Shape.Dimension}D shape, but the problem is {dimension}D");
        if (NeedsSpace && dimension == 2)
            throw new InvalidInputException($"{label} is a cylinder, or a ball off the plane z = 0, but the problem is 2D");
        if (Source is not null && Power is not null)
            throw new InvalidInputException($"{label} has both a source and a power; keep one");
        if (Power is double power && !double.IsFinite(power))
            throw InvalidInputException.Because($"{label} has the power {power}; it must be finite");
        if (PowerFactor is not null && (Power is null || Law.InputsOf(PowerFactor) != LawInputs.Time))
            throw new InvalidInputException($"{label} has a power factor, which needs a power and must be a law of the time alone");
        Melting?.Checked(label);

        Domain Region(string name) => domain?.Regions.GetValueOrDefault(name) ?? throw new InvalidInputException(
            $"{label} is on \"{name}\", which is no region of this domain; "
            + (domain?.Regions.Count > 0 ? $"its regions are {string.Join(", ", domain.Regions.Keys)}" : "it has no named regions"));
        return new PlacedMaterial(this, label, Shape is null ? [.. Regions.Select(Region)] : [Shape], Condition);
    }

    private static void RequireRadius(string solid, double radius)
    {
        if (!(radius > 0 && double.IsNormal(radius * radius)))
            throw InvalidInputException.Because($"a {solid} has the radius {radius}; it must be positive and finite");
    }
}
