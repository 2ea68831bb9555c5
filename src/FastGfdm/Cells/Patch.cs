namespace FastGfdm.Cells;

/// <summary>What half-spaces leave of a facet: a convex polygon in space, or in 2D a segment.</summary>
internal sealed class Patch(int dimension)
{
    /// <summary>Marks a side that a cut has made.</summary>
    private const int Cut = -1;

    // Each vertex has the facet's side that starts there; in 2D, that it is.
    private Point[] _vertices = new Point[16], _spareVertices = new Point[16];
    private int[] _sides = new int[16], _spareSides = new int[16];
    private double[] _heights = new double[16];
    private int _count;

    public ReadOnlySpan<Point> Vertices => _vertices.AsSpan(0, _count);

    /// <summary>Whether some of a side of the first polygon is left.</summary>
    public bool HasSide(int side) => _sides.AsSpan(0, _count).Contains(side);

    public void Start(ReadOnlySpan<Point> vertices)
    {
        Reserve(vertices.Length);
        _count = vertices.Length;
        for (int k = 0; k < vertices.Length; k++)
            (_vertices[k], _sides[k]) = (vertices[k], k);
    }

    /// <summary>
    /// Starts as the part of a wall that lies in a measured cell, and tells whether there is any. A wall that lies in a face of the cell
    /// belongs to it if the domain is on the cell's side.
    /// </summary>
    public bool Start(in Wall wall, ConvexCell cell)
    {
        Start(((ReadOnlySpan<Point>)[wall.A, wall.B, wall.C])[..dimension]);
        ReadOnlySpan<Plane> planes = cell.Planes;
        ReadOnlySpan<double> areas = cell.Areas;
        for (int face = 0; face < planes.Length; face++)
        {
            ref readonly Plane plane = ref planes[face];
            bool counts = areas[face] > 0 && plane.Site != Plane.Wall;
            if (counts && !Clip(plane, cell.Tolerance, keepIfInPlane: Point.Dot(plane.Normal, wall.Plane.Normal) > 0.5))
                return false;
        }
        return true;
    }

    /// <summary>Cuts away what lies outside a plane, and tells whether anything is left.</summary>
    public bool Clip(in Plane plane, double tolerance = 0, bool keepIfInPlane = false)
    {
        bool inside = false, outside = false;
        for (int k = 0; k < _count; k++)
        {
            double height = plane.Height(_vertices[k]);
            _heights[k] = Math.Abs(height) > tolerance ? height : 0;
            inside |= height < -tolerance;
            outside |= height > tolerance;
        }
        if (!inside || !outside)
            return inside || (!outside && keepIfInPlane);

        if (dimension == 2)
        {
            int lost = _heights[0] > 0 ? 0 : 1;
            (_vertices[lost], _sides[lost]) = (Crossing(1 - lost, lost), Cut);
        }
        else
            CutPolygon();
        return true;
    }

    /// <summary>Moves each vertex along its ray from the apex until it meets a plane.</summary>
    public void Project(Point apex, in Plane plane)
    {
        double distance = -plane.Height(apex);
        foreach (ref Point vertex in _vertices.AsSpan(0, _count))
            vertex = apex + distance / Point.Dot(plane.Normal, vertex - apex) * (vertex - apex);
    }

    public (double Area, Point Centroid) Measure()
    {
        Point first = _vertices[0], moment = default;
        if (dimension == 2)
            return ((_vertices[1] - first).Length, 0.5 * (first + _vertices[1]));

        double total = 0;
        for (int k = 2; k < _count; k++)
        {
            double area = 0.5 * Point.Cross(_vertices[k - 1] - first, _vertices[k] - first).Length;
            moment += area * (first + _vertices[k - 1] + _vertices[k]);
            total += area;
        }
        return (total, total > 0 ? moment / (3 * total) : first);
    }

    private void CutPolygon()
    {
        Reserve(_count);
        int count = 0;
        for (int k = 0; k < _count; k++)
        {
            int next = k + 1 < _count ? k + 1 : 0;
            double start = _heights[k], end = _heights[next];
            if (start <= 0)
                Add(_vertices[k], start == 0 && end > 0 ? Cut : _sides[k]);
            if (start < 0 && end > 0)
                Add(Crossing(k, next), Cut);
            else if (start > 0 && end < 0)
                Add(Crossing(next, k), _sides[k]);
        }
        (_vertices, _spareVertices, _sides, _spareSides, _count) = (_spareVertices, _vertices, _spareSides, _sides, count);

        void Add(Point vertex, int side) => (_spareVertices[count], _spareSides[count++]) = (vertex, side);
    }

    private Point Crossing(int kept, int lost) =>
        _vertices[kept] + _heights[kept] / (_heights[kept] - _heights[lost]) * (_vertices[lost] - _vertices[kept]);

    /// <summary>Makes room for a cut through this many vertices, even if rounding lets it cross every side.</summary>
    private void Reserve(int count)
    {
        if (2 * count <= _vertices.Length)
            return;
        Array.Resize(ref _vertices, 4 * count);
        Array.Resize(ref _sides, 4 * count);
        Array.Resize(ref _heights, 4 * count);
        (_spareVertices, _spareSides) = (new Point[4 * count], new int[4 * count]);
    }
}
