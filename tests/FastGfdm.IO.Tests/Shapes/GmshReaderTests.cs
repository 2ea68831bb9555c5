using System.Buffers.Binary;
using static FastGfdm.IO.Tests.Shapes.ShapeFiles;

namespace FastGfdm.IO.Tests.Shapes;

public class GmshReaderTests
{
    private const string Corners =
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n10 0 0 0\n20 1 0 0\n30 0 2 0\n9000000000 0 0 3\n$EndNodes\n";

    [Theory]
    [InlineData("plate-22.msh")]
    [InlineData("plate-22-binary.msh")]
    [InlineData("plate-41.msh")]
    [InlineData("plate-41-binary.msh")]
    [InlineData("plate-cubic-parametric.msh")]
    [InlineData("plate-partitioned.msh")]
    [InlineData("plate-22-partitioned.msh")]
    [InlineData("plate-22-topology.msh")]
    public void A_plane_mesh_gives_its_area_and_groups(string name)
    {
        Domain plate = DomainFile.Read(Sample(name));

        Assert.Equal(2, plate.Dimension);
        Assert.Equal(2.75, plate.Measure, 1e-12);
        Assert.Equal(1, plate.MeasureOf("hot end"), 1e-12);
        Assert.Equal(2, plate.MeasureOf("hole"), 1e-12);
        Assert.Equal(2, plate.MeasureOf("40"), 1e-12);
        Assert.DoesNotContain("seam", plate.BoundaryNames);
        Assert.Equal(["1", "2", "7", "8", "all", "steel"], plate.Regions.Keys.Order());
        Assert.Equal(1.75, plate.Regions["steel"].Measure, 1e-12);
        Assert.Equal(1, plate.Regions["7"].Measure, 1e-12);
        Assert.Equal(2.75, plate.Regions["all"].Measure, 1e-12);
        Assert.Equal(1, plate.Regions["2"].Measure, 1e-12);
    }

    [Fact]
    public void A_number_means_a_group_before_an_entity()
    {
        string text = File.ReadAllText(Sample("plate-22.msh"));
        Assert.Equal(2.75, Read("a.msh", text).Regions["8"].Measure, 1e-12);

        // Entity 1 is the small triangle, but group 1 is the large one.
        Domain domain = Read("a.msh", Elements("2 2 1 3 10 20 30", "2 2 2 1 10 20 9000000000").Replace("0 0 3\n", "0 -1 0\n"));
        Assert.Equal(1, domain.Regions["1"].Measure, 1e-12);
        Assert.Equal(1, domain.Regions["3"].Measure, 1e-12);
    }

    [Theory]
    [InlineData("split-22_1.msh", "split-22_1.msh", 1)]
    [InlineData("split-22_2.msh", "renamed.msh", 2)]
    [InlineData("split-41_1.msh", "renamed.msh", 1)]
    [InlineData("split-41_2.msh", "renamed.msh", 2)]
    public void One_file_of_a_split_mesh_is_refused(string sample, string name, int partition) =>
        Assert.StartsWith($"{name}: the file holds only partition {partition} ", Refusal(name, File.ReadAllText(Sample(sample))));

    [Fact]
    public void A_body_that_was_not_cut_out_of_another_is_refused()
    {
        string onOneWall = Elements("2 2 0 1 10 20 30", "2 2 0 2 10 20 9000000000").Replace("0 0 3\n", "0.2 0.5 0\n");

        Assert.Contains("\"plate\" (surface 1) and \"disc\" (surface 2). Cut", Refusal("a.msh", File.ReadAllText(Sample("overlap.msh"))));
        Assert.Contains("overlap at (0.5, 0): surface 1 and surface 2", Refusal("a.msh", onOneWall));
    }

