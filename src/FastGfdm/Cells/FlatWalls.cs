using System.Runtime.InteropServices;
using FastGfdm.Clouds;

namespace FastGfdm.Cells;

/// <summary>
/// The flat walls of a bare cloud that have all of it behind them. Such a wall bounds every cell, however far apart its own points are.
/// </summary>
internal sealed class FlatWalls
{
    /// <summary>Each costs a pass over the points. A box in 3D has 18, with the planes of its edges.</summary>
    private const int MostWalls = 24;

    /// <summary>Fewer points in one tangent plane may be chance.</summary>
    private const int LeastPoints = 3;

    /// <summary>Planes are the same if they agree to so many decimals, in units of the cloud's size.</summary>
    private const int Decimals = 9;

    private readonly List<(Point Place, Point Normal)> _walls = [];

    public FlatWalls(SortedCloud cloud)
    {
        if (cloud.Domain is not null)
            return;
        PointCloud points = cloud.Cloud;
        double size = points.Bounds.Size.Length;
        (double, double, double, double) PlaneOf(int point)
        {
            Point normal = points.Normal(point);
            double offset = Point.Dot(normal, points[point] - points.Bounds.Min) / size;
            return (Round(normal.X), Round(normal.Y), Round(normal.Z), Round(offset));
        }

        double slack = new Rounding(points.Bounds).Tolerance;
        IEnumerable<int> candidates = points.BoundaryPoints.ToArray().GroupBy(PlaneOf)
            .Where(plane => plane.Count() >= LeastPoints)
            .OrderByDescending(plane => plane.Count())
            .Take(MostWalls)
            .Select(plane => plane.First());
        foreach (int point in candidates)
        {
            if (Supports(cloud, points[point], points.Normal(point), slack))
                _walls.Add((points[point], points.Normal(point)));
        }
    }

    public ReadOnlySpan<(Point Place, Point Normal)> All => CollectionsMarshal.AsSpan(_walls);

    public bool AnyWithin(Point position, double distance)
    {
        foreach ((Point place, Point normal) in _walls)
        {
            if (Point.Dot(normal, place - position) <= distance)
                return true;
        }
        return false;
    }

    private static double Round(double value) => Math.Round(value, Decimals);

    private static bool Supports(SortedCloud cloud, Point place, Point normal, double slack)
    {
        for (int i = 0; i < cloud.Count; i++)
        {
            if (Point.Dot(normal, cloud[i] - place) > slack)
                return false;
        }
        return true;
    }
}
