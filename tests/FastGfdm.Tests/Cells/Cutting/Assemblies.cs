using FastGfdm.Geometry.Expressions;

namespace FastGfdm.Tests.Cells.Cutting;

/// <summary>A problem, its h, and the relative miss of a solution against the closed form, with the most that it may be.</summary>
internal sealed record Assembly(DiffusionProblem Problem, double H, Func<Solution, double> Miss, double Allowed);

/// <summary>Seeded engineering models with closed forms. Each is turned at random, and has features far thinner than h.</summary>
internal sealed class Assemblies(int dimension, int seed)
{
    /// <summary>For what the method gets exactly, with room for the solver's tolerance.</summary>
    private const double Exact = 1e-6;

    private readonly Random _random = new(seed);
    private Point[] _axes;

    public static Dictionary<string, Func<Assemblies, Assembly>> Kinds { get; } = new()
    {
        ["oblique"] = made => made.ObliqueStack(),
        ["series"] = made => made.Series(),
        ["parallel"] = made => made.Parallel(),
        ["wire"] = made => made.Wire(),
        ["heater"] = made => made.Heater(),
        ["heated layer"] = made => made.HeatedLayer(),
        ["heated plate"] = made => made.HeatedPlate(),
        ["patch"] = made => made.Patch(),
        ["coat"] = made => made.CoatedBall(),
    };

    private double H => field > 0 ? field : field = dimension == 2 ? Between(0.2, 0.5) : Between(0.6, 1);

    private Point[] Axes => _axes ??= RandomAxes();

    private Domain Cube => dimension == 2 ? Domain.Box([-1, -1], [1, 1]) : Domain.Box([-1, -1, -1], [1, 1, 1]);

    /// <summary>The area of a side of the cube, turned or not.</summary>
    private double Side => dimension == 2 ? 2 : 4;

    public static Assembly Make(string kind, int dimension, int seed) => Kinds[kind](new Assemblies(dimension, seed));

    private static double Off(double value, double right) => Math.Abs(value / right - 1);

    /// <summary>Layers at any angle to the cube's walls, with a flux across them and a slope along them.</summary>
    private Assembly ObliqueStack()
    {
        (double[] heights, double[] etas, Material[] layers) = Stack();
        double drop = Resistance(heights, etas, 1);
        Field exact = p => Resistance(heights, etas, Height(p)) / drop + 0.3 * Point.Dot(p.Position, Axes[1]);
        var problem = new DiffusionProblem(Cube) { Materials = layers, Boundaries = [Boundary.Dirichlet(exact)] };
        return new Assembly(problem, H, solution => solution.ErrorAgainst(exact).Max, Exact);
    }

    private Assembly Series()
    {
        (double[] heights, double[] etas, Material[] layers) = Stack();
        double whole = Resistance(heights, etas, 1);
        Point inside = 0.5 * (heights[0] + heights[1]) * Axes[0] + Between(-1, 1) * Axes[1];
        double ProbeMiss(Solution solution) =>
            Math.Abs(solution.Probe(inside) - Resistance(heights, etas, Height(new Site(inside))) / whole);
        return new Assembly(Bar(layers, Axes[0]), H, solution =>
            Math.Max(Off(solution.Flows["in"], Side / whole), ProbeMiss(solution)), Exact);
    }

    private Assembly Parallel()
    {
        (double[] heights, double[] etas, Material[] layers) = Stack();
        double section = 2 + etas.Select((eta, k) => (eta - 1) * (heights[k + 1] - heights[k])).Sum();
        return new Assembly(Bar(layers, Axes[1]), H, solution => Off(solution.Flows["in"], section * Side / 4), Exact);
    }

    /// <summary>A wire along a bar, which carries from a tenth to nearly all of the flow. In 2D it is a strip.</summary>
    private Assembly Wire()
    {
        double radius = H * Decades(-3, -0.7);
        Point centre = Between(-0.6, 0.6) * Axes[1] + (dimension == 3 ? Between(-0.6, 0.6) * Axes[2] : default);
        double section = dimension == 2 ? 2 * radius : Math.PI * radius * radius;
        double eta = 1 + Side / section * Decades(-1, 2);
        Material wire = dimension == 3
            ? Material.InCylinder(centre - 2 * Axes[0], centre + 2 * Axes[0], radius)
            : Material.Where((Expression.Square(Expression.Along(Axes[1], centre)) < radius * radius).ToCondition());
        DiffusionProblem problem = Bar([wire with { Diffusivity = _ => eta }], Axes[0]);
        return new Assembly(problem, H, solution => Off(solution.Flows["in"], (Side + (eta - 1) * section) / 2), 0.01);
    }

