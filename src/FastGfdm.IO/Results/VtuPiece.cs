using System.Text;
using System.Xml.Linq;

namespace FastGfdm.IO.Results;

/// <summary>An unstructured grid of one kind of simplex, as one .vtu file with raw appended data and 64-bit sizes.</summary>
/// <param name="PointCount">The number of points.</param>
/// <param name="Positions">Their coordinates.</param>
/// <param name="PointData">Values at the points. ParaView colours by the first.</param>
/// <param name="Corners">The point numbers of each cell.</param>
/// <param name="CornersPerCell">1 for loose points, 3 for triangles, 4 for tetrahedra.</param>
internal sealed record VtuPiece(
    int PointCount, VtkArray Positions, IReadOnlyList<VtkArray> PointData, ReadOnlyMemory<int> Corners, int CornersPerCell)
{
    private const byte VertexCell = 1, TriangleCell = 5, TetrahedronCell = 10;

    private int CellCount => Corners.Length / CornersPerCell;

    public void WriteTo(Stream stream)
    {
        byte cellType = CornersPerCell switch { 1 => VertexCell, 3 => TriangleCell, _ => TetrahedronCell };
        VtkArray[] cells =
        [
            VtkArray.Of("connectivity", Corners.Length, k => Corners.Span[k]),
            VtkArray.Of("offsets", CellCount, cell => (cell + 1) * CornersPerCell),
            VtkArray.Of("types", CellCount, _ => cellType),
        ];

        // The last array comes first. meshio rewrites offsets as it reads, and in the other order it can take one array for another.
        VtkArray[] stored = [.. PointData.Append(Positions).Concat(cells).Reverse()];
        XElement Describe(VtkArray array) => new("DataArray", array.Attributes(), new XAttribute("format", "appended"),
            new XAttribute("offset", stored.TakeWhile(other => other != array).Sum(other => sizeof(ulong) + other.ByteCount)));
        var grid = new XElement("UnstructuredGrid", new XElement("Piece",
            new XAttribute("NumberOfPoints", PointCount),
            new XAttribute("NumberOfCells", CellCount),
            new XElement("PointData", PointData.Take(1).Select(first => new XAttribute("Scalars", first.Name)), PointData.Select(Describe)),
            new XElement("Points", Describe(Positions)),
            new XElement("Cells", cells.Select(Describe))));

        string byteOrder = BitConverter.IsLittleEndian ? "LittleEndian" : "BigEndian";
        stream.Write(Encoding.UTF8.GetBytes($"""
            <?xml version="1.0" encoding="UTF-8"?>
            <VTKFile type="UnstructuredGrid" version="1.0" byte_order="{byteOrder}" header_type="UInt64">
            {grid}
            <AppendedData encoding="raw">
            _
            """));
        foreach (VtkArray array in stored)
        {
            stream.Write(BitConverter.GetBytes(array.ByteCount));
            array.WriteTo(stream);
        }
        stream.Write("\n</AppendedData>\n</VTKFile>\n"u8);
    }
}
