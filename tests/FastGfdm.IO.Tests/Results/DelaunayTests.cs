using FastGfdm.IO.Results;
using NetTopologySuite.Geometries;
using NetTopologySuite.Triangulate;

namespace FastGfdm.IO.Tests.Results;

public class DelaunayTests
{
    [Theory]
    [InlineData(2, 40, 1, 0)]
    [InlineData(2, 40, 1e-6, 0)]
    [InlineData(3, 11, 1, 0)]
    [InlineData(3, 11, 0.1, 5e6)]
    public void A_lattice_is_filled_by_simplices_that_are_not_flat(int dimension, int side, double step, double offset)
    {
        Point[] points = [.. Enumerable.Range(0, (int)Math.Pow(side, dimension))
            .Select(i => step * new Point(i % side, i / side % side, i / side / side) + new Point(offset, offset))];

        double[] volumes = Simplices.Volumes(points, Delaunay.Triangulate(points, dimension).ToArray(), dimension);

        Assert.InRange(volumes.Min() / Math.Pow(step, dimension), 0.16, 0.51);
        Assert.Equal(1, volumes.Sum() / Math.Pow((side - 1) * step, dimension), 1e-7);
    }

    [Fact]
    public void Random_points_in_the_plane_give_the_triangles_of_NetTopologySuite()
    {
        Point[] points = RandomInUnitBox(2);
        var builder = new DelaunayTriangulationBuilder();
        builder.SetSites([.. points.Select(p => new Coordinate(p.X, p.Y))]);
        var expected = builder.GetTriangles(GeometryFactory.Default)
            .Select(triangle => Key(triangle.Coordinates[..3].Select(c => c.X + c.Y)));

        var actual = Delaunay.Triangulate(points, 2).ToArray().Chunk(3)
            .Select(corners => Key(corners.Select(i => points[i].X + points[i].Y)));

        Assert.Equal(expected.Order(), actual.Order());

        static string Key(IEnumerable<double> corners) => string.Join(' ', corners.Order());
    }

    [Fact]
    public void Random_points_in_a_cube_fill_it_and_a_repeated_point_is_used_once()
    {
        Point[] points = [.. RandomInUnitBox(3), new(0, 0, 0)];

        int[] corners = Delaunay.Triangulate(points, 3).ToArray();

        double[] volumes = Simplices.Volumes(points, corners, 3);
        Assert.True(volumes.Min() > 0);
        Assert.Equal(1, volumes.Sum(), 1e-12);
        Assert.Equal(points.Length - 1, corners.Distinct().Count());
    }

    [Fact]
    public void A_sphere_test_tells_one_step_in_a_billion()
    {
        const double R = 1L << 31;
        bool Holds(Point p) =>
            Predicates.InSphere(new Point(-R, 0, 0) - p, new Point(R, 0, 0) - p, new Point(0, R, 0) - p, new Point(0, 0, R) - p);

        Assert.True(Holds(new Point(1, 1 - R, 0)));
        Assert.False(Holds(new Point(0, -R, 0)));
        Assert.False(Holds(new Point(1, -R, 0)));

        // (R − 1)² + 65535² + 362² = R² − 26.
        Assert.True(Holds(new Point(65535, 1 - R, 362)));
    }

    private static Point[] RandomInUnitBox(int dimension)
    {
        var random = new Random(3);
        double Inner() => 0.05 + 0.9 * random.NextDouble();
        return
        [
            .. Enumerable.Range(0, 1 << dimension).Select(k => new Point(k & 1, k >> 1 & 1, k >> 2)),
            .. Enumerable.Range(0, 800).Select(_ => new Point(Inner(), Inner(), dimension == 3 ? Inner() : 0)),
        ];
    }
}
