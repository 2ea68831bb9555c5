using static FastGfdm.Clouds.FeatureGraph;

namespace FastGfdm.Clouds;

/// <summary>Puts a point on each corner, and spreads points evenly along the curves between corners.</summary>
internal sealed class CurvePoints(CloudRecipe recipe, TileTree tiles, CancellationToken cancellation)
{
    /// <summary>A mild bend gets a point if an edge at it is this long, as a multiple of h: it is then no part of a smooth curve.</summary>
    private const double LongEdge = 0.7813;

    private readonly Domain _domain = recipe.Domain;
    private readonly WallTable _walls = recipe.Walls;
    private readonly List<Tile> _near = [];
    private readonly List<Piece> _pieces = [];

    public void Place()
    {
        List<Node> nodes = new FeatureGraph(_domain).Nodes;
        PlaceCorners(nodes);
        foreach (Node node in nodes.FindAll(node => node.EndsCurves))
            WalkFrom(node);

        // What is left are smooth loops.
        foreach (Node node in nodes)
        {
            if (node.Edges[0].IsWalked)
                continue;
            node.EndsCurves = true;
            TryAdd(node.Position, WallAt(node), Packing.MinDistance, isOptional: _domain.IsSampled);
            WalkFrom(node);
        }
    }

    private void PlaceCorners(List<Node> nodes)
    {
        var taken = new HashSet<Point>();
        foreach (Node node in nodes)
        {
            node.EndsCurves = !_domain.IsSampled && IsCorner(node);
            if (node.EndsCurves && taken.Add(node.Position))
                Add(node.Position, WallAt(node));
        }

        // Lesser corners get a point if there is room for one.
        foreach (Node node in nodes)
        {
            if (!node.EndsCurves && (node.Edges.Count == 1 || IsCorner(node) || IsMildBend(node)))
                node.EndsCurves = TryAdd(node.Position, WallAt(node), Packing.NarrowGap, isOptional: true) || node.Edges.Count != 2;
        }
    }

    private bool IsCorner(Node node) => node.Edges is [Edge first, Edge second]
        ? node.Straightness < SharpCosine || (_domain.Dimension == 2 && !_domain.ShareGroups(first.Facet, second.Facet))
        : node.Edges.Count > 2;

    private bool IsMildBend(Node node) =>
        node.Straightness < 1 - 1e-6 && Math.Max(node.Edges[0].Length, node.Edges[1].Length) > LongEdge * recipe.H.At(node.Position);

    private int WallAt(Node node)
    {
        var facets = new List<int>();
        foreach (Edge edge in node.Edges)
        {
            facets.Add(edge.Facet);
            if (edge.OtherFacet != edge.Facet)
                facets.Add(edge.OtherFacet);
        }
        return _walls.Join([.. facets]);
    }

    private void WalkFrom(Node start)
    {
        foreach (Edge first in start.Edges)
        {
            if (first.IsWalked)
                continue;
            _pieces.Clear();
            Node node = start;
            for (Edge edge = first; !edge.IsWalked; edge = node.EndsCurves ? edge : node.Edges[node.Edges[0] == edge ? 1 : 0])
            {
                edge.IsWalked = true;
                int wall = edge.Facet == edge.OtherFacet ? edge.Facet : _walls.Join([edge.Facet, edge.OtherFacet]);
                Measure(node.Position, edge.Beyond(node).Position, wall);
                node = edge.Beyond(node);
            }
            Spread(isLoop: node == start);
        }
    }

    /// <summary>Cuts an edge into pieces along which h hardly changes.</summary>
    private void Measure(Point from, Point to, int wall)
    {
        double length = (to - from).Length;
        Point At(double t) => from + t * (to - from);
        for (double start = 0, end; start < 1; start = end)
        {
            cancellation.ThrowIfCancellationRequested();
            double h = recipe.H.At(At(start));
            end = recipe.H.Varying is null ? 1 : Math.Min(1, start + 0.2 * h / length);
            while (recipe.H.At(At(end)) is double atEnd && atEnd < 0.8 * h && (end - start) * length > 0.2 * atEnd)
                end = (start + end) / 2;

            // The tree refuses an h that is too small to make headway.
            tiles.LeafAt(At(end));
            if (end == start)
                throw InvalidInputException.Because($"h falls to nothing near {At(start)}; give it a positive lower bound.");
            _pieces.Add(new Piece(At(start), At(end), (end - start) * length / recipe.H.At(At((start + end) / 2)), wall));
        }
    }

    private void Spread(bool isLoop)
    {
        double total = 0, passed = 0;
        foreach (Piece piece in _pieces)
            total += piece.Length;

        // Even the smallest hole is a triangle of points.
        int intervals = Math.Max(Packing.Plane.Intervals(total), isLoop ? 3 : 1), next = 1;
        foreach (Piece piece in _pieces)
        {
            for (; next < intervals && total * next / intervals <= passed + piece.Length; next++)
            {
                Point p = piece.From + (total * next / intervals - passed) / piece.Length * (piece.To - piece.From);
                TryAdd(p, piece.Wall, Packing.MinDistance, isOptional: _domain.IsSampled && _domain.Dimension == 3);
            }
            passed += piece.Length;
        }
    }

    /// <summary>Adds a point unless one on the same wall is too close. An optional point also yields to one round a sharp edge.</summary>
    private bool TryAdd(Point p, int wall, double gap, bool isOptional)
    {
        cancellation.ThrowIfCancellationRequested();
        double radius = 1.0071 * gap * recipe.H.At(p);
        _near.Clear();
        tiles.Collect(new Bounds(p, p).Inflated(radius), _near);
        foreach (Tile tile in _near)
        {
            PointList? points = tile.Layers[(int)Layer.Curves];
            for (int i = 0; i < points?.Count; i++)
            {
                double squared = (points[i] - p).LengthSquared;
                if (squared >= radius * radius)
                    continue;
                bool isAcross = isOptional ? _walls.AreApart(wall, points.Wall(i)) : _walls.Oppose(wall, points.Wall(i));
                if (Math.Sqrt(squared) <= 4 * _domain.Tolerance || !(isAcross || _domain.Separates(p, points[i], _domain.Tolerance)))
                    return false;
            }
        }
        Add(p, wall);
        return true;
    }

    private void Add(Point p, int wall) => (tiles.LeafAt(p).Layers[(int)Layer.Curves] ??= new PointList(_domain.Dimension)).Add(p, wall);

    /// <summary>A straight part of a curve, with its length as a multiple of h.</summary>
    private readonly record struct Piece(Point From, Point To, double Length, int Wall);
}
