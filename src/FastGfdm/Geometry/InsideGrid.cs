using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Geometry;

/// <summary>
/// Remembers which cells of a grid lie wholly inside or outside a boundary, so that only points close to it need a ray, and which facets
/// meet each row of cells, so that a ray needs no search. Both are found when first asked for; threads that race to do so write the same.
/// </summary>
internal sealed class InsideGrid
{
    /// <summary>With more facets in a row, the domain's tree finds the few that matter sooner.</summary>
    private const int LongestRow = 96;

    private readonly Domain _domain;
    private readonly Point _origin, _cellSize, _scale;
    private readonly int _width;
    private readonly Verdict[] _cells;
    private readonly int[]?[] _rows;
    private readonly int[] _longRow = [-1];

    public InsideGrid(Domain domain)
    {
        bool flat = domain.Dimension == 2;
        Bounds bounds = domain.Bounds.Inflated(2 * domain.Tolerance);
        _width = domain.Facets.Length < 64 ? (flat ? 128 : 32) : (flat ? 512 : 96);
        (_domain, _origin, _cellSize) = (domain, bounds.Min, bounds.Size / _width);
        _scale = new Point(1 / _cellSize.X, 1 / _cellSize.Y, flat ? 0 : 1 / _cellSize.Z);
        _rows = new int[_width * (flat ? 1 : _width)][];
        _cells = new Verdict[_width * _rows.Length];
    }

    private enum Verdict : byte { Unknown, Inside, Outside, Cut }

    /// <summary>For a point within the domain's bounds.</summary>
    [MethodImpl(Simd.Hot)]
    public bool Contains(in Point p)
    {
        Point offset = p - _origin;
        var cell = new Index3((int)(offset.X * _scale.X), (int)(offset.Y * _scale.Y), (int)(offset.Z * _scale.Z));
        int row = cell.Z * _width + cell.Y;
        ref Verdict verdict = ref _cells[row * _width + cell.X];
        if (verdict is Verdict.Inside or Verdict.Outside)
            return verdict == Verdict.Inside;

        int[] facets = _rows[row] ??= FacetsInRow(cell);
        bool contains = facets == _longRow ? _domain.Encloses(p) || _domain.NearestWithin(p, _domain.Tolerance) >= 0 : Holds(p, facets);
        if (verdict == Verdict.Unknown)
            verdict = IsCut(Box(cell, 1), facets) ? Verdict.Cut : contains ? Verdict.Inside : Verdict.Outside;
        return contains;
    }

    /// <summary>Whether a point is on one of its row's facets, or its ray crosses an odd number of them.</summary>
    [MethodImpl(Simd.Hot)]
    private bool Holds(in Point p, int[] facets)
    {
        ReadOnlySpan<Facet> all = _domain.Facets;
        (bool isOdd, double tolerance) = (false, _domain.Tolerance);
        foreach (int number in facets)
        {
            ref readonly Facet facet = ref all[number];
            double height = facet.Height(p);
            if (Math.Abs(height) <= tolerance && facet.DistanceSquared(p) <= tolerance * tolerance)
                return true;

            // A ray that leads clearly away from the facet's plane cannot cross it.
            if (height * facet.Normal.X <= Math.Abs(height) * 1e-9)
                isOdd ^= facet.IsCrossedByRay(p, 0);
        }
        return isOdd;
    }

    private bool IsCut(in Bounds box, int[] facets)
    {
        if (facets == _longRow)
            return _domain.AnyFacetNear(box);
        foreach (int number in facets)
        {
            if (_domain.Facets[number].MayMeet(box))
                return true;
        }
        return false;
    }

    private int[] FacetsInRow(Index3 cell)
    {
        Bounds box = Box(cell with { X = 0 }, _width);
        Span<int> found = stackalloc int[LongestRow];
        int count = 0;
        foreach (int number in _domain.Candidates(box))
        {
            if (!_domain.Facets[number].MayMeet(box))
                continue;
            if (count == LongestRow)
                return _longRow;
            found[count++] = number;
        }
        return found[..count].ToArray();
    }

    /// <summary>Some cells of a row, with room for rounding.</summary>
    private Bounds Box(Index3 first, int count)
    {
        Point corner = _origin + new Point(first.X * _cellSize.X, first.Y * _cellSize.Y, first.Z * _cellSize.Z);
        return new Bounds(corner, corner + _cellSize with { X = count * _cellSize.X }).Inflated(3 * _domain.Tolerance);
    }
}
