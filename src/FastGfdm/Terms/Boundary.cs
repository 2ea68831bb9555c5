using FastGfdm.Geometry.Expressions;
using FastGfdm.Geometry.Laws;

namespace FastGfdm;

internal enum BoundaryKind
{
    Dirichlet,
    Neumann,
    Flux,
    Robin,
    Flow,
}

/// <summary>
/// A condition on the whole boundary, or on the part that <see cref="On"/>, <see cref="In"/> and <see cref="Where"/> all pick.
/// Among a problem's boundaries a later one overrides an earlier one, Dirichlet wins where two parts meet, and the rest is insulated.
/// </summary>
public sealed record Boundary
{
    /// <summary>A box's margin, in units of its rounding. The centre of a wall's face is the result of a few operations.</summary>
    private const double BoxMargin = 8;

    private Boundary(BoundaryKind kind, Field value)
    {
        ArgumentNullException.ThrowIfNull(value);
        (Kind, Value) = (kind, value);
    }

    /// <summary>The key of this boundary's flow in <see cref="Solution.Flows"/>, or null. Boundaries of one name add up.</summary>
    public string? Name { get; private init; }

    internal BoundaryKind Kind { get; }

    /// <summary><c>u</c>, <c>∂u/∂n</c>, <c>η ∂u/∂n</c>, <c>u∞</c> or the total inflow.</summary>
    internal Field Value { get; init; }

    /// <summary>α, for a Robin condition.</summary>
    internal Field? Coefficient { get; private init; }

    internal bool HoldsInnerPoints { get; private init; }

    internal (Field Emissivity, Field Ambient)? Radiating { get; private init; }

    internal Field?[] Fields => [Value, Coefficient, Radiating?.Emissivity, Radiating?.Ambient];

    /// <summary>What the weights of this entry's links depend on. A value that changes only in time leaves them as they are.</summary>
    internal LawInputs LinksRead => Radiating is not null || ((Law.InputsOf(Value) | Law.InputsOf(Coefficient)) & LawInputs.U) != 0
        ? LawInputs.U | LawInputs.MaybeTime
        : Law.InputsOf(Coefficient) & LawInputs.MaybeTime;

    internal bool NeedsLinearizing => LinksRead != LawInputs.None;

    internal string[] Parts { get; private init; } = [];

    /// <summary>The box and the test together; null if there is neither.</summary>
    internal Func<Site, bool>? Condition { get; private init; }

    /// <summary>The box and the test as one expression; null if there is neither. An opaque test is left out of it.</summary>
    internal Expression? Description => (Box is { } box ? Solids.Box(box) : null, Expression.Of(Test)) switch
    {
        ({ } inBox, { } test) => inBox & test,
        var (inBox, test) => inBox ?? test,
    };

    /// <summary>Whether there is a test that is known only where it is asked.</summary>
    internal bool IsOpaque => Test is not null && Expression.Of(Test) is null;

    private Bounds? Box { get; init; }

    private Func<Site, bool>? Test { get; init; }

    /// <summary>Prescribes <c>u</c> on the boundary. <see cref="Held(double)"/> does so at inner points too.</summary>
    /// <param name="value">The value of <c>u</c>.</param>
    public static Boundary Dirichlet(double value) => Dirichlet(Expression.ConstantField(value));

    /// <inheritdoc cref="Dirichlet(double)"/>
    public static Boundary Dirichlet(Field value) => new(BoundaryKind.Dirichlet, value);

    /// <summary>
    /// Prescribes <c>u</c> at every point that <see cref="In"/> and <see cref="Where"/> pick, inner ones too, where the normal is zero.
    /// Its flow is what those points feed in.
    /// </summary>
    /// <param name="value">The value of <c>u</c>.</param>
    public static Boundary Held(double value) => Held(Expression.ConstantField(value));

    /// <inheritdoc cref="Held(double)"/>
    public static Boundary Held(Field value) => new(BoundaryKind.Dirichlet, value) { HoldsInnerPoints = true };

    /// <summary>Prescribes <c>∂u/∂n</c>.</summary>
    /// <param name="derivative">The derivative along the outward normal.</param>
    public static Boundary Neumann(double derivative) => Neumann(Expression.ConstantField(derivative));

    /// <inheritdoc cref="Neumann(double)"/>
    public static Boundary Neumann(Field derivative) => new(BoundaryKind.Neumann, derivative);

    /// <summary>Prescribes <c>η ∂u/∂n</c>.</summary>
    /// <param name="inflow">The flow into the domain through a unit of the boundary's area.</param>
    public static Boundary Flux(double inflow) => Flux(Expression.ConstantField(inflow));

    /// <inheritdoc cref="Flux(double)"/>
    public static Boundary Flux(Field inflow) => new(BoundaryKind.Flux, inflow);

    /// <summary>Prescribes the integral of <c>η ∂u/∂n</c>, spread evenly over the part that no later boundary overrides.</summary>
    /// <param name="total">The flow into the domain.</param>
    public static Boundary Flow(double total) => new(BoundaryKind.Flow, Expression.ConstantField(total));

