using static FastGfdm.Tests.Cells.Shapes;

namespace FastGfdm.Tests.Cells;

public class BareCellTests
{
    [Theory]
    [InlineData(2, CloudKind.Irregular)]
    [InlineData(2, CloudKind.Uniform)]
    [InlineData(3, CloudKind.Irregular)]
    [InlineData(3, CloudKind.Uniform)]
    public void A_bare_box_has_the_cells_of_the_box(int dimension, CloudKind kind)
    {
        Domain box = Domain.Box(new double[dimension], [.. Enumerable.Repeat(1.0, dimension)]);
        PointCloud cloud = PointCloud.Generate(box, dimension == 2 ? 0.1 : 0.3, new CloudOptions { Kind = kind }, threads: 1);
        var bare = new Tessellation(Bare(cloud));
        bare.AssertSameAs(new Tessellation(cloud), 1e-10);
        bare.AssertClosedAndSymmetric(1e-10);
        Assert.Equal(dimension, bare.Cells.BoundaryFaces.ToArray().Sum(f => f.Area * Point.Dot(f.Centroid, f.Normal)), 1e-10);
        Assert.Equal(1, bare.Cells.BoundaryFaces.ToArray().Where(f => f.Normal.X > 0.9).Sum(f => 2 * f.Area * f.Centroid.Y), 1e-10);
    }

    [Theory]
    [InlineData("disc")]
    [InlineData("ring")]
    [InlineData("L")]
    public void The_cells_of_a_bare_cloud_add_up_closely_to_its_shape(string name)
    {
        Domain domain = name switch
        {
            "disc" => Domain.Polygon(Circle(1, 2000)),
            "ring" => Domain.Polygon(Circle(1, 2000), Circle(0.4, 2000)),
            _ => Domain.Polygon(LOutline),
        };
        var bare = new Tessellation(Bare(PointCloud.Generate(domain, 0.1, threads: 1)));
        Assert.Equal(1, bare.Volume / domain.Measure, 1e-3);
        bare.AssertClosedAndSymmetric(1e-9);
    }

    [Fact]
    public void A_re_entrant_edge_loses_no_more_than_the_quarter_cells_in_front_of_its_tangent_plane()
    {
        const double H = 0.3, Height = 0.6;
        Domain domain = Extruded(LOutline, Height);
        var bare = new Tessellation(Bare(PointCloud.Generate(domain, H, threads: 1)));

        // Points are at most h / 2 apart.
        Assert.InRange(domain.Measure - bare.Volume, 0, H / 4 * (H / 4) * Height);
        bare.AssertClosedAndSymmetric(1e-9);
    }

    [Fact]
    public void Faces_stay_symmetric_and_cells_closed_when_the_normals_are_inexact()
    {
        var bare = new Tessellation(Bare(PointCloud.Generate(Domain.Box([0, 0, 0], [1, 1, 1]), 0.3, threads: 1), noise: 0.02));
        bare.AssertClosedAndSymmetric(1e-10);
        Assert.Equal(1, bare.Volume, 0.02);
    }

    [Theory]
    [InlineData(0, 1e-12)]
    [InlineData(0.02, 4e-3)]
    public void The_cells_of_random_points_end_at_the_walls(double noise, double volumeError)
    {
        Domain square = Domain.Box([0, 0], [1, 1]);
        PointCloud even = PointCloud.Generate(square, 0.15, threads: 1);
        Point[] rim = [.. Enumerable.Range(0, even.Count).Where(even.IsBoundary).Select(i => even[i])];
        for (int seed = 0; seed < 12; seed++)
        {
            var random = new Random(seed);
            double Inner() => 2e-4 + (1 - 4e-4) * random.NextDouble(); // Any closer, and it would count as on the wall.
            Point[] points = [.. rim, .. Enumerable.Range(0, 600).Select(_ => new Point(Inner(), Inner()))];
            PointCloud cloud = PointCloud.FromPoints(square, [.. points.Select(p => p.X)], [.. points.Select(p => p.Y)], h: [0.15]);
            var bare = new Tessellation(Bare(cloud, noise));
            bare.AssertClosedAndSymmetric(1e-9);
            Assert.Equal(1, bare.Volume, volumeError);
        }
    }

    [Fact]
    public void No_face_of_a_bare_cloud_crosses_a_slit()
    {
        var bare = new Tessellation(Bare(PointCloud.Generate(Slit(1e-3), 0.1, threads: 1)));
        Assert.Equal(4, bare.Volume, 4e-3);
        Assert.DoesNotContain(bare.Pairs,
            pair => bare.Cloud[pair.I] is { X: > 0.05, Y: > 0 } && bare.Cloud[pair.J] is { X: > 0.05, Y: <= 0 });
    }

    [Fact]
    public void A_point_that_no_boundary_encloses_is_refused_by_name()
    {
        // Only the left side has normals.
        PointCloud cloud = PointCloud.FromNormals([0, 0, 1, 1], [0, 1, 0, 1], [], [-1, -1, 0, 0], [0, 0, 0, 0], [], [2], i => $"row {i}");
        var refusal = Assert.Throws<InvalidInputException>(() => new Tessellation(cloud));
        Assert.Matches("row [0-3].*normals", refusal.Message);
    }

    private static PointCloud Bare(PointCloud cloud, double noise = 0)
    {
        Point[] normals = [.. Enumerable.Range(0, cloud.Count).Select(i =>
            cloud.IsBoundary(i) ? cloud.Normal(i) + noise * new Point(Math.Sin(i), Math.Cos(3 * i)) : default)];
        return PointCloud.FromNormals(cloud.X, cloud.Y, cloud.Z, [.. normals.Select(n => n.X)], [.. normals.Select(n => n.Y)],
            cloud.Dimension == 3 ? [.. normals.Select(n => n.Z)] : [], [cloud.InteractionRadius(0)]);
    }
}
