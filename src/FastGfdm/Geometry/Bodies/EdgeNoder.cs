namespace FastGfdm.Geometry;

/// <summary>
/// Makes edges that lie on each other share their vertices: it merges close vertices, and splits edges at the vertices on them and
/// where they cross. A split belongs to the edge and not to a facet, so the facets on both sides stay joined.
/// </summary>
internal sealed class EdgeNoder(List<Point> vertices, double tolerance)
{
    /// <summary>A split bends an edge by up to the tolerance, which now and then makes a new crossing.</summary>
    private const int MostRounds = 8;

    private readonly List<int> _nodes = [];
    private readonly Dictionary<int, int> _mergedInto = [];
    private readonly Dictionary<long, int> _splits = [];

    /// <summary>Nodes all edges together. Only those of one sheet can cross, as seen along its axis.</summary>
    public void Node(IReadOnlyList<(List<(int From, int To)> Edges, int Axis)> sheets)
    {
        (int From, int To)[] edges = [.. sheets.SelectMany(sheet => sheet.Edges)];
        Merge(edges.SelectMany(edge => (int[])[edge.From, edge.To]).Distinct().Order());
        for (int round = 0; round < MostRounds; round++)
        {
            SplitAtNodes(edges);
            List<(int From, int To, int Vertex)> crossings = [.. sheets.SelectMany(sheet => Crossings(sheet.Edges, sheet.Axis))];
            if (crossings.Count == 0)
                return;
            Merge(crossings.Select(crossing => crossing.Vertex).Distinct());
            foreach ((int from, int to, int vertex) in crossings)
            {
                if (IsBetween(from, to, Merged(vertex)))
                    _splits.TryAdd(ClosedSurface.EdgeKey(from, to), Merged(vertex));
            }
        }
    }

    /// <summary>The vertex that stands for one.</summary>
    public int Merged(int vertex) => _mergedInto.GetValueOrDefault(vertex, vertex);

    /// <summary>Whether the edge between two merged vertices is split, and at which vertex first.</summary>
    public bool IsSplit(int from, int to, out int middle) => _splits.TryGetValue(ClosedSurface.EdgeKey(from, to), out middle);

    /// <summary>What has become of an edge, in order; nothing if its ends were merged.</summary>
    public List<(int From, int To)> Parts((int From, int To) edge)
    {
        List<(int, int)> parts = [];
        Add(Merged(edge.From), Merged(edge.To));
        return parts;

        void Add(int from, int to)
        {
            if (IsSplit(from, to, out int middle))
            {
                Add(from, middle);
                Add(middle, to);
            }
            else if (from != to)
            {
                parts.Add((from, to));
            }
        }
    }

    private Bounds BoxOf(int from, int to) => new Bounds(vertices[from], vertices[from]).Union(vertices[to]).Inflated(tolerance / 2);

    /// <summary>Earlier nodes stay, as no two of them are within the tolerance.</summary>
    private void Merge(IEnumerable<int> added)
    {
        int[] all = [.. _nodes, .. added];
        var tree = new BoxTree(all.Select(vertex => BoxOf(vertex, vertex)));
        _nodes.Clear();
        foreach ((int place, int vertex) in all.Index())
        {
            if (_mergedInto.ContainsKey(vertex))
                continue;
            _nodes.Add(vertex);
            foreach (int other in tree.Meeting(BoxOf(vertex, vertex)))
            {
                if (other > place && (vertices[all[other]] - vertices[vertex]).Length <= tolerance)
                    _mergedInto.TryAdd(all[other], vertex);
            }
        }
    }

    /// <summary>Both parts must be shorter than the whole, so that splitting comes to an end.</summary>
    private bool IsBetween(int from, int to, int middle) =>
        Math.Max((vertices[middle] - vertices[from]).LengthSquared, (vertices[middle] - vertices[to]).LengthSquared)
        < (vertices[to] - vertices[from]).LengthSquared;

    private void SplitAtNodes((int From, int To)[] edges)
    {
        var tree = new BoxTree(_nodes.Select(node => BoxOf(node, node)));
        var open = new Stack<(int From, int To)>(edges.SelectMany(Parts));
        HashSet<long> seen = [];
        while (open.TryPop(out (int From, int To) edge))
        {
            if (!seen.Add(ClosedSurface.EdgeKey(edge.From, edge.To)))
                continue;
            if (!IsSplit(edge.From, edge.To, out int middle) && (middle = MiddleNode(edge.From, edge.To, tree)) < 0)
                continue;
            _splits[ClosedSurface.EdgeKey(edge.From, edge.To)] = middle;
            open.Push((edge.From, middle));
            open.Push((middle, edge.To));
        }
    }

    /// <summary>Of the nodes on an edge, the nearest to its middle; or −1.</summary>
    private int MiddleNode(int from, int to, BoxTree tree)
    {
        (Point a, Point b) = (vertices[from], vertices[to]);
        (int Node, double Distance) best = (-1, double.PositiveInfinity);
        foreach (int found in tree.Meeting(BoxOf(from, to)))
        {
            Point p = vertices[_nodes[found]];
            double distance = (p - 0.5 * (a + b)).Length;
            if (distance < best.Distance && IsBetween(from, to, _nodes[found]) && (Facet.ClosestOnSegment(a, b, p) - p).Length <= tolerance)
                best = (_nodes[found], distance);
        }
        return best.Node;
    }

    /// <summary>Adds a vertex at each crossing, and lists it with both edges.</summary>
    private IEnumerable<(int From, int To, int Vertex)> Crossings(List<(int From, int To)> edges, int axis)
    {
        (int From, int To)[] parts = [.. edges.SelectMany(Parts).DistinctBy(part => ClosedSurface.EdgeKey(part.From, part.To))];
        var tree = new BoxTree(parts.Select(part => BoxOf(part.From, part.To)));
        foreach ((int place, (int From, int To) part) in parts.Index())
        {
            foreach (int found in tree.Meeting(BoxOf(part.From, part.To)))
            {
                (int From, int To) other = parts[found];
                if (found <= place || Cut(part, other, axis) is not Point onPart || Cut(other, part, axis) is not Point onOther)
                    continue;
                vertices.Add(0.5 * (onPart + onOther));
                yield return (part.From, part.To, vertices.Count - 1);
                yield return (other.From, other.To, vertices.Count - 1);
            }
        }
    }

    /// <summary>Where an edge passes from one side of another's line to the other side.</summary>
    private Point? Cut((int From, int To) edge, (int From, int To) line, int axis)
    {
        Point origin = vertices[line.From], along = vertices[line.To] - origin, from = vertices[edge.From], to = vertices[edge.To];
        double start = Point.Cross(along, from - origin)[axis], end = Point.Cross(along, to - origin)[axis];
        return Math.Sign(start) * Math.Sign(end) < 0 ? from + start / (start - end) * (to - from) : null;
    }
}
