using static FastGfdm.IO.Tests.Shapes.ShapeFiles;

namespace FastGfdm.IO.Tests.Shapes;

public class StlReaderTests
{
    [Fact]
    public void Named_solids_become_boundaries()
    {
        Domain body = Read("a.stl", TextStl);

        Assert.Equal(1, body.Measure, 1e-12);
        Assert.Equal(1, body.MeasureOf("cold floor"), 1e-12);
        Assert.Equal(1.5 + 3 + 3.5, body.MeasureOf("walls"), 1e-12);
    }

    [Fact]
    public void Capitals_a_byte_order_mark_and_broken_normals_do_not_matter()
    {
        string text = "\uFEFF" + TextStl.Replace("normal 0 0 0", "normal -1.#IND nan 0").Replace("\n", "\r\n").ToUpperInvariant();

        Assert.Equal(1, Read("a.STL", text).MeasureOf("COLD FLOOR"), 1e-12);
    }

    [Theory]
    [InlineData("end", "end ")]
    [InlineData("end", "End_")]
    [InlineData("endsolid ", "endsolid")]
    [InlineData("outer loop", "outerloop")]
    [InlineData(" normal 0 0 0", "")]
    public void Keywords_are_read_as_people_write_them(string usual, string written) =>
        Assert.Equal(1, Read("a.stl", TextStl.Replace(usual, written)).MeasureOf("cold floor"), 1e-12);

    [Fact]
    public void A_binary_file_may_start_with_solid() => Assert.Equal(1, Read("a.stl", BinaryStl()).Measure, 1e-12);

    [Fact]
    public void A_count_larger_than_the_file_is_refused_with_its_byte()
    {
        byte[] bytes = BinaryStl();
        bytes.AsSpan(80, 4).Fill(255);

        string message = Assert.Throws<InvalidInputException>(() => Read("a.stl", bytes)).Message;

        Assert.StartsWith("a.stl byte 80: the count of triangles is 4294967295, but the file has room for 4", message);
    }

    [Theory]
    [InlineData("vertex 1 0 0", "vertex 1,0 0 0", "a.stl line 5: expected a coordinate, but found '1,0'")]
    [InlineData("vertex 1 0 0", "vertex NaN 0 0", "a.stl line 5: the position (NaN, 0) is not finite")]
    [InlineData("endsolid walls", "", "a.stl line 31: expected 'facet' or 'endsolid', but the file ends here")]
    public void Bad_text_is_refused_with_its_line(string good, string bad, string expected) =>
        Assert.StartsWith(expected, Refusal("a.stl", TextStl.Replace(good, bad)));
}
