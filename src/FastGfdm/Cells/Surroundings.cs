using System.Runtime.InteropServices;
using FastGfdm.Clouds;

namespace FastGfdm.Cells;

/// <summary>
/// What the domain connects to a site within a cube round it. Each of a site's neighbours may ask about it many times, so the answers
/// are kept for a while.
/// </summary>
internal sealed class Surroundings(SortedCloud cloud, Domain domain, int simdWidth)
{
    /// <summary>The half side, in search radii, of the cube in which two sites must be connected to compete.</summary>
    private const double Size = 1.25;

    /// <summary>A search in lanes finds sites beyond its radius by less than this factor.</summary>
    private const double SearchSlack = 1 + 1e-6;

    /// <summary>All answers are dropped once they fill so many entries. Cells come in Hilbert order, so the old ones are stale.</summary>
    private const int MostKept = 1 << 20;

    private readonly double _tolerance = new Rounding(domain.Bounds).Tolerance;
    private readonly ConvexCell _cube = ConvexCell.Create(cloud.Dimension, simdWidth);
    private readonly NearbyWalls _walls = new(domain);
    private readonly Sheets _sheets = new(domain);
    private readonly Dictionary<(int Site, double Radius), (int Start, int Length)> _answers = [];
    private readonly List<int> _unconnected = [], _near = [];

    /// <summary>The sheets that bound the site's own part of the cube, ascending. The other parts are never told apart.</summary>
    private readonly List<int> _ownSheets = [];

    /// <summary>For each sheet, whether the site's part is on its outer side.</summary>
    private readonly List<bool> _sides = [];
    private (int Site, double Radius) _shaped;
    private Bounds? _body;
    private int _lastDivider;

    /// <summary>The sites within a search radius that are cut off from a site, ascending. It holds until the next call.</summary>
    public ReadOnlySpan<int> UnconnectedSites(int site, double radius)
    {
        if (!_answers.TryGetValue((site, radius), out (int Start, int Length) answer))
            answer = AddAnswer(site, radius);
        return CollectionsMarshal.AsSpan(_unconnected).Slice(answer.Start, answer.Length);
    }

    /// <summary>Whether a place, measured from a site, is connected to it.</summary>
    public bool Connects(int site, double radius, Point x)
    {
        Shape(site, radius);
        return IsNearBody(x) && Holds(x);
    }

    private (int Start, int Length) AddAnswer(int site, double radius)
    {
        if (_unconnected.Count + _answers.Count > MostKept)
        {
            _unconnected.Clear();
            _answers.Clear();
        }
        Shape(site, radius);
        int start = _unconnected.Count;
        cloud.Tree.Within(cloud[site], SearchSlack * radius, _near);
        foreach (int other in _near)
        {
            if (!IsConnected(site, other))
                _unconnected.Add(other);
        }
        return _answers[(site, radius)] = (start, _unconnected.Count - start);
    }

    private bool IsConnected(int site, int other)
    {
        if (!IsNearBody(cloud[other] - cloud[site]))
            return false;
        if (_ownSheets.Count == _sheets.Count)
            return true;
        if (!cloud.IsBoundary[other])
            return Holds(cloud[other] - cloud[site]);
        return _ownSheets.BinarySearch(_sheets.NearestTo(cloud, other, _tolerance)) >= 0;
    }

    private bool IsNearBody(Point x) => _body?.Contains(x) != false;

    private bool Holds(Point x)
    {
        foreach (int sheet in _ownSheets)
        {
            if (_sheets.IsOutside(sheet, x))
                return false;
        }
        return true;
    }

    private void Shape(int site, double radius)
    {
        if (_shaped == (site, radius))
            return;
        _shaped = (site, radius);
        double halfSide = Size * radius;
        var corner = new Point(halfSide, halfSide, cloud.Dimension == 3 ? halfSide : 0);
        var box = new Bounds(-corner, corner);
        _cube.Start(halfSide, _tolerance);

        // What lies beyond the box round the site's own body cannot be connected to it.
        _body = null;
        if (cloud.BodyAround(site) is Bounds around)
        {
            _body = new Bounds(around.Min - cloud[site], around.Max - cloud[site]);
            box = box.Intersection(_body.Value);
            ClipTo(box);
        }
        _cube.Measure();
        _walls.Find(cloud[site], box);
        _sheets.Cut(_cube, _walls.Walls);
        FindOwnSheets(site);
    }

    private void ClipTo(in Bounds box)
    {
        for (int axis = 0; axis < cloud.Dimension; axis++)
        {
            Point direction = default(Point).With(axis, 1);
            _cube.Clip(new Plane(-direction, -box.Min[axis], Plane.Frame));
            _cube.Clip(new Plane(direction, box.Max[axis], Plane.Frame));
        }
    }

    /// <summary>A sheet bounds the site's part if its anchor is on the same side of every sheet as the site.</summary>
    private void FindOwnSheets(int site)
    {
        _ownSheets.Clear();
        _sides.Clear();
        if (_sheets.Count == 1)
            _ownSheets.Add(0);
        if (_sheets.Count <= 1)
            return;

        // A point on the boundary may be just outside, so the anchor of its sheet stands for it.
        int own = cloud.IsBoundary[site] ? _sheets.NearestTo(cloud, site, _tolerance) : -1;
        Point place = own >= 0 ? _sheets.Anchor(own) : default;
        for (int sheet = 0; sheet < _sheets.Count; sheet++)
            _sides.Add(sheet != own && _sheets.IsOutside(sheet, place));
        _lastDivider = Math.Max(own, 0);
        for (int sheet = 0; sheet < _sheets.Count; sheet++)
        {
            if (sheet == own || !IsCutOff(sheet))
                _ownSheets.Add(sheet);
        }
    }

    private bool IsCutOff(int sheet)
    {
        // Mostly one sheet, the wall of the site's own body, divides it from all the others.
        if (_sides[sheet] || Divides(_lastDivider, sheet))
            return true;
        for (int divider = 0; divider < _sheets.Count; divider++)
        {
            if (divider == _lastDivider || !Divides(divider, sheet))
                continue;
            _lastDivider = divider;
            return true;
        }
        return false;
    }

    private bool Divides(int divider, int sheet) =>
        divider != sheet && _sheets.IsOutside(divider, _sheets.Anchor(sheet)) != _sides[divider];
}
