using static FastGfdm.Tests.Cells.Shapes;
using static FastGfdm.Tests.Cells.Tessellation;

namespace FastGfdm.Tests.Cells;

public class ShapedCellTests
{
    private static readonly Point[] Square = [new(-1, -1), new(1, -1), new(1, 1), new(-1, 1)];

    private static readonly Point[] Comb =
    [
        new(-1, -1), new(1, -1), new(1, 1),
        .. Enumerable.Range(0, 6).SelectMany(k => new Point[] { new(0.7 - 0.2 * k, 1), new(0.68 - 0.2 * k, -0.5), new(0.66 - 0.2 * k, 1) }),
        new(-1, 1),
    ];

    private static readonly Dictionary<string, Func<Domain>> Domains = new()
    {
        ["L"] = () => Domain.Polygon(LOutline),
        ["slit"] = () => Slit(1e-7),
        ["comb"] = () => Domain.Polygon(Comb),
        ["disc"] = () => Domain.Polygon(Circle(1, 300)),
        ["holes"] = () => Domain.Polygon(Square, Circle(0.5, 40), Circle(0.02, 9, new Point(0.7, 0.6))),
        ["L prism"] = () => Extruded(LOutline, 1),
        ["slit prism"] = () => Extruded(SlitOutline(1e-3), 1),
        ["tilted tube"] = () =>
            Extruded(Circle(1, 17), 1, Circle(0.3, 23), p => new Point(p.X, 0.8 * p.Y + 0.6 * p.Z, 0.8 * p.Z - 0.6 * p.Y)),
        ["ball"] = () => Domain.FromSignedDistance(p => p.Length - 1, new Bounds(new(-1.2, -1.2, -1.2), new(1.2, 1.2, 1.2)), 0.3),
    };

