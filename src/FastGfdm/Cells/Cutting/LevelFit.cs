using FastGfdm.Geometry.Expressions;

namespace FastGfdm.Cells.Cutting;

/// <summary>
/// The plane that stands for a surface in a part, if one was found, and the direction in which to halve the part for a better.
/// </summary>
internal readonly record struct Approximation(Plane? Plane, bool IsCurved, Point? Halving = null);

/// <summary>The zero set of a smooth function within one convex part.</summary>
internal readonly struct LevelFit<T>
    where T : class, IConvexPart<T>
{
    /// <summary>While the gradient changes by less than this share of itself, the part holds one sheet of the surface at most.</summary>
    private const double MostVariation = 0.6;

    /// <summary>Terms beyond the second order may move the surface by this share of the part's size.</summary>
    private const double MostRemainder = 0.05;

    /// <summary>The angle between a plane and its surface, in radians. A circle gets 20 to 40 sides.</summary>
    private const double MostTilt = 0.15;

    /// <summary>A plane may miss its surface by this share of the distance to the next, so that a thin curved layer stays whole.</summary>
    private const double ShareOfGap = 0.05;

    /// <summary>A corner that lies beyond the surface by less than this share of the part's size may be lost.</summary>
    private const double LostCorner = 0.01;

    /// <summary>Surfaces whose normals have a cosine above this run side by side. Others cross, and their gap closes anyway.</summary>
    private const double ParallelCosine = 0.98;

    /// <summary>Two surfaces within this many tolerances are one, written in two ways.</summary>
    private const double SameSurface = 1e3;

    /// <summary>Newton's method gains full precision in these steps from where the gradient varies so little.</summary>
    private const int NewtonSteps = 6;

    private readonly T _part;
    private readonly Outline _outline;
    private readonly Expression _level;
    private readonly Quadratic _model;
    private readonly Point _gradient;
    private readonly double _tolerance;

    public LevelFit(T part, Outline outline, Expression level, double tolerance)
    {
        (_part, _outline, _level, _tolerance) = (part, outline, level, tolerance);
        _model = level.Expand(outline.Frame);
        _gradient = Gradient(part.Centroid);
    }

    /// <summary>Whether the function is positive, if it has one sign throughout, but for a rim within the tolerance.</summary>
    public bool? Sign
    {
        get
        {
            (double low, double high) = _outline.Range(_model);
            double slope = _level.Gradient(_outline.Origin + _part.Centroid).Length;
            double margin = double.IsFinite(slope) ? _tolerance * slope : 0;
            return high <= margin ? false : low >= -margin ? true : null;
        }
    }

    public Approximation Approximate(Func<List<Expression>> rivals)
    {
        double slope = _gradient.Length;
        if (slope > 0 && Outline.Nonlinearity(_model) <= _tolerance * slope)
            return new Approximation(Tangent(_part.Centroid), IsCurved: false);

        Point change = LargestChange(_outline.Vertices, _gradient);
        if (change.IsFinite && change.Length > MostVariation * slope)
            return new Approximation(null, IsCurved: true, change.Normalized());
        if (!(change.IsFinite && _model.Remainder <= MostRemainder * slope * _outline.Frame.U.Length && slope > 0))
            return new Approximation(null, IsCurved: true, _outline.Frame.U.Normalized());

        Plane plane = Tangent(Foot(_part.Centroid));
        if ((_part.Section(plane) ?? SectionAtVertex(ref plane)) is not Polygon section)
            return new Approximation(plane, IsCurved: true);
        Point foot = Foot(section.Centroid);
        plane = Balanced(Tangent(foot), ref section);

        Point there = Gradient(foot);
        Point turn = LargestChange(section.Vertices, there);
        double miss = section.Vertices.Max(Distance(_level, _outline.Origin));
        bool isClose = turn.Length <= MostTilt * there.Length && (miss <= _tolerance || miss <= ShareOfGap * Gap(foot, rivals()));
        Point? halving = isClose || !(turn.Length > 0) ? TowardsOtherCorner(plane, miss, there) : turn.Normalized();
        return new Approximation(plane, IsCurved: true, halving);
    }

    /// <summary>A surface may cut several corners off a part, and a plane only one. If so, the direction that parts them.</summary>
    private Point? TowardsOtherCorner(Plane plane, double miss, Point gradient)
    {
        double allowed = Math.Max(2 * miss, LostCorner * _outline.Frame.U.Length);
        foreach (Point vertex in _outline.Vertices)
        {
            double height = _level.At(_outline.Origin + vertex) / gradient.Length;
            if (Math.Abs(height) > allowed && height * plane.Height(vertex) < 0 && (Gradient(vertex) - gradient) is { Length: > 0 } change)
                return change.Normalized();
        }
        return null;
    }

    private static Func<Point, double> Distance(Expression level, Point origin) =>
        position => Math.Abs(level.At(origin + position)) / level.Gradient(origin + position).Length;

    private Point Gradient(Point position) => _part.Project(_level.Gradient(_outline.Origin + position));

    /// <summary>
    /// For a cylinder this lies across its axis, so a thin wire is found and resolved without being chopped into lengths.
    /// </summary>
    private Point LargestChange(IReadOnlyList<Point> positions, Point reference)
    {
        Point largest = default;
        foreach (Point position in positions)
        {
            Point change = Gradient(position) - reference;
            largest = change.LengthSquared <= largest.LengthSquared ? largest : change;
            if (!largest.IsFinite)
                break;
        }
        return largest;
    }

    /// <summary>The place on the surface that Newton's method finds from a position.</summary>
    private Point Foot(Point position)
    {
        for (int step = 0; step < NewtonSteps; step++)
        {
            Point gradient = Gradient(position);
            Point next = position - _level.At(_outline.Origin + position) / gradient.LengthSquared * gradient;
            if (!next.IsFinite)
                break;
            position = next;
        }
        return position;
    }

    private Plane Tangent(Point position)
    {
        Point gradient = Gradient(position);
        Point normal = gradient.Normalized();
        return new Plane(normal, Point.Dot(normal, position) - _level.At(_outline.Origin + position) / gradient.Length, Plane.Wall);
    }

    /// <summary>
    /// A surface can bend into a part that its tangent misses. Then the tangent at the vertex farthest across it is tried.
    /// </summary>
    private Polygon? SectionAtVertex(ref Plane plane)
    {
        (Expression level, Point origin) = (_level, _outline.Origin);
        double sign = plane.Height(_part.Centroid) > 0 ? 1 : -1;
        Point vertex = _outline.Vertices.MinBy(vertex => sign * level.At(origin + vertex));
        if (sign * level.At(origin + vertex) >= 0)
            return null;
        plane = Tangent(Foot(vertex));
        return _part.Section(plane);
    }

    /// <summary>Moves a tangent until the surface is as much behind it as in front, so that volumes come out right.</summary>
    private Plane Balanced(Plane plane, ref Polygon section)
    {
        const int Rounds = 2;
        (Expression level, Point origin) = (_level, _outline.Origin);
        for (int round = 0; round < Rounds && _part.Section(plane) is Polygon current; round++)
        {
            section = current;
            double shift = current.Mean(position => level.At(origin + position)) / Gradient(current.Centroid).Length;
            plane = plane with { Offset = plane.Offset - (double.IsFinite(shift) ? shift : 0) };
        }
        return plane;
    }

    /// <summary>The distance from a place on this surface to the nearest other that runs beside it.</summary>
    private double Gap(Point foot, List<Expression> rivals)
    {
        Point normal = _level.Gradient(_outline.Origin + foot).Normalized();
        double gap = double.PositiveInfinity;
        foreach (Expression rival in rivals)
        {
            double distance = Distance(rival, _outline.Origin)(foot);
            double cosine = Point.Dot(normal, rival.Gradient(_outline.Origin + foot).Normalized());
            if (Math.Abs(cosine) > ParallelCosine && distance > SameSurface * _tolerance)
                gap = Math.Min(gap, distance);
        }
        return gap;
    }
}
