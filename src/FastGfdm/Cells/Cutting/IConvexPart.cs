using FastGfdm.Geometry.Expressions;

namespace FastGfdm.Cells.Cutting;

/// <summary>Something convex that level sets can cut: a fragment of a cell, or a flat part of a wall.</summary>
internal interface IConvexPart<TPart>
    where TPart : class, IConvexPart<TPart>
{
    Point Centroid { get; }

    /// <summary>Adds its vertices, some of them more than once.</summary>
    void AddVertices(List<Point> vertices);

    /// <summary>The part of a vector along which one can move within it.</summary>
    Point Project(Point vector);

    /// <summary>What it has in common with a plane that passes through it; null for any other.</summary>
    Polygon? Section(in Plane plane);

    /// <summary>
    /// Replaces it by its two sides of a plane; null if it lies on one. The level is the curved surface that the plane stands for.
    /// </summary>
    (TPart Back, TPart Front)? Split(in Plane plane, Expression? level = null);
}