    /// <summary>A block or a ball of any size, which may differ from the rest in its source alone.</summary>
    private Assembly Heater()
    {
        bool isBall = _random.Next(3) == 0;
        double[] half = [.. Enumerable.Range(0, 3).Select(_ => 0.3 * Decades(isBall ? -2 : -3, 0))];
        var centre = new Point(Between(-0.4, 0.4), Between(-0.4, 0.4), dimension == 3 ? Between(-0.4, 0.4) : 0);
        double volume = isBall
            ? (dimension == 2 ? 1 : 4 * half[0] / 3) * Math.PI * half[0] * half[0]
            : half[..dimension].Aggregate(1.0, (product, side) => 2 * side * product);
        double eta = _random.Next(2) == 0 ? 1 : Decades(-3, 3);
        Material heater = isBall ? Material.InBall(centre, half[0]) : Material.In(Block(centre, half));
        var problem = new DiffusionProblem(Cube)
        {
            Materials = [heater with { Source = _ => 1 / volume, Diffusivity = _ => eta }],
            Boundaries = [Boundary.Dirichlet(0).On("left").Named("cold")],
        };
        return new Assembly(problem, H, solution => Off(solution.Flows["cold"], -1), isBall ? 0.003 : Exact);
    }

    /// <summary>A heated layer between two plates that are held at their far sides.</summary>
    private Assembly HeatedLayer()
    {
        double half = Math.Min(0.5, H * Decades(-3, 0));
        double eta = half * Decades(-3, -1);
        var problem = new DiffusionProblem(Block(default, 1, 1, 1))
        {
            Materials = [Layer(-half, half) with { Diffusivity = _ => eta, Source = _ => 1 }],
            Boundaries = [Boundary.Dirichlet(0).Where(p => Math.Abs(Point.Dot(p.Normal, Axes[0])) > 0.5)],
        };
        double peak = half * (1 - half) + half * half / (2 * eta);
        Point middle = Between(-1, 1) * Axes[1];
        return new Assembly(problem, H, solution => Off(solution.Probe(middle), peak), 0.01);
    }

    /// <summary>The whole domain is a heated plate, with both faces held.</summary>
    private Assembly HeatedPlate()
    {
        double half = H / 2 * Decades(-2, 0);
        var problem = new DiffusionProblem(Block(default, half, 1, 1))
        {
            Source = _ => 1,
            Boundaries = [Boundary.Dirichlet(0).Where(p => Math.Abs(Point.Dot(p.Normal, Axes[0])) > 0.5)],
        };
        Point middle = Between(-1, 1) * Axes[1];
        return new Assembly(problem, H / 2, solution => Off(solution.Probe(middle), half * half / 2), 0.01);
    }

    /// <summary>A unit flux on a patch of the top, which may be far smaller than a cell.</summary>
    private Assembly Patch()
    {
        var half = new Point(0.4 * Decades(-2.5, 0), 0, dimension == 3 ? 0.4 * Decades(-2.5, 0) : 0);
        var centre = new Point(Between(-0.5, 0.5), 1, dimension == 3 ? Between(-0.5, 0.5) : 0);
        var problem = new DiffusionProblem(Cube)
        {
            Boundaries = [Boundary.Flux(1).In(new Bounds(centre - half, centre + half)), Boundary.Dirichlet(0).On("bottom").Named("sink")],
        };
        double area = dimension == 2 ? 2 * half.X : 4 * half.X * half.Z;
        return new Assembly(problem, H, solution => Off(solution.Flows["sink"], -area), 1e-4);
    }

