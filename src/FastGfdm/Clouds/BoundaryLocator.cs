using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Clouds;

/// <summary>Relates a cloud's points to its domain's boundary.</summary>
internal static class BoundaryLocator
{
    /// <summary>The points on the boundary, and those of them that lie behind a facet, both ascending. Refuses a point outside.</summary>
    public static (int[] Points, int[] Doubtful) Locate(PointCloud cloud, Domain domain, Workers workers)
    {
        var found = new List<int>[Workers.ChunkCount(cloud.Count, SortedCloud.Grain)];
        var behind = new List<int>[found.Length];
        workers.For(cloud.Count, SortedCloud.Grain, [MethodImpl(Simd.Hot)] (chunk) =>
        {
            List<int> boundary = found[chunk.Index] = [], doubtful = behind[chunk.Index] = [], facets = [];
            for (int i = chunk.Start; i < chunk.End; i++)
            {
                double tolerance = cloud.BoundaryTolerance(i);
                if (domain.IsBox && IsWellInside(domain, cloud[i], tolerance))
                    continue;
                domain.Touching(cloud[i], tolerance, facets);
                if (IsBehindAny(domain, facets, cloud[i]))
                    doubtful.Add(i);
                if (facets.Count > 0)
                    boundary.Add(i);
                else if (!domain.Contains(cloud[i]))
                    throw InvalidInputException.Because(
                        $"{cloud.Describe(i)} lies outside the domain, by {(domain.Nearest(cloud[i]).Position - cloud[i]).Length:G3}");
            }
        });
        return ([.. found.SelectMany(points => points)], [.. behind.SelectMany(points => points)]);
    }

    /// <summary>For each boundary point, the mean of the distinct normals of the facets that it touches.</summary>
    public static Point[] Normals(PointCloud cloud, int[] points, Workers workers)
    {
        var normals = new Point[points.Length];
        workers.For(points.Length, 1024, chunk =>
        {
            List<int> facets = [];
            List<Point> distinct = [];
            for (int b = chunk.Start; b < chunk.End; b++)
            {
                Facets(cloud, points[b], facets);
                distinct.Clear();
                Point sum = default;
                foreach (int facet in facets)
                {
                    Point normal = cloud.Domain!.Facets[facet].Normal;
                    if (!HasDirection(distinct, normal))
                    {
                        distinct.Add(normal);
                        sum += normal;
                    }
                }
                normals[b] = sum.Length > 1e-6 ? sum.Normalized() : distinct[0];
            }
        });
        return normals;
    }

    /// <summary>Replaces the list's contents with the facets on which a boundary point lies: at least one.</summary>
    public static void Facets(PointCloud cloud, int point, List<int> facets)
    {
        cloud.Domain!.Touching(cloud[point], cloud.BoundaryTolerance(point), facets);
        if (facets.Count == 0)
            facets.Add(cloud.Domain.Nearest(cloud[point]).Facet);
    }

    private static bool IsBehindAny(Domain domain, List<int> facets, Point position)
    {
        foreach (int facet in facets)
        {
            if (WallTolerances.IsBehind(domain, facet, position))
                return true;
        }
        return false;
    }

    private static bool HasDirection(List<Point> normals, Point normal)
    {
        foreach (Point known in normals)
        {
            if (Point.Dot(known, normal) > 1 - 1e-8)
                return true;
        }
        return false;
    }

    [MethodImpl(Simd.Inline)]
    private static bool IsWellInside(Domain box, Point point, double margin)
    {
        Point clearance = Point.Min(point - box.Bounds.Min, box.Bounds.Max - point);
        return clearance.X > margin && clearance.Y > margin && (box.Dimension == 2 || clearance.Z > margin);
    }
}
