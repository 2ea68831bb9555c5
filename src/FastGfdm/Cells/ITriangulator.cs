namespace FastGfdm.Cells;

/// <summary>Makes one Delaunay triangulation of a whole two-dimensional cloud. Its dual then gives the Voronoi cells.</summary>
public interface ITriangulator
{
    /// <summary>The Delaunay triangles of distinct points: three indices for each, counted from zero and counterclockwise.</summary>
    /// <param name="x">The first coordinate of each point.</param>
    /// <param name="y">The second coordinate of each point.</param>
    int[] Triangulate(ReadOnlySpan<double> x, ReadOnlySpan<double> y);
}
