using System.Globalization;
using static FastGfdm.IO.Tests.Shapes.ShapeFiles;

namespace FastGfdm.IO.Tests.Shapes;

/// <summary>Files that other programs wrote, with measures that other programs found.</summary>
public class RealFileTests
{
    private static readonly Dictionary<string, double> Measures = new()
    {
        ["annulus.msh"] = 0.73526710,
        ["oriented_squares.msh"] = 1,
        ["mixedtriquad.msh"] = 0.38644408,
        ["quadratic_tri.msh"] = 0.77566572,
        ["cuubat.msh"] = 2,
        ["plate_holes.STL"] = 767362.1126,
        ["angle_block.STL"] = 1.1455225,

        // Each body has a few triangles turned over, so a plain signed sum depends on the origin. VTK's consistent normals give these.
        ["multibody.stl"] = 0.0014714286006 + 0.0059517919456,
    };

    public static TheoryData<string> Shapes => [.. Measures.Keys];

    public static MatrixTheoryData<string, Scheme> ShapesAndSchemes => new(Measures.Keys, [Scheme.Hybrid, Scheme.Voronoi]);

    [Theory]
    [MemberData(nameof(Shapes))]
    public void A_shape_has_its_known_measure(string name) => Assert.Equal(1, DomainFile.Read(Real(name)).Measure / Measures[name], 1e-7);

    [Theory]
    [MemberData(nameof(ShapesAndSchemes))]
    public void A_shape_solves_and_its_cells_add_up_to_its_measure(string name, Scheme scheme)
    {
        Domain domain = DomainFile.Read(Real(name));
        (double left, double width) = (domain.Bounds.Min.X, domain.Bounds.Size.X);
        Field linear = p => (p.X - left) / width;
        var problem = new DiffusionProblem(domain) { Boundaries = [Boundary.Dirichlet(linear)] };

        Solution solution = problem.Solve(Math.Pow(domain.Measure / 150, 1.0 / domain.Dimension), new SolverOptions { Scheme = scheme });

        Assert.Equal(1, solution.CellVolumes().ToArray().Sum() / Measures[name], 1e-6);
        Assert.InRange(solution.ErrorAgainst(linear).Max, 0, 1e-6);
    }

    [Theory]
    [InlineData(Scheme.Hybrid)]
    [InlineData(Scheme.Voronoi)]
    public void The_SPE_10_field_conducts_between_its_harmonic_and_arithmetic_means(Scheme scheme)
    {
        const double Length = 2500, Height = 50;
        double[][] layers = [.. File.ReadAllText(Real("spe10-model1-permeability.txt"))
            .Split((char[])null, StringSplitOptions.RemoveEmptyEntries)
            .Select(word => double.Parse(word, CultureInfo.InvariantCulture)).Chunk(100)];
        var problem = new DiffusionProblem(Domain.Box([0, 0], [Length, Height]))
        {
            Diffusivity = p => layers[Math.Clamp((int)(p.Y / 2.5), 0, 19)][Math.Clamp((int)(p.X / 25), 0, 99)],
            Boundaries = [Boundary.Dirichlet(1).On("left").Named("in"), Boundary.Dirichlet(0).On("right")],
        };

        Solution solution = problem.Solve(h: 3, new SolverOptions { Scheme = scheme });

        // Cutting the layers apart lowers the flow, and joining each column raises it: bounds within those of the plain means.
        double lower = layers.Average(layer => 1 / layer.Average(k => 1 / k));
        double upper = 1 / Enumerable.Range(0, 100).Average(column => 1 / layers.Average(layer => layer[column]));
        Assert.InRange(solution.Flows["in"] * Length / Height, lower, upper);
    }

    [Fact]
    public void Groups_keep_their_names()
    {
        Assert.Superset(new HashSet<string> { "inter", "exter" }, DomainFile.Read(Real("annulus.msh")).BoundaryNames.ToHashSet());
        Assert.Superset(new HashSet<string> { "bodyA", "bodyB" }, DomainFile.Read(Real("multibody.stl")).BoundaryNames.ToHashSet());

        Domain squares = DomainFile.Read(Real("oriented_squares.msh"));
        Assert.Equal(new Bounds(new(0.2, 0.2), new(0.4, 0.4)), squares.Regions["poly_box"].Bounds);
        Assert.DoesNotContain("poly_box___background", squares.BoundaryNames);
    }

    [Fact]
    public void The_teapot_is_refused_with_the_place_of_an_open_edge()
    {
        string path = Real("teapot.stl");

        Assert.Matches(@"teapot\.stl: .*not closed.*edge from \(.+\) to \(.+\)",
            Assert.Throws<InvalidInputException>(() => DomainFile.Read(path)).Message);
    }
}
