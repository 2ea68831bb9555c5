using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastGfdm.Compute;

namespace FastGfdm.Cells;

/// <summary>A node of a quadrature rule, measured from a cell's point.</summary>
internal readonly record struct QuadratureNode(Point Offset, double Weight);

/// <summary>
/// Quadrature rules on the faces of one whole cell. The volumes keep only areas, so the cell is shaped again from the planes of its own
/// faces. That is exact for a convex cell. Along a concave wall it is a little off, and the rules are scaled to the true areas.
/// An instance serves one thread.
/// </summary>
internal sealed class CellQuadrature(ControlVolumes cells)
{
    /// <summary>A shape that misses more than this share of the cell's surface is that of a re-entrant corner or a slit.</summary>
    private const double LargestMisfit = 0.1;

    /// <summary>Planes and areas that differ by less than this share are the same.</summary>
    private const double Rounding = 1e-7;

    /// <summary>Relative to the cell, how deep a plane must cut to count.</summary>
    private const double ClipTolerance = 1e-13;

    /// <summary>The nodes of the two-point Gauss rule lie this share of a segment from its middle.</summary>
    private static readonly double Gauss = 0.5 / Math.Sqrt(3);

    private readonly List<(int Face, Point From, Point To)> _edges = [];
    private readonly List<Side> _sides = [];
    private ConvexCell? _convex;
    private int _faceCount, _sideCount;

    /// <summary>The volume between the cell's point and all its faces.</summary>
    public double Volume { get; private set; }

    /// <summary>The rule on the face in a slot of the cell's row; empty past its end.</summary>
    public ReadOnlySpan<QuadratureNode> OnFace(int slot) => slot < _faceCount ? CollectionsMarshal.AsSpan(_sides[slot].Nodes) : [];

    /// <summary>The rule on the cell's k-th wall face. Faces in one plane each get their share of the rule on all of them.</summary>
    public ReadOnlySpan<QuadratureNode> OnWall(int k) => CollectionsMarshal.AsSpan(_sides[_faceCount + k].Nodes);

    /// <summary>The first of the cell's wall faces that lies in the plane of the k-th.</summary>
    public int FirstInPlaneOf(int k) => _sides[_faceCount + k].Plane.Site - _faceCount;

    public void Clear() => _faceCount = _sideCount = 0;

    /// <summary>Finds rules that are exact to degree 2 or 3. False if the cell is too far from convex.</summary>
    [MethodImpl(Simd.Hot)]
    public bool Shape(int point, ReadOnlySpan<BoundaryFace> walls, int degree)
    {
        Point centre = cells.Cloud[point];
        double size = ListSides(point, centre, walls);
        if (_convex?.Dimension != cells.Cloud.Dimension)
            _convex = ConvexCell.Create(cells.Cloud.Dimension, cells.Workers.SimdWidth);
        _convex.Start(2 * size, ClipTolerance * size);
        Span<Side> sides = CollectionsMarshal.AsSpan(_sides)[.._sideCount];
        for (int k = 0; k < sides.Length; k++)
        {
            if (sides[k].Plane.Site == k)
                _convex.Clip(sides[k].Plane);
        }

        _convex.ListEdges(_edges);
        ReadOnlySpan<Plane> planes = _convex.Planes;
        foreach (ref readonly (int Face, Point From, Point To) edge in CollectionsMarshal.AsSpan(_edges))
        {
            if (!planes[edge.Face].IsBisector)
                return false;
            if (_convex.Dimension == 2)
                sides[planes[edge.Face].Site].AddSegment(edge.From, edge.To);
            else
                sides[planes[edge.Face].Site].AddEdge(edge.From, edge.To, degree);
        }

        double surface = 0, misfit = 0;
        for (int k = sides.Length - 1; k >= 0; k--)
        {
            surface += sides[k].Area;
            misfit += Math.Abs(sides[k].AreaInPlane - sides[k].ShapedArea);
            Finish(sides[k], isWall: k >= _faceCount);
        }
        return misfit <= LargestMisfit * surface;
    }

