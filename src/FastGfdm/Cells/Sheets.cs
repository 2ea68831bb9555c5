using System.Runtime.InteropServices;
using FastGfdm.Clouds;
using FastGfdm.Geometry;

namespace FastGfdm.Cells;

/// <summary>The part of a wall that lies in a cell, and the sheet that it belongs to.</summary>
internal struct Piece(in Wall wall, double area, Point centroid, int firstVertex, int vertexCount)
{
    // Fields, since a property would copy the wall at every use.
    public readonly Wall Wall = wall;
    public readonly double Area = area;
    public readonly Point Centroid = centroid;
    public readonly int FirstVertex = firstVertex, VertexCount = vertexCount;
    public int Sheet = -1;
}

/// <summary>
/// The boundary of a domain within a convex cell, as connected sheets of pieces. Each sheet taken alone splits the cell in two: an
/// inner side, where the domain touches it, and an outer side.
/// </summary>
internal sealed class Sheets(Domain domain)
{
    /// <summary>Up to this many pieces, looking at each is quicker than a search of the domain's tree.</summary>
    private const int FewPieces = 128;

    private readonly Patch _patch = new(domain.Dimension);
    private readonly List<Piece> _pieces = [];
    private readonly List<Point> _vertices = [], _anchors = [];
    private readonly List<int> _sidesLeft = [];

    // The pieces sheet by sheet, and where each sheet starts among them.
    private readonly List<int> _members = [], _starts = [];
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

    /// <summary>The sheet nearest to a point of the cloud. There must be one.</summary>
    public int NearestTo(SortedCloud cloud, int site, double tolerance)
    {
        Point position = cloud[site], normal = cloud.IsBoundary[site] ? cloud.Normal(site) : default;
        (double Distance, int Piece) nearest = (double.PositiveInfinity, 0);

        // A boundary point lies on its wall, so there is seldom a need to look at the others.
        double bias = 4 * tolerance, close = 2 * cloud.Cloud.BoundaryTolerance(cloud.HostIndex[site]) + 4 * bias;
        foreach (int facet in domain.Candidates(new Bounds(position, position).Inflated(close)))
        {
            if (_pieceOfFacet.TryGetValue(facet, out int piece))
                Consider(piece);
        }
        bool isCertain = nearest.Distance < close - 2 * bias;
        for (int piece = 0; !isCertain && piece < _pieces.Count; piece++)
            Consider(piece);
        return Pieces[nearest.Piece].Sheet;

        void Consider(int piece)
        {
            // The normal decides between the two walls of a crack.
            ref readonly Facet facet = ref domain.Facets[Pieces[piece].Wall.Facet];
            double distance = Math.Sqrt(facet.DistanceSquared(position)) - bias * Point.Dot(normal, facet.Normal);
            if (distance < nearest.Distance || (distance == nearest.Distance && piece < nearest.Piece))
                nearest = (distance, piece);
        }
    }

    public void Cut(ConvexCell cell, ReadOnlySpan<Wall> walls)
    {
        _pieces.Clear();
        _vertices.Clear();
        _anchors.Clear();
        _sidesLeft.Clear();
        _pieceOfFacet.Clear();
        _members.Clear();
        _starts.Clear();
        _starts.Add(0);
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
        ReadOnlySpan<Piece> pieces = Pieces;
        Point anchor = _anchors[sheet];
        ReadOnlySpan<int> members = CollectionsMarshal.AsSpan(_members)[_starts[sheet].._starts[sheet + 1]];
        if (members.Length <= FewPieces)
        {
            foreach (int piece in members)
                outside ^= pieces[piece].Wall.IsCrossedBy(anchor, x, domain.Dimension);
            return outside;
        }

        ref readonly Wall any = ref pieces[members[0]].Wall;
        Point centre = domain.Facets[any.Facet].A - any.A;
        foreach (int facet in domain.Along(centre + anchor, centre + x))
        {
            if (_pieceOfFacet.TryGetValue(facet, out int piece) && pieces[piece].Sheet == sheet)
                outside ^= pieces[piece].Wall.IsCrossedBy(anchor, x, domain.Dimension);
        }
        return outside;
    }

    private void AddPiece(in Wall wall)
    {
        (double area, Point centroid) = _patch.Measure();
        _pieceOfFacet[wall.Facet] = _pieces.Count;
        _pieces.Add(new Piece(wall, area, centroid, _vertices.Count, _patch.Vertices.Length));
        _vertices.AddRange(_patch.Vertices);
        _sidesLeft.Add((_patch.HasSide(0) ? 1 : 0) | (_patch.HasSide(1) ? 2 : 0) | (_patch.HasSide(2) ? 4 : 0));
    }

    /// <summary>Spreads from one piece across the sides of facets that lie in the cell.</summary>
    private void AddSheet(int first, double tolerance)
    {
        Span<Piece> pieces = CollectionsMarshal.AsSpan(_pieces);
        int largest = first;
        pieces[first].Sheet = Count;
        _members.Add(first);
        for (int k = _starts[^1]; k < _members.Count; k++)
        {
            int piece = _members[k];
            if (pieces[piece].Area > pieces[largest].Area)
                largest = piece;
            for (int side = 0; side < domain.Dimension; side++)
            {
                if ((_sidesLeft[piece] >> side & 1) == 1
                    && _pieceOfFacet.TryGetValue(domain.Neighbour(pieces[piece].Wall.Facet, side), out int next) && pieces[next].Sheet < 0)
                {
                    pieces[next].Sheet = Count;
                    _members.Add(next);
                }
            }
        }
        _starts.Add(_members.Count);

        // The step into the domain tells the two walls of a crack apart.
        _anchors.Add(GenericPoint(Vertices(pieces[largest])) - 8 * tolerance * pieces[largest].Wall.Plane.Normal);
    }
}
