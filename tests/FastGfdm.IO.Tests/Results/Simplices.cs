namespace FastGfdm.IO.Tests.Results;

internal static class Simplices
{
    /// <summary>The signed area of each triangle, or volume of each tetrahedron.</summary>
    public static double[] Volumes(Point[] points, int[] corners, int dimension) => [.. corners.Chunk(dimension + 1).Select(simplex =>
    {
        Point Edge(int k) => points[simplex[k]] - points[simplex[0]];
        Point normal = Point.Cross(Edge(1), Edge(2));
        return dimension == 2 ? normal.Z / 2 : Point.Dot(normal, Edge(3)) / 6;
    })];
}
