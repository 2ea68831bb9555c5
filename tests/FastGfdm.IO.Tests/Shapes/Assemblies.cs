using System.Globalization;
using System.Text;

namespace FastGfdm.IO.Tests.Shapes;

/// <summary>Writes blocks as the files of a CAD program or of a mesher, turned at any angle and rounded.</summary>
internal sealed class Assemblies(int dimension, Random random, string format = "R")
{
    private readonly double[] _angles = random.Next(4) == 0 ? [0, 0, 0] : [.. Enumerable.Range(0, 3).Select(_ => 7 * random.NextDouble())];

    /// <summary>The formats of numbers: doubles, single precision, six digits and six decimals.</summary>
    public static string[] Formats => ["R", "single", "G6", "F6"];

    public static Bounds Cube(double x, double y, double z, double side = 1) => new(new(x, y, z), new(x + side, y + side, z + side));

    public static Point Turned(Point p, int axis, double angle)
    {
        (int u, int v) = ((axis + 1) % 3, (axis + 2) % 3);
        return p.With(u, Math.Cos(angle) * p[u] - Math.Sin(angle) * p[v]).With(v, Math.Sin(angle) * p[u] + Math.Cos(angle) * p[v]);
    }

    /// <summary>Each solid from three vertices for each triangle.</summary>
    public static string Stl(IEnumerable<(string Name, IEnumerable<Point> Soup)> solids, string format = "R")
    {
        var text = new StringBuilder();
        foreach ((string name, IEnumerable<Point> soup) in solids)
        {
            text.Append("solid ").AppendLine(name);
            foreach (Point[] triangle in soup.Chunk(3))
            {
                text.AppendLine("facet normal 0 0 0\nouter loop");
                foreach (Point vertex in triangle)
                    text.Append("vertex ").AppendLine(Text(vertex, format));
                text.AppendLine("endloop\nendfacet");
            }
            text.AppendLine("endsolid");
        }
        return text.ToString();
    }

    /// <summary>The triangles of a block, with some quadrilaterals along each edge and either diagonal in each.</summary>
    public static List<Point> Soup(Bounds block, Random random, int divisions = 1)
    {
        List<Point> soup = [];
        for (int side = 0; side < 6; side++)
        {
            for (int cell = 0; cell < divisions * divisions; cell++)
            {
                (int axis, int i, int j) = (side / 2, cell % divisions, cell / divisions);
                Point At(int u, int v) => Node(
                    block, default(Point).With(axis, side % 2 * divisions).With((axis + 1) % 3, u).With((axis + 2) % 3, v) / divisions);
                Point[] ring = [At(i, j), At(i + 1, j), At(i + 1, j + 1), At(i, j + 1)];
                int first = random.Next(2);
                soup.AddRange(((int[])[0, 1, 2, 0, 2, 3]).Select(k => ring[(first + (side % 2 == 1 ? k : 4 - k)) % 4]));
            }
        }
        return soup;
    }

    /// <summary>The measure of the boundary of the union of blocks that do not overlap.</summary>
    public double Area(IReadOnlyList<Bounds> blocks) => blocks.Sum(a => Enumerable.Range(0, dimension).Sum(axis =>
        2 * Section(a, axis) - 2 * blocks.Where(b => b.Min[axis] == a.Max[axis]).Sum(b => Section(a.Intersection(b), axis))));

    public double Volume(Bounds block) => Section(block, 0) * block.Size.X;

    public Point Place(Point p) => dimension == 2
        ? Turned(p, 2, _angles[2]) with { Z = 0 }
        : Turned(Turned(Turned(p, 0, _angles[0]), 1, _angles[1]), 2, _angles[2]);

    /// <summary>Block k is the region "k", from 1: a solid of an STL file, or an entity of a mesh with nodes of its own.</summary>
    public Domain Read(IReadOnlyList<Bounds> blocks, TouchingBodies touching = TouchingBodies.Join)
    {
        if (dimension == 2 || random.Next(2) == 0)
            return ShapeFiles.Read("a.msh", Encoding.UTF8.GetBytes(Mesh(blocks)), touching);
        string text = Stl(blocks.Select((block, k) => ($"{k + 1}", Soup(block, random, random.Next(1, 4)).Select(Place))), format);
        return ShapeFiles.Read("a.stl", Encoding.UTF8.GetBytes(text), touching);
    }

    private static Point Node(Bounds block, Point part) => new(
        double.Lerp(block.Min.X, block.Max.X, part.X),
        double.Lerp(block.Min.Y, block.Max.Y, part.Y),
        double.Lerp(block.Min.Z, block.Max.Z, part.Z));

    private static string Text(Point p, string format) => string.Join(' ', ((double[])[p.X, p.Y, p.Z]).Select(x =>
        format == "single" ? ((double)(float)x).ToString(CultureInfo.InvariantCulture) : x.ToString(format, CultureInfo.InvariantCulture)));

    private double Section(Bounds block, int axis) =>
        Enumerable.Range(0, dimension).Where(k => k != axis).Aggregate(1.0, (product, k) => product * Math.Max(block.Size[k], 0));

    private string Mesh(IReadOnlyList<Bounds> blocks)
    {
        List<string> nodes = [], elements = [];
        foreach ((int number, Bounds block) in blocks.Index())
        {
            int cells = random.Next(1, 4), row = cells + 1, first = nodes.Count + 1;
            for (int k = 0; k < Math.Pow(row, dimension); k++)
            {
                var index = new Point(k % row, k / row % row, k / row / row);
                nodes.Add($"{nodes.Count + 1} {Text(Place(Node(block, index / cells)), format)}\n");
                int[] floor = [first + k, first + k + 1, first + k + row + 1, first + k + row];
                int[] corners = dimension == 2 ? floor : [.. floor, .. floor.Select(node => node + row * row)];
                if (index[index.LargestAxis] < cells)
                    elements.Add($"{elements.Count + 1} {2 * dimension - 1} 2 0 {number + 1} {string.Join(' ', corners)}\n");
            }
        }
        return $"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{nodes.Count}\n{string.Concat(nodes)}$EndNodes\n"
            + $"$Elements\n{elements.Count}\n{string.Concat(elements)}$EndElements\n";
    }
}
