using FastGfdm.Cells;
using FastGfdm.Compute;
using NetTopologySuite.Geometries;
using NetTopologySuite.Triangulate;
using static FastGfdm.Tests.Cells.Tessellation;

namespace FastGfdm.Tests.Cells;

public class BoxCellTests
{
    private static readonly Domain Square = Domain.Box([-1, -1], [1, 1]), Cube = Domain.Box([-1, -1, -1], [1, 1, 1]);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(8)]
    public void Cells_of_random_clouds_agree_with_NetTopologySuite(int simdWidth)
    {
        foreach (int count in new[] { 3, 21, 700 })
        {
            var cells = new Tessellation(CloudOf(Square, RandomPoints(Square, count, seed: simdWidth + count)), simdWidth);
            cells.AssertSound();

            var builder = new VoronoiDiagramBuilder { ClipEnvelope = new Envelope(-9, 9, -9, 9) };
            Dictionary<Coordinate, int> sites = cells.Points.ToDictionary(i => new Coordinate(cells.Cloud[i].X, cells.Cloud[i].Y));
            builder.SetSites(sites.Keys);
            foreach (var whole in builder.GetDiagram(GeometryFactory.Default).Geometries)
            {
                int i = sites[(Coordinate)whole.UserData];
                var expected = whole.Intersection(GeometryFactory.Default.ToGeometry(new Envelope(-1, 1, -1, 1)));
                Assert.Equal(expected.Area, cells.Cells.Volumes[i], 1e-11);
                foreach ((Coordinate from, Coordinate to) in expected.Coordinates.Zip(expected.Coordinates.Skip(1)))
                {
                    var middle = new Point((from.X + to.X) / 2, (from.Y + to.Y) / 2);
                    int across = cells.Points.Where(j => j != i).MinBy(j => (cells.Cloud[j] - middle).Length);
                    if (Math.Max(Math.Abs(middle.X), Math.Abs(middle.Y)) < 1 - 1e-12)
                        Assert.Equal(from.Distance(to), cells.Area(i, across), 1e-9);
                }
            }
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(8)]
    public void Cells_of_random_clouds_fill_a_cube(int simdWidth)
    {
        foreach (int count in new[] { 2, 13, 900 })
            new Tessellation(CloudOf(Cube, RandomPoints(Cube, count, seed: simdWidth + count), 0.5), simdWidth).AssertSound();
    }

    [Fact]
    public void Prisms_over_a_plane_cloud_have_the_faces_of_its_cells()
    {
        List<Point> points = RandomPoints(Square, 150, seed: 5);
        var flat = new Tessellation(CloudOf(Square, points));
        var solid = new Tessellation(CloudOf(Domain.Box([-1, -1, -0.25], [1, 1, 0.25]), points, 0.4));
        int[] twin = [.. flat.Points.Select(i => solid.Points.Single(j => solid.Cloud[j] == flat.Cloud[i]))];

        Assert.Equal(flat.Pairs.Count(), solid.Pairs.Count());
        Assert.All(flat.Pairs, pair => Assert.Equal(0.5 * flat.Area(pair.I, pair.J), solid.Area(twin[pair.I], twin[pair.J]), 1e-12));
    }

    [Theory]
    [InlineData(2, 0, 1)]
    [InlineData(2, 5e6, 1)]
    [InlineData(2, 0, 1e-6)]
    [InlineData(3, 0, 1e6)]
    [InlineData(3, 5e6, 1)]
    public void A_lattice_has_no_diagonal_faces(int dimension, double offset, double scale)
    {
        Domain box = Domain.Box([.. Enumerable.Repeat(offset - scale, dimension)], [.. Enumerable.Repeat(offset + 0.1 * scale, dimension)]);
        foreach (double shift in new[] { 0, 0.5 })
        {
            double step = 0.1 * scale;
            var cells = new Tessellation(CloudOf(box, Lattice(box, step, shift), 2.5 * step));
            cells.AssertSound(offset > 0 ? 1e-8 : 1e-13);
            Assert.All(cells.Pairs, pair => Assert.Equal(1, (cells.Cloud[pair.I] - cells.Cloud[pair.J]).Length / step, 1e-6));
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void A_lattice_shaken_by_any_tiny_amount_fills_its_box(int dimension)
    {
        Domain box = dimension == 2 ? Square : Cube;
        var random = new Random(dimension);
        for (double size = 1e-16; size < 1e-9; size *= 4)
        {
            List<Point> points = [.. Lattice(box, 1 / 3.0, 0.5).Select(p => p + size * Shake())];
            new Tessellation(CloudOf(box, points, 0.8)).AssertSound(1e-12);
        }

        Point Shake() => new(random.NextDouble(), random.NextDouble(), dimension == 3 ? random.NextDouble() : 0);
    }

    [Theory]
    [InlineData(2, 0)]
    [InlineData(2, 5e6)]
    [InlineData(3, 0)]
    public void Points_mirrored_in_a_sphere_meet_across_it_only_in_pairs(int dimension, double offset)
    {
        const double H = 0.3, Radius = 0.6, Gap = 0.005 * H;
        Domain box = dimension == 2 ? Square : Cube;
        int count = dimension == 2 ? 40 : 400;
        IEnumerable<Point> directions = Enumerable.Range(0, count).Select(k =>
        {
            double z = dimension == 2 ? 0 : (2.0 * k + 1) / count - 1, angle = k * Math.PI * (3 - Math.Sqrt(5));
            return new Point(Math.Sqrt(1 - z * z) * Math.Cos(angle), Math.Sqrt(1 - z * z) * Math.Sin(angle), z);
        });
        var centre = new Point(offset, offset / 10);
        List<Point> points = [.. Lattice(box, 0.125).Where(p => Math.Abs(p.Length - Radius) > 0.1)
            .Concat(directions.SelectMany(d => new[] { (Radius - Gap) * d, (Radius + Gap) * d })).Select(p => p + centre)];
        Domain moved = offset > 0 ? Domain.Box([centre.X - 1, centre.Y - 1], [centre.X + 1, centre.Y + 1]) : box;
        var cells = new Tessellation(CloudOf(moved, points, H));

        cells.AssertSound(offset > 0 ? 1e-7 : 1e-12);
        (int I, int J)[] across =
            [.. cells.Pairs.Where(p => (cells.Cloud[p.I] - centre).Length < Radius && (cells.Cloud[p.J] - centre).Length > Radius)];
        Assert.Equal(count, across.Length);
        Assert.All(across, pair => Assert.Equal(2 * Gap, (cells.Cloud[pair.I] - cells.Cloud[pair.J]).Length, 1e-8));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void A_neighbour_farther_than_h_is_found(int dimension)
    {
        // The lone point in the void has hundreds of neighbours in 3D.
        Domain box = dimension == 2 ? Square : Cube;
        List<Point> points = [default, .. RandomPoints(box, 400, seed: 3).Select(p => 0.9 * p.Normalized())];
        var narrow = new Tessellation(CloudOf(box, points, 0.05));
        narrow.AssertSound();
        int lone = narrow.Points.Single(i => narrow.Cloud[i] == default);
        Assert.Equal(400, narrow.Row(lone).Count);
        Assert.Contains(narrow.Cells.WideCells, cell => cell.Point == lone && cell.Radius >= 0.9);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void Boundary_points_may_miss_the_boundary_by_six_digit_rounding(int dimension)
    {
        Domain box = Domain.Box([.. Enumerable.Repeat(-1 / 3.0, dimension)], [.. Enumerable.Repeat(2 / 3.0, dimension)]);
        List<Point> points = [.. Lattice(box, 1 / 7.0).Select(Rounded)];
        new Tessellation(CloudOf(box, points)).AssertSound();
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void Cells_have_the_same_bits_for_any_threads_and_any_order_of_requests(int dimension)
    {
        Domain domain = dimension == 2 ? Shapes.Slit(1e-3) : Shapes.Extruded(Shapes.LOutline, 0.4);
        PointCloud cloud = CloudOf(domain, RandomPoints(domain, 1200, seed: 8));
        var whole = new Tessellation(cloud);
        var stepwise = new Tessellation(cloud, threads: 7, buildAll: false);
        stepwise.Cells.Ensure([.. stepwise.Points.Select(i => i % 37 == 5)]);
        stepwise.Cells.Ensure([.. stepwise.Points.Select(i => i % 3 == 0 && i > 500)]);
        stepwise.Cells.EnsureAll();

        stepwise.AssertSameAs(whole, tolerance: 0);
        Assert.Equal(whole.Pairs, stepwise.Pairs);
        Assert.Equal(whole.Cells.BoundaryFaces.ToArray(), stepwise.Cells.BoundaryFaces.ToArray());
    }

    [Fact]
    public void Only_the_wanted_cells_are_built_in_3D()
    {
        var cells = new Tessellation(CloudOf(Cube, RandomPoints(Cube, 300, seed: 1)), buildAll: false);
        cells.Cells.Ensure([.. cells.Points.Select(i => i % 5 == 0)]);
        Assert.Equal(cells.Points.Where(i => i % 5 == 0), cells.Points.Where(i => cells.Row(i).Count > 0));
    }

    [Fact]
    public void Points_that_are_not_owned_shape_cells_but_get_none()
    {
        var whole = new Tessellation(CloudOf(Square, RandomPoints(Square, 300, seed: 1)));
        var half = new VoronoiCells(whole.Cloud, new Workers(1)) { OwnedCount = 150 };
        half.Reset();
        half.EnsureAll();
        foreach (int i in whole.Points)
        {
            bool isOwned = whole.Cloud.HostIndex[i] < 150;
            Assert.Equal(isOwned, half.Faces.Row(i).MoveNext());
            Assert.True(!isOwned || Math.Abs(half.Volumes[i] - whole.Cells.Volumes[i]) < 1e-14);
        }
    }

    [Fact]
    public void One_instance_serves_one_cloud_after_another()
    {
        var cells = new Tessellation(CloudOf(Square, RandomPoints(Square, 100, seed: 1)));
        foreach (Domain domain in new[] { Cube, Shapes.Slit(1e-3), Square })
        {
            cells.Cloud.Load(CloudOf(domain, RandomPoints(domain, 200, seed: 2)));
            cells.Cells.Reset();
            cells.Cells.EnsureAll();
            cells.AssertSound();
        }
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(5e6, 1)]
    [InlineData(0, 1e-6)]
    public void The_dual_of_a_triangulation_gives_the_local_cells(double offset, double scale)
    {
        Domain domain = Shapes.Polygon(Shapes.LOutline, offset, scale);
        PointCloud cloud = CloudOf(domain, RandomPoints(domain, 600, seed: 4));
        new Tessellation(cloud, triangulator: new NtsTriangulator()).AssertSameAs(new Tessellation(cloud), 1e-11);
    }

    [Fact]
    public void A_triangulator_is_refused_in_3D()
    {
        PointCloud cloud = CloudOf(Cube, RandomPoints(Cube, 30, seed: 1));
        var refusal = Assert.Throws<InvalidInputException>(() => new Tessellation(cloud, triangulator: new NtsTriangulator()));
        Assert.Contains("two dimensions", refusal.Message);
    }

    private sealed class NtsTriangulator : ITriangulator
    {
        public int[] Triangulate(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
        {
            Dictionary<Coordinate, int> sites = [];
            for (int i = 0; i < x.Length; i++)
                sites[new Coordinate(x[i] - x[0], y[i] - y[0])] = i;
            var builder = new DelaunayTriangulationBuilder();
            builder.SetSites(sites.Keys);
            return [.. builder.GetTriangles(GeometryFactory.Default).Geometries
                .SelectMany(t => t.Coordinates.Take(3)).Select(c => sites[c])];
        }
    }
}