    public static TheoryData<string> Names => [.. Domains.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Cells_of_generated_clouds_fill_the_shape(string name)
    {
        Domain domain = Domains[name]();
        foreach (double h in domain.Dimension == 2 ? new[] { 1.5, 0.4, 0.13 } : [1.5, 0.5])
        {
            foreach (CloudKind kind in Enum.GetValues<CloudKind>())
                new Tessellation(PointCloud.Generate(domain, h, new CloudOptions { Kind = kind }, threads: 1)).AssertSound();
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Cells_of_random_clouds_fill_the_shape(string name)
    {
        Domain domain = Domains[name]();
        for (int seed = 0; seed < (domain.Dimension == 2 ? 6 : 2); seed++)
            new Tessellation(CloudOf(domain, RandomPoints(domain, 100 + 80 * seed, seed))).AssertSound();
    }

    [Theory]
    [InlineData("L")]
    [InlineData("slit")]
    [InlineData("L prism")]
    public void Walls_may_lie_on_the_faces_and_through_the_vertices_of_a_lattice(string name)
    {
        Domain domain = Domains[name]();
        foreach (double shift in new[] { 0, 0.5 })
            new Tessellation(CloudOf(domain, Lattice(domain, 0.2, shift), 0.5)).AssertSound();
    }

    [Theory]
    [InlineData(2, 1e-2)]
    [InlineData(2, 1e-9)]
    [InlineData(3, 1e-4)]
    public void Nothing_crosses_a_slit_whose_walls_have_unmatched_points(int dimension, double width)
    {
        Domain domain = dimension == 2 ? Slit(width) : Extruded(SlitOutline(width), 0.4);
        double[] levels = dimension == 2 ? [0] : [0, 0.1, 0.2, 0.3, 0.4];
        List<Point> points = [.. Lattice(domain, 0.1).Where(p => p.X < 0.01 || Math.Abs(p.Y) > 0.05)];
        points.AddRange(levels.SelectMany(z => Enumerable.Range(1, 7).Select(k => new Point(k / 7.0, 0, z))));
        points.AddRange(levels.SelectMany(z => Enumerable.Range(1, 12).Select(k => new Point(k / 12.0, width * k / 12, 0.9 * z + 0.03))));
        var cells = new Tessellation(CloudOf(domain, points, 0.25));

        cells.AssertSound();
        Assert.DoesNotContain(cells.Pairs, pair => Side(cells.Cloud[pair.I]) * Side(cells.Cloud[pair.J]) < 0);
        foreach (var face in cells.Cells.BoundaryFaces.ToArray().Where(face => face.Centroid.X > 0 && Math.Abs(face.Centroid.Y) <= width))
            Assert.True(Side(cells.Cloud[face.Point]) * face.Normal.Y <= 0, $"{cells.Cloud[face.Point]} owns some of the far wall");

        static int Side(Point p) => p.X < 0.01 ? 0 : p.Y > 0 ? 1 : -1;
    }

    [Fact]
    public void A_stray_is_claimed_even_if_most_of_it_lies_beyond_the_first_search()
    {
        Domain domain = Slit(1e-7);
        new Tessellation(CloudOf(domain, RandomPoints(domain, 220, seed: 4))).AssertSound();
    }

    [Fact]
    public void A_crack_of_no_width_parts_mirrored_points()
    {
        Point[] outline = SlitOutline(0);
        int[] facets = [.. Enumerable.Range(0, outline.Length).SelectMany(k => new[] { k, (k + 1) % outline.Length })];
        Domain domain = Segments(outline, facets);
        var cells = new Tessellation(CloudOf(domain, Lattice(domain, 0.125, 0.5), 0.3));

        cells.AssertSound();
        Assert.DoesNotContain(cells.Pairs, pair => cells.Cloud[pair.I] is { X: > 0, Y: > 0 } && cells.Cloud[pair.J].Y < 0);
    }

    [Theory]
    [InlineData("holes")]
    [InlineData("tilted tube")]
    public void Points_rounded_to_six_digits_fill_the_shape(string name)
    {
        Domain domain = Domains[name]();
        double h = domain.Dimension == 2 ? 0.2 : 0.6;
        PointCloud exact = PointCloud.Generate(domain, h, new CloudOptions { Kind = CloudKind.Uniform }, threads: 1);
        Point[] rounded = [.. Enumerable.Range(0, exact.Count).Select(i => Rounded(exact[i]))];
        new Tessellation(CloudOf(domain, rounded)).AssertSound();
    }

    [Fact]
    public void Cells_fill_a_shape_whose_spacing_varies_a_hundredfold() =>
        new Tessellation(PointCloud.Generate(Slit(1e-5), site => 0.005 + 0.35 * site.Position.Length, threads: 1)).AssertSound();

    [Fact]
    public void Each_of_two_close_bodies_is_filled_by_its_own_points()
    {
        Point[] corners = [.. Square, .. Square.Select(p => new Point(p.X + 2.000001, 0.5 * p.Y))];
        Domain domain = Segments(corners, [0, 1, 1, 2, 2, 3, 3, 0, 4, 5, 5, 6, 6, 7, 7, 4]);
        var cells = new Tessellation(CloudOf(domain, RandomPoints(domain, 300, seed: 1)));

        cells.AssertSound();
        Assert.Equal(4, cells.Points.Where(i => cells.Cloud[i].X <= 1).Sum(i => cells.Cells.Volumes[i]), 1e-12);
        Assert.All(cells.Pairs, pair => Assert.Equal(cells.Cloud[pair.I].X <= 1, cells.Cloud[pair.J].X <= 1));
    }

    [Theory]
    [InlineData(5e6, 1)]
    [InlineData(0, 1e-6)]
    [InlineData(0, 1e6)]
    public void A_moved_or_scaled_shape_is_filled_as_well(double offset, double scale)
    {
        Domain flat = Polygon(Comb, offset, scale), solid = Extruded(LOutline, 1, move: p => scale * p + new Point(offset, offset / 10));
        double tolerance = offset > 0 ? 1e-7 : 1e-10;
        new Tessellation(PointCloud.Generate(flat, 0.2 * scale, threads: 1)).AssertSound(tolerance);
        new Tessellation(PointCloud.Generate(solid, 0.5 * scale, threads: 1)).AssertSound(tolerance);
    }

    [Fact]
    public void Boundary_faces_have_the_moments_of_the_boundary()
    {
        // ∮ x nₓ is the volume, and exact with one point for each flat face only if that is its centroid.
        Domain domain = Domains["tilted tube"]();
        var cells = new Tessellation(CloudOf(domain, RandomPoints(domain, 100, seed: 1)));
        Assert.Equal(domain.Measure, cells.Cells.BoundaryFaces.ToArray().Sum(f => f.Area * f.Centroid.X * f.Normal.X), 1e-12);
    }
}
