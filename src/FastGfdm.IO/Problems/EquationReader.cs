using FastGfdm.Geometry.Expressions;
using FastGfdm.Geometry.Laws;
using FastGfdm.IO.Formulas;

namespace FastGfdm.IO.Problems;

/// <summary>Reads [equation], [[material]] and [[boundary]].</summary>
internal sealed class EquationReader(FormulaScope scope, Domain? domain, int dimension)
{
    private const LawInputs Any = LawInputs.U | LawInputs.Time;

    private readonly PlaceReader _places = new(scope, domain, dimension);

    public DiffusionProblem Read(Setting root, Restart? restart)
    {
        Setting time = root.Section("time");
        if (restart is not null && time["initial"] is { } initial && !time["restart"]!.Displaces(initial))
            throw initial.Refuse("time has both initial and restart; keep one.");
        Setting equation = root.Section("equation", ProblemKeys.Equation);
        return new DiffusionProblem(domain)
        {
            Diffusivity = FieldOf(equation["diffusivity"], NumberRange.Positive) ?? Expression.ConstantField(1),
            Source = FieldOf(equation["source"]) ?? DiffusionProblem.Zero,
            Reaction = FieldOf(equation["reaction"], NumberRange.NotNegative) ?? DiffusionProblem.Zero,
            Capacity = FieldOf(equation["capacity"], NumberRange.Positive) ?? Expression.ConstantField(1),
            LatentHeat = FieldOf(equation["latent_heat"], NumberRange.NotNegative, LawInputs.None) ?? DiffusionProblem.Zero,
            Melting = ReadMelting(equation),
            Initial = restart is not null ? restart.U : FieldOf(scope.HasTime ? time["initial"] : equation["guess"], state: LawInputs.Time),
            InitialLiquid = restart is not null ? restart.Liquid : FieldOf(time["liquid"], NumberRange.Share, LawInputs.None),
            Materials = [.. Entries(root, "material", ProblemKeys.Material).Select(ReadMaterial)],
            Boundaries = [.. Entries(root, "boundary", ProblemKeys.Boundary).Select(ReadBoundary)],
        };
    }

    private static IEnumerable<Setting> Entries(Setting root, string name, string[] keys) =>
        root[name]?.AsList($"a list of entries, each of which starts with [[{name}]]").Select(entry => entry.WithKeys(keys)) ?? [];

    private Material ReadMaterial(Setting entry)
    {
        Material material = _places.PlaceMaterial(entry);
        if ((entry["diffusivity"] ?? entry["source"] ?? entry["power"] ?? entry["reaction"]) is null
            && !ProblemKeys.Storage.Any(entry.Table.ContainsKey))
            throw entry.Refuse($"{entry.Key} sets nothing; give it a diffusivity, a source or a reaction, or a power.");
        string? heating = entry.OneOf("source", "power")?.Name;
        Formula? power = heating == "power" ? Total(entry["power"]!) : null;
        return material with
        {
            Name = entry["name"]?.AsText(),
            Diffusivity = FieldOf(entry["diffusivity"], NumberRange.Positive),
            Source = heating == "source" ? FieldOf(entry["source"]) : null,
            Power = power is null ? null : power.ConstantValue ?? 1,
            PowerFactor = power is { ConstantValue: null } ? power.ToField() : null,
            Capacity = FieldOf(entry["capacity"], NumberRange.Positive),
            LatentHeat = FieldOf(entry["latent_heat"], NumberRange.NotNegative, LawInputs.None),
            Melting = ReadMelting(entry),
            Reaction = FieldOf(entry["reaction"], NumberRange.NotNegative),
        };
    }

    private Boundary ReadBoundary(Setting entry)
    {
        Boundary boundary = entry.OneOf("dirichlet", "held", "neumann", "flux", "flow", "robin") switch
        {
            ("dirichlet", Setting value) => Boundary.Dirichlet(OnBoundary(value, state: LawInputs.Time)),
            ("held", Setting value) => Boundary.Held(OnBoundary(value, state: LawInputs.Time)),
            ("neumann", Setting value) => Boundary.Neumann(OnBoundary(value)),
            ("flux", Setting value) => Boundary.Flux(OnBoundary(value)),
            ("flow", Setting total) => Total(total) switch
            {
                { ConstantValue: double constant } => Boundary.Flow(constant),
                var ofTime => Boundary.Flow(ofTime.ToField()),
            },
            (_, Setting robin) => ReadRobin(robin),
            null when entry["radiation"] is not null => Boundary.Flux(0),
            null => throw entry.Refuse($"{entry.Key} has no condition; give it one of dirichlet, neumann, flux, robin, flow, radiation."),
        };
        if (entry["radiation"] is { } radiation)
            boundary = AddRadiation(boundary, radiation);
        boundary = _places.Restrict(boundary, entry);
        return entry["name"] is { } name ? boundary.Named(name.AsText()) : boundary;
    }

    private Boundary ReadRobin(Setting robin) =>
        robin.IsTable && robin.WithKeys(ProblemKeys.Robin)["coefficient"] is { } coefficient && robin["ambient"] is { } ambient
            ? Boundary.Robin(OnBoundary(coefficient, NumberRange.NotNegative), OnBoundary(ambient))
            : throw robin.Refuse($"{robin.Key} needs two values, as in robin = {{ coefficient = 25, ambient = 20 }}.");

    private Boundary AddRadiation(Boundary boundary, Setting radiation)
    {
        if (!radiation.IsTable
            || radiation.WithKeys(ProblemKeys.Radiation)["emissivity"] is not { } share || radiation["ambient"] is not { } kelvin)
            throw radiation.Refuse($"{radiation.Key} needs two values, as in radiation = {{ emissivity = 0.9, ambient = 293 }}.");
        (Field emissivity, Field ambient) = (OnBoundary(share, NumberRange.Share), OnBoundary(kelvin, NumberRange.NotNegative));
        return radiation.Locate(() => boundary.WithRadiation(emissivity, ambient));
    }

    private MeltingRange? ReadMelting(Setting table) => table["melting"] switch
    {
        null => null,
        { Value: List<Setting> and [var low, var high] } range =>
            new MeltingRange(low.AsNumber(scope), high.AsNumber(scope)) is { Width: >= 0 } ascending
                ? ascending
                : throw range.Refuse($"{range.Key} is out of order; give the lower end first."),
        { Value: List<Setting> } range => throw range.MustBe("a number, or two for a range"),
        var point => MeltingRange.At(point.AsNumber(scope)),
    };

    /// <summary>A power or a flow: one number for a whole part, which may change in time.</summary>
    private Formula Total(Setting total) => scope.Allowing(LawInputs.Time, () => total.AsFormula(scope, FormulaUse.Constant));

    private Field? FieldOf(Setting? setting, NumberRange? range = null, LawInputs state = Any) =>
        scope.Allowing(state, () => setting?.AsFormula(scope, FormulaUse.Domain, range).ToField());

    private Field OnBoundary(Setting setting, NumberRange? range = null, LawInputs state = Any) =>
        scope.Allowing(state, () => setting.AsFormula(scope, FormulaUse.Boundary, range).ToField());
}
