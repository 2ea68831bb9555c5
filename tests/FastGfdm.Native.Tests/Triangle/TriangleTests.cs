using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Triangle;

namespace FastGfdm.Native.Tests.Triangle;

public class TriangleTests
{
    private readonly TriangleTriangulator _triangle = Installed.OrSkip(() => new TriangleTriangulator());

    [Fact]
    public void The_struct_has_the_layout_that_a_64_bit_C_compiler_gives_it()
    {
        Assert.Equal(168, Unsafe.SizeOf<TriangulateIo>());
        Assert.Equal(24, Marshal.OffsetOf<TriangulateIo>(nameof(TriangulateIo.PointCount)));
        Assert.Equal(32, Marshal.OffsetOf<TriangulateIo>(nameof(TriangulateIo.Triangles)));
        Assert.Equal(64, Marshal.OffsetOf<TriangulateIo>(nameof(TriangulateIo.TriangleCount)));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1e-200)]
    [InlineData(1e200)]
    public void Triangles_are_counterclockwise_fill_the_hull_and_have_empty_circles(double scale)
    {
        (double[] x, double[] y) = SquareWithRandomPoints(200);
        int[] corners = _triangle.Triangulate([.. x.Select(v => scale * v)], [.. y.Select(v => scale * v)]);

        Point[] points = [.. x.Zip(y, (a, b) => new Point(a, b))];
        double total = 0;
        foreach (int[] triangle in corners.Chunk(3))
        {
            Point a = points[triangle[0]], b = points[triangle[1]] - a, c = points[triangle[2]] - a;
            double area = Point.Cross(b, c).Z / 2;
            Point centre = Point.Cross(b.LengthSquared * c - c.LengthSquared * b, new Point(0, 0, 1)) / (4 * area);
            Assert.True(area > 0);
            Assert.DoesNotContain(points, p => (p - a - centre).Length < (1 - 1e-10) * centre.Length);
            total += area;
        }
        Assert.Equal(1, total, 1e-12);
    }

    [Theory]
    [InlineData(CloudKind.Irregular)]
    [InlineData(CloudKind.Uniform)]
    public void Delaunay_cells_equal_local_cells(CloudKind kind)
    {
        Domain shape = Domain.Polygon([new(-1, -1), new(0, -1), new(0, 0), new(1, 0), new(1, 1), new(-1, 1)]);
        var workers = new Workers(2);
        var cloud = new SortedCloud(workers);
        cloud.Load(PointCloud.Generate(shape, 0.1, new CloudOptions { Kind = kind }));
        VoronoiCells local = Build(null), dual = Build(_triangle);

        for (int i = 0; i < cloud.Count; i++)
        {
            Assert.Equal(1, dual.Volumes[i] / local.Volumes[i], 1e-12);
            Assert.Equal(Row(local, i).Keys, Row(dual, i).Keys);
            Assert.All(Row(local, i), face => Assert.Equal(face.Value, Row(dual, i)[face.Key], 1e-12));
        }
        Assert.Equal(local.BoundaryFaces.ToArray(), dual.BoundaryFaces.ToArray());

        VoronoiCells Build(ITriangulator triangulator)
        {
            var cells = new VoronoiCells(cloud, workers, triangulator);
            cells.Reset();
            cells.EnsureAll();
            return cells;
        }

        static SortedDictionary<int, double> Row(VoronoiCells cells, int i)
        {
            SortedDictionary<int, double> row = [];
            foreach (int entry in cells.Faces.Row(i))
                row.Add(cells.Faces.Columns[entry], cells.Faces.Values[entry]);
            return row;
        }
    }

    [Theory]
    [InlineData(new double[0], new double[0], 0)]
    [InlineData(new double[] { 0, 1 }, new double[] { 0, 1 }, 0)]
    [InlineData(new double[] { 2, 2, 2, 2 }, new double[] { 1, 1, 1, 1 }, 0)]
    [InlineData(new double[] { 0, 1, 2, 3, 4 }, new double[] { 0, 2, 4, 6, 8 }, 0)]
    [InlineData(new double[] { 0, 1, 0, 1, 0 }, new double[] { 0, 0, 1, 0, 0 }, 1)]
    public void Too_few_repeated_or_collinear_points_leave_the_process_alive(double[] x, double[] y, int triangles) =>
        Assert.Equal(3 * triangles, _triangle.Triangulate(x, y).Length);

    [Theory]
    [InlineData(new double[] { 0, 1, double.NaN }, "point 2")]
    [InlineData(new double[] { 0, double.PositiveInfinity, 1 }, "point 1")]
    [InlineData(new double[] { 0, 1 }, "y has 2 values")]
    public void Bad_coordinates_are_refused(double[] y, string place) =>
        Assert.Contains(place, Assert.Throws<InvalidInputException>(() => _triangle.Triangulate([0, 1, 0], y)).Message);

    [Fact]
    public void Calls_from_several_threads_give_the_same_triangles()
    {
        (double[] x, double[] y) = SquareWithRandomPoints(2000);
        int[] expected = _triangle.Triangulate(x, y);
        Parallel.For(0, 8, _ => Assert.True(expected.AsSpan().SequenceEqual(_triangle.Triangulate(x, y))));
    }

    private static (double[] X, double[] Y) SquareWithRandomPoints(int count)
    {
        var random = new Random(count);
        return ([0, 1, 1, 0, .. Coordinates()], [0, 0, 1, 1, .. Coordinates()]);

        IEnumerable<double> Coordinates() => Enumerable.Range(0, count).Select(_ => random.NextDouble());
    }
}