    /// <summary>A heated ball in a thin coat, in a good conductor. Nearly all of the rise in u is across the coat.</summary>
    /// <remarks>A curved layer is not exact, so h must resolve the radius.</remarks>
    private Assembly CoatedBall()
    {
        double radius = Between(0.3, 0.6);
        double h = Math.Min(H, (dimension - 1) * radius / 2);
        double outer = radius + h * Decades(dimension == 2 ? -3 : -2, -1);
        var centre = new Point(Between(-0.2, 0.2), Between(-0.2, 0.2), dimension == 3 ? Between(-0.2, 0.2) : 0);
        var problem = new DiffusionProblem(Cube)
        {
            Diffusivity = _ => 1e7,
            Materials =
            [
                Material.InBall(centre, outer) with { Diffusivity = _ => 1 },
                Material.InBall(centre, radius) with { Diffusivity = _ => 1e7, Source = _ => 1 },
            ],
            Boundaries = [Boundary.Dirichlet(0)],
        };
        double rise = dimension == 2 ? radius * radius / 2 * Math.Log(outer / radius) : Math.Pow(radius, 3) / 3 * (1 / radius - 1 / outer);
        return new Assembly(problem, h, solution => Off(solution.Probe(centre), rise), 0.01);
    }

    /// <summary>One to six layers of h/1000 to 10 h, as far as the cube has room, with η from 1e-3 to 1e3.</summary>
    private (double[] Heights, double[] Etas, Material[] Layers) Stack()
    {
        List<double> heights = [Between(-0.9, 0)];
        for (int count = _random.Next(1, 7); heights.Count <= count && heights[^1] < 1;)
            heights.Add(Math.Min(1, heights[^1] + H * Decades(-3, 1)));
        double[] etas = [.. heights.Skip(1).Select(_ => Decades(-3, 3))];
        return ([.. heights], etas, [.. etas.Select((eta, k) => Layer(heights[k], heights[k + 1]) with { Diffusivity = _ => eta })]);
    }

    /// <summary>From the height −1 to another, with η = 1 outside the layers.</summary>
    private static double Resistance(double[] heights, double[] etas, double height) =>
        height + 1 + etas.Select((eta, k) => (Math.Clamp(height, heights[k], heights[k + 1]) - heights[k]) * (1 / eta - 1)).Sum();

    /// <summary>As a shape or as a formula.</summary>
    private Material Layer(double from, double to)
    {
        Expression height = Expression.Along(Axes[0], default);
        return _random.Next(3) switch
        {
            0 => Material.Where(((height > from) & (height < to)).ToCondition()),
            1 => Material.Where((Expression.Abs(height - 0.5 * (from + to)) <= 0.5 * (to - from)).ToCondition()),
            _ => Material.In(Block(0.5 * (from + to) * Axes[0], 0.5 * (to - from), 3, 3)),
        };
    }

    /// <summary>The turned cube, with u = 1 on the side that an axis points to, and 0 on the opposite one.</summary>
    private DiffusionProblem Bar(Material[] materials, Point axis) => new(Block(default, 1, 1, 1))
    {
        Materials = materials,
        Boundaries =
        [
            Boundary.Dirichlet(1).Where(p => Point.Dot(p.Normal, axis) > 0.5).Named("in"),
            Boundary.Dirichlet(0).Where(p => Point.Dot(p.Normal, axis) < -0.5),
        ],
    };

    private Domain Block(Point centre, params double[] half)
    {
        Point Corner(int bits) => Enumerable.Range(0, dimension)
            .Aggregate(centre, (sum, axis) => sum + ((bits >> axis & 1) * 2 - 1) * half[axis] * Axes[axis]);
        return dimension == 2
            ? Domain.Polygon([Corner(0), Corner(1), Corner(3), Corner(2)])
            : Domain.FromSurface([.. Enumerable.Range(0, 8).Select(Corner)],
                [0, 4, 6, 0, 6, 2, 1, 3, 7, 1, 7, 5, 0, 1, 5, 0, 5, 4, 2, 6, 7, 2, 7, 3, 0, 2, 3, 0, 3, 1, 4, 5, 7, 4, 7, 6]);
    }

    /// <summary>One in four is not turned, since faces that lie along the axes meet cells and walls in special ways.</summary>
    private Point[] RandomAxes()
    {
        if (_random.Next(4) == 0)
            return [new Point(1, 0, 0), new Point(0, 1, 0), new Point(0, 0, 1)];
        Point Any() => new(Between(-1, 1), Between(-1, 1), dimension == 3 ? Between(-1, 1) : 0);
        Point first = Any().Normalized();
        Point second = Point.Cross(dimension == 3 ? Any() : new Point(0, 0, 1), first).Normalized();
        return [first, second, Point.Cross(first, second)];
    }

    private double Height(Site site) => Point.Dot(site.Position, Axes[0]);

    private double Between(double low, double high) => low + (high - low) * _random.NextDouble();

    private double Decades(double low, double high) => Math.Pow(10, Between(low, high));
}
