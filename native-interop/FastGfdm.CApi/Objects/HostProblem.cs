using System.Collections.Immutable;
using static System.FormattableString;

namespace FastGfdm.CApi;

internal enum Coefficient
{
    Diffusivity,
    Source,
    Reaction,
    Capacity,
    LatentHeat,
}

internal enum Condition
{
    Dirichlet,
    Neumann,
    Flux,
    Robin,
    Held,
}

internal enum Datum
{
    Value,
    Coefficient,
    Where,
    Emissivity,
    RadiationAmbient,
}

/// <summary>The changes that both a problem and a solver take.</summary>
internal interface IEquation
{
    void Set(Coefficient coefficient, ReadOnlySpan<double> values, Field? function);

    void Set(int boundary, Datum datum, ReadOnlySpan<double> values, Field? function);
}

/// <summary>A boundary, with a field for each <see cref="Datum"/>.</summary>
internal sealed record HostBoundary(Condition Kind, string[] Parts, string? Name)
{
    public ImmutableArray<HostField> Data { get; init; } = [new([0]), new([0]), new([1]), new([0]), new([0])];

    /// <summary>Whether the host has set an emissivity.</summary>
    public bool Radiates { get; init; }

    public Boundary ToBoundary(int number)
    {
        Field Get(Datum datum) => Data[(int)datum].ToField();
        (Field value, Field where) = (Get(Datum.Value), Get(Datum.Where));
        Boundary boundary = Kind switch
        {
            Condition.Dirichlet => Boundary.Dirichlet(value),
            Condition.Held => Boundary.Held(value),
            Condition.Neumann => Boundary.Neumann(value),
            Condition.Flux => Boundary.Flux(value),
            _ => Boundary.Robin(Get(Datum.Coefficient), value),
        };
        boundary = Radiates ? boundary.WithRadiation(Get(Datum.Emissivity), Get(Datum.RadiationAmbient)) : boundary;
        boundary = Parts.Length > 0 ? boundary.On(Parts) : boundary;
        boundary = Name is null ? boundary : boundary.Named(Name);
        return Data[(int)Datum.Where].Values is [1] ? boundary : boundary.Where(site => where(site) is double holds && !double.IsNaN(holds)
            ? holds != 0
            : throw new InvalidInputException(Invariant($"boundary {number}: FASTGFDM_WHERE is NaN at {site.Position}")));
    }
}

/// <summary>A problem at one moment, with a field for each <see cref="Coefficient"/>.</summary>
internal sealed record Equation(ImmutableArray<HostField> Coefficients, ImmutableArray<HostBoundary> Boundaries)
{
    public bool HasArrays => Coefficients.Concat(Boundaries.SelectMany(boundary => boundary.Data)).Any(datum => datum.IsArray);

    public MeltingRange? Melting { get; init; }

    /// <summary>Whether a steady solve would meet anything that depends on <c>u</c>.</summary>
    public bool IsNonlinear => Boundaries.Any(boundary => boundary.Radiates) || Coefficients.Take((int)Coefficient.Capacity)
        .Concat(Boundaries.SelectMany(boundary => boundary.Data)).Any(given => Law.Behind(given.Function) is { OfState: true });

    public Equation With(Coefficient coefficient, HostField field) =>
        this with { Coefficients = Coefficients.SetItem((int)coefficient, field) };

    public Equation With(int boundary, Datum datum, HostField field)
    {
        if ((uint)boundary >= Boundaries.Length)
            throw new InvalidInputException(Invariant($"there is no boundary {boundary}; there are {Boundaries.Length}, counted from 0"));
        HostBoundary old = Boundaries[boundary];
        if (datum == Datum.Coefficient && old.Kind != Condition.Robin)
            throw new InvalidInputException(Invariant($"boundary {boundary} is not a Robin boundary, and so has no coefficient"));
        if (datum >= Datum.Emissivity && old.Kind is not (Condition.Flux or Condition.Robin))
            throw new InvalidInputException(Invariant($"boundary {boundary} cannot radiate; it must be a flux or a Robin boundary"));
        old = old with { Radiates = old.Radiates || datum == Datum.Emissivity };
        return this with { Boundaries = Boundaries.SetItem(boundary, old with { Data = old.Data.SetItem((int)datum, field) }) };
    }

    public DiffusionProblem ToProblem(Domain? domain = null) => new(domain)
    {
        Diffusivity = Coefficients[(int)Coefficient.Diffusivity].ToField(),
        Source = Coefficients[(int)Coefficient.Source].ToField(),
        Reaction = Coefficients[(int)Coefficient.Reaction].ToField(),
        Boundaries = GetBoundaries(),
    };

    public Boundary[] GetBoundaries() => [.. Boundaries.Select((boundary, number) => boundary.ToBoundary(number))];
}

internal sealed class HostProblem() : HostObject("a problem"), IEquation
{
    private readonly Lock _lock = new();

    public Equation Equation { get; private set; } = new([new([1]), new([0]), new([0]), new([1]), new([0])], []);

    /// <summary>Returns the boundary's number.</summary>
    public int Add(HostBoundary boundary)
    {
        lock (_lock)
            return (Equation = Equation with { Boundaries = Equation.Boundaries.Add(boundary) }).Boundaries.Length - 1;
    }

    public void SetMelting(MeltingRange range)
    {
        lock (_lock)
            Equation = Equation with { Melting = range };
    }

    public void Set(Coefficient coefficient, ReadOnlySpan<double> values, Field? function)
    {
        lock (_lock)
            Equation = Equation.With(coefficient, new HostField([.. values], function));
    }

    public void Set(int boundary, Datum datum, ReadOnlySpan<double> values, Field? function)
    {
        lock (_lock)
            Equation = Equation.With(boundary, datum, new HostField([.. values], function));
    }
}
