namespace FastGfdm.Tests.Results;

/// <summary>Results in and beside thin layers, against the closed forms of one dimension.</summary>
public sealed class LayerResultTests
{
    private static readonly SolverOptions Voronoi = new() { Scheme = Scheme.Voronoi, Tolerance = 1e-11 };
    private static readonly Domain Square = Domain.Box([0, 0], [1, 1]);

    [Theory]
    [InlineData(2, true, Scheme.Voronoi)]
    [InlineData(2, false, Scheme.Voronoi)]
    [InlineData(2, false, Scheme.Hybrid)]
    [InlineData(3, true, Scheme.Voronoi)]
    [InlineData(3, false, Scheme.Voronoi)]
    public void Probes_and_fluxes_do_not_mix_the_two_sides_of_a_thin_layer(int dimension, bool isDescribed, Scheme scheme)
    {
        const double Bottom = 0.8, Top = 0.82, Paste = 0.01;
        int axis = dimension - 1;
        double[] Corner(double side, double height) => [.. Enumerable.Repeat(side, axis), height];
        Point At(double height) => dimension == 2 ? new Point(0.43, height) : new Point(0.43, 0.61, height);
        static double Exact(double height) => height + (1 / Paste - 1) * (Math.Clamp(height, Bottom, Top) - Bottom);

        Solution solution = new DiffusionProblem(Domain.Box(Corner(0, 0), Corner(1, 1)))
        {
            Diffusivity = site => !isDescribed && site.Position[axis] is > Bottom and < Top ? Paste : 1,
            Materials = isDescribed ? [Material.In(Domain.Box(Corner(0, Bottom), Corner(1, Top))) with { Diffusivity = _ => Paste }] : [],
            Boundaries = [Boundary.Dirichlet(0).On(axis == 1 ? "bottom" : "back"), Boundary.Flux(1).On(axis == 1 ? "top" : "front")],
        }.Solve(dimension == 2 ? 0.25 : 0.35, Voronoi with { Scheme = scheme });

        var line = new ProbeLine(At(0.5), At(1), 101);
        Assert.All(solution.ProbeAlong(line).Index(), probe => Assert.Equal(Exact(line[probe.Index][axis]), probe.Item, 1e-5));
        Assert.All(solution.Flux(), flux => Assert.InRange((flux + default(Point).With(axis, 1)).Length, 0, 1e-4));
        Assert.Equal(Exact(1), solution.Max, 1e-5);
    }

    [Fact]
    public void Random_oblique_layers_keep_the_flux_and_never_overshoot()
    {
        for (int seed = 0; seed < 12; seed++)
        {
            var random = new Random(seed);
            double angle = Math.PI * random.NextDouble(), start = 0.2 + 0.5 * random.NextDouble();
            double thickness = Math.Pow(10, -4 + 3 * random.NextDouble()), diffusivity = Math.Pow(10, -4 + 6 * random.NextDouble());
            (Point along, Point across) = (new(Math.Cos(angle), Math.Sin(angle)), new(-Math.Sin(angle), Math.Cos(angle)));
            Domain Band(double low, double high, double overhang) => Domain.Polygon(
            [
                -overhang * along + low * across, (1 + overhang) * along + low * across,
                (1 + overhang) * along + high * across, -overhang * along + high * across,
            ]);

            Solution solution = new DiffusionProblem(Band(0, 1, 0))
            {
                Materials = [Material.In(Band(start, start + thickness, 1)) with { Name = "layer", Diffusivity = _ => diffusivity }],
                Boundaries =
                [
                    Boundary.Dirichlet(0).Where(site => Point.Dot(site.Normal, across) < -0.9),
                    Boundary.Dirichlet(1).Where(site => Point.Dot(site.Normal, across) > 0.9),
                ],
            }.Solve(0.2, Voronoi);

            double flow = 1 / (1 - thickness + thickness / diffusivity);
            MaterialResult layer = solution.Materials["layer"];
            Assert.All(solution.Flux(), flux => Assert.InRange((flux / flow + across).Length, 0, 1e-4));
            Assert.Equal(flow * start, layer.Min, 1e-6);
            Assert.Equal(flow * (start + thickness / diffusivity), layer.Max, 1e-6);
            Assert.Equal(1, layer.Volume / thickness, 1e-6);
            Assert.Equal((0, 1), (solution.Min, solution.Max));
        }
    }

