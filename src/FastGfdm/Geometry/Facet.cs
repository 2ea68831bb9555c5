using System.Runtime.CompilerServices;

namespace FastGfdm.Geometry;

/// <summary>
/// A flat piece of a boundary: a triangle, anticlockwise from outside, or in two dimensions a segment with the domain on its left
/// and <see cref="C"/> = <see cref="B"/>.
/// </summary>
internal readonly struct Facet
{
    public readonly Point A, B, C;

    /// <summary>The outward unit normal.</summary>
    public readonly Point Normal;

    /// <summary>The length or the area.</summary>
    public readonly double Measure;

    public Facet(Point a, Point b)
    {
        (A, B, C) = (a, b, b);
        Measure = (b - a).Length;
        Normal = new Point(b.Y - a.Y, a.X - b.X) / Measure;
    }

    public Facet(Point a, Point b, Point c)
    {
        (A, B, C) = (a, b, c);
        Point area = Point.Cross(b - a, c - a);
        Measure = 0.5 * area.Length;
        Normal = area.Normalized();
    }

    public bool IsSegment => B == C;

    public Point Centroid => IsSegment ? A + 0.5 * (B - A) : A + (B - A + (C - A)) / 3;

    public Bounds Bounds => new(Point.Min(A, Point.Min(B, C)), Point.Max(A, Point.Max(B, C)));

    /// <summary>The vector along the longest side.</summary>
    public Point LongestSide
    {
        get
        {
            Point longer = (B - A).LengthSquared >= (C - B).LengthSquared ? B - A : C - B;
            return longer.LengthSquared >= (A - C).LengthSquared ? longer : A - C;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Point ClosestOnSegment(Point a, Point b, Point p)
    {
        Point along = b - a;
        double reach = Point.Dot(p - a, along), full = along.LengthSquared;
        return reach <= 0 ? a : reach >= full ? b : a + reach / full * along;
    }

    /// <summary>The ends of edge A-B, B-C or C-A. The sides of a segment are its vertices.</summary>
    public (Point From, Point To) Side(int side) => side switch
    {
        0 => (A, IsSegment ? A : B),
        1 => (B, C),
        _ => (C, A),
    };

    /// <summary>How far a point lies outside the facet's line or plane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Height(Point p) => Point.Dot(p - A, Normal);

    public double DistanceSquared(Point p) => (Closest(p) - p).LengthSquared;

    public Point Closest(Point p)
    {
        if (IsSegment)
            return ClosestOnSegment(A, B, p);

        // In this order, a point on a facet along the axes gets the facet's own coordinate, to the bit.
        Point best = A + (p - A - Height(p) * Normal);
        double least = double.PositiveInfinity;
        Consider(A, B, Normal);
        Consider(B, C, Normal);
        Consider(C, A, Normal);
        return best;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        void Consider(Point from, Point to, Point normal)
        {
            if (Point.Dot(Point.Cross(to - from, p - from), normal) >= 0)
                return;
            Point onEdge = ClosestOnSegment(from, to, p);
            double distance = (onEdge - p).LengthSquared;
            if (distance < least)
                (best, least) = (onEdge, distance);
        }
    }

    /// <summary>Whether the facet's bounds and its line or plane both meet a box: true if the facet does, and seldom otherwise.</summary>
    public bool MayMeet(in Bounds box)
    {
        if (!Bounds.Intersects(box))
            return false;
        Point low = box.Min - A, high = box.Max - A;
        Point atLow = new(Normal.X * low.X, Normal.Y * low.Y, Normal.Z * low.Z);
        Point atHigh = new(Normal.X * high.X, Normal.Y * high.Y, Normal.Z * high.Z);
        Point least = Point.Min(atLow, atHigh), most = Point.Max(atLow, atHigh);
        return !(least.X + least.Y + least.Z > 0 || most.X + most.Y + most.Z < 0);
    }

    /// <summary>The measure of the part within a box, and a point in the middle of that part.</summary>
    [SkipLocalsInit]
    public (double Measure, Point Middle) PartWithin(in Bounds box)
    {
        // Sutherland-Hodgman, on offsets from A. Each of the six cuts adds one vertex, or a few more through rounding.
        Span<Point> polygon = stackalloc Point[32], next = stackalloc Point[32];
        (polygon[0], polygon[1], polygon[2]) = (default, B - A, C - A);
        int count = 3;
        for (int side = 0; side < 6; side++)
        {
            int axis = side / 2, sign = side % 2 == 0 ? 1 : -1, kept = 0;
            double limit = (sign > 0 ? box.Min : box.Max)[axis] - A[axis];
            for (int k = 0; k < count; k++)
            {
                Point from = polygon[k], to = polygon[(k + 1) % count];
                double start = sign * (from[axis] - limit), end = sign * (to[axis] - limit);
                if (start >= 0)
                    next[kept++] = from;
                if (start >= 0 != end >= 0)
                    next[kept++] = from + start / (start - end) * (to - from);
            }
            next[..kept].CopyTo(polygon);
            count = kept;
        }

        (double measure, Point moment) = (0, default);
        for (int k = 0; k < count; k++)
        {
            Point from = polygon[k], to = polygon[(k + 1) % count];
            double piece = 0.5 * (IsSegment ? to - from : Point.Cross(from - polygon[0], to - polygon[0])).Length;
            measure += piece;
            moment += piece * (IsSegment ? (from + to) / 2 : (polygon[0] + from + to) / 3);
        }
        return (measure, measure > 0 ? A + moment / measure : A);
    }

    /// <summary>
    /// Whether the ray from a point along an axis passes through. A ray that meets an edge or a vertex counts as moved aside by an
    /// infinitesimal step, the same for all facets, so that none slips between two of them or counts twice.
    /// </summary>
    public bool IsCrossedByRay(in Point origin, int axis)
    {
        Point a = AxisFirst(A - origin, axis), b = AxisFirst(B - origin, axis), c = AxisFirst(C - origin, axis);
        if (IsSegment)
        {
            (double from, double to) = (a.Y + a.Z, b.Y + b.Z);
            return from > 0 != to > 0 && a.X * to - b.X * from > 0 == to > 0;
        }
        int turn = Turn(a, b);
        return (turn != 0 & turn == Turn(b, c) & turn == Turn(c, a)) && Height(origin) * turn < 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Point AxisFirst(Point p, int axis) => axis switch { 0 => p, 1 => new(p.Y, p.Z, p.X), _ => new(p.Z, p.X, p.Y) };

    /// <summary>The exact sign of the x component of a × b, with the origin at (ε, ε²) in y and z.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Turn(Point a, Point b)
    {
        double left = a.Y * b.Z, right = a.Z * b.Y;
        return left != right ? (left > right ? 1 : 0) - (left < right ? 1 : 0) : TiedTurn(a, b, left);
    }

    /// <summary>The same where both products round to one value.</summary>
    private static int TiedTurn(Point a, Point b, double product)
    {
        double left = Math.FusedMultiplyAdd(a.Y, b.Z, -product), right = Math.FusedMultiplyAdd(a.Z, b.Y, -product);
        return left != right ? left.CompareTo(right) : a.Z != b.Z ? a.Z.CompareTo(b.Z) : b.Y.CompareTo(a.Y);
    }
}
