using System.Buffers.Binary;
using System.Text;
using FastGfdm.Geometry;

namespace FastGfdm.IO.Shapes;

/// <summary>Reads STL files. It ignores their normals and the order of their corners, which exporters often get wrong.</summary>
internal static class StlReader
{
    private const int TitleSize = 80, HeaderSize = TitleSize + sizeof(uint), NormalSize = 12, TriangleSize = 50;

    public static Domain Read(Scanner file)
    {
        var (vertices, solids) = (new List<Point>(), new List<string>());
        if (IsBinary(file.Bytes))
            ReadBinary(file, vertices);
        else
            ReadText(file, vertices, solids);
        if (vertices.Count == 0)
            throw file.Refusal($"the file holds no triangles");
        return DomainFile.Blaming(file.Path, () =>
        {
            (List<Point> welded, int[] corners) = TriangleSoup.Mend(vertices, [.. Enumerable.Range(0, vertices.Count)]);
            Point Centroid(int f) => (welded[corners[3 * f]] + welded[corners[3 * f + 1]] + welded[corners[3 * f + 2]]) / 3;
            Groups<int> boundaries = Name(Enumerable.Range(0, corners.Length / 3).Select(Centroid), vertices, solids);
            return Domain.FromFacets(3, welded, corners, boundaries.ToArrays(), new Dictionary<string, Domain>());
        });
    }

    /// <summary>Mending drops and flips triangles, so a facet takes its name from the file's triangle nearest to its centroid.</summary>
    private static Groups<int> Name(IEnumerable<Point> centroids, List<Point> vertices, List<string> solids)
    {
        var triangles = solids
            .Select((solid, t) => (Solid: solid, Facet: new Facet(vertices[3 * t], vertices[3 * t + 1], vertices[3 * t + 2])))
            .Where(triangle => triangle.Facet.Normal.IsFinite).ToArray();
        var boundaries = new Groups<int>();
        if (triangles.Length == 0)
            return boundaries;

        FacetTree? tree = solids.TrueForAll(solids[0].Equals) ? null : new FacetTree([.. triangles.Select(triangle => triangle.Facet)]);
        foreach ((int facet, Point centroid) in centroids.Index())
        {
            if (triangles[tree?.Nearest(centroid) ?? 0].Solid is { Length: > 0 } solid)
                boundaries.Named(solid).Add(facet);
        }
        return boundaries;
    }

    /// <summary>The first word does not tell, for the title of a binary file may start with "solid". Text has no zero byte.</summary>
    private static bool IsBinary(ReadOnlySpan<byte> bytes) =>
        bytes.Length >= HeaderSize
        && (HeaderSize + (long)TriangleSize * BinaryPrimitives.ReadUInt32LittleEndian(bytes[TitleSize..]) == bytes.Length
            || bytes[TitleSize..Math.Min(bytes.Length, HeaderSize + TriangleSize)].Contains((byte)0));

    private static void ReadBinary(Scanner file, List<Point> vertices)
    {
        file.IsBinary = true;
        file.MoveTo(TitleSize);
        long count = file.Binary<uint>("the count of triangles"), room = (file.Bytes.Length - HeaderSize) / TriangleSize;
        if (count != room)
            throw file.Refusal($"the count of triangles is {count}, but the file has room for {room}; it is damaged or cut short");

        for (int triangle = 0; triangle < count; triangle++)
        {
            file.MoveTo(HeaderSize + triangle * TriangleSize + NormalSize);
            for (int corner = 0; corner < 3; corner++)
                vertices.Add(file.Checked(new Point(file.Binary<float>("x"), file.Binary<float>("y"), file.Binary<float>("z"))));
        }
    }

    private static void ReadText(Scanner file, List<Point> vertices, List<string> solids)
    {
        do
        {
            file.Expect("solid");
            string name = file.Name();
            for (ReadOnlySpan<byte> word = file.Word(); !Ascii.EqualsIgnoreCase(word, "endsolid"); word = file.Word())
            {
                if (!Ascii.EqualsIgnoreCase(word, "facet"))
                    throw file.Unexpected(word, "'facet' or 'endsolid'");
                solids.Add(name);
                ReadFacet(file, vertices);
            }
            file.SkipLine();
        }
        while (file.HasMore());
    }

    private static void ReadFacet(Scanner file, List<Point> vertices)
    {
        // The normal of a flat triangle may read "-1.#IND", so its words are not parsed.
        file.Expect("normal");
        for (int axis = 0; axis < 3; axis++)
            file.Word();
        file.Expect("outer");
        file.Expect("loop");
        for (int corner = 0; corner < 3; corner++)
        {
            file.Expect("vertex");
            vertices.Add(file.Position(3));
        }
        file.Expect("endloop");
        file.Expect("endfacet");
    }
}