    /// <summary>Prescribes a total inflow that changes in time, spread as by <see cref="Flow(double)"/>.</summary>
    /// <param name="total">A <see cref="Law"/> of the time alone.</param>
    public static Boundary Flow(Field total) => Law.InputsOf(total) == LawInputs.Time
        ? new(BoundaryKind.Flow, total)
        : throw new InvalidInputException("a total flow must be a number, or a law of the time alone");

    /// <summary>Prescribes <c>η ∂u/∂n = ε σ (u∞⁴ − u⁴)</c>, in kelvin and SI units.</summary>
    /// <param name="emissivity">ε, from 0 to 1.</param>
    /// <param name="ambient">u∞.</param>
    public static Boundary Radiation(double emissivity, double ambient) => Flux(0).WithRadiation(emissivity, ambient);

    /// <summary>Prescribes <c>η ∂u/∂n = α (u∞ − u)</c>.</summary>
    /// <param name="coefficient">α, which must not be negative.</param>
    /// <param name="ambient">u∞.</param>
    public static Boundary Robin(double coefficient, double ambient) =>
        Robin(Expression.ConstantField(coefficient), Expression.ConstantField(ambient));

    /// <inheritdoc cref="Robin(double, double)"/>
    public static Boundary Robin(Field coefficient, Field ambient) =>
        new(BoundaryKind.Robin, ambient) { Coefficient = coefficient ?? throw new ArgumentNullException(nameof(coefficient)) };

    /// <summary>The same flux or Robin condition, with <see cref="Radiation"/> added to it.</summary>
    /// <param name="emissivity">ε, from 0 to 1.</param>
    /// <param name="ambient">u∞, in kelvin.</param>
    public Boundary WithRadiation(double emissivity, double ambient) =>
        WithRadiation(Expression.ConstantField(emissivity), Expression.ConstantField(ambient));

    /// <inheritdoc cref="WithRadiation(double, double)"/>
    public Boundary WithRadiation(Field emissivity, Field ambient)
    {
        ArgumentNullException.ThrowIfNull(emissivity);
        ArgumentNullException.ThrowIfNull(ambient);
        return Kind is BoundaryKind.Flux or BoundaryKind.Robin
            ? this with { Radiating = (emissivity, ambient) }
            : throw new InvalidInputException("radiation adds to a flux or a Robin condition only");
    }

    /// <summary>The same condition on named parts of the boundary only.</summary>
    /// <param name="names">Some of <see cref="Domain.BoundaryNames"/>.</param>
    public Boundary On(params string[] names) => names is { Length: > 0 }
        ? this with { Parts = [.. names] }
        : throw new InvalidInputException("a boundary is on no part; name at least one");

    /// <summary>The same condition only where a test holds.</summary>
    /// <param name="condition">A test of the position and the outward normal.</param>
    public Boundary Where(Func<Site, bool> condition) => Within(Box, condition ?? throw new ArgumentNullException(nameof(condition)));

    /// <summary>The same condition only inside a box.</summary>
    /// <param name="box">Two opposite corners. The border counts, up to rounding, so the box may be flat and lie on a wall.</param>
    public Boundary In(Bounds box)
    {
        if (!box.Min.IsFinite || !box.Max.IsFinite)
            throw InvalidInputException.Because($"a boundary's box has the corners {box.Min} and {box.Max}; they must be finite");
        box = new Bounds(box.Min, box.Min).Union(box.Max);
        return Within(box.Inflated(BoxMargin * box.Rounding), Test);
    }

    /// <summary>The same condition, with its flow reported under a name.</summary>
    /// <param name="name">The key in <see cref="Solution.Flows"/>.</param>
    public Boundary Named(string name) => this with { Name = name ?? throw new ArgumentNullException(nameof(name)) };

    /// <summary>Names the entry at a place in its list, for a message.</summary>
    internal string Describe(int place) => Name is null ? FormattableString.Invariant($"boundary {place + 1}") : $"boundary \"{Name}\"";

    /// <summary>Refuses laws that the entry at a place in its list cannot have.</summary>
    internal void CheckLaws(int place, bool isTransient)
    {
        if (Kind == BoundaryKind.Dirichlet && NeedsLinearizing)
            throw new InvalidInputException($"the Dirichlet value of {Describe(place)} depends on u; use a flux or a Robin condition");
        if (!isTransient && Array.Exists(Fields, field => (Law.InputsOf(field) & LawInputs.NeedsTime) != 0))
            throw new InvalidInputException($"{Describe(place)} depends on the time, but the problem is steady; solve it in time");
    }

    private Boundary Within(Bounds? box, Func<Site, bool>? test) => this with
    {
        Box = box,
        Test = test,
        Condition = box is { } bounds ? site => bounds.Contains(site.Position) && test?.Invoke(site) != false : test,
    };
}
