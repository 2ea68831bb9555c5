using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Tests.Geometry;

namespace FastGfdm.Tests.Clouds.Generation;

/// <summary>A generated cloud, measured by a plain sweep along x.</summary>
internal sealed class Survey
{
    private readonly Point[] _sorted;
    private readonly double[] _xs;

    public Survey(Domain domain, Spacing h, CloudKind kind = CloudKind.Irregular)
    {
        GeneratedPoints cloud = CloudGenerator.Generate(domain, h, kind, 0, new Workers(2));
        (Domain, H, Points, BoundaryCount) = (domain, h, ToArray(cloud), cloud.BoundaryCount);
        _sorted = [.. Points];
        _xs = cloud.X[..cloud.Count];
        Array.Sort(_xs, _sorted);
    }

    public Survey(Domain domain, double h, CloudKind kind = CloudKind.Irregular)
        : this(domain, new Spacing(h, null), kind)
    {
    }

    public Domain Domain { get; }

    public Spacing H { get; }

    public Point[] Points { get; }

    public int BoundaryCount { get; }

    public Point[] Boundary => Points[..BoundaryCount];

    public Point[] Interior => Points[BoundaryCount..];

    public static Point[] ToArray(GeneratedPoints cloud) => [.. Enumerable.Range(0, cloud.Count).Select(i => cloud[i])];

    /// <summary>The count of points within a multiple of h, and the distance to the nearest as a multiple of h.</summary>
    public (int Count, double Nearest) Around(Point p, double reach)
    {
        double h = H.At(p), radius = reach * h, least = radius * radius;
        int first = Array.BinarySearch(_xs, p.X - radius), count = 0;
        for (int j = first < 0 ? ~first : first; j < _xs.Length && _xs[j] <= p.X + radius; j++)
        {
            if ((_sorted[j] - p).LengthSquared is double squared && squared <= radius * radius)
                (count, least) = (count + 1, Math.Min(least, squared));
        }
        return (count, Math.Sqrt(least) / h);
    }

    public int CrowdedCount() => Points.Count(p => Around(p, Packing.MinDistance).Count > 1);

    /// <summary>The widest hole that is found by climbing away from the points, from many starts.</summary>
    public double WidestHole()
    {
        var random = new Random(5);
        var corner = new Point(1, 1, Domain.Dimension - 2);
        double widest = 0;
        for (int start = 0; start < 5000; start++)
        {
            (Point place, double hole) = (Points[random.Next(Points.Length)], 0);
            for (int step = 0; step < (hole > 0.35 ? 40 : 1); step++)
            {
                Point next = place + (step == 0 ? 0.5 : 0.04) * H.At(place) * Specimens.Within(new Bounds(-corner, corner), random);
                if (Domain.Contains(next) && Around(next, 0.5).Nearest is double distance && distance > hole)
                    (place, hole) = (next, distance);
            }
            widest = Math.Max(widest, hole);
        }
        return widest;
    }

    public double WallDistance(Point p) => (Domain.Nearest(p).Position - p).Length / H.At(p);
}
