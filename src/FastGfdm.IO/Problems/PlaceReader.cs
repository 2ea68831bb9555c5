using System.Globalization;
using FastGfdm.IO.Formulas;

namespace FastGfdm.IO.Problems;

/// <summary>Reads where a [[material]] or a [[boundary]] is.</summary>
internal sealed class PlaceReader(FormulaScope scope, Domain? domain, int dimension)
{
    private static readonly string[] MaterialPlaces = ["box", "polygon", "where", "on", "ball", "cylinder", "file"];

    private readonly ShapeReader _shapes = new(scope);

    /// <summary>A material that has its place, and nothing else yet.</summary>
    public Material PlaceMaterial(Setting entry)
    {
        (string kind, Setting place) = entry.OneOf(MaterialPlaces)
            ?? throw entry.Refuse($"{entry.Key} has no place; give it one of {string.Join(", ", MaterialPlaces)}.");
        ShapeReader.RefuseStrayHoles(entry, kind);
        return kind switch
        {
            "where" => Material.Where(place.AsCondition(scope, FormulaUse.Domain)),
            "on" => Material.On(Names(place, "region", [.. domain?.Regions.Keys ?? []])),
            "ball" => Ball(place),
            "cylinder" => Cylinder(place),
            _ => Material.In(Shape(entry, kind)),
        };
    }

    /// <summary>A boundary only where all of its entry's on, box and where hold.</summary>
    public Boundary Restrict(Boundary boundary, Setting entry)
    {
        if (UnlessDisplaced(entry["on"], entry["where"]) is { } names)
            boundary = boundary.On(domain is null ? Names(names) : Names(names, "boundary", domain.BoundaryNames));
        if (UnlessDisplaced(entry["where"], entry["on"]) is { } condition)
            boundary = boundary.Where(condition.AsCondition(scope, FormulaUse.Boundary));
        if (entry["box"] is not { } box)
            return boundary;
        Bounds bounds = Corners(box);
        return box.Locate(() => boundary.In(bounds));
    }

    /// <summary>An override that brings the one of on and where that the file lacks takes the place of the other.</summary>
    private static Setting? UnlessDisplaced(Setting? setting, Setting? rival) =>
        setting is not null && rival is { ReplacesFileValue: false } && rival.Displaces(setting) ? null : setting;

    private static string[] Names(Setting setting) => setting.Value switch
    {
        string or double => [Name(setting)],
        List<Setting> { Count: > 0 } list => [.. list.Select(Name)],
        _ => throw setting.MustBe("a name or a list of names, in quotes"),
    };

    /// <summary>A group or an entity without a name goes by its number, which needs no quotes.</summary>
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

    private static void RequireKeys(Setting table, string[] keys, string example)
    {
        if (!table.IsTable || table.WithKeys(keys).Table.Count < keys.Length)
            throw table.Refuse($"{table.Key} needs {string.Join(", ", keys[..^1])} and {keys[^1]}, as in {example}.");
    }

    private Material Ball(Setting ball)
    {
        RequireKeys(ball, ProblemKeys.Ball, $"ball = {{ centre = {(dimension == 2 ? "[0, 0]" : "[0, 0, 0]")}, radius = 1 }}");
        Point centre = _shapes.Position(ball["centre"]!, dimension);
        double radius = ball["radius"]!.AsNumber(scope, NumberRange.Positive);
        return ball.Locate(() => Material.InBall(centre, radius));
    }

    private Material Cylinder(Setting cylinder)
    {
        if (dimension == 2)
            throw cylinder.Refuse($"{cylinder.Key} has 3 dimensions, but the problem has 2; use a ball, a box or a polygon.");
        RequireKeys(cylinder, ProblemKeys.Cylinder, "cylinder = { from = [0, 0, 0], to = [0, 0, 1], radius = 0.1 }");
        Point from = _shapes.Position(cylinder["from"]!, dimension), to = _shapes.Position(cylinder["to"]!, dimension);
        double radius = cylinder["radius"]!.AsNumber(scope, NumberRange.Positive);
        return cylinder.Locate(() => Material.InCylinder(from, to, radius));
    }

    private Domain Shape(Setting entry, string kind)
    {
        Domain shape = _shapes.Shape(entry, kind);
        return shape.Dimension == dimension
            ? shape
            : throw entry[kind]!.Refuse($"{entry.KeyOf(kind)} has {shape.Dimension} dimensions, but the problem has {dimension}.");
    }

    private Bounds Corners(Setting box)
    {
        if (box.Value is not List<Setting> { Count: 2 } corners)
            throw box.MustBe("two opposite corners, such as [[0, 1], [0.5, 1]]");
        Point first = _shapes.Position(corners[0], dimension), second = _shapes.Position(corners[1], dimension);
        return WithRoundedWalls(new Bounds(Point.Min(first, second), Point.Max(first, second)));
    }

    /// <summary>A binary STL has the wall at 0.1 in single precision. A side of the box at 0.1 is moved out to hold that wall.</summary>
    private Bounds WithRoundedWalls(Bounds box)
    {
        if (domain is null)
            return box;
        static Point Rounded(Point p) => new((float)p.X, (float)p.Y, (float)p.Z);
        Bounds rounded = new(Rounded(box.Min), Rounded(box.Max));
        foreach (int facet in domain.Candidates(box.Union(rounded)))
        {
            Bounds wall = domain.Facets[facet].Bounds;
            for (int axis = 0; axis < dimension; axis++)
            {
                if (wall.Size[axis] == 0 && (wall.Min[axis] == rounded.Min[axis] || wall.Min[axis] == rounded.Max[axis]))
                    box = box.Union(box.Min.With(axis, wall.Min[axis]));
            }
        }
        return box;
    }
}
