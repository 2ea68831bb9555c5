namespace FastGfdm.Geometry;

/// <summary>
/// Remembers which cells of a grid lie wholly inside or outside a boundary, so that only points close to it need a ray. A cell is
/// judged when it is first asked about; threads that race to do so write the same answer.
/// </summary>
internal sealed class InsideGrid
{
    private readonly Domain _domain;
    private readonly Point _origin, _cellSize, _scale;
    private readonly int _width;
    private readonly Verdict[] _cells;

    public InsideGrid(Domain domain)
    {
        bool flat = domain.Dimension == 2;
        Bounds bounds = domain.Bounds.Inflated(2 * domain.Tolerance);
        _width = domain.Facets.Length < 64 ? (flat ? 128 : 32) : (flat ? 512 : 96);
        (_domain, _origin, _cellSize) = (domain, bounds.Min, bounds.Size / _width);
        _scale = new Point(1 / _cellSize.X, 1 / _cellSize.Y, flat ? 0 : 1 / _cellSize.Z);
        _cells = new Verdict[_width * _width * (flat ? 1 : _width)];
    }

    private enum Verdict : byte { Unknown, Inside, Outside, Cut }

    /// <summary>For a point within the domain's bounds; null if the boundary passes through its cell.</summary>
    public bool? Contains(Point p)
    {
        Point offset = p - _origin;
        int x = (int)(offset.X * _scale.X), y = (int)(offset.Y * _scale.Y), z = (int)(offset.Z * _scale.Z);
        ref Verdict verdict = ref _cells[(z * _width + y) * _width + x];
        if (verdict == Verdict.Unknown)
        {
            Point corner = _origin + new Point(x * _cellSize.X, y * _cellSize.Y, z * _cellSize.Z);
            verdict = _domain.AnyFacetNear(new Bounds(corner, corner + _cellSize).Inflated(2 * _domain.Tolerance)) ? Verdict.Cut
                : _domain.Encloses(p) ? Verdict.Inside : Verdict.Outside;
        }
        return verdict == Verdict.Cut ? null : verdict == Verdict.Inside;
    }
}
