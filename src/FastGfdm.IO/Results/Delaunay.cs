using System.Numerics;

namespace FastGfdm.IO.Results;

/// <summary>
/// The Delaunay triangulation in 2D or 3D, by Bowyer and Watson: each new point replaces the simplices whose spheres hold it.
/// Points are rounded to a fine grid, where the tests are exact; so a lattice gives no flat simplex and needs no perturbation.
/// </summary>
internal sealed class Delaunay
{
    private const double GridSteps = 1 << 28;
    private const int None = -1, Free = -2;

    private readonly int _dimension, _width;
    private readonly Point[] _points;

    // Entry k of simplex s is at s * width + k: its corner, and the neighbour across the side opposite that corner.
    private int[] _corners, _neighbours;
    private int _count = 1, _latest;
    private readonly Stack<int> _free = [];

    // What one insertion removes and adds. A simplex in the cavity has its first corner complemented.
    private readonly List<int> _cavity = [];
    private readonly List<(int Simplex, int Side)> _rim = [];

    private Delaunay(ReadOnlySpan<Point> points, int dimension)
    {
        (_dimension, _width) = (dimension, dimension + 1);
        _points = OnGridWithFrame(points, dimension);
        _corners = new int[Math.Min(Array.MaxLength, (dimension == 2 ? 2L : 7L) * (points.Length + 100) * _width)];
        _neighbours = new int[_corners.Length];
        for (int k = 0; k < _width; k++)
            (_corners[k], _neighbours[k]) = (points.Length + k, None);
    }

    /// <summary>
    /// The corners of the simplices, each positively oriented. It is quick if points that follow each other are close.
    /// Very flat simplices on the hull may be missing, and of points that round to the same place only one is used.
    /// </summary>
    public static Memory<int> Triangulate(ReadOnlySpan<Point> points, int dimension)
    {
        var mesh = new Delaunay(points, dimension);

        // Rounds of random samples, each eight times as dense as the last, keep the cavities small.
        for (int round = BitOperations.Log2((uint)points.Length) / 3, above = int.MaxValue; round >= 0; above = round--)
        {
            for (int point = 0; point < points.Length; point++)
            {
                int level = BitOperations.LeadingZeroCount((ulong)point * 0x9E3779B97F4A7C15) / 3;
                if (level >= round && level < above)
                    mesh.Insert(point);
            }
        }
        return mesh.WithoutFrame(points.Length);
    }

    /// <summary>Maps the points to whole numbers, and adds the corners of a simplex far around them.</summary>
    private static Point[] OnGridWithFrame(ReadOnlySpan<Point> points, int dimension)
    {
        Bounds bounds = Bounds.Empty;
        foreach (Point point in points)
            bounds = bounds.Union(point);
        double extent = Math.Max(bounds.Size.X, Math.Max(bounds.Size.Y, bounds.Size.Z)), step = extent > 0 ? extent / GridSteps : 1;

        var grid = new Point[points.Length + dimension + 1];
        for (int i = 0; i < points.Length; i++)
        {
            Point scaled = (points[i] - bounds.Centre) / step;
            grid[i] = new Point(Math.Round(scaled.X), Math.Round(scaled.Y), Math.Round(scaled.Z));
        }
        const double Far = 15 * GridSteps;
        ReadOnlySpan<Point> frame = dimension == 2
            ? [new(-Far, -Far), new(Far, -Far), new(0, Far)]
            : [new(Far, Far, Far), new(-Far, Far, -Far), new(Far, -Far, -Far), new(-Far, -Far, Far)];
        frame.CopyTo(grid.AsSpan(points.Length));
        return grid;
    }

    private void Insert(int point)
    {
        Point position = _points[point];
        int start = Locate(position);
        if (!SphereHolds(start, position))
            return;
        DigCavity(start, position);
        FillCavity(point);
        foreach (int simplex in _cavity)
        {
            _corners[simplex * _width] = Free;
            _free.Push(simplex);
        }
    }

    /// <summary>Walks from the latest simplex to one that holds the position. In a Delaunay triangulation such a walk ends.</summary>
    private int Locate(Point position)
    {
        int simplex = _latest, previous = Free;
        for (int side = 0; side < _width; side++)
        {
            int next = _neighbours[simplex * _width + side];
            if (next != previous && next != None && IsBeyond(simplex, side, position))
                (previous, simplex, side) = (simplex, next, -1);
        }
        return simplex;
    }

