using FastGfdm.IO.Formulas;

namespace FastGfdm.IO.Problems;

/// <summary>Reads positions, boxes and polygons. A coordinate may be a formula of the parameters.</summary>
internal sealed class ShapeReader(FormulaScope scope)
{
    /// <summary>The shape of a table whose key <paramref name="kind"/> is box, polygon or file.</summary>
    public Domain Shape(Setting table, string kind)
    {
        Setting value = table[kind]!;
        TouchingBodies touching = table["touching"]?.AsChoice("join", "apart") == "apart" ? TouchingBodies.Apart : TouchingBodies.Join;
        if (kind == "polygon")
        {
            Point[] outline = Ring(value);
            Point[][] holes = [.. table["holes"]?.AsList("a list of polygons").Select(Ring) ?? []];
            return value.Locate(() => Domain.Polygon(outline, holes));
        }
        if (kind == "box")
            return Box(value);
        if (value.Value is List<Setting> files)
        {
            string[] paths = files.Count > 0 ? [.. files.Select(file => file.AsPath())] : throw value.MustBe("a file or a list of files");
            return value.Locate(() => DomainFile.ReadUnion(paths, touching));
        }
        string path = value.AsPath();
        return value.Locate(() => DomainFile.Read(path, touching));
    }

    /// <summary>Holes go with a polygon, unless an override has displaced that.</summary>
    public static void RefuseStrayHoles(Setting table, string kind)
    {
        if (kind != "polygon" && table["holes"] is { } holes && !table[kind]!.Displaces(holes))
            throw holes.Refuse($"{holes.Key} needs a polygon; write the outline as polygon = [[x, y], ...].");
    }

    public Point Position(Setting setting, int dimension)
    {
        double[] coordinates = Coordinates(setting, dimension);
        return new Point(coordinates[0], coordinates[1], dimension == 3 ? coordinates[2] : 0);
    }

    private Domain Box(Setting box)
    {
        const string Corners = "two opposite corners, such as [[0, 0], [1, 1]]";
        if (box.AsList(Corners) is not [{ Value: List<Setting> { Count: var count } } first, Setting second])
            throw box.MustBe(Corners);
        int dimension = Math.Clamp(count, 2, 3);
        double[] corner = Coordinates(first, dimension), opposite = Coordinates(second, dimension);
        return box.Locate(() => Domain.Box(corner, opposite));
    }

    private Point[] Ring(Setting ring) =>
        [.. ring.AsList("a list of vertices, such as [[0, 0], [1, 0], [0, 1]]").Select(vertex => Position(vertex, 2))];

    private double[] Coordinates(Setting setting, int dimension) => setting.Value is List<Setting> list && list.Count == dimension
        ? [.. list.Select(coordinate => coordinate.AsNumber(scope))]
        : throw setting.MustBe(dimension == 2 ? "a position [x, y]" : "a position [x, y, z]");
}
