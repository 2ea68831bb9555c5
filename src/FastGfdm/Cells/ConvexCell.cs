using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Cells;

/// <summary>A cube round the origin that half-spaces cut down one after another. In 2D, "area" is length and "volume" is area.</summary>
internal abstract class ConvexCell(int dimension)
{
    private readonly List<(Point From, Point To)> _outline = [];
    private Plane[] _planes = new Plane[32];
    private double[] _areas = new double[32];
    private int _planeCount;
    private double _halfSide;

    public int Dimension => dimension;

    /// <summary>A plane must cut deeper than this to count.</summary>
    public double Tolerance { get; private set; }

    /// <summary>Every plane that has cut, with those whose faces were cut away since.</summary>
    public ReadOnlySpan<Plane> Planes => _planes.AsSpan(0, _planeCount);

    /// <summary>The area of the face on each plane, after <see cref="Measure"/>.</summary>
    public ReadOnlySpan<double> Areas => _areas.AsSpan(0, _planeCount);

    public double Volume { get; private set; }

    public static ConvexCell Create(int dimension, int simdWidth) => (dimension, simdWidth) switch
    {
        (2, _) => new ConvexPolygon(),
        (_, 8) => new ConvexPolyhedron<Lanes8>(),
        (_, 4) => new ConvexPolyhedron<Lanes4>(),
        (_, 2) => new ConvexPolyhedron<Lanes2>(),
        _ => new ConvexPolyhedron<Lanes1>(),
    };

    /// <summary>Starts over as a cube. Plane <c>2·axis</c> is its lower side along an axis, and the next its upper.</summary>
    [MethodImpl(Simd.Hot)]
    public void Start(double halfSide, double tolerance)
    {
        (_halfSide, Tolerance, _planeCount) = (halfSide, tolerance, 0);
        for (int axis = 0; axis < dimension; axis++)
        {
            var direction = new Point(axis == 0 ? 1 : 0, axis == 1 ? 1 : 0, axis == 2 ? 1 : 0);
            AddPlane(new Plane(-direction, halfSide, Plane.Frame));
            AddPlane(new Plane(direction, halfSide, Plane.Frame));
        }
        StartCube(halfSide);
    }

    /// <summary>Cuts away what lies outside a plane, and tells whether there was anything.</summary>
    public abstract bool Clip(in Plane plane);

    /// <summary>The distance from the origin to the farthest vertex.</summary>
    public abstract double Reach();

    public abstract void ListVertices(List<Point> vertices);

    /// <summary>The edges of all faces, in no order. In 2D a face is one edge.</summary>
    public abstract void ListEdges(List<(int Face, Point From, Point To)> edges);

    /// <summary>Clips by planes that come in the order of their offsets, as far as they can reach the cell.</summary>
    [MethodImpl(Simd.Hot)]
    public void Clip(ReadOnlySpan<Plane> planes)
    {
        double reach = double.PositiveInfinity;
        bool shrunk = true;
        foreach (ref readonly Plane plane in planes)
        {
            if (plane.Offset > reach)
                break;
            if (Clip(plane))
                shrunk = true;
            else if (shrunk)
                (reach, shrunk) = (Reach() + NearbySites.Disorder * _halfSide, false);
        }
    }

    [MethodImpl(Simd.Hot)]
    public void Measure()
    {
        Span<double> areas = _areas.AsSpan(0, _planeCount);
        areas.Clear();
        AddAreas(areas);
        double sum = 0;
        for (int face = 0; face < areas.Length; face++)
            sum += areas[face] * _planes[face].Offset;
        Volume = sum / dimension;
    }

    /// <summary>Whether a face is more than a sliver or a speck of this width.</summary>
    public bool IsWiderThan(int face, double width)
    {
        double area = _areas[face];
        if (dimension == 2)
            return area > width;

        // No face is longer than the cube's diagonal, and an area carries the rounding error of the products that it sums.
        return area > 4 * _halfSide * width || (area > 1e-15 * _halfSide * _halfSide && area > 0.5 * Perimeter(face) * width);
    }

    /// <summary>The vertices of a face, in no order.</summary>
    public void ListCorners(int face, List<Point> corners)
    {
        ListOutline(face, _outline);
        corners.Clear();
        foreach ((Point from, _) in _outline)
            corners.Add(from);
        if (dimension == 2)
            corners.Add(_outline[0].To);
    }

    public Point Centroid(int face)
    {
        ListOutline(face, _outline);
        Point corner = _outline[0].From, moment = default;
        if (dimension == 2)
            return 0.5 * (corner + _outline[0].To);

        double total = 0;
        foreach ((Point from, Point to) in _outline)
        {
            double area = Point.Cross(from - corner, to - corner).Length;
            moment += area * (corner + from + to);
            total += area;
        }
        return total > 0 ? moment / (3 * total) : corner;
    }

    [MethodImpl(Simd.Inline)]
    protected int AddPlane(in Plane plane)
    {
        if (_planeCount == _planes.Length)
        {
            Array.Resize(ref _planes, 2 * _planeCount);
            Array.Resize(ref _areas, 2 * _planeCount);
        }
        _planes[_planeCount] = plane;
        return _planeCount++;
    }

    protected abstract void StartCube(double halfSide);

    protected abstract void AddAreas(Span<double> areas);

    /// <summary>The edges of a face, in no order. In 2D a face is one edge.</summary>
    protected abstract void ListOutline(int face, List<(Point From, Point To)> edges);

    private double Perimeter(int face)
    {
        ListOutline(face, _outline);
        double perimeter = 0;
        foreach ((Point from, Point to) in _outline)
            perimeter += (to - from).Length;
        return perimeter;
    }
}
