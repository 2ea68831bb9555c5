using System.Collections.Concurrent;

namespace FastGfdm.Tests;

/// <summary>Clouds that many tests share.</summary>
internal static class TestClouds
{
    private static readonly ConcurrentDictionary<(int, double, int), PointCloud> Generated = new();

    /// <summary>An irregular cloud in [−1, 1]² or [−1, 1]³ that ignores every interface.</summary>
    public static PointCloud Irregular(double h, int dimension = 2, int seed = 0) => Generated.GetOrAdd((dimension, h, seed), _ =>
        PointCloud.Generate(dimension == 2 ? PaperProblems.Square : PaperProblems.Cube, h, new CloudOptions { Seed = seed }));

    /// <summary>The boundary points of an irregular cloud, and inner points with no order at all.</summary>
    public static PointCloud Scattered(int seed, int count, int dimension = 2)
    {
        var random = new Random(seed);
        PointCloud frame = Irregular(dimension == 2 ? 0.3 : 0.8, dimension);
        double Next() => 1.98 * random.NextDouble() - 0.99;
        return Of(frame.Domain!, [
            .. Points(frame).Where((_, i) => frame.IsBoundary(i)),
            .. Enumerable.Range(0, count).Select(_ => new Point(Next(), Next(), dimension == 3 ? Next() : 0))]);
    }

    public static PointCloud Of(Domain domain, IReadOnlyList<Point> points, params double[] h) => PointCloud.FromPoints(
        domain, [.. points.Select(p => p.X)], [.. points.Select(p => p.Y)], domain.Dimension == 3 ? [.. points.Select(p => p.Z)] : [], h);

    /// <summary>The same points with their normals, and no domain.</summary>
    public static PointCloud Bare(PointCloud cloud, params double[] h)
    {
        double[] Normals(int axis) => axis < cloud.Dimension
            ? [.. Enumerable.Range(0, cloud.Count).Select(i => cloud.Normal(i)[axis])]
            : [];
        return PointCloud.FromNormals(cloud.X, cloud.Y, cloud.Z, Normals(0), Normals(1), Normals(2), h);
    }

    public static Point[] Points(PointCloud cloud) => [.. Enumerable.Range(0, cloud.Count).Select(i => cloud[i])];

    public static double[] Sample(PointCloud cloud, Field field) => [.. Points(cloud).Select((p, i) => field(new Site(p, i)))];

    public static double LargestDifference(ReadOnlySpan<double> a, ReadOnlySpan<double> b) =>
        a.ToArray().Zip(b.ToArray(), (x, y) => Math.Abs(x - y)).Max();
}
