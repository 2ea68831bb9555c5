namespace FastGfdm.Geometry.Expressions;

/// <summary>The parallelepiped <c>Centre + a U + b V + c W</c> with a, b and c in [−1, 1]. Any of the vectors may be zero.</summary>
internal readonly record struct Frame(Point Centre, Point U, Point V, Point W)
{
    /// <summary>The smallest box along the axes that holds the frame.</summary>
    public Bounds Bounds
    {
        get
        {
            Point reach = Point.Max(U, -U) + Point.Max(V, -V) + Point.Max(W, -W);
            return new Bounds(Centre - reach, Centre + reach);
        }
    }

    public static Frame Of(Bounds box)
    {
        Point half = 0.5 * box.Size;
        return new Frame(box.Centre, new Point(half.X, 0, 0), new Point(0, half.Y, 0), new Point(0, 0, half.Z));
    }

    /// <summary>The position with the local coordinates (a, b, c).</summary>
    public Point At(Point local) => Centre + local.X * U + local.Y * V + local.Z * W;
}
