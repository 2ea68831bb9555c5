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
        ["multibody.stl"] = 0.005683134437 + 0.001985387157,
    };

    public static TheoryData<string> Shapes => [.. Measures.Keys];

    [Theory]
    [MemberData(nameof(Shapes))]
    public void A_shape_has_its_known_measure(string name) => Assert.Equal(1, DomainFile.Read(Real(name)).Measure / Measures[name], 1e-7);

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

        Assert.Matches(@"teapot\.stl: .*not closed.*edge from \(.+\) to \(.+\)", Assert.Throws<InvalidInputException>(() => DomainFile.Read(path)).Message);
    }
}
