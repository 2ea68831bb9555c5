using static FastGfdm.IO.Tests.Shapes.ShapeFiles;

namespace FastGfdm.IO.Tests.Shapes;

public class PolyReaderTests
{
    private const string SquareCorners = "4 2 0 0\n0 0 0\n1 1 0\n2 1 1\n3 0 1\n", SquareSides = "4 0\n0 0 1\n1 1 2\n2 2 3\n3 3 0\n0\n";

    [Fact]
    public void Holes_markers_interior_segments_and_regions_are_read()
    {
        Domain plate = Read("a.poly", Poly);

        Assert.Equal(7, plate.Measure, 1e-12);
        Assert.Equal(6, plate.MeasureOf("10"), 1e-12);
        Assert.Equal(4, plate.MeasureOf("20"), 1e-12);
        Assert.DoesNotContain("30", plate.BoundaryNames);
        Assert.Equal(4, Assert.Single(plate.Regions, region => region.Key == "5").Value.Measure, 1e-12);
    }

    [Fact]
    public void A_ring_without_a_hole_point_is_filled() =>
        Assert.Equal(8, Read("a.poly", Poly.Replace("\n1\n1 1 1\n", "\n0\n")).Measure, 1e-12);

    [Fact]
    public void A_loose_segment_inside_is_ignored() => Assert.Equal(7, Read("a.poly", Poly.Replace("\n10 2 2", "\n10 3 1")).Measure, 1e-12);

    [Fact]
    public void Vertices_may_count_from_zero() => Assert.Equal(1, Read("a.poly", SquareCorners + SquareSides).Measure, 1e-12);

    [Fact]
    public void Vertices_may_be_in_a_node_file()
    {
        using var folder = new ScratchFolder();
        File.WriteAllText(folder.File("a.poly"), "0 2 0 0\n" + SquareSides);
        Assert.Contains("a.node", Assert.Throws<InvalidInputException>(() => DomainFile.Read(folder.File("a.poly"))).Message);

        File.WriteAllText(folder.File("a.node"), SquareCorners);
        Assert.Equal(1, DomainFile.Read(folder.File("a.poly")).Measure, 1e-12);
    }

    [Theory]
    [InlineData("4 0\n0 0 2\n1 2 1\n2 1 3\n3 3 0\n0", "a.poly: segments cross without a vertex at (0.5, 0.5)")]
    [InlineData("3 0\n0 0 1\n1 1 2\n2 2 3\n0", "a.poly: the segments do not close")]
    [InlineData("1 0\n0 0 4\n0", "a.poly line 7: a segment ends at vertex 4, but the vertices run from 0 to 3")]
    [InlineData("4 0\n0 0 1\n1 1 2\n2 2 3\n3 3 0\n1\n0 0.5 0.5", "a.poly: the segments enclose nothing")]
    [InlineData("2000000000 0\n", "a.poly line 6: the count of segments is 2000000000")]
    public void Bad_segments_are_refused_with_their_place(string segments, string expected) =>
        Assert.StartsWith(expected, Refusal("a.poly", SquareCorners + segments));
}
