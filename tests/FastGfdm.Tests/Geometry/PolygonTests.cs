using static FastGfdm.Tests.Geometry.Specimens;
using NtsPoint = NetTopologySuite.Geometries.Point;

namespace FastGfdm.Tests.Geometry;

public class PolygonTests
{
    [Fact]
    public void Area_location_and_distance_agree_with_NetTopologySuite()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 10; trial++)
        {
            Point[] outline = Star(random, 10 + 15 * trial), hole = Circle(new Point(0.05, 0), 0.2, 7);
            var domain = Domain.Polygon(outline, hole);
            var reference = Reference(outline, hole);
            Assert.Equal(reference.Area, domain.Measure, 1e-13);
            for (int k = 0; k < 200; k++)
            {
                // Half of the rays pass exactly through a vertex.
                Point p = Within(domain.Bounds, random);
                p = k % 2 == 0 ? p : p with { Y = outline[k % outline.Length].Y };
                Assert.Equal(reference.Covers(new NtsPoint(p.X, p.Y)), domain.Contains(p));
                Assert.Equal(reference.Boundary.Distance(new NtsPoint(p.X, p.Y)), (domain.Nearest(p).Position - p).Length, 1e-13);
            }
            Assert.All(domain.Facets.ToArray(), f => Assert.True(domain.Contains(f.A) && domain.Contains(f.Centroid)));
            Assert.All(domain.Facets.ToArray(), f => Assert.False(domain.Contains(f.Centroid + 1e-9 * f.Normal)));
        }
    }

    [Fact]
    public void Holes_may_be_written_one_by_one_or_as_a_list()
    {
        Point[] square = [new(0, 0), new(4, 0), new(4, 4), new(0, 4)], other = [new(3, 3), new(2, 3), new(3, 2)];
        Assert.Equal(16, Domain.Polygon(square, []).Measure, 1e-13);
        Assert.Equal(15.5, Domain.Polygon(square, [new(1, 1), new(2, 1), new(1, 2)]).Measure, 1e-13);
        Assert.Equal(15.5, Domain.Polygon(square, [[new(1, 1), new(2, 1), new(1, 2)]]).Measure, 1e-13);
        Assert.Equal(15, Domain.Polygon(square, [new(1, 1), new(2, 1), new(1, 2)], other).Measure, 1e-13);
    }

    [Fact]
    public void Clockwise_rotated_or_closed_rings_give_the_same_facets()
    {
        var expected = Domain.Polygon(LOutline).Facets.ToArray();
        Assert.Equal(expected, Domain.Polygon([.. LOutline.Reverse()]).Facets.ToArray());
        Assert.Equal(expected, Domain.Polygon([.. LOutline, LOutline[0]]).Facets.ToArray());
        Assert.Equal(expected, Domain.Polygon([.. LOutline[2..], .. LOutline[..3]]).Facets.ToArray());
    }

    [Fact]
    public void Bad_polygons_are_refused_with_a_position()
    {
        Point[] bowTie = [new(0, 0), new(2, 2), new(2, 0), new(0, 2)];
        Assert.Contains("(1, 1)", Refusal(() => Domain.Polygon(bowTie)));
        Assert.Contains("(1, 1)", Refusal(() => Mesh(bowTie, [0, 1, 1, 2, 2, 3, 3, 0])));
        Assert.Contains("open end at (0, 0)", Refusal(() => Mesh(LOutline, [0, 1, 1, 2])));
        Assert.Contains("outside its outline", Refusal(() => Domain.Polygon(LOutline, Circle(new Point(5, 5), 1, 4))));
        Assert.Contains("at least 3", Refusal(() => Domain.Polygon([new(0, 0), new(1, 0), new(0, 0)])));
        Assert.Contains("NaN", Refusal(() => Domain.Polygon([new(0, 0), new(1, 0), new(0, double.NaN)])));
        Assert.Contains("differ in every coordinate", Refusal(() => Domain.Box([0, 0], [1, 0])));
    }

    [Fact]
    public void Sides_of_the_bounds_have_names()
    {
        var domain = Domain.Polygon(LOutline);
        Assert.Equal(["left", "right", "bottom", "top"], domain.BoundaryNames);
        Assert.True(domain.HasName(domain.Nearest(new Point(2, 0.5)).Facet, "right"));
        Assert.False(domain.HasName(domain.Nearest(new Point(1, 1.5)).Facet, "right"));
        Assert.True(Cube.HasName(Cube.Nearest(new Point(0, 0.2, 1)).Facet, "front"));
        Assert.False(domain.IsConvex);
        Assert.True(Cube.IsConvex && Domain.Polygon(Circle(default, 1, 50)).IsConvex);
    }

    [Theory]
    [InlineData(1e-2)]
    [InlineData(1e-8)]
    public void A_slit_separates_its_two_sides_and_nothing_else(double width)
    {
        var domain = Domain.Polygon(SlitOutline(width));
        bool Separates(double x0, double y0, double x1, double y1) => domain.Separates(new Point(x0, y0), new Point(x1, y1), 1e-6);
        Assert.True(Separates(0.7, 0.45, 0.75, 0.55));
        Assert.True(Separates(0.7, 0.5, 0.75, 0.5 + width));
        Assert.True(Separates(0.7, 0.55, 0.75, 0.5));
        Assert.False(Separates(0.7, 0.5, 0.75, 0.5));
        Assert.False(Separates(0.7, 0.5, 0.75, 0.45));
        Assert.False(Separates(0.45, 0.45, 0.48, 0.55));
        Assert.False(Separates(0.5, 0.5, 0.5, 0.5 + width));

        List<int> facets = [];
        domain.Touching(new Point(0.7, 0.5), 1e-6, facets);
        Assert.Equal(new Point(0, 1), domain.Facets[Assert.Single(facets)].Normal);
        domain.Touching(new Point(1, 1 + 1e-7), 1e-6, facets);
        Assert.Equal(2, facets.Count);
    }

    [Fact]
    public void A_right_angle_or_a_smooth_hole_does_not_separate()
    {
        Assert.False(Domain.Polygon(LOutline).Separates(new Point(1.1, 1), new Point(1, 1.1), 1e-6));
        Point[] hole = Circle(new Point(0.5, 0.5), 0.3, 60);
        Assert.False(Domain.Polygon(LOutline, hole).Separates(hole[0], hole[4], 1e-6));
    }

    [Fact]
    public void Bodies_that_touch_at_a_vertex_keep_their_own_boundaries()
    {
        Point[] vertices = [new(0, 0), new(1, 0), new(1, 1), new(0, 1), new(2, 1), new(2, 2), new(1, 2)];
        Domain domain = Mesh(vertices, [0, 1, 2, 1, 2, 3, 3, 0, 4, 2, 4, 5, 6, 5, 6, 2]);
        Assert.Equal(2, domain.Measure, 1e-14);
        Assert.All(Enumerable.Range(0, 16), side => Assert.Equal(side / 8, domain.Neighbour(side / 2, side % 2) / 4));
        Assert.True(domain.Separates(new Point(0.95, 0.8), new Point(1.2, 1.05), 1e-6));
    }

    internal static string Refusal(Func<object> action) => Assert.Throws<InvalidInputException>(action).Message;

    private static Domain Mesh(Point[] vertices, int[] segments) =>
        Domain.FromFacets(2, vertices, segments, new Dictionary<string, int[]>(), new Dictionary<string, Domain>());
}
