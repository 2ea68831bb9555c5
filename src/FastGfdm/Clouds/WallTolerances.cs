using FastGfdm.Compute;

namespace FastGfdm.Clouds;

/// <summary>
/// A host's point that is close to a wall may be a rounded boundary point, or an inner point of a fine layer. The points around it tell
/// which. An inner one gets a tolerance that keeps it off that wall.
/// </summary>
internal sealed class WallTolerances(SortedCloud cloud, Domain domain, HashSet<int> exactlyLined)
{
    /// <summary>Rounding that moved a point by more than this share of the way to the next one would have ruined the cloud.</summary>
    private const double MostRoundedShare = 0.25;

    private readonly List<int> _facets = [], _near = [];

    /// <summary>Whether a position lies behind a facet by more than the rounding of a double.</summary>
    public static bool IsBehind(Domain domain, int facet, Point position) => domain.Facets[facet].Height(position) < -domain.Tolerance;

    /// <summary>For each point its own tolerance, or zero for the usual one; empty if no point needs one.</summary>
    /// <param name="points">The cloud, with the usual tolerances.</param>
    /// <param name="nearWalls">The points within those tolerances of a wall.</param>
    /// <param name="doubtful">Those of them that lie behind a facet that they touch.</param>
    /// <param name="workers">The threads.</param>
    public static double[] Find(PointCloud points, int[] nearWalls, int[] doubtful, Workers workers)
    {
        if (doubtful.Length == 0)
            return [];
        var cloud = new SortedCloud(workers);
        cloud.Load(points, allowsDuplicates: true);
        HashSet<int> exactlyLined = ExactlyLinedFacets(points, nearWalls);
        double[] tolerances = new double[points.Count];
        workers.For(doubtful.Length, 256, chunk =>
        {
            var judge = new WallTolerances(cloud, points.Domain!, exactlyLined);
            foreach (int point in doubtful.AsSpan(chunk.Start, chunk.Length))
                tolerances[point] = judge.Of(point);
        });
        return tolerances.AsSpan().ContainsAnyExcept(0) ? tolerances : [];
    }

    private double Of(int point)
    {
        Point position = cloud.Cloud[point];
        double usual = cloud.Cloud.BoundaryTolerance(point);
        double nearestApart = double.PositiveInfinity;
        domain.Touching(position, usual, _facets);
        foreach (int facet in _facets)
        {
            double distance = Math.Sqrt(domain.Facets[facet].DistanceSquared(position));
            if (distance >= nearestApart || !IsBehind(domain, facet, position))
                continue;
            if (exactlyLined.Contains(facet) || HasNeighbourWithin(position, distance / MostRoundedShare))
                nearestApart = distance;
        }
        if (double.IsInfinity(nearestApart))
            return 0;

        // A point outside stays on the wall that it has crossed.
        double outside = domain.Contains(position) ? 0 : (domain.Nearest(position).Position - position).Length;
        return Math.Min(usual, Math.Max(nearestApart / 2, 2 * outside));
    }

    private bool HasNeighbourWithin(Point position, double radius)
    {
        cloud.Tree.Within(position, radius, _near);
        return _near.Exists(other => cloud[other] != position);
    }

    /// <summary>The facets that show no rounding: more points than its corners lie exactly on each, and none beyond it.</summary>
    private static HashSet<int> ExactlyLinedFacets(PointCloud points, int[] nearWalls)
    {
        Domain domain = points.Domain!;
        Dictionary<int, int> exact = [];
        HashSet<int> crossed = [];
        List<int> facets = [];
        foreach (int point in nearWalls)
        {
            domain.Touching(points[point], points.BoundaryTolerance(point), facets);
            foreach (int facet in facets)
            {
                double height = domain.Facets[facet].Height(points[point]);
                if (height > domain.Tolerance)
                    crossed.Add(facet);
                else if (height >= -domain.Tolerance)
                    exact[facet] = exact.GetValueOrDefault(facet) + 1;
            }
        }
        return [.. exact.Keys.Where(facet => exact[facet] > points.Dimension && !crossed.Contains(facet))];
    }
}