    [Theory]
    [InlineData(0.02)]
    [InlineData(1e-4)]
    public void A_heated_layer_has_the_peak_and_the_mean_of_its_parabola(double thickness)
    {
        const double Power = 3, Film = 5;
        double diffusivity = thickness / 8, half = thickness / 2;
        Solution solution = new DiffusionProblem(Square)
        {
            Materials = [Material.In(Domain.Box([0, 0.5 - half], [1, 0.5 + half])) with { Diffusivity = _ => diffusivity, Power = Power }],
            Boundaries = [Boundary.Robin(Film, 10).On("bottom", "top").Named("faces"), Boundary.Flux(0).On("left").Named("side")],
        }.Solve(0.2, Voronoi);

        double wall = 10 + Power / 2 / Film, face = wall + Power / 2 * (0.5 - half), rise = Power * thickness / (8 * diffusivity);
        (MaterialResult layer, BoundaryResult faces) = (solution.Materials["material 1"], solution.Boundaries["faces"]);
        Assert.Equal(["background", "material 1"], solution.Materials.Keys);
        Assert.Equal(
            [wall, face + rise, Power, Power, thickness, face, face + rise, face, 2, wall, wall, wall, 0],
            [
                solution.Min, solution.Max, solution.Power, layer.Power, layer.Volume, layer.Min, layer.Max,
                solution.Materials["background"].Max, faces.Area, faces.Min, faces.Mean, faces.Max, solution.Imbalance,
            ],
            (double expected, double actual) => Math.Abs(expected - actual) < 1e-6);
        Assert.Equal(face + 2 * rise / 3, layer.Mean, 0.005 * rise);
        Assert.InRange(solution.Boundaries["side"].Max, face, face + rise + 1e-6);

        Point[] flux = solution.Flux();
        for (int i = 0; i < flux.Length; i++)
        {
            double height = solution.Cloud[i].Y - 0.5;
            Assert.Equal(Power / 2 * Math.Clamp(height / half, -1, 1), flux[i].Y, 1e-4);
            Assert.Equal(Math.Abs(height) < half ? 1 : 0, solution.MaterialNumber(i));
        }
    }

    [Theory]
    [InlineData(Scheme.Voronoi, 0.06, 1e-8)]
    [InlineData(Scheme.Hybrid, 0.06, 0.02)]
    [InlineData(Scheme.Hybrid, 0.007, double.NaN)]
    public void Totals_need_neither_names_nor_materials(Scheme scheme, double h, double largestImbalance)
    {
        // u = sin πx sin πy
        Solution solution = new DiffusionProblem(Square)
        {
            Source = site => (2 * Math.PI * Math.PI + 5) * Math.Sin(Math.PI * site.X) * Math.Sin(Math.PI * site.Y),
            Reaction = _ => 5,
            Boundaries = [Boundary.Dirichlet(0)],
        }.Solve(h, Voronoi with { Scheme = scheme, Tolerance = 1e-9 });

        double mean = 4 / (Math.PI * Math.PI);
        MaterialResult all = Assert.Single(solution.Materials).Value;
        Assert.Equal(1, all.Volume, 1e-12);
        Assert.Equal(1, all.Mean / mean, 0.01);
        Assert.Equal(1, solution.Power / (8 + 5 * mean), 0.01);
        Assert.True(double.IsNaN(largestImbalance) ? double.IsNaN(solution.Imbalance) : solution.Imbalance <= largestImbalance);
        Assert.Empty(solution.Boundaries);
    }

    [Fact]
    public void Walls_that_meet_keep_their_own_values_and_heat_through_one_entry_is_in_balance()
    {
        Solution corner = new DiffusionProblem(Square)
        {
            Boundaries = [Boundary.Dirichlet(1).On("left").Named("hot"), Boundary.Dirichlet(0).On("bottom").Named("cold")],
        }.Solve(0.2, Voronoi);
        Solution through =
            new DiffusionProblem(Square) { Boundaries = [Boundary.Dirichlet(site => site.X).Named("rim")] }.Solve(0.2, Voronoi);

        Assert.Equal((1, 0), (corner.Boundaries["hot"].Min, corner.Boundaries["cold"].Max));
        Assert.Equal(0.5, through.Boundaries["rim"].Mean, 1e-3);
        Assert.InRange(through.Imbalance, 0, 1e-8);
    }

    [Fact]
    public void Materials_of_one_name_count_as_one_and_no_name_is_taken_twice()
    {
        static Material Strip(double left, double right, string name) =>
            Material.In(Domain.Box([left, 0], [right, 1])) with { Name = name, Diffusivity = _ => 2 };
        Solution solution = new DiffusionProblem(Square)
        {
            Materials = [Strip(0.1, 0.2, "background"), Strip(0.42, 0.48, "covered"), Strip(0.4, 0.5, "fin"), Strip(0.7, 0.9, "fin")],
            Boundaries = [Boundary.Dirichlet(1)],
        }.Solve(0.1, Voronoi);

        Assert.Equal(
            [("background'", 0.6), ("background", 0.1), ("covered", 0), ("fin", 0.3)],
            solution.Materials.Select(material => (material.Key, Math.Round(material.Value.Volume, 9))));
        Assert.Equal(double.NaN, solution.Materials["covered"].Max);
    }

    [Fact]
    public void A_line_has_no_values_in_a_hole_and_must_end_in_the_domain()
    {
        Point[] hole = [new(0.4, 0.4), new(0.6, 0.4), new(0.6, 0.6), new(0.4, 0.6)];
        Domain plate = Domain.Polygon([new(0, 0), new(1, 0), new(1, 1), new(0, 1)], hole);
        Solution solution = new DiffusionProblem(plate) { Boundaries = [Boundary.Dirichlet(site => site.X)] }.Solve(0.15, Voronoi);

        double[] values = solution.ProbeAlong(new ProbeLine(new Point(0, 0.5), new Point(1, 0.5), 5));

        Assert.Equal([0, 0.25, double.NaN, 0.75, 1], values.Select(value => Math.Round(value, 6) + 0));
        Assert.Throws<InvalidInputException>(() => solution.ProbeAlong(new ProbeLine(new Point(0, 0.5), new Point(0.5, 0.5), 5)));
        Assert.Throws<InvalidInputException>(() => new ProbeLine(default, new Point(1, 0), 1));
    }
}
