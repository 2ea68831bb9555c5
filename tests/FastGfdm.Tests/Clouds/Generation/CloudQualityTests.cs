using FastGfdm.Clouds;
using NetTopologySuite.Triangulate;
using static FastGfdm.Tests.Geometry.Specimens;

namespace FastGfdm.Tests.Clouds.Generation;

public class CloudQualityTests
{
    private static readonly Dictionary<string, Func<(Domain, Spacing)>> Cases = new()
    {
        ["square"] = () => (Square, new(0.04, null)),
        ["L with a hole"] = () => (Domain.Polygon(LOutline, Circle(new Point(0.5, 0.5), 0.3, 500)), new(0.05, null)),
        ["graded square"] = () => (Square, new(0, s => 0.002 + 0.15 * (s.Position - new Point(1, 0.3)).Length)),
        ["graded ring"] = () => (Domain.Polygon(Circle(default, 1, 90), Circle(default, 0.01, 90)), new(0, s => 0.2 * s.Position.Length)),
        ["cube"] = () => (Cube, new(0.27, null)),
        ["L block"] = () => (Solid(LBlock()), new(0.21, null)),
        ["slab"] = () => (Domain.Box([0, 0, 0], [2, 2, 0.093]), new(0.15, null)),
        ["cylinder"] = () => (Solid(Prism(Circle(default, 1, 200), default, 0, 1)), new(0.25, null)),
        ["graded cube"] = () => (Cube, new(0, s => 0.008 + 0.3 * (s.Position - new Point(1, 1, 0.2)).Length)),
        ["sampled lens"] = () =>
            (Domain.FromSignedDistance(p => Math.Max(p.Length - 1, Math.Abs(p.Z) - 0.5), Cube.Bounds, 0.1), new(0.3, null)),
    };

    public static MatrixTheoryData<string, CloudKind> Clouds => new(Cases.Keys, Enum.GetValues<CloudKind>());

    [Theory]
    [MemberData(nameof(Clouds))]
    public void A_cloud_fills_its_domain_within_r_min_and_r_max(string name, CloudKind kind)
    {
        (Domain domain, Spacing h) = Cases[name]();
        var cloud = new Survey(domain, h, kind);
        Assert.Equal(0, cloud.CrowdedCount());
        Assert.InRange(cloud.WidestHole(), 0.2, 0.45);
        Assert.InRange(cloud.Boundary.Max(cloud.WallDistance), 0, 1e-12);
        Assert.DoesNotContain(cloud.Interior, p => !domain.Contains(p) || cloud.WallDistance(p) < 0.18);
        if (kind == CloudKind.Irregular)
            Assert.InRange(CloudGenerator.EstimateCount(domain, h, domain.Bounds) / cloud.Points.Length, 0.7, 1.2);
    }

    [Fact]
    public void No_Delaunay_circle_with_its_centre_in_a_polygon_is_wider_than_r_max()
    {
        var random = new Random(6);
        for (int trial = 0; trial < 5; trial++)
        {
            Point[] outline = Star(random, 8 + 6 * trial);
            var cloud = new Survey(Domain.Polygon(outline), 0.06);
            Assert.Subset(cloud.Boundary.ToHashSet(), outline.Where((_, k) => IsSharp(outline, k)).ToHashSet());

            // The triangulator loses its way among points in a row, unless they are shaken.
            var delaunay = new DelaunayTriangulationBuilder();
            delaunay.SetSites([.. cloud.Points.Select(p => Coordinate(p + 1e-6 * Within(Square.Bounds, random)))]);
            foreach (var corners in delaunay.GetSubdivision().GetTriangleCoordinates(includeFrame: false))
            {
                var centre = NetTopologySuite.Geometries.Triangle.Circumcentre(corners[0], corners[1], corners[2]);
                Assert.False(cloud.Domain.Contains(new Point(centre.X, centre.Y)) && centre.Distance(corners[0]) > 0.45 * 0.06);
            }
        }

        static bool IsSharp(Point[] ring, int k) => Point.Dot(
            (ring[k] - ring[(k + ring.Length - 1) % ring.Length]).Normalized(), (ring[(k + 1) % ring.Length] - ring[k]).Normalized()) < 0.8;
    }

    [Fact]
    public void Clouds_have_the_density_that_the_method_assumes()
    {
        var square = new Survey(Square, 0.025);
        Assert.InRange(square.Points.Length * 0.025 * 0.025, 24, 25.5);
        Assert.InRange(MeanNeighbours(square), 18, 19);
        Assert.InRange(MeanNeighbours(new Survey(Cube, 0.25)), 46, 52);

        static double MeanNeighbours(Survey cloud) =>
            cloud.Interior.Where(p => cloud.WallDistance(p) > 1).Average(p => cloud.Around(p, 1).Count - 1);
    }

