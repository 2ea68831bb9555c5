namespace FastGfdm.Cells;

/// <summary>A convex cell in 2D: its vertices counterclockwise, each with the face that starts there.</summary>
internal sealed class ConvexPolygon() : ConvexCell(2)
{
    private List<(Point Vertex, int Face)> _corners = [], _spare = [];

    public override bool Clip(in Plane plane)
    {
        bool cuts = false;
        foreach ((Point vertex, _) in _corners)
            cuts |= plane.Height(vertex) > Tolerance;
        if (!cuts)
            return false;

        int newFace = AddPlane(plane);
        _spare.Clear();
        for (int k = 0; k < _corners.Count; k++)
        {
            (Point from, int face) = _corners[k];
            Point to = Next(k);
            double start = plane.Height(from), end = plane.Height(to);
            if (start <= Tolerance)
            {
                _spare.Add((from, face));
                if (end > Tolerance)
                    _spare.Add((Crossing(from, start, to, end), newFace));
            }
            else if (end <= Tolerance)
                _spare.Add((Crossing(to, end, from, start), face));
        }
        (_corners, _spare) = (_spare, _corners);
        return true;
    }

    public override double Reach()
    {
        double squared = 0;
        foreach ((Point vertex, _) in _corners)
            squared = Math.Max(squared, vertex.LengthSquared);
        return Math.Sqrt(squared);
    }

    public override void ListVertices(List<Point> vertices)
    {
        vertices.Clear();
        foreach ((Point vertex, _) in _corners)
            vertices.Add(vertex);
    }

    public override void ListEdges(List<(int Face, Point From, Point To)> edges)
    {
        edges.Clear();
        for (int k = 0; k < _corners.Count; k++)
            edges.Add((_corners[k].Face, _corners[k].Vertex, Next(k)));
    }

    protected override void StartCube(double halfSide)
    {
        _corners.Clear();
        _corners.Add((new Point(-halfSide, -halfSide), 2));
        _corners.Add((new Point(halfSide, -halfSide), 1));
        _corners.Add((new Point(halfSide, halfSide), 3));
        _corners.Add((new Point(-halfSide, halfSide), 0));
    }

    protected override void AddAreas(Span<double> areas)
    {
        for (int k = 0; k < _corners.Count; k++)
            areas[_corners[k].Face] += (Next(k) - _corners[k].Vertex).Length;
    }

    protected override void ListOutline(int face, List<(Point From, Point To)> edges)
    {
        edges.Clear();
        for (int k = 0; k < _corners.Count; k++)
        {
            if (_corners[k].Face == face)
                edges.Add((_corners[k].Vertex, Next(k)));
        }
    }

    private static Point Crossing(Point kept, double keptHeight, Point lost, double lostHeight) =>
        kept + Math.Max(keptHeight / (keptHeight - lostHeight), 0) * (lost - kept);

    private Point Next(int k) => _corners[k + 1 < _corners.Count ? k + 1 : 0].Vertex;
}
