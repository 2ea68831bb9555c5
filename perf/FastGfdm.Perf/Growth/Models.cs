namespace FastGfdm.Perf.Growth;

/// <summary>The text of a problem file, and the surface that it names, if any.</summary>
internal sealed record Model(string Problem, IEnumerable<Point>? Surface = null)
{
    public const string SurfaceFile = "shape.stl";
}

/// <summary>The inputs whose cost must follow their size.</summary>
internal static class Models
{
    /// <summary>A heated solid that is cooled all over.</summary>
    public static Model Heated(IEnumerable<Point> surface, double h) => new($$"""
        domain.file = "{{Model.SurfaceFile}}"
        cloud.h = {{h}}
        equation.source = 1
        [[boundary]]
        robin = { coefficient = 1, ambient = 0 }
        """, surface);

    /// <summary>Ten fins of thickness 0.005 on a unit plate.</summary>
    public static Model Fins(double h)
    {
        IEnumerable<Bounds> fins = Enumerable.Range(0, 10).Select(k => 0.04 + 0.1 * k)
            .Select(x => new Bounds(new Point(x, 0, 0.1), new Point(x + 0.005, 1, 0.7)));
        return Heated(fins.Prepend(new Bounds(default, new Point(1, 1, 0.1))).SelectMany(Solids.Brick), h);
    }

    public static Model Discs(int count) => Inclusions(count, (x, y) => $"where = \"(x - {x})^2 + (y - {y})^2 < 0.09\"");

    public static Model Boxes(int count) => Inclusions(count, (x, y) => $"box = [[{x - 0.25}, {y - 0.25}], [{x + 0.25}, {y + 0.25}]]");

    /// <summary>A 30 W die under paste, a spreader and a finned sink, on a board. The parts are bodies that touch.</summary>
    public static Model Package(double h)
    {
        (Bounds Box, string Properties)[] layers =
        [
            (Slab(60, -1.6, 0), "diffusivity = 2.45"),
            (Slab(10, 0, 0.5), "diffusivity = 130\nsource = 6e8"),
            (Slab(10, 0.5, 0.55), "diffusivity = 3"),
            (Slab(30, 0.55, 2.55), "diffusivity = 390"),
        ];
        IEnumerable<Bounds> fins = Enumerable.Range(0, 8).Select(k => -19.75 + 5.5 * k)
            .Select(x => new Bounds(1e-3 * new Point(x, -20, 5.55), 1e-3 * new Point(x + 1, 20, 25.55)));
        Bounds[] parts = [.. layers.Select(layer => layer.Box), Slab(40, 2.55, 5.55), .. fins];
        IEnumerable<string> materials =
            layers.Select(layer => $"[[material]]\nbox = [{Text(layer.Box.Min)}, {Text(layer.Box.Max)}]\n{layer.Properties}");
        return new Model($$"""
            domain.file = "{{Model.SurfaceFile}}"
            cloud.h = {{h}}
            method.scheme = "voronoi"
            equation.diffusivity = 200
            {{string.Join('\n', materials)}}
            [[boundary]]
            robin = { coefficient = 50, ambient = 25 }
            """, parts.SelectMany(Solids.Brick));

        // From millimetres.
        static Bounds Slab(double side, double bottom, double top) =>
            new(1e-3 * new Point(-side / 2, -side / 2, bottom), 1e-3 * new Point(side / 2, side / 2, top));

        static string Text(Point p) => $"[{p.X}, {p.Y}, {p.Z}]";
    }

    /// <summary>A material in each unit square of a plate, with about 100 points for each.</summary>
    private static Model Inclusions(int count, Func<double, double, string> place)
    {
        int row = (int)Math.Ceiling(Math.Sqrt(count)), rows = (count + row - 1) / row;
        IEnumerable<string> materials =
            Enumerable.Range(0, count).Select(k => $"[[material]]\n{place(k % row + 0.5, k / row + 0.5)}\ndiffusivity = {10 + k}");
        return new Model($"""
            domain.box = [[0, 0], [{row}, {rows}]]
            cloud.h = 0.25
            {string.Join('\n', materials)}
            [[boundary]]
            on = ["left"]
            dirichlet = 1
            [[boundary]]
            on = ["right"]
            dirichlet = 0
            """);
    }
}
