using System.Buffers.Binary;
using FastGfdm.Geometry;

namespace FastGfdm.IO.Shapes;

/// <summary>Reads STL files. It ignores their normals and the order of their corners, which exporters often get wrong.</summary>
internal static class StlReader
{
    private const int TitleSize = 80, HeaderSize = TitleSize + sizeof(uint), NormalSize = 12, TriangleSize = 50;

    public static Domain Read(Scanner file, TouchingBodies touching)
    {
        var (vertices, solids) = (new List<Point>(), new List<string>());
        if (IsBinary(file.Bytes))
            ReadBinary(file, vertices);
        else
            ReadText(file, vertices, solids);
        if (vertices.Count == 0)
            throw file.Refusal($"the file holds no triangles");
        int[] triangles = [.. Enumerable.Range(0, vertices.Count)];
        return DomainFile.Blaming(file.Path, () => NestedShells.ToDomain(SoupShells.Of(vertices, triangles, solids), touching));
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

        vertices.EnsureCapacity(3 * (int)count);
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
            file.ExpectLoosely("solid");
            string name = file.Name();
            while (!file.TakeLoosely("end solid"))
            {
                if (!file.TakeLoosely("facet"))
                    throw file.Unexpected(file.Word(), "'facet' or 'endsolid'");
                solids.Add(name);
                ReadFacet(file, vertices);
            }
            file.SkipLine();
        }
        while (file.HasMore());
    }

    private static void ReadFacet(Scanner file, List<Point> vertices)
    {
        // The normal may be left out, and that of a flat triangle may read "-1.#IND", so its words are not parsed.
        file.TakeLoosely("normal");
        for (int words = 0; !file.TakeLoosely("outer loop"); words++)
        {
            ReadOnlySpan<byte> word = file.Word();
            if (words == 3)
                throw file.Unexpected(word, "'outer loop'");
        }
        for (int corner = 0; corner < 3; corner++)
        {
            file.ExpectLoosely("vertex");
            vertices.Add(file.Position(3));
        }
        file.ExpectLoosely("end loop");
        file.ExpectLoosely("end facet");
    }
}
