using static FastGfdm.Tests.Geometry.PolygonTests;
using static FastGfdm.Tests.Geometry.Specimens;

namespace FastGfdm.Tests.Geometry;

public class SurfaceTests
{
    private static readonly Point One = new(1, 1, 1);

    [Fact]
    public void Shells_face_outward_by_their_nesting_however_they_were_turned()
    {
        var random = new Random(2);
        List<Point> soup = [.. Brick(-3 * One, 3 * One), .. Brick(-2 * One, 2 * One), .. Brick(-One, One), .. Brick(4 * One, 5 * One)];
        for (int k = 0; k < soup.Count; k += 3)
            soup.Reverse(k, random.Next(2) * 3);
        Domain domain = Solid(soup);
        Assert.Equal(216 - 64 + 8 + 1, domain.Measure, 1e-12);

        // On a lattice, rays run along faces and through edges and vertices.
        for (int k = 0; k < 5000; k++)
        {
            Point p = 0.5 * new Point(random.Next(-7, 12), random.Next(-7, 12), random.Next(-7, 12));
            double ring = Math.Abs(p[p.LargestAxis]);
            Assert.Equal(ring is <= 1 or (>= 2 and <= 3) || new Bounds(4 * One, 5 * One).Contains(p), domain.Contains(p));
        }
    }

    [Fact]
    public void The_nearest_facet_and_those_near_a_box_agree_with_brute_force()
    {
        var random = new Random(3);
        Domain domain = Solid(Prism(Star(random, 30), default, 0, 1));
        var facets = domain.Facets.ToArray();
        List<int> found = [];
        for (int k = 0; k < 200; k++)
        {
            Point p = Within(domain.Bounds.Inflated(0.2), random);
            double distance = (domain.Nearest(p).Position - p).Length;
            Assert.Equal(facets.Min(f => (f.Closest(p) - p).Length), distance, 1e-14);
            (double s, double t) = (random.NextDouble(), random.NextDouble());
            Assert.All(facets, f => Assert.True((f.A + s * (f.B - f.A) + s * t * (f.C - f.B) - p).Length >= (f.Closest(p) - p).Length));

            Bounds box = new Bounds(p, p).Inflated(0.15);
            domain.FacetsNear(box, found);
            Assert.DoesNotContain(Enumerable.Range(0, facets.Length).Except(found), f => facets[f].PartWithin(box).Measure > 0);
        }
    }

    [Fact]
    public void Vertices_that_differ_by_rounding_are_merged()
    {
        var random = new Random(4);
        Domain domain = Solid([.. LBlock().Select(p => p + Within(new Bounds(-1e-7 * One, 1e-7 * One), random))]);
        Assert.Equal(3, domain.Measure, 1e-5);
        Assert.Equal(24, domain.Facets.Length);
    }

    [Fact]
    public void Triangles_without_area_and_second_copies_are_removed()
    {
        List<Point> soup = Brick(default, One);
        (Point a, Point b, Point c) = (soup[0], soup[1], soup[2]);
        Point near = a + 0.25 * (b - a), far = a + 0.5 * (b - a);
        soup.RemoveRange(0, 3);
        soup.AddRange([a, near, c, near, far, c, far, b, c, a, far, near, a, b, far, a, a, b, .. soup[..3]]);
        Domain domain = Solid(soup);
        Assert.Equal(1, domain.Measure, 1e-14);
        Assert.Equal(6, domain.Facets.ToArray().Sum(f => f.Measure), 1e-14);
    }

    [Fact]
    public void Bodies_may_touch_along_an_edge_but_not_overlap()
    {
        Domain domain = Solid([.. Brick(default, One), .. Brick(new Point(1, 1, 0), new Point(2, 2, 1))]);
        Assert.Equal(2, domain.Measure, 1e-14);
        Assert.All(Enumerable.Range(0, 72), side => Assert.Equal(side / 36, domain.Neighbour(side / 3, side % 3) / 12));
        Assert.Contains("overlap at (", Refusal(() => Solid([.. Brick(default, One), .. Brick(new Point(0.5, 0.3, 0.6), 2 * One)])));
    }

    [Fact]
    public void Bodies_edge_to_edge_across_a_gap_are_separate()
    {
        Domain domain = Solid([.. Brick(default, One), .. Brick(new Point(1.01, 1.01, 0), new Point(2, 2, 1))]);
        Assert.True(domain.Separates(new Point(1, 0.9, 0.5), new Point(1.1, 1.01, 0.5), 1e-6));
    }

    [Fact]
    public void Bad_surfaces_are_refused_with_the_place()
    {
        Assert.Matches(@"edge from \(0, [01], [01]\) to \(0, [01], [01]\) is open", Refusal(() => Solid(Brick(default, One)[3..])));
        Assert.Contains("names vertex 7", Refusal(() => Domain.FromSurface([default, One], [0, 1, 7])));
        Assert.Contains("no facets", Refusal(() => Domain.FromSurface([], [])));
        Assert.Contains("no facets", Refusal(() => Solid([One, One, One])));
    }

    [Theory]
    [InlineData(2, 0.01, Math.PI * (1 - 0.25))]
    [InlineData(3, 0.1, 4 * Math.PI / 3 * (1 - 0.125))]
    public void A_signed_distance_gives_its_measure_to_second_order(int dimension, double resolution, double measure)
    {
        static double Shell(Point p) => Math.Abs(p.Length - 0.75) - 0.25;
        var corner = new Point(1, 1, dimension - 2);
        var domain = Domain.FromSignedDistance(Shell, new Bounds(-corner, corner), resolution);
        Assert.Equal(dimension, domain.Dimension);
        Assert.Equal(measure, domain.Measure, measure * resolution * resolution);
        Assert.True(domain.Facets.ToArray().Max(f => Math.Abs(Shell(f.A))) < 1e-13);
    }

    [Fact]
    public void Bad_signed_distances_are_refused()
    {
        var bounds = new Bounds(new Point(-1, -1), new Point(1, 1));
        Assert.Contains("beyond its bounds", Refusal(() => Domain.FromSignedDistance(p => p.Length - 1.3, bounds, 0.1)));
        Assert.Contains("changes sign nowhere", Refusal(() => Domain.FromSignedDistance(_ => 1, bounds, 0.1)));
        Assert.Contains("not finite", Refusal(() => Domain.FromSignedDistance(_ => double.NaN, bounds, 0.1)));
        Assert.Contains("too fine", Refusal(() => Domain.FromSignedDistance(p => p.Length - 1, bounds, 1e-9)));
    }
}
