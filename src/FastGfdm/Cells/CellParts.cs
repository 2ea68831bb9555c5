using System.Runtime.InteropServices;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Cells;

/// <summary>
/// The connected parts of a domain within a convex cell. A part is the cell less the outer sides of the sheets that bound it. No part
/// is ever built as a solid: its faces are measured by the shadows that the sheets cast on them from a point in the cell.
/// </summary>
internal sealed class CellParts(SortedCloud cloud, Domain domain, ConvexCell cell)
{
    /// <summary>Shadows that cancel leave an error up to this fraction of a face.</summary>
    private const double Cancellation = 1e-9;

    private readonly NearbyWalls _walls = new(domain);
    private readonly Sheets _sheets = new(domain);
    private readonly Shadows _shadows = new(cell);
    private readonly List<Point> _vertices = [];
    private readonly List<int> _partOfSheet = [], _firstSheet = [];
    private bool[] _isOutside = [];
    private double[] _areas = [];
    private Point _centre;

    public ConvexCell Cell => cell;

    /// <summary>A cell that no wall enters is one part, though it may lie outside the domain.</summary>
    public int Count => Math.Max(_firstSheet.Count, 1);

    /// <summary>Measures the cell as it stands, with its origin at a centre, and finds its parts.</summary>
    public void Cut(Point centre)
    {
        _centre = centre;
        cell.Measure();
        cell.ListVertices(_vertices);
        Bounds box = Bounds.Empty;
        foreach (Point vertex in _vertices)
            box = box.Union(vertex);
        _walls.Find(centre, box);
        _sheets.Cut(cell, _walls.Walls);
        GroupSheets();
    }

    /// <summary>Some point of a part.</summary>
    public Point Anchor(int part) =>
        _sheets.Count > 0 ? _sheets.Anchor(_firstSheet[part]) : Sheets.GenericPoint(CollectionsMarshal.AsSpan(_vertices));

    /// <summary>Whether a part holds a point of the cell.</summary>
    public bool Holds(int part, Point x)
    {
        for (int sheet = 0; sheet < _sheets.Count; sheet++)
        {
            if (_partOfSheet[sheet] == part && _sheets.IsOutside(sheet, x))
                return false;
        }
        return true;
    }

    /// <summary>
    /// The part that holds a point of the cloud. One on the boundary may be just outside, and goes with the wall that it is on.
    /// </summary>
    public int PartOf(int site)
    {
        if (Count == 1)
            return 0;
        for (int part = 0; part < Count && !cloud.IsBoundary[site]; part++)
        {
            if (Holds(part, cloud[site] - _centre))
                return part;
        }
        return _partOfSheet[_sheets.NearestTo(cloud, site, cell.Tolerance)];
    }

    /// <summary>The distance from the origin to the farthest point of a part.</summary>
    public double Reach(int part)
    {
        double squared = 0;
        foreach (ref readonly Piece piece in _sheets.Pieces)
        {
            foreach (Point vertex in _partOfSheet[piece.Sheet] == part ? _sheets.Vertices(piece) : [])
                squared = Math.Max(squared, vertex.LengthSquared);
        }
        foreach (Point vertex in _vertices)
        {
            if (vertex.LengthSquared > squared && Holds(part, vertex))
                squared = vertex.LengthSquared;
        }
        return Math.Sqrt(squared);
    }

    /// <summary>The area that a part has on each plane of the cell. It holds until the next call.</summary>
    public ReadOnlySpan<double> Areas(int part)
    {
        ReadOnlySpan<double> whole = cell.Areas;
        if (_sheets.Count == 0)
            return whole;

        // A point of a face is in the part if the apex is, give or take each piece that the ray between them crosses.
        Point apex = ChooseApex();
        int share = 1;
        for (int sheet = 0; sheet < _sheets.Count; sheet++)
            share -= _partOfSheet[sheet] == part && _sheets.IsOutside(sheet, apex) ? 1 : 0;
        Span<double> areas = Buffers.Reserve(ref _areas, whole.Length).AsSpan(0, whole.Length);
        for (int face = 0; face < whole.Length; face++)
            areas[face] = share * whole[face];
        _shadows.LightFrom(apex);
        foreach (ref readonly Piece piece in _sheets.Pieces)
        {
            if (_partOfSheet[piece.Sheet] == part)
                _shadows.Add(_sheets.Vertices(piece), piece.Wall.Plane.Height(apex) > 0 ? 1 : -1, areas);
        }
        for (int face = 0; face < whole.Length; face++)
            areas[face] = areas[face] > Cancellation * whole[face] ? areas[face] : 0;
        return areas;
    }

    /// <summary>Adds a part, with the <see cref="Areas"/> that it has, to the cell of a point. Its volume is ∮ x·n / dimension.</summary>
    public void AddTo(Cell result, int point, int part, ReadOnlySpan<double> areas)
    {
        double flux = 0;
        for (int face = 0; face < areas.Length; face++)
        {
            ref readonly Plane plane = ref cell.Planes[face];
            flux += areas[face] * plane.Offset;
            if (plane.IsBisector && areas[face] > 0)
                AddWeight(result, plane.Site, plane.Weight(areas[face]));
        }
        foreach (ref readonly Piece piece in _sheets.Pieces)
        {
            if (_partOfSheet[piece.Sheet] != part || piece.Area == 0)
                continue;
            Wall wall = piece.Wall;
            flux += piece.Area * wall.Plane.Offset;
            result.BoundaryFaces.Add(new BoundaryFace(point, wall.Facet, piece.Area, _centre + piece.Centroid, wall.Plane.Normal));
        }
        result.Volume += flux / cell.Dimension;
    }

    private static void AddWeight(Cell result, int site, double weight)
    {
        double sum = result.WeightTo(site) + weight;
        if (result.FaceTo(site) is int face and >= 0)
            result.Faces[face] = (site, Math.Abs(sum) > Cancellation * Math.Abs(weight) ? sum : 0);
        else
            result.Faces.Add((site, weight));
    }

    /// <summary>Two sheets bound the same part if their anchors are on the same side of every sheet.</summary>
    private void GroupSheets()
    {
        int count = _sheets.Count;
        Span<bool> isOutside = Buffers.Reserve(ref _isOutside, count * count);
        _partOfSheet.Clear();
        _firstSheet.Clear();
        for (int sheet = 0; sheet < count; sheet++)
        {
            Span<bool> sides = isOutside.Slice(sheet * count, count);
            for (int other = 0; other < count; other++)
                sides[other] = other != sheet && _sheets.IsOutside(other, _sheets.Anchor(sheet));
            int part = 0;
            while (part < _firstSheet.Count && !sides.SequenceEqual(isOutside.Slice(_firstSheet[part] * count, count)))
                part++;
            if (part == _firstSheet.Count)
                _firstSheet.Add(sheet);
            _partOfSheet.Add(part);
        }
    }

    /// <summary>A point in the cell that keeps clear of the walls, as a piece close to the light casts an imprecise shadow.</summary>
    private Point ChooseApex()
    {
        (double Clearance, Point Apex) best = (-1, default);
        for (int attempt = 0; attempt < 3; attempt++)
        {
            Point apex = Sheets.GenericPoint(CollectionsMarshal.AsSpan(_vertices), attempt);
            double clearance = double.PositiveInfinity;
            foreach (ref readonly Piece piece in _sheets.Pieces)
                clearance = Math.Min(clearance, Math.Abs(piece.Wall.Plane.Height(apex)));
            if (clearance > best.Clearance)
                best = (clearance, apex);
        }
        return best.Apex;
    }
}
