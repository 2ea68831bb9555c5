using System.Runtime.InteropServices;

namespace FastGfdm.Clouds;

/// <summary>
/// Tells where a slit or a gap lies between points. A domain knows this from its facets. In a bare cloud, each boundary point
/// stands for a small disc of its tangent plane.
/// </summary>
internal sealed class Walls(SortedCloud cloud)
{
    /// <summary>A disc's radius in units of h: enough for the discs of a wall to overlap.</summary>
    private const double DiscRadius = 0.35;

    /// <summary>A disc reaches this far towards a corner in its plane, whose own normal is averaged and says nothing of the wall.</summary>
    private const double CornerReach = 0.6;

    /// <summary>Normals whose product is below this belong to opposite walls.</summary>
    private const double Opposite = -0.5;

    /// <summary>Testing more facets than this, pair by pair, costs more than testing the segments between the points.</summary>
    private const int MostFacets = 128;

    /// <summary>A list for each thread, since callers do not say which worker they are.</summary>
    [ThreadStatic]
    private static List<int>? _found;

    private readonly HashSet<int> _facingPoints = [];

    private static List<int> Found => _found ??= [];

    public void Reset()
    {
        _facingPoints.Clear();
        if (cloud.Domain is not null)
            return;
        for (int i = 0; i < cloud.Count; i++)
        {
            if (!cloud.IsBoundary[i])
                continue;
            cloud.Tree.Within(cloud[i], 2 * cloud.H[i], Found);
            foreach (int j in Found)
            {
                if (cloud.IsBoundary[j] && FaceEachOther(i, j))
                    _facingPoints.Add(i);
            }
        }
    }

    public bool AnyNear(Bounds box)
    {
        if (cloud.Domain is Domain domain)
            return !domain.IsConvex && HasFacingFacets(domain, box);
        if (_facingPoints.Count == 0)
            return false;
        cloud.Tree.Within(box.Centre, box.Size.Length, Found);
        return Found.Exists(_facingPoints.Contains);
    }

    public bool Separate(Point from, int to)
    {
        if (cloud.Domain is Domain domain)
            return !domain.IsConvex && domain.Separates(from, cloud[to], cloud.Cloud.BoundaryTolerance(cloud.HostIndex[to]));
        if (_facingPoints.Count == 0)
            return false;

        Point end = cloud[to];
        List<int> near = Found;
        cloud.Tree.Within(0.5 * (from + end), 0.5 * (end - from).Length + CornerReach * cloud.H[to], near);
        foreach (int exit in near)
        {
            if (!LeavesThrough(exit, from, end, near))
                continue;
            foreach (int entry in near)
            {
                if (LeavesThrough(entry, end, from, near) && FaceEachOther(exit, entry))
                    return true;
            }
        }
        return false;
    }

    /// <summary>A segment can leave and come back only where some facet lies in front of another that points a different way.</summary>
    private static bool HasFacingFacets(Domain domain, Bounds box)
    {
        if (!domain.TryFacetsNear(box, MostFacets, Found))
            return true;
        ReadOnlySpan<int> near = CollectionsMarshal.AsSpan(Found);
        foreach (int first in near)
        {
            ref readonly var wall = ref domain.Facets[first];
            foreach (int second in near)
            {
                ref readonly var other = ref domain.Facets[second];
                if (Point.Dot(wall.Normal, other.Normal) > 0.5)
                    continue;
                double ahead = Math.Max(Point.Dot(other.A - wall.A, wall.Normal), Point.Dot(other.B - wall.A, wall.Normal));
                if (Math.Max(ahead, Point.Dot(other.C - wall.A, wall.Normal)) > 0)
                    return true;
            }
        }
        return false;
    }

    private bool FaceEachOther(int i, int j) =>
        Point.Dot(cloud.Normal(i), cloud.Normal(j)) < Opposite && Point.Dot(cloud[j] - cloud[i], cloud.Normal(i) - cloud.Normal(j)) > 0;

    private bool LeavesThrough(int disc, Point from, Point to, List<int> near)
    {
        if (!_facingPoints.Contains(disc))
            return false;
        Point normal = cloud.Normal(disc);
        double before = Point.Dot(from - cloud[disc], normal), after = Point.Dot(to - cloud[disc], normal), slack = 1e-6 * cloud.H[disc];
        if (before > slack || after <= slack)
            return false;
        Point crossing = from + before / (before - after) * (to - from);
        double distance = (crossing - cloud[disc]).Length / cloud.H[disc];
        return distance <= DiscRadius || (distance <= CornerReach && WallGoesOnTo(disc, crossing, near));
    }

    /// <summary>Whether a boundary point in a disc's plane lies at or beyond a place in that plane, and is not the slit's tip.</summary>
    private bool WallGoesOnTo(int disc, Point place, List<int> near)
    {
        (Point normal, Point way, double slack) = (cloud.Normal(disc), (place - cloud[disc]).Normalized(), 1e-3 * cloud.H[disc]);
        foreach (int other in near)
        {
            Point beyond = cloud[other] - place;
            if (cloud.IsBoundary[other] && Math.Abs(Point.Dot(beyond, normal)) <= slack && Point.Dot(beyond, way) >= -slack
                && Point.Dot(cloud.Normal(other), way) > -0.1)
                return true;
        }
        return false;
    }
}