    [Theory]
    [InlineData("tower-22.msh")]
    [InlineData("tower-22-binary.msh")]
    [InlineData("tower-41.msh")]
    [InlineData("tower-41-binary.msh")]
    [InlineData("tower-quadratic.msh")]
    public void A_mesh_of_every_solid_element_gives_its_volume_and_groups(string name)
    {
        Domain tower = DomainFile.Read(Sample(name));

        Assert.Equal(3, tower.Measure, 1e-12);
        Assert.Equal(14, tower.Facets.ToArray().Sum(facet => facet.Measure), 1e-12);
        Assert.Equal(2, tower.MeasureOf("floor"), 1e-12);
        Assert.Equal(1, tower.MeasureOf("40"), 1e-12);
        Assert.DoesNotContain("seam", tower.BoundaryNames);
        Assert.Equal(2, tower.Regions["base"].Measure, 1e-12);
        Assert.Equal(1, tower.Regions["7"].Measure, 1e-12);
    }

    [Fact]
    public void A_closed_surface_gives_the_body_inside()
    {
        Domain body = Read("a.msh", Elements(
            "2 1 5 10 20 30", "2 1 6 30 20 10", "2 0 10 20 9000000000", "2 0 10 30 9000000000", "2 0 20 30 9000000000"));

        Assert.Equal(1, body.Measure, 1e-12);
        Assert.Equal(1, body.MeasureOf("5"), 1e-12);
        Assert.Equal(1, body.MeasureOf("6"), 1e-12);
    }

    [Fact]
    public void A_closed_line_gives_the_area_inside() =>
        Assert.Equal(1, Read("a.msh", Elements("1 0 10 20", "1 0 20 30", "1 0 10 30")).Measure, 1e-12);

    [Fact]
    public void A_collapsed_hexahedron_counts_as_what_is_left_of_it() =>
        Assert.Equal(1, Read("a.msh", Elements("5 0 10 20 30 30 9000000000 9000000000 9000000000 9000000000")).Measure, 1e-12);

    [Fact]
    public void Unknown_sections_are_skipped() =>
        Assert.Equal(1, Read("a.msh", Elements("2 0 10 20 30") + "$NodeData\n1\n\"$Nodes\"\n$EndNodeData\n").Measure, 1e-12);

    [Fact]
    public void A_big_endian_file_gives_the_same_shape()
    {
        byte[] file =
        [
            .. "$MeshFormat\n2.2 1 8\n"u8, .. Integers(1), .. "\n$EndMeshFormat\n$Nodes\n3\n"u8,
            .. Integers(1), .. Doubles(0, 0, 0), .. Integers(2), .. Doubles(3, 0, 0), .. Integers(3), .. Doubles(0, 4, 0),
            .. "\n$EndNodes\n$Elements\n1\n"u8, .. Integers(2, 1, 0, 1, 1, 2, 3), .. "\n$EndElements\n"u8,
        ];

        Assert.Equal(6, Read("a.msh", file).Measure, 1e-12);

        static IEnumerable<byte> Integers(params int[] values) =>
            values.SelectMany(v => BitConverter.GetBytes(BinaryPrimitives.ReverseEndianness(v)));
        static IEnumerable<byte> Doubles(params double[] values) => values.SelectMany(v => BitConverter.GetBytes(v).Reverse());
    }

    [Theory]
    [InlineData("2 0 10 20 31", "a.msh line 13: an element uses node 31")]
    [InlineData("77 0 10 20 30", "a.msh line 13: element type 77")]
    [InlineData("2 0 10 x 30", "a.msh line 13: expected a node number, but found 'x'")]
    [InlineData("2 0 10 20 9000000000", "physical groups")]
    [InlineData("15 0 10", "holds no lines, surfaces or volumes")]
    public void A_bad_element_is_refused_with_its_cause(string element, string expected) =>
        Assert.Contains(expected, Refusal("a.msh", Elements(element)));

    [Theory]
    [InlineData("$MeshFormat\n4 0 8\n$EndMeshFormat", "a.msh line 2: format 4 is not supported")]
    [InlineData("(0 \"Fluent mesh\")", "a.msh line 1: expected '$MeshFormat'")]
    [InlineData("$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 99999999999 1 9\n", "a.msh line 5: the count of nodes is 99999999999")]
    public void A_bad_header_is_refused_with_its_line(string text, string expected) => Assert.StartsWith(expected, Refusal("a.msh", text));

    private static string Elements(params string[] elements) =>
        $"{Corners}$Elements\n{elements.Length}\n{string.Concat(elements.Select((element, i) => $"{i + 1} {element}\n"))}$EndElements\n";
}
