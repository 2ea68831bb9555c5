using System.Globalization;
using FastGfdm.Geometry.Expressions;
using FastGfdm.IO.Formulas;

namespace FastGfdm.IO.Problems;

/// <summary>Reads [equation], [[material]] and [[boundary]].</summary>
internal sealed class EquationReader(FormulaScope scope, Domain? domain, int dimension)
{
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
        (string kind, Setting place) = entry.OneOf("box", "polygon", "where", "on")
            ?? throw entry.Refuse($"{entry.Key} has no place; give it one of box, polygon, where, on.");
        if ((entry["diffusivity"] ?? entry["source"] ?? entry["reaction"]) is null)
            throw entry.Refuse($"{entry.Key} sets nothing; give it a diffusivity, a source or a reaction.");
        ShapeReader.RefuseStrayHoles(entry, kind);
        Material material = kind switch
        {
            "where" => Material.Where(place.AsCondition(scope, FormulaUse.Domain)),
            "on" => Material.On(Names(place, "region", [.. domain?.Regions.Keys ?? []])),
            _ => Material.In(MaterialShape(entry, kind)),
        };
        return material with
        {
            Name = entry["name"]?.AsText(),
            Diffusivity = FieldOf(entry["diffusivity"], NumberRange.Positive),
            Source = FieldOf(entry["source"]),
            Reaction = FieldOf(entry["reaction"], NumberRange.NotNegative),
        };
    }

    private Domain MaterialShape(Setting entry, string kind)
    {
        Domain shape = new ShapeReader(scope).Shape(entry, kind);
        return shape.Dimension == dimension
            ? shape
            : throw entry[kind]!.Refuse($"{entry.KeyOf(kind)} has {shape.Dimension} dimensions, but the problem has {dimension}.");
    }

    private Boundary ReadBoundary(Setting entry)
    {
        Boundary boundary = entry.OneOf("dirichlet", "neumann", "flux", "robin") switch
        {
            ("dirichlet", Setting value) => Boundary.Dirichlet(OnBoundary(value)),
            ("neumann", Setting value) => Boundary.Neumann(OnBoundary(value)),
            ("flux", Setting value) => Boundary.Flux(OnBoundary(value)),
            (_, Setting robin) => ReadRobin(robin),
            null => throw entry.Refuse($"{entry.Key} has no condition; give it one of dirichlet, neumann, flux, robin."),
        };
        boundary = entry.OneOf("on", "where") switch
        {
            ("on", Setting names) => boundary.On(domain is null ? Names(names) : Names(names, "boundary", domain.BoundaryNames)),
            (_, Setting condition) => boundary.Where(condition.AsCondition(scope, FormulaUse.Boundary)),
            null => boundary,
        };
        return entry["name"] is { } name ? boundary.Named(name.AsText()) : boundary;
    }

    private Boundary ReadRobin(Setting robin) =>
        robin.IsTable && robin.WithKeys(ProblemKeys.Robin)["coefficient"] is { } coefficient && robin["ambient"] is { } ambient
            ? Boundary.Robin(OnBoundary(coefficient, NumberRange.NotNegative), OnBoundary(ambient))
            : throw robin.Refuse($"{robin.Key} needs two values, as in robin = {{ coefficient = 25, ambient = 20 }}.");

    private static string[] Names(Setting setting) => setting.Value switch
    {
        string or double => [Name(setting)],
        List<Setting> { Count: > 0 } list => [.. list.Select(Name)],
        _ => throw setting.MustBe("a name or a list of names, in quotes"),
    };

    /// <summary>A group without a name goes by its number, which needs no quotes.</summary>
    private static string Name(Setting setting) =>
        setting.Value is double number ? number.ToString(CultureInfo.InvariantCulture) : setting.AsText();

    private static string[] Names(Setting setting, string what, IReadOnlyCollection<string> known)
    {
        string[] names = Names(setting);
        return Array.Find(names, name => !known.Contains(name)) is { } unknown
            ? throw setting.Refuse(
                $"{setting.Key}: the domain has no {what} named {Spelling.Quote(unknown)}. {Spelling.Suggest(unknown, known)}")
            : names;
    }

    private Field? FieldOf(Setting? setting, NumberRange? range = null) => setting?.AsFormula(scope, FormulaUse.Domain, range).ToField();

    private Field OnBoundary(Setting setting, NumberRange? range = null) => setting.AsFormula(scope, FormulaUse.Boundary, range).ToField();
}