    /// <summary>Returns the distance to the farthest neighbour or wall face.</summary>
    [MethodImpl(Simd.Hot)]
    private double ListSides(int point, Point centre, ReadOnlySpan<BoundaryFace> walls)
    {
        Clear();
        Volume = 0;
        double size = 0;
        SlicedRows faces = cells.Faces;
        foreach (int position in faces.Row(point))
        {
            Point step = cells.Cloud[faces.Columns[position]] - centre;
            double distance = step.Length;
            Add(new Plane(1 / distance * step, distance / 2, _faceCount++), faces.Values[position] * distance, 0.5 * step);
            size = double.MaxNative(size, distance);
        }
        foreach (ref readonly BoundaryFace wall in walls)
        {
            Point offset = wall.Centroid - centre;
            size = Math.Max(size, offset.Length);
            var plane = new Plane(wall.Normal, Point.Dot(offset, wall.Normal), _faceCount);
            while (plane.Site < _sideCount && !IsSame(plane, _sides[plane.Site].Plane, size))
                plane = plane with { Site = plane.Site + 1 };
            Add(plane, wall.Area, offset);
        }
        return size;
    }

    private static bool IsSame(Plane a, Plane b, double size) =>
        (a.Normal - b.Normal).Length < Rounding && Math.Abs(a.Offset - b.Offset) < Rounding * size;

    [MethodImpl(Simd.Inline)]
    private void Add(Plane plane, double area, Point middle)
    {
        if (_sideCount == _sides.Count)
            _sides.Add(new Side());
        _sides[_sideCount++].Start(plane, area, middle);
        _sides[plane.Site].AreaInPlane += area;
        Volume += area * plane.Offset / cells.Cloud.Dimension;
    }

    /// <summary>Scales a rule to the side's true area. Where the shape does not tell a wall face, its own centroid does.</summary>
    [MethodImpl(Simd.Hot)]
    private void Finish(Side side, bool isWall)
    {
        Side shaped = _sides[side.Plane.Site];
        bool isExact = Math.Abs(shaped.AreaInPlane - shaped.ShapedArea) <= Rounding * shaped.AreaInPlane;
        if (isWall ? !isExact : !(shaped.ShapedArea > 0))
        {
            side.Nodes.Clear();
            var half = new Point(-0.5 * side.Area * side.Plane.Normal.Y, 0.5 * side.Area * side.Plane.Normal.X);
            if (cells.Cloud.Dimension == 2)
                side.AddSegment(side.Middle - half, side.Middle + half);
            else
                side.Nodes.Add(new QuadratureNode(side.Middle, side.Area));
            return;
        }

        if (shaped != side)
            side.Nodes.AddRange(shaped.Nodes);
        double factor = side.Area / shaped.ShapedArea;
        foreach (ref QuadratureNode node in CollectionsMarshal.AsSpan(side.Nodes))
            node = node with { Weight = factor * node.Weight };
    }

    /// <summary>A face or a wall face. The site of its plane is the first side in that plane.</summary>
    private sealed class Side
    {
        public readonly List<QuadratureNode> Nodes = [];
        public Plane Plane;
        public Point Middle;
        public double Area, AreaInPlane, ShapedArea;
        private Point _apex;
        private bool _hasApex;

        [MethodImpl(Simd.Inline)]
        public void Start(Plane plane, double area, Point middle)
        {
            (Plane, Area, Middle) = (plane, area, middle);
            (AreaInPlane, ShapedArea, _hasApex) = (0, 0, false);
            Nodes.Clear();
        }

        [MethodImpl(Simd.Hot)]
        public void AddSegment(Point from, Point to)
        {
            double length = (to - from).Length;
            ShapedArea += length;
            Nodes.Add(new QuadratureNode(from + (0.5 - Gauss) * (to - from), length / 2));
            Nodes.Add(new QuadratureNode(from + (0.5 + Gauss) * (to - from), length / 2));
        }

        /// <summary>Adds the triangle between an edge and the face's first vertex, by the rules of Strang and Fix.</summary>
        [MethodImpl(Simd.Hot)]
        public void AddEdge(Point from, Point to, int degree)
        {
            if (!_hasApex)
                (_apex, _hasApex) = (from, true);
            double area = 0.5 * Math.Abs(Point.Dot(Point.Cross(from - _apex, to - _apex), Plane.Normal));
            if (area == 0)
                return;
            ShapedArea += area;

            Point centroid = 1.0 / 3 * (_apex + from + to);
            (double reach, double share) = degree <= 2 ? (0.5, 1.0 / 3) : (0.4, 25.0 / 48);
            Nodes.Add(new QuadratureNode(centroid + reach * (_apex - centroid), share * area));
            Nodes.Add(new QuadratureNode(centroid + reach * (from - centroid), share * area));
            Nodes.Add(new QuadratureNode(centroid + reach * (to - centroid), share * area));
            if (degree > 2)
                Nodes.Add(new QuadratureNode(centroid, (1 - 3 * share) * area));
        }
    }
}
