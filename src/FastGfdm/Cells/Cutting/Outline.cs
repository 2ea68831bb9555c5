using FastGfdm.Geometry;
using FastGfdm.Geometry.Expressions;

namespace FastGfdm.Cells.Cutting;

/// <summary>The vertices of a convex part, measured from an origin, and a tight box round them along their own axes.</summary>
/// <param name="Origin">Where the vertices are measured from.</param>
/// <param name="Vertices">The vertices.</param>
/// <param name="Frame">The box, measured from zero. Its longest side comes first.</param>
internal sealed record Outline(Point Origin, List<Point> Vertices, Frame Frame)
{
    public static Outline Of<T>(T part, Point origin)
        where T : class, IConvexPart<T>
    {
        List<Point> vertices = [];
        part.AddVertices(vertices);
        return Of(vertices, part.Centroid, origin);
    }

    /// <summary>Takes the axes from the spread of the vertices round a position among them.</summary>
    public static Outline Of(List<Point> vertices, Point middle, Point origin)
    {
        SymmetricTensor spread = default;
        foreach (Point vertex in vertices)
            spread += SymmetricTensor.Outer(vertex - middle);
        Span<double> values = stackalloc double[3];
        Span<Point> axes = stackalloc Point[3];
        spread.Decompose(values, axes);

        Point centre = origin;
        foreach (ref Point axis in axes)
        {
            (double low, double high) = Range(vertices, axis);
            centre += 0.5 * (low + high) * axis;
            axis = 0.5 * (high - low) * axis;
        }
        return new Outline(origin, vertices, new Frame(centre, axes[0], axes[1], axes[2]));
    }

    /// <summary>The most by which a model differs from its linear part.</summary>
    public static double Nonlinearity(in Quadratic model) => Magnitude(model.Diagonal) + Magnitude(model.Mixed) + model.Remainder;

    /// <summary>Bounds a model over the part itself, which is tighter than over the frame.</summary>
    public (double Low, double High) Range(in Quadratic model)
    {
        (double low, double high) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (Point vertex in Vertices)
        {
            double linear = model.Value + Point.Dot(model.Slope, InFrame(vertex));
            (low, high) = (Math.Min(low, linear), Math.Max(high, linear));
        }
        double either = Magnitude(model.Mixed) + model.Remainder;
        return (
            double.MaxNumber(model.Low, low - Magnitude(Point.Min(model.Diagonal, default)) - either),
            double.MinNumber(model.High, high + Magnitude(Point.Max(model.Diagonal, default)) + either));
    }

    public double Width(Point direction)
    {
        (double low, double high) = Range(Vertices, direction);
        return high - low;
    }

    private static double Magnitude(Point p) => Math.Abs(p.X) + Math.Abs(p.Y) + Math.Abs(p.Z);

    /// <summary>The coordinates of a vertex in the frame, each between −1 and 1.</summary>
    private Point InFrame(Point vertex)
    {
        Point offset = vertex + (Origin - Frame.Centre);
        double Along(Point side) => side.LengthSquared > 0 ? Math.Clamp(Point.Dot(offset, side) / side.LengthSquared, -1, 1) : 0;
        return new Point(Along(Frame.U), Along(Frame.V), Along(Frame.W));
    }

    private static (double Low, double High) Range(List<Point> vertices, Point direction)
    {
        (double low, double high) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (Point vertex in vertices)
        {
            double height = Point.Dot(vertex, direction);
            (low, high) = (Math.Min(low, height), Math.Max(high, height));
        }
        return (low, high);
    }
}