    [Fact]
    public void Interior_cells_almost_never_reach_the_boundary()
    {
        foreach (Survey cloud in new[] { new Survey(Domain.Polygon(LOutline), 0.05), new Survey(Solid(LBlock()), 0.2) })
        {
            Point[] first = [.. cloud.Interior.Where(p => cloud.WallDistance(p) < 0.5)];
            int touching = first.Count(p => cloud.Around(cloud.Domain.Nearest(p).Position, 1).Nearest >= cloud.WallDistance(p) - 1e-12);
            Assert.InRange(touching, 0, first.Length / 100);
        }
    }

    [Fact]
    public void A_uniform_cloud_in_a_box_is_a_tensor_lattice()
    {
        var cloud = new Survey(Square, 0.1, CloudKind.Uniform);
        Assert.Equal((51 * 51, 200), (cloud.Points.Distinct().Count(), cloud.BoundaryCount));
        Assert.All(cloud.Points, p => Assert.Equal(0, Math.IEEERemainder(p.X, 0.04), 1e-14));
        Assert.All(cloud.Points, p => Assert.Equal(0, Math.IEEERemainder(p.Y, 0.04), 1e-14));
    }

    [Fact]
    public void A_finely_faceted_curve_gets_evenly_spaced_points()
    {
        double[] angles = [.. new Survey(Domain.Polygon(Circle(default, 1, 5000)), 0.2).Boundary.Select(p => Math.Atan2(p.Y, p.X)).Order()];
        Assert.Equal(79, angles.Length);
        Assert.All(angles.Zip(angles[1..]), pair => Assert.Equal(2 * Math.PI / 79, pair.Second - pair.First, 1e-6));
    }

    [Fact]
    public void Corners_and_sharp_edges_of_a_body_get_points()
    {
        Point[] boundary = new Survey(Solid(LBlock()), 0.25).Boundary;
        Assert.Subset(boundary.ToHashSet(), LOutline.SelectMany(p => new[] { p, p with { Z = 1 } }).ToHashSet());
        Assert.All(LOutline, corner => Assert.Equal(11, boundary.Count(p => p with { Z = 0 } == corner)));
    }

    [Fact]
    public void Borders_between_groups_get_points()
    {
        var groups = new Dictionary<string, int[]> { ["inlet"] = [0] };
        var noRegions = new Dictionary<string, Domain>();
        Point[] outline = [new(0, 0), new(0.337, 0), new(1, 0), new(1, 1), new(0, 1)];
        var plate = Domain.FromFacets(2, outline, [0, 1, 1, 2, 2, 3, 3, 4, 4, 0], groups, noRegions);
        Assert.Contains(outline[1], new Survey(plate, 0.2).Boundary);

        // The group is one half of the face x = 0, so its border is a diagonal.
        List<Point> soup = Brick(default, new Point(1, 1, 1)), vertices = [.. soup.Distinct()];
        var block = Domain.FromFacets(3, vertices, [.. soup.Select(p => vertices.IndexOf(p))], groups, noRegions);
        Assert.Equal(13, new Survey(block, 0.3).Boundary.Count(p => p.X == 0 && p.Y == p.Z));
    }

    [Fact]
    public void Both_walls_of_a_slit_a_gap_or_a_thin_plate_get_their_own_points()
    {
        Point[] slit = new Survey(Domain.Polygon(SlitOutline(1e-4)), 0.1).Boundary;
        Assert.Equal(14, slit.Count(p => p.X >= 0.5 && p.Y == 0.5));
        Assert.Equal(14, slit.Count(p => p.X >= 0.5 && p.Y == 0.5 + 1e-4));

        List<Point> plates = [.. Brick(default, new Point(1, 1, 0.001)), .. Brick(new Point(0, 0, 0.002), new Point(1, 1, 0.003))];
        var walls = new Survey(Solid(plates), 0.1).Points.CountBy(p => Math.Round(p.Z, 12)).ToArray();
        Assert.Equal(4, walls.Length);
        Assert.All(walls, wall => Assert.InRange(wall.Value, 600, 720));
    }

    [Fact]
    public void Holes_and_bodies_far_smaller_than_h_get_points()
    {
        var speck = new Point(0.5, 0.5);
        Assert.Equal(3, new Survey(Domain.Polygon(LOutline, Circle(speck, 1e-3, 40)), 0.2).Boundary.Count(p => (p - speck).Length < 2e-3));

        Point away = new(0.8, 0.8, 0.8);
        var balls = Domain.FromSignedDistance(p => Math.Min(p.Length - 0.3, (p - away).Length - 0.1), Cube.Bounds, 0.04);
        Assert.InRange(new Survey(balls, 1).Boundary.Count(p => (p - away).Length < 0.11), 2, 8);
    }
}
