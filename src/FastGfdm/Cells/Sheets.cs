using System.Runtime.InteropServices;

namespace FastGfdm.Cells;

/// <summary>The part of a wall that lies in a cell, and the sheet that it belongs to.</summary>
internal record struct Piece(Wall Wall, double Area, Point Centroid, int FirstVertex, int VertexCount, int Sheet);

/// <summary>
/// The boundary of a domain within a convex cell, as connected sheets of pieces. Each sheet taken alone splits the cell in two: an
/// inner side, where the domain touches it, and an outer side.
/// </summary>
internal sealed class Sheets(Domain domain)
{
    private readonly Patch _patch = new(domain.Dimension);
    private readonly List<Piece> _pieces = [];
    private readonly List<Point> _vertices = [], _anchors = [];
    private readonly List<int> _sidesLeft = [], _queue = [];
    private readonly Dictionary<int, int> _pieceOfFacet = [];

    public int Count => _anchors.Count;

    public ReadOnlySpan<Piece> Pieces => CollectionsMarshal.AsSpan(_pieces);

    /// <summary>A mean with weights that no symmetry of the input can share, so that it lies on no edge or plane of note.</summary>
    public static Point GenericPoint(ReadOnlySpan<Point> vertices, int attempt = 0)
    {
        Point sum = default;
        double total = 0;
        for (int k = 0; k < vertices.Length; k++)
        {
            double root = Math.Sqrt((k + 1.37) * (attempt + Math.PI)) * 97, weight = 0.2 + root - Math.Floor(root);
            sum += weight * vertices[k];
            total += weight;
        }
        return sum / total;
    }

    public ReadOnlySpan<Point> Vertices(in Piece piece) => CollectionsMarshal.AsSpan(_vertices).Slice(piece.FirstVertex, piece.VertexCount);

    /// <summary>A point of the domain right beside a sheet.</summary>
    public Point Anchor(int sheet) => _anchors[sheet];

    public void Cut(ConvexCell cell, ReadOnlySpan<Wall> walls)
    {
        _pieces.Clear();
        _vertices.Clear();
        _anchors.Clear();
        _sidesLeft.Clear();
        _pieceOfFacet.Clear();
        foreach (ref readonly Wall wall in walls)
        {
            if (_patch.Start(wall, cell))
                AddPiece(wall);
        }
        for (int piece = 0; piece < _pieces.Count; piece++)
        {
            if (_pieces[piece].Sheet < 0)
                AddSheet(piece, cell.Tolerance);
        }
    }

    /// <summary>
    /// Whether a point of the cell is on the outer side of a sheet: the way there from its anchor crosses it an odd number of times.
    /// </summary>
    public bool IsOutside(int sheet, Point x)
    {
        bool outside = false;
        foreach (ref readonly Piece piece in Pieces)
            outside ^= piece.Sheet == sheet && piece.Wall.IsCrossedBy(_anchors[sheet], x, domain.Dimension);
        return outside;
    }

    private void AddPiece(in Wall wall)
    {
        (double area, Point centroid) = _patch.Measure();
        _pieceOfFacet[wall.Facet] = _pieces.Count;
        _pieces.Add(new Piece(wall, area, centroid, _vertices.Count, _patch.Vertices.Length, Sheet: -1));
        _vertices.AddRange(_patch.Vertices);
        _sidesLeft.Add((_patch.HasSide(0) ? 1 : 0) | (_patch.HasSide(1) ? 2 : 0) | (_patch.HasSide(2) ? 4 : 0));
    }

    /// <summary>Spreads from one piece across the sides of facets that lie in the cell.</summary>
    private void AddSheet(int first, double tolerance)
    {
        Span<Piece> pieces = CollectionsMarshal.AsSpan(_pieces);
        int largest = first;
        pieces[first].Sheet = Count;
        _queue.Clear();
        _queue.Add(first);
        for (int k = 0; k < _queue.Count; k++)
        {
            int piece = _queue[k];
            if (pieces[piece].Area > pieces[largest].Area)
                largest = piece;
            for (int side = 0; side < domain.Dimension; side++)
            {
                if ((_sidesLeft[piece] >> side & 1) == 1
                    && _pieceOfFacet.TryGetValue(domain.Neighbour(pieces[piece].Wall.Facet, side), out int next) && pieces[next].Sheet < 0)
                {
                    pieces[next].Sheet = Count;
                    _queue.Add(next);
                }
            }
        }

        // The step into the domain tells the two walls of a crack apart.
        _anchors.Add(GenericPoint(Vertices(pieces[largest])) - 8 * tolerance * pieces[largest].Wall.Plane.Normal);
    }
}
