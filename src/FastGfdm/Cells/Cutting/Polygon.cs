using System.Runtime.InteropServices;

namespace FastGfdm.Cells.Cutting;

/// <summary>Where something lies against a plane. What is within the tolerance of the plane is on neither side.</summary>
[Flags]
internal enum Sides
{
    None = 0,
    Back = 1,
    Front = 2,
    Both = Back | Front,
}

/// <summary>A convex polygon in space. With two vertices it is a segment, whose area is its length, and with one a point.</summary>
internal readonly struct Polygon
{
    /// <summary>An edge shorter than this many tolerances has no direction that can be trusted.</summary>
    private const double ShortestEdge = 16;

    public Polygon(Point[] vertices)
    {
        Vertices = vertices;
        Point first = vertices[0];
        if (vertices.Length < 3)
        {
            (Area, Centroid) = ((vertices[^1] - first).Length, 0.5 * (first + vertices[^1]));
            return;
        }

        Point moment = default;
        for (int k = 2; k < vertices.Length; k++)
        {
            double area = TriangleArea(k);
            Area += area;
            moment += area * (vertices[k - 1] - first + (vertices[k] - first));
        }
        Centroid = Area > 0 ? first + moment / (3 * Area) : first;
    }

    public Point[] Vertices { get; }

    public double Area { get; }

    public Point Centroid { get; }

    /// <summary>The convex hull of points in a plane, which it reorders. Null if they span less than a face.</summary>
    public static Polygon? Hull(List<Point> points, Point normal, int dimension)
    {
        if (points.Count < dimension)
            return null;
        Point across = dimension == 2 ? new Point(0, 0, 1) : AnyAcross(normal);
        Point along = Point.Cross(normal, across);
        Span<Point> sorted = CollectionsMarshal.AsSpan(points);
        Span<double> keys = sorted.Length <= 128 ? stackalloc double[sorted.Length] : new double[sorted.Length];
        for (int k = 0; k < sorted.Length; k++)
            keys[k] = Point.Dot(sorted[k], along);
        keys.Sort(sorted);
        if (dimension == 2)
            return new Polygon([sorted[0], sorted[^1]]);

        // Andrew's monotone chain: one way round from the first point to the last, and the other way back.
        Span<Point> hull = sorted.Length <= 128 ? stackalloc Point[2 * sorted.Length] : new Point[2 * sorted.Length];
        int count = 0;
        for (int k = 0, floor = 0; k < 2 * sorted.Length - 1; k++)
        {
            floor = k == sorted.Length ? count - 1 : floor;
            Point next = sorted[k < sorted.Length ? k : 2 * sorted.Length - 2 - k];
            while (count >= floor + 2 && !TurnsLeft(hull[count - 2], hull[count - 1], next, normal))
                count--;
            hull[count++] = next;
        }
        return count > 3 ? new Polygon([.. hull[..(count - 1)]]) : null;
    }

    public Sides SidesOf(in Plane plane, double tolerance)
    {
        Sides sides = Sides.None;
        foreach (Point vertex in Vertices)
        {
            double height = plane.Height(vertex);
            sides |= height > tolerance ? Sides.Front : height < -tolerance ? Sides.Back : Sides.None;
        }
        return sides;
    }

    /// <summary>The part behind a plane that has vertices on both sides. It has the same crossings for the flipped plane.</summary>
    public Polygon Behind(in Plane plane, double tolerance)
    {
        Span<Point> kept = stackalloc Point[2 * Vertices.Length];
        int count = 0;
        for (int k = 0; k < Vertices.Length; k++)
        {
            if (plane.Height(Vertices[k]) <= tolerance)
                kept[count++] = Vertices[k];
            if (TryCross(k, plane, tolerance, out Point crossing))
                kept[count++] = crossing;
        }
        return new Polygon([.. kept[..count]]);
    }

    /// <summary>The part behind a plane, or null if there is none. A polygon in the plane is kept.</summary>
    public Polygon? Clip(in Plane plane, double tolerance) => SidesOf(plane, tolerance) switch
    {
        Sides.Both => Behind(plane, tolerance),
        Sides.Front => null,
        _ => this,
    };

    /// <summary>
    /// Adds the vertices that lie in a plane, and the places where edges cross it, unless they are there. Two copies of a place that
    /// differ by rounding would make a turn in any direction, and spoil a hull.
    /// </summary>
    public void AddCrossings(in Plane plane, double tolerance, List<Point> crossings)
    {
        for (int k = 0; k < Vertices.Length; k++)
        {
            Point place = Vertices[k];
            bool isInPlane = Math.Abs(plane.Height(place)) <= tolerance || TryCross(k, plane, tolerance, out place);
            if (isInPlane && !IsAmong(place, crossings, tolerance))
                crossings.Add(place);
        }
    }

    /// <summary>What it has in common with another in the same plane, or null.</summary>
    public Polygon? Overlap(in Polygon other, Point normal, double tolerance)
    {
        Polygon? common = this;
        Point[] corners = other.Vertices;
        for (int k = 0; k < corners.Length && common is Polygon rest; k++)
        {
            Point edge = corners[(k + 1) % corners.Length] - corners[k];
            if (edge.Length <= ShortestEdge * tolerance)
                continue;
            Point outward = (corners.Length == 2 ? edge : Point.Cross(edge, normal)).Normalized();
            outward = Point.Dot(outward, other.Centroid - corners[k]) > 0 ? -outward : outward;
            common = rest.Clip(new Plane(outward, Point.Dot(outward, corners[k]), Plane.Wall), tolerance);
        }
        return common;
    }

    /// <summary>The mean of a function, exact for quadratics: by Simpson's rule, or by the middles of each triangle's edges.</summary>
    public double Mean(Func<Point, double> function)
    {
        Point first = Vertices[0];
        if (Vertices.Length < 3 || Area == 0)
            return (function(first) + 4 * function(Centroid) + function(Vertices[^1])) / 6;
        double sum = 0;
        for (int k = 2; k < Vertices.Length; k++)
        {
            (Point second, Point third) = (Vertices[k - 1], Vertices[k]);
            sum += TriangleArea(k)
                * (function(0.5 * (first + second)) + function(0.5 * (second + third)) + function(0.5 * (third + first)));
        }
        return sum / (3 * Area);
    }

    public Polygon Moved(Point shift) => new(Array.ConvertAll(Vertices, vertex => vertex + shift));

    public Bounds Bounds()
    {
        Bounds box = FastGfdm.Bounds.Empty;
        foreach (Point vertex in Vertices)
            box = box.Union(vertex);
        return box;
    }

    /// <summary>A unit vector at right angles to a normal. It follows no axis, so that the edges of boxes do not tie in a sort.</summary>
    public static Point AnyAcross(Point normal) =>
        Point.Cross(normal, Math.Abs(normal.X) < 0.7 ? new Point(1, 0.1234, 0.2718) : new Point(0.1234, 1, 0.2718)).Normalized();

    private static bool IsAmong(Point place, List<Point> places, double tolerance)
    {
        foreach (Point other in CollectionsMarshal.AsSpan(places))
        {
            if ((other - place).LengthSquared <= tolerance * tolerance)
                return true;
        }
        return false;
    }

    /// <summary>A turn by less than rounding is none, which drops the vertices in the middle of an edge.</summary>
    private static bool TurnsLeft(Point a, Point b, Point c, Point normal)
    {
        const double Rounding = 1e-14;
        return Point.Dot(Point.Cross(b - a, c - a), normal) > Rounding * (c - a).LengthSquared;
    }

    private double TriangleArea(int last) => 0.5 * Point.Cross(Vertices[last - 1] - Vertices[0], Vertices[last] - Vertices[0]).Length;

    /// <summary>Where the edge that starts at a vertex passes from one side of a plane to the other.</summary>
    private bool TryCross(int vertex, in Plane plane, double tolerance, out Point crossing)
    {
        crossing = default;
        if (Vertices.Length == 2 && vertex == 1)
            return false;
        (Point from, Point to) = (Vertices[vertex], Vertices[vertex + 1 < Vertices.Length ? vertex + 1 : 0]);
        (double start, double end) = (plane.Height(from), plane.Height(to));
        if (Math.Min(start, end) >= -tolerance || Math.Max(start, end) <= tolerance)
            return false;
        crossing = from + start / (start - end) * (to - from);
        return true;
    }
}
