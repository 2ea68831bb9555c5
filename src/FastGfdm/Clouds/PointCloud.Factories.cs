using System.Diagnostics;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm;

public sealed partial class PointCloud
{
    /// <summary>Six significant digits, or six decimals on a small part.</summary>
    private static (double OfCoordinates, double OfRadius) HostRounding => (1e-5, 1e-3);

    /// <summary>Fills a domain with points that take no notice of any interface.</summary>
    /// <param name="domain">The shape to fill.</param>
    /// <param name="h">The interaction radius. Points are about <c>0.4 h</c> apart.</param>
    /// <param name="options">The kind of cloud and its seed.</param>
    /// <param name="threads">The threads to use; 0 for all processors.</param>
    public static PointCloud Generate(Domain domain, double h, CloudOptions? options = null, int threads = 0) =>
        Generate(domain, new Spacing(h, null), options, new Workers(threads));

    /// <inheritdoc cref="Generate(FastGfdm.Domain, double, CloudOptions?, int)"/>
    public static PointCloud Generate(Domain domain, Field h, CloudOptions? options = null, int threads = 0) =>
        Generate(domain, new Spacing(0, h ?? throw new ArgumentNullException(nameof(h))), options, new Workers(threads));

    /// <summary>
    /// Copies the host's points. Those on the domain's boundary, to six digits, are the boundary points, unless the points around one
    /// show that it lies inside. A wall needs no points on it.
    /// </summary>
    /// <param name="domain">The shape that the points fill.</param>
    /// <param name="x">The first coordinates.</param>
    /// <param name="y">The second coordinates.</param>
    /// <param name="z">The third coordinates; empty in two dimensions.</param>
    /// <param name="h">The interaction radius: one for all points, one for each, or none to estimate it from the points.</param>
    /// <param name="describe">Names a point in messages, as in <c>points.csv line 212</c>.</param>
    /// <param name="threads">The threads to use; 0 for all processors.</param>
    /// <exception cref="InvalidInputException">A point lies outside the domain, or a number is out of range.</exception>
    public static PointCloud FromPoints(Domain domain, ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z = default,
        ReadOnlySpan<double> h = default, Func<int, string>? describe = null, int threads = 0)
    {
        ArgumentNullException.ThrowIfNull(domain);
        if (domain.Dimension != (z.IsEmpty ? 2 : 3) && !x.IsEmpty)
            throw InvalidInputException.Because(
                $"the domain is {domain.Dimension}D, but the points have {(z.IsEmpty ? "no" : "a")} z coordinate");
        long start = Stopwatch.GetTimestamp();
        var workers = new Workers(threads);
        PointCloud cloud = Copy(domain, x, y, z, h, describe, workers);
        (int[] onBoundary, int[] doubtful) = BoundaryLocator.Locate(cloud, domain, workers);
        cloud._tolerances = WallTolerances.Find(cloud, onBoundary, doubtful, workers);
        if (cloud._tolerances.Length > 0)
            onBoundary = BoundaryLocator.Locate(cloud, domain, workers).Points;
        cloud.SetBoundary(onBoundary, workers);
        cloud.Elapsed = Stopwatch.GetElapsedTime(start);
        return cloud;
    }

    /// <summary>Copies a bare cloud, which has no domain. The points with a non-zero outward normal are the boundary points.</summary>
    /// <param name="x">The first coordinates.</param>
    /// <param name="y">The second coordinates.</param>
    /// <param name="z">The third coordinates; empty in two dimensions.</param>
    /// <param name="nx">The normals' first components. Normals need not have unit length.</param>
    /// <param name="ny">The normals' second components.</param>
    /// <param name="nz">The normals' third components; empty in two dimensions.</param>
    /// <param name="h">The interaction radius: one for all points, one for each, or none to estimate it from the points.</param>
    /// <param name="describe">Names a point in messages, as in <c>points.csv line 212</c>.</param>
    /// <param name="threads">The threads to use; 0 for all processors.</param>
    /// <exception cref="InvalidInputException">No point has a normal, or a number is out of range.</exception>
    public static PointCloud FromNormals(ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z,
        ReadOnlySpan<double> nx, ReadOnlySpan<double> ny, ReadOnlySpan<double> nz,
        ReadOnlySpan<double> h = default, Func<int, string>? describe = null, int threads = 0)
    {
        PointCloud cloud = Bare(x, y, z, nx, ny, nz, h, describe, threads);
        return cloud.BoundaryPoints.IsEmpty ? throw NoNormals() : cloud;
    }

    internal static InvalidInputException NoNormals() =>
        new("every normal is zero, so the cloud has no boundary; give outward normals or a domain");

