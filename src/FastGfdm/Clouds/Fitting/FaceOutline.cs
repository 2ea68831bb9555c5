namespace FastGfdm.Clouds;

/// <summary>The face between the points of a pair in space: a convex polygon of offsets from its foot. For one thread.</summary>
internal sealed class FaceOutline
{
    /// <summary>Each vertex with the maker of the side that starts there, or −1.</summary>
    private List<(Point Vertex, int Maker)> _sides = [], _next = [];

    public int Count => _sides.Count;

    public (Point From, Point To, int Maker) this[int side] => (_sides[side].Vertex, _sides[(side + 1) % Count].Vertex, _sides[side].Maker);

    /// <summary>Starts as the square with the corners ±first and ±second.</summary>
    public void Reset(Point first, Point second)
    {
        _sides.Clear();
        _sides.AddRange((first, -1), (second, -1), (-first, -1), (-second, -1));
    }

    /// <summary>Keeps the part where x·direction ≤ limit.</summary>
    public void Cut(Point direction, double limit, int maker)
    {
        _next.Clear();
        for (int side = 0; side < Count; side++)
        {
            (Point from, Point to, int old) = this[side];
            double start = Point.Dot(from, direction) - limit, end = Point.Dot(to, direction) - limit;
            if (start <= 0)
                _next.Add((from, old));
            if (start <= 0 != end <= 0)
                _next.Add((from + start / (start - end) * (to - from), start <= 0 ? maker : old));
        }
        (_sides, _next) = (_next, _sides);
    }
}
