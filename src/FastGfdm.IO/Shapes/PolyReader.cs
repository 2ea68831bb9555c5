using System.Globalization;

namespace FastGfdm.IO.Shapes;

/// <summary>Reads the .poly files of Shewchuk's Triangle: one record a line, with optional fields at its end.</summary>
internal static class PolyReader
{
    public static Domain Read(Scanner file)
    {
        file.HasComments = true;
        var graph = new PlanarGraph(file.Path);
        long firstNumber = ReadVertices(file, graph.Vertices);
        if (graph.Vertices.Count == 0)
            firstNumber = ReadVertices(OpenNodeFile(file), graph.Vertices);

        for (int left = ReadCount(file, "segments"); left > 0; left--)
        {
            file.Integer("a segment number");
            (int from, int to) = (ReadEnd(), ReadEnd());
            long marker = file.HasMoreOnLine() ? file.Integer("a boundary marker") : 0;
            graph.Segments.Add((from, to, marker == 0 ? null : marker.ToString(CultureInfo.InvariantCulture)));
            file.SkipLine();
        }
        for (int left = ReadCount(file, "holes"); left > 0; left--)
        {
            graph.Holes.Add(ReadRecord(file).Position);
            file.SkipLine();
        }
        for (int left = file.HasMore() ? ReadCount(file, "regions") : 0; left > 0; left--)
        {
            graph.Regions.Add((ReadRecord(file).Position, file.Number("a regional attribute").ToString(CultureInfo.InvariantCulture)));
            file.SkipLine();
        }
        return graph.ToDomain();

        int ReadEnd()
        {
            long number = file.Integer("a vertex number"), last = firstNumber + graph.Vertices.Count - 1;
            return number >= firstNumber && number <= last
                ? (int)(number - firstNumber)
                : throw file.Refusal($"a segment ends at vertex {number}, but the vertices run from {firstNumber} to {last}");
        }
    }

    private static Scanner OpenNodeFile(Scanner file)
    {
        string path = Path.ChangeExtension(file.Path, ".node");
        Scanner nodes = File.Exists(path) ? Scanner.Open(path) : throw file.Refusal($"the file lists no vertices, and there is no {path}");
        nodes.HasComments = true;
        return nodes;
    }

    /// <summary>Returns the number of the first vertex.</summary>
    private static long ReadVertices(Scanner file, List<Point> vertices)
    {
        int count = file.Checked(file.Integer("the count of vertices"), "vertices");
        if (file.HasMoreOnLine() && file.Integer("the dimension") is not 2 and long dimension)
            throw file.Refusal($"the dimension is {dimension}, but a .poly file must have 2; give a 3D shape as .stl or .msh");
        file.SkipLine();

        long firstNumber = 0;
        for (int vertex = 0; vertex < count; vertex++)
        {
            (long number, Point position) = ReadRecord(file);
            if (vertex == 0 && number == 1)
                firstNumber = 1;
            if (number != firstNumber + vertex)
                throw file.Refusal($"expected vertex {firstNumber + vertex}, but found {number}; vertices count up from 0 or from 1");
            vertices.Add(position);
            file.SkipLine();
        }
        return firstNumber;
    }

    private static int ReadCount(Scanner file, string items)
    {
        int count = file.Checked(file.Integer($"the count of {items}"), items);
        file.SkipLine();
        return count;
    }

    private static (long Number, Point Position) ReadRecord(Scanner file) => (file.Integer("the number of a point"), file.Position(2));
}
