using FastGfdm.Geometry.Expressions;
using FastGfdm.IO.Formulas;

namespace FastGfdm.IO.Problems;

/// <summary>Reads [equation], [[material]] and [[boundary]].</summary>
internal sealed class EquationReader(FormulaScope scope, Domain? domain, int dimension)
{
    private readonly PlaceReader _places = new(scope, domain, dimension);

    public DiffusionProblem Read(Setting root)
    {
        Setting equation = root.Section("equation", ProblemKeys.Equation);
        return new DiffusionProblem(domain)
        {
            Diffusivity = FieldOf(equation["diffusivity"], NumberRange.Positive) ?? Expression.ConstantField(1),
            Source = FieldOf(equation["source"]) ?? DiffusionProblem.Zero,
            Reaction = FieldOf(equation["reaction"], NumberRange.NotNegative) ?? DiffusionProblem.Zero,
            Materials = [.. Entries(root, "material", ProblemKeys.Material).Select(ReadMaterial)],
            Boundaries = [.. Entries(root, "boundary", ProblemKeys.Boundary).Select(ReadBoundary)],
        };
    }

    private static IEnumerable<Setting> Entries(Setting root, string name, string[] keys) =>
        root[name]?.AsList($"a list of entries, each of which starts with [[{name}]]").Select(entry => entry.WithKeys(keys)) ?? [];

    private Material ReadMaterial(Setting entry)
    {
        Material material = _places.PlaceMaterial(entry);
        if ((entry["diffusivity"] ?? entry["source"] ?? entry["power"] ?? entry["reaction"]) is null)
            throw entry.Refuse($"{entry.Key} sets nothing; give it a diffusivity, a source or a reaction, or a power.");
        string? heating = entry.OneOf("source", "power")?.Name;
        return material with
        {
            Name = entry["name"]?.AsText(),
            Diffusivity = FieldOf(entry["diffusivity"], NumberRange.Positive),
            Source = heating == "source" ? FieldOf(entry["source"]) : null,
            Power = heating == "power" ? entry["power"]!.AsNumber(scope) : null,
            Reaction = FieldOf(entry["reaction"], NumberRange.NotNegative),
        };
    }

    private Boundary ReadBoundary(Setting entry)
    {
        Boundary boundary = entry.OneOf("dirichlet", "held", "neumann", "flux", "flow", "robin") switch
        {
            ("dirichlet", Setting value) => Boundary.Dirichlet(OnBoundary(value)),
            ("held", Setting value) => Boundary.Held(OnBoundary(value)),
            ("neumann", Setting value) => Boundary.Neumann(OnBoundary(value)),
            ("flux", Setting value) => Boundary.Flux(OnBoundary(value)),
            ("flow", Setting total) => Boundary.Flow(total.AsNumber(scope)),
            (_, Setting robin) => ReadRobin(robin),
            null => throw entry.Refuse($"{entry.Key} has no condition; give it one of dirichlet, neumann, flux, robin, flow."),
        };
        boundary = _places.Restrict(boundary, entry);
        return entry["name"] is { } name ? boundary.Named(name.AsText()) : boundary;
    }

    private Boundary ReadRobin(Setting robin) =>
        robin.IsTable && robin.WithKeys(ProblemKeys.Robin)["coefficient"] is { } coefficient && robin["ambient"] is { } ambient
            ? Boundary.Robin(OnBoundary(coefficient, NumberRange.NotNegative), OnBoundary(ambient))
            : throw robin.Refuse($"{robin.Key} needs two values, as in robin = {{ coefficient = 25, ambient = 20 }}.");

    private Field? FieldOf(Setting? setting, NumberRange? range = null) => setting?.AsFormula(scope, FormulaUse.Domain, range).ToField();

    private Field OnBoundary(Setting setting, NumberRange? range = null) => setting.AsFormula(scope, FormulaUse.Boundary, range).ToField();
}