    private bool IsBeyond(int simplex, int side, Point position)
    {
        // The other corners in cyclic order; in 3D each step of the cycle flips the orientation.
        Point Other(int k) => _points[_corners[simplex * _width + (side + k) % _width]] - position;
        return _dimension == 2
            ? Predicates.Orientation(Other(1), Other(2), new Point(0, 0, 1)) < 0
            : Predicates.Orientation(Other(1), Other(2), Other(3)) == (side % 2 == 0 ? -1 : 1);
    }

    private bool SphereHolds(int simplex, Point position)
    {
        ReadOnlySpan<int> corners = _corners.AsSpan(simplex * _width, _width);
        Point a = _points[corners[0]] - position, b = _points[corners[1]] - position, c = _points[corners[2]] - position;
        return _dimension == 2 ? Predicates.InCircle(a, b, c) : Predicates.InSphere(a, b, c, _points[corners[3]] - position);
    }

    private void DigCavity(int start, Point position)
    {
        _cavity.Clear();
        _rim.Clear();
        Take(start);
        for (int next = 0; next < _cavity.Count; next++)
        {
            for (int side = 0, simplex = _cavity[next]; side < _width; side++)
            {
                int neighbour = _neighbours[simplex * _width + side];
                if (neighbour != None && _corners[neighbour * _width] < 0)
                    continue;
                if (neighbour != None && SphereHolds(neighbour, position))
                    Take(neighbour);
                else
                    _rim.Add((simplex, side));
            }
        }

        void Take(int simplex)
        {
            _cavity.Add(simplex);
            _corners[simplex * _width] = ~_corners[simplex * _width];
        }
    }

    /// <summary>Joins each side of the rim to the point. The old simplex then leads across that side to its successor.</summary>
    private void FillCavity(int point)
    {
        foreach ((int old, int side) in _rim)
        {
            int created = _latest = Allocate(), outside = _neighbours[old * _width + side];
            for (int k = 0; k < _width; k++)
            {
                _corners[created * _width + k] = k == side ? point : Corner(old, k);
                _neighbours[created * _width + k] = k == side ? outside : Free;
            }
            _neighbours[old * _width + side] = created;
            if (outside != None)
                _neighbours[outside * _width + SideTowards(outside, old)] = created;
        }
        foreach ((int old, int side) in _rim)
        {
            int created = _neighbours[old * _width + side];
            for (int k = 0; k < _width; k++)
            {
                if (_neighbours[created * _width + k] == Free)
                    Link(created, old, side, k);
            }
        }
    }

    /// <summary>
    /// Finds the neighbour of a new simplex across side k, by turning through the cavity around the ridge that the sides k and
    /// <paramref name="entry"/> of the old simplex share, until the rim is reached again.
    /// </summary>
    private void Link(int created, int old, int entry, int k)
    {
        for (int exit = k; ;)
        {
            int next = _neighbours[old * _width + exit];
            if (_corners[next * _width] >= 0)
            {
                (_neighbours[created * _width + k], _neighbours[next * _width + entry]) = (next, created);
                return;
            }
            int pivot = Corner(old, entry);
            (entry, exit, old) = (SideTowards(next, old), 0, next);
            while (Corner(old, exit) != pivot)
                exit++;
        }
    }

    private int Corner(int simplex, int k) => _corners[simplex * _width + k] is var corner && corner < 0 ? ~corner : corner;

    private int SideTowards(int simplex, int neighbour)
    {
        int side = 0;
        while (_neighbours[simplex * _width + side] != neighbour)
            side++;
        return side;
    }

    private int Allocate()
    {
        if (_free.TryPop(out int simplex))
            return simplex;
        if ((_count + 1L) * _width > _corners.Length)
        {
            if ((_count + 1L) * _width > Array.MaxLength)
                throw new InvalidInputException("The cloud has too many points to join into cells; write the result as CSV.");
            Array.Resize(ref _corners, (int)Math.Min(Array.MaxLength, _corners.Length * 3L / 2));
            Array.Resize(ref _neighbours, _corners.Length);
        }
        return _count++;
    }

    private Memory<int> WithoutFrame(int pointCount)
    {
        int length = 0;
        for (int simplex = 0; simplex < _count; simplex++)
        {
            Span<int> corners = _corners.AsSpan(simplex * _width, _width);
            if (corners.ContainsAnyExceptInRange(0, pointCount - 1))
                continue;
            corners.CopyTo(_corners.AsSpan(length));
            length += _width;
        }
        return _corners.AsMemory(0, length);
    }
}
