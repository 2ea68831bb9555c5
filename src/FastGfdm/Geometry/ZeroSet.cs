namespace FastGfdm.Geometry;

/// <summary>
/// The zero set of a signed distance as facets, by marching simplices: each cell of a grid is cut into 2 triangles or 6 tetrahedra,
/// and each of those whose corners differ in sign holds a piece. Blocks of cells far from the zero set are skipped.
/// </summary>
internal sealed class ZeroSet
{
    private const int MaxCellsPerAxis = 1 << 20, MaxFacets = 20_000_000;

    /// <summary>Each order of the axes is a path along a cell's edges, whose corners span one simplex.</summary>
    private static readonly int[][] Paths2 = [[0, 1, 3], [0, 2, 3]];
    private static readonly int[][] Paths3 = [[0, 1, 3, 7], [0, 1, 5, 7], [0, 2, 3, 7], [0, 2, 6, 7], [0, 4, 5, 7], [0, 4, 6, 7]];

    private readonly Func<Point, double> _distance;
    private readonly int _dimension;
    private readonly double _step;
    private readonly Point _origin;
    private readonly Index3 _cells;
    private readonly Dictionary<Index3, (Point Position, double Value)> _nodes = [];
    private readonly Dictionary<(Index3, Index3), int> _roots = [];

    public ZeroSet(Func<Point, double> distance, Bounds bounds, double resolution, int dimension)
    {
        (_distance, _dimension, _step) = (distance, dimension, resolution);
        Point cells = bounds.Size / resolution;
        if (cells[cells.LargestAxis] > MaxCellsPerAxis)
            throw TooFine();

        // The grid overlaps the bounds by odd fractions of a cell, so that its nodes miss the round numbers of a typical shape.
        _origin = bounds.Min - resolution * new Point(0.5371, 0.4583, dimension == 2 ? 0 : 0.5129);
        _cells = new Index3((int)(cells.X + 1.9), (int)(cells.Y + 1.9), dimension == 2 ? 1 : (int)(cells.Z + 1.9));
        Visit(default, MaxCellsPerAxis * 2);
        if (Corners.Count == 0)
        {
            throw InvalidInputException.Because(
                $"The signed distance changes sign nowhere at a resolution of {resolution}; it must be negative inside the shape.");
        }
    }

    public List<Point> Vertices { get; } = [];

    public List<int> Corners { get; } = [];

    private InvalidInputException TooFine() =>
        InvalidInputException.Because($"A resolution of {_step} is too fine for the signed distance's bounds; make it coarser.");

    private double Evaluate(Point p) => _distance(p) is double value && double.IsFinite(value)
        ? value
        : throw InvalidInputException.Because($"The signed distance is not finite at {p.ToString(_dimension)}.");

    private void Visit(Index3 first, int width)
    {
        if (first.X >= _cells.X || first.Y >= _cells.Y || first.Z >= _cells.Z)
            return;
        if (width == 1)
        {
            March(first);
            return;
        }

        // A distance changes no faster than the position. The factor 2 is for functions that are only nearly distances.
        Point low = first.ToPoint(), high = Point.Min(low + new Point(width, width, _dimension == 2 ? 0 : width), _cells.ToPoint());
        if (width >= 4 && Math.Abs(Evaluate(_origin + 0.5 * _step * (low + high))) > _step * ((high - low).Length + 1))
            return;
        for (int child = 0; child < 1 << _dimension; child++)
            Visit(first + width / 2 * Index3.Corner(child), width / 2);
    }

    private void March(Index3 cell)
    {
        int inside = 0;
        for (int corner = 0; corner < 1 << _dimension; corner++)
            inside |= Node(cell + Index3.Corner(corner)).Value < 0 ? 1 << corner : 0;

        Span<Index3> ins = stackalloc Index3[4], outs = stackalloc Index3[4];
        foreach (int[] path in _dimension == 2 ? Paths2 : Paths3)
        {
            int inCount = 0, outCount = 0;
            foreach (int corner in path)
                ((inside >> corner & 1) == 1 ? ref ins[inCount++] : ref outs[outCount++]) = cell + Index3.Corner(corner);

            // The cut edges are the corners of a segment, a triangle or a quadrilateral, which is a strip of two triangles.
            for (int first = 0; first + _dimension <= inCount * outCount; first++)
            {
                for (int edge = first; edge < first + _dimension; edge++)
                    Corners.Add(Root(ins[edge / outCount], outs[edge % outCount]));
            }
        }
        if (Corners.Count > MaxFacets * _dimension)
            throw TooFine();
    }

    private (Point Position, double Value) Node(Index3 node)
    {
        if (_nodes.TryGetValue(node, out (Point Position, double Value) known))
            return known;
        Point position = _origin + _step * node.ToPoint();
        double value = Evaluate(position);

        // Facets round a node that is almost on the zero set would be specks, so the node moves away from it.
        Point home = position;
        for (int k = 0; k < 2 * _dimension && Math.Abs(Evaluate(home)) < 0.1 * _step; k++)
        {
            Point moved = home.With(k / 2, home[k / 2] + (k % 2 == 0 ? 0.15 : -0.15) * _step);
            if (Evaluate(moved) is double there && Math.Abs(there) > Math.Abs(value))
                (position, value) = (moved, there);
        }

        bool onRim = node.X % _cells.X == 0 || node.Y % _cells.Y == 0 || (_dimension == 3 && node.Z % _cells.Z == 0);
        if (onRim && value < 0)
        {
            throw InvalidInputException.Because(
                $"The shape reaches beyond its bounds at {position.ToString(_dimension)}; widen the bounds.");
        }
        return _nodes[node] = (position, value);
    }

    /// <summary>The vertex on an edge of the grid, by the Illinois form of false position.</summary>
    private int Root(Index3 inside, Index3 outside)
    {
        if (_roots.TryGetValue((inside, outside), out int known))
            return known;
        ((Point a, double atA), (Point b, double atB)) = (Node(inside), Node(outside));
        for (int iteration = 0; iteration < 100 && Math.Abs(atB) > 1e-14 * _step && a != b; iteration++)
        {
            Point next = b + atB / (atB - atA) * (a - b);
            if (next == b)
                break;
            double atNext = Evaluate(next);
            (a, atA) = atNext < 0 == atB < 0 ? (a, atA / 2) : (b, atB);
            (b, atB) = (next, atNext);
        }
        Vertices.Add(b);
        return _roots[(inside, outside)] = Vertices.Count - 1;
    }
}
