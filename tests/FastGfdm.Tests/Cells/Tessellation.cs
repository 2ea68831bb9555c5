using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Tests.Cells;

/// <summary>The cells of a cloud, and the facts that hold for any. Points are numbered in the sorted order.</summary>
internal sealed class Tessellation
{
    public Tessellation(PointCloud cloud, int simdWidth = 0, int threads = 1, ITriangulator triangulator = null, bool buildAll = true)
    {
        var workers = new Workers(threads) { SimdWidth = simdWidth > 0 ? simdWidth : Simd.Width };
        Cloud = new SortedCloud(workers);
        Cloud.Load(cloud);
        Cells = new VoronoiCells(Cloud, workers, triangulator);
        Cells.Reset();
        if (buildAll)
            Cells.EnsureAll();
    }

    public SortedCloud Cloud { get; }

    public VoronoiCells Cells { get; }

    public IEnumerable<int> Points => Enumerable.Range(0, Cloud.Count);

    public double Volume => Points.Sum(i => Cells.Volumes[i]);

    public IEnumerable<(int I, int J)> Pairs => Points.SelectMany(i => Row(i).Keys.Select(j => (i, j)));

    public static PointCloud CloudOf(Domain domain, IReadOnlyCollection<Point> points, params double[] h) => PointCloud.FromPoints(
        domain, [.. points.Select(p => p.X)], [.. points.Select(p => p.Y)], domain.Dimension == 3 ? [.. points.Select(p => p.Z)] : [], h);

    public static List<Point> RandomPoints(Domain domain, int count, int seed)
    {
        var random = new Random(seed);
        (Point min, Point size) = (domain.Bounds.Min, domain.Bounds.Size);
        return [.. Enumerable.Range(0, int.MaxValue)
            .Select(_ => min + new Point(size.X * random.NextDouble(), size.Y * random.NextDouble(), size.Z * random.NextDouble()))
            .Where(domain.Contains).Take(count)];
    }

    /// <summary>The points of a domain on a lattice with this step, which starts some part of a step from its lowest corner.</summary>
    public static List<Point> Lattice(Domain domain, double step, double shift = 0) =>
        [.. (from x in Steps(domain, 0, step, shift)
             from y in Steps(domain, 1, step, shift)
             from z in domain.Dimension == 3 ? Steps(domain, 2, step, shift) : [0]
             select new Point(x, y, z)).Where(domain.Contains)];

    public static Point Rounded(Point p) => new(Math.Round(p.X, 6), Math.Round(p.Y, 6), Math.Round(p.Z, 6));

    public Dictionary<int, double> Row(int i)
    {
        Dictionary<int, double> row = [];
        foreach (int entry in Cells.Faces.Row(i))
            row.Add(Cells.Faces.Columns[entry], Cells.Faces.Values[entry]);
        return row;
    }

    public double Area(int i, int j) => Row(i).GetValueOrDefault(j) * (Cloud[j] - Cloud[i]).Length;

    /// <summary>The cells fill the domain, and their boundary faces cover each facet.</summary>
    public void AssertSound(double tolerance = 1e-10)
    {
        Domain domain = Cloud.Domain;
        Assert.Equal(1, Volume / domain.Measure, tolerance);
        double[] covered = new double[domain.Facets.Length];
        foreach (BoundaryFace face in Cells.BoundaryFaces)
            covered[face.Facet] += face.Area;
        for (int facet = 0; facet < covered.Length; facet++)
            Assert.Equal(domain.Facets[facet].Measure, covered[facet], tolerance * covered.Sum());
        AssertClosedAndSymmetric(100 * tolerance);
    }

    /// <summary>Both are measured against the surface of the cell.</summary>
    public void AssertClosedAndSymmetric(double tolerance)
    {
        ILookup<int, BoundaryFace> boundary = Cells.BoundaryFaces.ToArray().ToLookup(face => face.Point);
        Dictionary<int, double>[] rows = [.. Points.Select(Row)];
        foreach (int i in Points)
        {
            Point[] faces = [.. rows[i].Select(f => f.Value * (Cloud[f.Key] - Cloud[i])), .. boundary[i].Select(f => f.Area * f.Normal)];
            double surface = faces.Sum(face => face.Length), gap = faces.Aggregate((a, b) => a + b).Length;
            Assert.True(Cells.Volumes[i] > 0 && gap <= tolerance * surface, $"the cell of {Cloud[i]} is open by {gap / surface}");
            foreach ((int j, double weight) in rows[i])
            {
                double mismatch = Math.Abs(weight - rows[j].GetValueOrDefault(i)) * (Cloud[j] - Cloud[i]).Length / surface;
                if (!(weight > 0 && mismatch <= tolerance))
                    Assert.Fail($"the face from {Cloud[i]} to {Cloud[j]} weighs {weight}, and differs from its twin by {mismatch}");
            }
        }
    }

    public void AssertSameAs(Tessellation other, double tolerance)
    {
        foreach (int i in Points)
        {
            Assert.Equal(other.Cells.Volumes[i], Cells.Volumes[i], tolerance * Cells.Volumes[i]);
            Dictionary<int, double> row = Row(i), expected = other.Row(i);
            Assert.Equal(expected.Keys.Order(), row.Keys.Order());
            Assert.All(row, face => Assert.Equal(expected[face.Key], face.Value, tolerance * row.Values.Sum()));
        }
    }

    private static IEnumerable<double> Steps(Domain domain, int axis, double step, double shift) =>
        Enumerable.Range(0, (int)(domain.Bounds.Size[axis] / step + 1.001 - shift))
            .Select(k => domain.Bounds.Min[axis] + (k + shift) * step);
}
