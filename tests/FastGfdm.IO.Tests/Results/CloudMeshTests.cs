using FastGfdm.IO.Results;
using FastGfdm.IO.Tests.Shapes;

namespace FastGfdm.IO.Tests.Results;

public class CloudMeshTests
{
    /// <summary>A unit square with a slit from the top, whose walls differ in length, so that their points are staggered.</summary>
    private static readonly Point[] SlitSquare =
        [new(0, 0), new(1, 0), new(1, 1), new(0.5001, 1), new(0.5001, 0.3), new(0.4999, 0.3), new(0.4999, 0.93), new(0, 0.93)];

    [Theory]
    [InlineData("plate-41.msh", 0.1, CloudKind.Irregular, false)]
    [InlineData("plate-41.msh", 0.1, CloudKind.Uniform, false)]
    [InlineData("plate-41.msh", 0.1, CloudKind.Irregular, true)]
    [InlineData("tower-41.msh", 0.3, CloudKind.Irregular, false)]
    [InlineData("tower-41.msh", 0.3, CloudKind.Uniform, false)]
    [InlineData("tower-41.msh", 0.3, CloudKind.Irregular, true)]
    public void The_cells_fill_a_body_that_is_not_convex(string shape, double h, CloudKind kind, bool isBare)
    {
        Domain domain = DomainFile.Read(ShapeFiles.Sample(shape));
        PointCloud cloud = PointCloud.Generate(domain, h, new CloudOptions { Kind = kind });

        int[] corners = new CloudMesh(isBare ? Bare(cloud) : cloud, 1).Connect().ToArray();

        AssertFills(domain, cloud, corners);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_cells_meet_both_walls_of_a_slit_and_none_crosses_it(bool isBare)
    {
        Domain domain = Domain.Polygon(SlitSquare);
        PointCloud cloud = PointCloud.Generate(domain, 0.07);

        int[] corners = new CloudMesh(isBare ? Bare(cloud) : cloud, 1).Connect().ToArray();

        AssertFills(domain, cloud, corners);
        Assert.DoesNotContain(corners.Chunk(3), triangle =>
            triangle.All(i => cloud[i].Y > 0.31) && triangle.Any(i => cloud[i].X < 0.5) && triangle.Any(i => cloud[i].X > 0.5));
    }

    [Theory]
    [InlineData(2, 1e-6)]
    [InlineData(3, 1e-4)]
    public void The_close_points_of_cut_cells_all_join_the_mesh(int dimension, double thickness)
    {
        double[] Corner(double side, double height) => [.. Enumerable.Repeat(side, dimension - 1), height];
        Material Layer(int k) =>
            Material.In(Domain.Box(Corner(0, 0.4 + k * thickness), Corner(1, 0.4 + (k + 1) * thickness))) with { Diffusivity = _ => 2 + k };
        PointCloud cloud =
            new DiffusionProblem(Domain.Box(Corner(0, 0), Corner(1, 1))) { Materials = [Layer(0), Layer(1), Layer(2)] }.CreateCloud(0.35);

        int[] corners = new CloudMesh(cloud, 1).Connect().ToArray();

        // Pieces keep off the walls, which leaves a shallow groove round the body.
        Assert.Equal(cloud.Count, corners.Distinct().Count());
        Assert.InRange(Volumes(cloud, corners).Sum(Math.Abs), 0.97, 1 + 1e-9);
    }

    [Fact]
    public void A_slit_in_three_dimensions_leaves_no_notch_as_large_as_a_cell()
    {
        int[] cap = [0, 1, 4, 1, 2, 4, 2, 3, 4, 0, 4, 5, 0, 5, 7, 5, 6, 7];
        IEnumerable<int> walls = Enumerable.Range(0, 8)
            .SelectMany(i => new[] { i, (i + 1) % 8, (i + 1) % 8 + 8, i, (i + 1) % 8 + 8, i + 8 });
        Domain domain = Domain.FromSurface(
            [.. SlitSquare, .. SlitSquare.Select(p => p with { Z = 0.4 })], [.. walls, .. cap, .. cap.Select(i => i + 8)]);
        PointCloud cloud = PointCloud.Generate(domain, 0.13);

        double[] volumes = Volumes(cloud, new CloudMesh(cloud, 1).Connect().ToArray());

        Assert.Equal(domain.Measure, volumes.Sum(Math.Abs), volumes.Average());
    }

    [Fact]
    public void The_cells_fill_a_domain_of_a_users_scattered_points()
    {
        var (domain, random) = (Domain.Polygon(SlitSquare), new Random(5));
        PointCloud regular = PointCloud.Generate(domain, 0.05);
        Point[] points =
        [
            .. Enumerable.Range(0, regular.Count).Where(regular.IsBoundary).Select(i => regular[i]),
            .. Enumerable.Range(0, 2500).Select(_ => new Point(random.NextDouble(), random.NextDouble())).Where(domain.Contains),
        ];
        PointCloud cloud = PointCloud.FromPoints(domain, [.. points.Select(p => p.X)], [.. points.Select(p => p.Y)]);

        double[] areas = Volumes(cloud, new CloudMesh(cloud, 1).Connect().ToArray());

        Assert.Equal(domain.Measure, areas.Sum(Math.Abs), areas.Average());
    }

    [Fact]
    public void The_cells_are_the_same_on_any_number_of_threads()
    {
        PointCloud cloud = PointCloud.Generate(Domain.Polygon(SlitSquare), 0.02);

        Assert.Equal(new CloudMesh(cloud, 1).Connect().ToArray(), new CloudMesh(cloud, 7).Connect().ToArray());
    }

    private static void AssertFills(Domain domain, PointCloud cloud, int[] corners)
    {
        double[] volumes = Volumes(cloud, corners);
        Assert.Equal(domain.Measure, volumes.Sum(Math.Abs), 1e-9);
        Assert.InRange(volumes.Min(), -1e-12, domain.Measure);
        Assert.Equal(cloud.Count, corners.Distinct().Count());
    }

    private static double[] Volumes(PointCloud cloud, int[] corners) =>
        Simplices.Volumes([.. Enumerable.Range(0, cloud.Count).Select(i => cloud[i])], corners, cloud.Dimension);

    private static PointCloud Bare(PointCloud cloud)
    {
        double[] Normals(int axis) =>
            axis < cloud.Dimension ? [.. Enumerable.Range(0, cloud.Count).Select(i => cloud.Normal(i)[axis])] : [];
        return PointCloud.FromNormals(cloud.X, cloud.Y, cloud.Z, Normals(0), Normals(1), Normals(2));
    }
}
