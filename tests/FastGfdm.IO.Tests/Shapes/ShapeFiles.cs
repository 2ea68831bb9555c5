using System.Text;
using FastGfdm.IO.Shapes;

namespace FastGfdm.IO.Tests.Shapes;

/// <summary>Shape files for the tests, and ways to read them from memory.</summary>
internal static class ShapeFiles
{
    /// <summary>A 4 × 2 plate with a unit hole in its left half, and an interface that ends in the middle of two walls.</summary>
    public const string Poly = """
        # A plate.
        10 2 1 1
        1 0 0 9.5 1
        2 4 0 9.5 1

        3 4 2 9.5 1  # a corner
        4 0 2 9.5 1
        5 0.5 0.5 0 0
        6 1.5 0.5 0 0
        7 1.5 1.5 0 0
        8 0.5 1.5 0 0
        9 2 0 0 0
        10 2 2 0 0
        9 1
        1 1 2 10
        2 2 3 0
        3 3 4 0
        4 4 1 10
        5 5 6 20
        6 6 7 20
        7 7 8 20
        8 8 5 20
        9 9 10 30
        1
        1 1 1
        1
        1 3 1 5 0.01
        """;

    /// <summary>The faces of a tetrahedron of volume 1, the first of them in the plane z = 0.</summary>
    private static readonly int[][] Tetrahedron =
        [[0, 0, 0, 1, 0, 0, 0, 2, 0], [0, 0, 0, 1, 0, 0, 0, 0, 3], [0, 0, 0, 0, 2, 0, 0, 0, 3], [1, 0, 0, 0, 2, 0, 0, 0, 3]];

    public static string TextStl => Solid("cold floor", Tetrahedron[..1]) + Solid("walls", Tetrahedron[1..]);

    public static byte[] BinaryStl()
    {
        var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        writer.Write(Encoding.ASCII.GetBytes("solid, though binary".PadRight(80)));
        writer.Write(Tetrahedron.Length);
        foreach (int[] triangle in Tetrahedron)
        {
            writer.Write(new byte[12]);
            Array.ForEach(triangle, coordinate => writer.Write((float)coordinate));
            writer.Write((short)0);
        }
        return stream.ToArray();
    }

    public static byte[] Bytes(string name) => name switch
    {
        "plate.poly" => Encoding.UTF8.GetBytes(Poly),
        "text.stl" => Encoding.UTF8.GetBytes(TextStl),
        "binary.stl" => BinaryStl(),
        _ => File.ReadAllBytes(Sample(name)),
    };

    public static string Sample(string name) => Path.Combine(AppContext.BaseDirectory, "Shapes", "Samples", name);

    /// <summary>A file from <c>FASTGFDM_REAL_FILES</c> or else from <c>../shared/real</c> beside the checkout.</summary>
    public static string Real(string name)
    {
        if (Environment.GetEnvironmentVariable("FASTGFDM_REAL_FILES") is { Length: > 0 } named)
            return Path.Combine(named, name);
        string beside = Path.Combine(Checkout.Root, "..", "shared", "real");
        Assert.SkipUnless(Directory.Exists(beside), "Neither FASTGFDM_REAL_FILES nor ../shared/real gives other people's files.");
        return Path.Combine(beside, name);
    }

    public static Domain Read(string name, byte[] bytes, TouchingBodies touching = TouchingBodies.Join) =>
        DomainFile.ReaderFor(name)(new Scanner(name, bytes), touching);

    public static Domain Read(string name, string text) => Read(name, Encoding.UTF8.GetBytes(text));

    public static string Refusal(string name, string text) => Assert.Throws<InvalidInputException>(() => Read(name, text)).Message;

    /// <summary>The length or area of a named boundary.</summary>
    public static double MeasureOf(this Domain domain, string boundary) =>
        Enumerable.Range(0, domain.Facets.Length).Where(facet => domain.HasName(facet, boundary))
            .Sum(facet => domain.Facets[facet].Measure);

    private static string Solid(string name, int[][] triangles) =>
        $"solid {name}\n{string.Concat(triangles.Select(Facet))}endsolid {name}\n";

    private static string Facet(int[] triangle) =>
        $"facet normal 0 0 0\nouter loop\n{string.Concat(triangle.Chunk(3).Select(Vertex))}endloop\nendfacet\n";

    private static string Vertex(int[] position) => $"vertex {string.Join(' ', position)}\n";
}
