using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Fitting;

/// <summary>A flat face of a cell in space: a convex polygon of offsets from a place in its plane. For one thread.</summary>
internal sealed class FaceOutline
{
    /// <summary>The maker of a side that is of no interest.</summary>
    public const int NoMaker = -1;

    /// <summary>Each vertex with the maker of the side that starts there.</summary>
    private (Point Vertex, int Maker)[] _sides = new (Point, int)[16], _next = [];

    public int Count { get; private set; }

    /// <summary>The mean of the vertices.</summary>
    public Point Middle
    {
        get
        {
            Point sum = default;
            for (int side = 0; side < Count; side++)
                sum += _sides[side].Vertex;
            return sum / Count;
        }
    }

    public (Point From, Point To, int Maker) this[int side] => (_sides[side].Vertex, _sides[(side + 1) % Count].Vertex, _sides[side].Maker);

    /// <summary>Starts as the square with the corners ±first and ±second.</summary>
    public void Reset(Point first, Point second)
    {
        _sides[0] = (first, NoMaker);
        _sides[1] = (second, NoMaker);
        _sides[2] = (-first, NoMaker);
        _sides[3] = (-second, NoMaker);
        Count = 4;
    }

    /// <summary>Keeps the part where x·direction ≤ limit.</summary>
    [MethodImpl(Simd.Hot)]
    public void Cut(in Point direction, double limit, int maker)
    {
        bool cuts = false;
        foreach (ref (Point Vertex, int Maker) side in _sides.AsSpan(0, Count))
            cuts |= Point.Dot(side.Vertex, direction) > limit;
        if (!cuts)
            return;

        if (_next.Length < 2 * Count + 4)
            _next = new (Point, int)[4 * Count + 4];
        int kept = 0;
        for (int side = 0; side < Count; side++)
        {
            (Point from, Point to) = (_sides[side].Vertex, _sides[side + 1 < Count ? side + 1 : 0].Vertex);
            double start = Point.Dot(from, direction) - limit, end = Point.Dot(to, direction) - limit;
            if (start <= 0)
                _next[kept++] = _sides[side];
            if (start <= 0 != end <= 0)
                _next[kept++] = (from + start / (start - end) * (to - from), start <= 0 ? maker : _sides[side].Maker);
        }
        (_sides, _next) = (_next, _sides);
        Count = kept;
    }
}
