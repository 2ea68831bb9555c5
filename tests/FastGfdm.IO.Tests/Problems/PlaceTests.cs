using FastGfdm.Geometry.Expressions;

namespace FastGfdm.IO.Tests.Problems;

public sealed class PlaceTests : IDisposable
{
    /// <summary>Four lines each.</summary>
    private const string Square = "[domain]\nbox = [[0, 0], [1, 1]]\n[cloud]\nh = 0.2\n",
        Cube = "[domain]\nbox = [[0, 0, 0], [1, 1, 1]]\n[cloud]\nh = 0.4\n";

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("[[material]]\nbox = [[0, 0], [1, 0.5]]\nsource = 1", Scheme.Hybrid)]
    [InlineData("[[material]]\nbox = [[0, 0], [1, 0.5]]\npower = 1", Scheme.Voronoi)]
    [InlineData("[[material]]\nball = { centre = [0, 0], radius = 1 }\nsource = 1", Scheme.Voronoi)]
    [InlineData("[[boundary]]\nflow = 1", Scheme.Voronoi)]
    [InlineData("[[boundary]]\nbox = [[0, 0], [1, 0]]\nflux = 1", Scheme.Voronoi)]
    [InlineData("[[boundary]]\nflow = 1\n[method]\nscheme = 'hybrid'", Scheme.Hybrid)]
    public void New_places_and_totals_make_voronoi_the_default(string entries, Scheme expected) =>
        Assert.Equal(expected, Load(Square + entries).Options.Scheme);

    [Theory]
    [InlineData(Square + "[[material]]\nball = { centre = [0, 0] }\npower = 1", "line 6: material.1.ball needs centre and radius")]
    [InlineData(Square + "[[material]]\nball = { center = [0, 0], radius = 1 }\npower = 1", "Did you mean 'centre'?")]
    [InlineData(Square + "[[material]]\nball = { centre = [0, 0], radius = 0 }\npower = 1", "radius is 0; it must be positive")]
    [InlineData(Square + "[[material]]\nball = { centre = [0, 0, 0], radius = 1 }\npower = 1", "a position [x, y]")]
    [InlineData(Square + "[[material]]\ncylinder = { from = [0, 0], to = [1, 1], radius = 1 }\npower = 1", "has 3 dimensions")]
    [InlineData(Cube + "[[material]]\ncylinder = { from = [1, 1, 1], to = [1, 1, 1], radius = 1 }\npower = 1", "different, finite ends")]
    [InlineData(Square + "[[material]]\nwhere = 'x < 1'\nsource = 1\npower = 1", "line 8: material.1 has both source and power")]
    [InlineData(Square + "[[material]]\nwhere = 'x < 1'\npower = '2*x'", "cannot depend on x")]
    [InlineData(Square + "[[material]]\nfile = 'absent.stl'\npower = 1", "line 6")]
    [InlineData(Square + "[[boundary]]\nflow = 1\nflux = 1", "has both flow and flux")]
    [InlineData(Square + "[[boundary]]\nflow = 1\nbox = [0, 1, 2]", "two opposite corners")]
    public void A_bad_place_or_total_is_refused(string text, string words) =>
        Assert.Contains(words, Assert.Throws<InvalidInputException>(() => Load(text)).Message);

    [Fact]
    public void A_boundary_holds_where_all_of_its_places_do()
    {
        const string Entry = "[[boundary]]\non = 'top'\nbox = [[0.6, 1], [0.2, 1]]\nwhere = 'x > 0.4'\nflow = 1";
        Boundary boundary = Load(Square + Entry, "boundary.1.where=x > 0.3").Problem.Boundaries[0];
        Assert.Equal(["top"], boundary.Parts);
        (double, double, bool)[] places = [(0.35, 1, true), (0.6, 1 + 2e-16, true), (0.25, 1, false), (0.5, 0.999, false)];
        foreach ((double x, double y, bool holds) in places)
        {
            Assert.Equal(holds, boundary.Condition(new Site(new Point(x, y))));
            Assert.Equal(holds ? 1 : 0, boundary.Description.At(new Point(x, y)));
        }
        Assert.Empty(Load(Square + "[[boundary]]\non = 'top'\nflux = 1", "boundary.1.where=x > 0.3").Problem.Boundaries[0].Parts);
    }

    [Fact]
    public void A_flat_box_finds_a_wall_that_single_precision_has_moved()
    {
        string domain = FormattableString.Invariant($"[domain]\nbox = [[0, 0], [1, {(double)0.1f}]]\n[cloud]\nh = 0.1\n");
        ProblemFile file = Load(domain + "[[boundary]]\nname = 'top'\nbox = [[0, 0.1], [1, 0.1]]\nflux = 2\n"
            + "[[boundary]]\non = 'bottom'\ndirichlet = 0");
        Assert.Equal(2, file.Problem.Solve(file.CreateCloud(), file.Options).Flows["top"], 1e-7);
    }

    [Fact]
    public void A_closed_surface_and_a_cylinder_place_materials()
    {
        string[] corners = ["0 0 0", "0.9 0 0", "0 0.9 0", "0 0 0.9"];
        string Facet(string three) =>
            $"facet normal 0 0 0\nouter loop\n{string.Concat(three.Select(k => $"vertex {corners[k - '0']}\n"))}endloop\nendfacet\n";
        _folder.Write("corner.stl", $"solid corner\n{Facet("021")}{Facet("013")}{Facet("032")}{Facet("123")}endsolid corner\n");
        DiffusionProblem problem = Load(Cube + """
            [[material]]
            file = "corner.stl"
            diffusivity = 2
            [[material]]
            cylinder = { from = [0.1, 0.1, 0.1], to = [0.8, 0.8, 0.8], radius = 0.05 }
            diffusivity = 3
            """).Problem;
        var map = problem.PlaceMaterials(problem.Domain, 3, default);

        Point[] places = [new(0.5, 0.1, 0.1), new(0.2, 0.2, 0.25), new(0.5, 0.5, 0.6), new(0.81, 0.81, 0.81)];
        Assert.Equal([2, 3, 1, 1], places.Select(place => map.Diffusivity(new Site(place))));
        Assert.All(map.Materials, material => Assert.True(material.IsDescribed));
        Assert.Equal(3, Expression.Of(problem.Materials[1].Diffusivity).Constant);
    }

    private ProblemFile Load(string text, params string[] overrides) => ProblemFile.Load(_folder.Write("problem.toml", text), overrides);
}