    /// <summary>A bare cloud or a part of one, which may have no boundary points.</summary>
    internal static PointCloud Bare(ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z,
        ReadOnlySpan<double> nx, ReadOnlySpan<double> ny, ReadOnlySpan<double> nz,
        ReadOnlySpan<double> h, Func<int, string>? describe, int threads)
    {
        RequireLength("nx", nx.Length, x.Length);
        RequireLength("ny", ny.Length, x.Length);
        RequireLength("nz", nz.Length, z.Length);
        long start = Stopwatch.GetTimestamp();
        PointCloud cloud = Copy(null, x, y, z, h, describe, new Workers(threads));

        List<int> points = [];
        List<Point> normals = [];
        for (int i = 0; i < cloud.Count; i++)
        {
            var normal = new Point(nx[i], ny[i], nz.IsEmpty ? 0 : nz[i]);
            if (!normal.IsFinite)
                throw new InvalidInputException(
                    $"{cloud.Describe(i)}: the normal is {normal}; it must be finite, and zero inside the body");
            if (normal.Length > 0)
            {
                points.Add(i);
                normals.Add(normal.Normalized());
            }
        }
        (cloud._boundaryPoints, cloud._normals, cloud.Elapsed) = ([.. points], [.. normals], Stopwatch.GetElapsedTime(start));
        return cloud;
    }

    /// <summary>Takes over the arrays of a generated cloud.</summary>
    internal static PointCloud Adopt(Domain domain, GeneratedPoints points, Spacing h, Workers workers, int unfittedPlaces = 0)
    {
        var cloud = new PointCloud(domain, points.X, points.Y, points.Z, points.Count, null, workers) { UnfittedPlaces = unfittedPlaces };
        cloud._radii = h.Varying is null ? [h.Constant] : Buffers.Allocate<double>(points.Count);
        workers.For(h.Varying is null ? 0 : points.Count, SortedCloud.Grain, chunk =>
        {
            for (int i = chunk.Start; i < chunk.End; i++)
                cloud._radii[i] = h.At(cloud[i]);
        });
        cloud.SetBoundary([.. Enumerable.Range(0, points.BoundaryCount)], workers);
        return cloud;
    }

    internal static void RequireLength(string name, int length, int expected)
    {
        if (length != expected)
            throw InvalidInputException.Because($"{name} has {length} values; it must have {expected}, one for each point");
    }

    private static PointCloud Generate(Domain domain, Spacing h, CloudOptions? options, Workers workers)
    {
        ArgumentNullException.ThrowIfNull(domain);
        options = (options ?? new CloudOptions()).Validated();
        if (options.Fit == true)
            throw new InvalidInputException("fitting needs a diffusivity; make the cloud with DiffusionProblem.CreateCloud");
        if (options.Accuracy is not null)
            throw new InvalidInputException("an accuracy needs a problem; use DiffusionProblem.SolveToAccuracy");
        long start = Stopwatch.GetTimestamp();
        PointCloud cloud = Adopt(domain, CloudGenerator.Generate(domain, h, options.Kind, options.Seed, workers), h, workers);
        cloud.Elapsed = Stopwatch.GetElapsedTime(start);
        return cloud;
    }

    private static PointCloud Copy(Domain? domain, ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z,
        ReadOnlySpan<double> h, Func<int, string>? describe, Workers workers)
    {
        if (x.IsEmpty)
            throw new InvalidInputException("the cloud has no points");
        RequireLength("y", y.Length, x.Length);
        if (!z.IsEmpty)
            RequireLength("z", z.Length, x.Length);
        if (h.Length > 1)
            RequireLength("h", h.Length, x.Length);

        double[] ownX = Buffers.Allocate<double>(x.Length), ownY = Buffers.Allocate<double>(y.Length);
        double[] ownZ = Buffers.Allocate<double>(z.Length);
        Buffers.Copy(x, ownX, workers);
        Buffers.Copy(y, ownY, workers);
        Buffers.Copy(z, ownZ, workers);
        var cloud = new PointCloud(domain, ownX, ownY, ownZ, x.Length, describe, workers) { _rounding = HostRounding };
        for (int i = 0; i < h.Length; i++)
        {
            if (!(double.IsFinite(h[i]) && h[i] > 0))
                throw InvalidInputException.Because($"{(h.Length > 1 ? cloud.Describe(i) + ": " : "")}h is {h[i]}; it must be positive");
        }
        cloud._radii = h.IsEmpty ? RadiusEstimator.Estimate(cloud, workers) : h.ContainsAnyExcept(h[0]) ? [.. h] : [h[0]];
        return cloud;
    }

    private void SetBoundary(int[] points, Workers workers) =>
        (_boundaryPoints, _normals) = (points, BoundaryLocator.Normals(this, points, workers));
}
