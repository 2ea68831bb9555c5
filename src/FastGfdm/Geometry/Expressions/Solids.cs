using static FastGfdm.Geometry.Expressions.Expression;

namespace FastGfdm.Geometry.Expressions;

/// <summary>The conditions that a position lies in a simple solid or on its surface.</summary>
internal static class Solids
{
    public static Expression Ball(Point centre, double radius) =>
        Square(X - centre.X) + Square(Y - centre.Y) + Square(Z - centre.Z) <= radius * radius;

    /// <summary>The distance from the axis is taken along two directions across it, so nothing cancels in a long thin wire.</summary>
    public static Expression Cylinder(Point from, Point to, double radius)
    {
        Point axis = (to - from).Normalized();
        Point across = Point.Cross(axis, default(Point).With((axis.LargestAxis + 1) % 3, 1)).Normalized();
        Expression side = Square(Along(across, from)) + Square(Along(Point.Cross(axis, across), from)) <= radius * radius;
        return side & Along(axis, from) >= 0 & Along(axis, to) <= 0;
    }

    public static Expression Box(Bounds box) =>
        X >= box.Min.X & X <= box.Max.X & Y >= box.Min.Y & Y <= box.Max.Y & Z >= box.Min.Z & Z <= box.Max.Z;
}
