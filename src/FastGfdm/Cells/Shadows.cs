using FastGfdm.Compute;

namespace FastGfdm.Cells;

/// <summary>
/// The shadows that polygons in a convex cell cast on its faces from an apex in the cell. A ray from the apex leaves through the face
/// whose gauge, its normal over its distance, grows fastest along the ray.
/// </summary>
internal sealed class Shadows(ConvexCell cell)
{
    /// <summary>One gauge is surely above another if it leads by this fraction of what their rounding is relative to.</summary>
    private const double ClearLead = 1e-12;

    private readonly Patch _patch = new(cell.Dimension);
    private readonly List<int> _leaders = [];
    private Point[] _gauges = [];
    private int[] _faces = [];
    private double[] _values = [];
    private int _count;
    private Point _apex;
    private double _lead;

    /// <summary>Sets the apex, for the cell as it was last measured.</summary>
    public void LightFrom(Point apex)
    {
        ReadOnlySpan<double> areas = cell.Areas;
        Buffers.Reserve(ref _gauges, areas.Length);
        Buffers.Reserve(ref _faces, areas.Length);
        (_apex, _count) = (apex, 0);
        double steepest = 0;
        for (int face = 0; face < areas.Length; face++)
        {
            if (!(areas[face] > 0))
                continue;
            Point gauge = cell.Planes[face].Normal / -cell.Planes[face].Height(apex);
            (_faces[_count], _gauges[_count]) = (face, gauge);
            steepest = Math.Max(steepest, gauge.Length);
            _count++;
        }
        _lead = ClearLead * steepest * cell.Reach();
    }

    /// <summary>Adds the area of a polygon's shadow on each face, with a sign.</summary>
    public void Add(ReadOnlySpan<Point> polygon, double sign, Span<double> areas)
    {
        Evaluate(polygon);
        for (int k = 0; k < _count; k++)
        {
            if (IsBelowALeader(k, polygon.Length) || !TryClip(polygon, k))
                continue;
            _patch.Project(_apex, cell.Planes[_faces[k]]);
            areas[_faces[k]] += sign * _patch.Measure().Area;
        }
    }

    /// <summary>Notes each gauge at each vertex, and the gauges that lead at some vertex. Mostly one leads at all of them.</summary>
    private void Evaluate(ReadOnlySpan<Point> polygon)
    {
        Span<double> values = Buffers.Reserve(ref _values, _count * polygon.Length);
        ReadOnlySpan<Point> gauges = _gauges.AsSpan(0, _count);
        _leaders.Clear();
        for (int vertex = 0; vertex < polygon.Length; vertex++)
        {
            Point ray = polygon[vertex] - _apex;
            (int Gauge, double Value) leader = (0, double.NegativeInfinity);
            for (int k = 0; k < gauges.Length; k++)
            {
                double value = Point.Dot(gauges[k], ray);
                values[k * polygon.Length + vertex] = value;
                if (value > leader.Value)
                    leader = (k, value);
            }
            if (_leaders.Count == 0 || _leaders[^1] != leader.Gauge)
                _leaders.Add(leader.Gauge);
        }
    }

    private bool IsBelowALeader(int gauge, int vertices)
    {
        foreach (int leader in _leaders)
        {
            if (IsAbove(leader, gauge, vertices))
                return true;
        }
        return false;
    }

    /// <summary>Whether one gauge is above another at every vertex, and so all over the polygon.</summary>
    private bool IsAbove(int gauge, int other, int vertices)
    {
        for (int vertex = 0; vertex < vertices; vertex++)
        {
            if (!(_values[gauge * vertices + vertex] - _values[other * vertices + vertex] > _lead))
                return false;
        }
        return true;
    }

    /// <summary>Cuts the polygon down to where a gauge leads, and tells whether anything is left.</summary>
    private bool TryClip(ReadOnlySpan<Point> polygon, int gauge)
    {
        _patch.Start(polygon);
        for (int other = 0; other < _count; other++)
        {
            if (other == gauge || IsAbove(gauge, other, polygon.Length))
                continue;
            Point excess = _gauges[other] - _gauges[gauge];
            if (!_patch.Clip(new Plane(excess, Point.Dot(excess, _apex), Plane.Wall)))
                return false;
        }
        return true;
    }
}
