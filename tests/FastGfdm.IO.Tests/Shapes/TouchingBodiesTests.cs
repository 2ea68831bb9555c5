using static FastGfdm.IO.Tests.Shapes.Assemblies;
using static FastGfdm.IO.Tests.Shapes.ShapeFiles;
using Nts = NetTopologySuite.Geometries;

namespace FastGfdm.IO.Tests.Shapes;

public class TouchingBodiesTests
{
    private const int Trials = 18;

    /// <summary>Six digits of coordinates up to 5, on blocks that are about 1 wide.</summary>
    private const double Rounding = 1e-4;

    private static readonly Bounds Unit = Cube(0, 0, 0);

    public static TheoryData<int> Dimensions => [2, 3];

    [Theory]
    [MemberData(nameof(Dimensions))]
    public void Random_blocks_have_the_volume_and_the_boundary_of_their_union(int dimension) => ForSeeds(Trials, random =>
    {
        var writer = new Assemblies(dimension, random, Formats[random.Next(4)]);
        List<Bounds> blocks = RandomBlocks(dimension, random);

        Domain joined = writer.Read(blocks), apart = writer.Read(blocks, TouchingBodies.Apart);

        double volume = blocks.Sum(writer.Volume), separateArea = blocks.Sum(block => writer.Area([block]));
        Assert.Equal(1, joined.Measure / volume, Rounding);
        Assert.Equal(1, AreaOf(joined) / writer.Area(blocks), Rounding);
        Assert.Equal(writer.Area(blocks) < separateArea - 1e-9, joined.Notes.Any(note => note.Contains("were joined")));
        Assert.DoesNotContain(joined.Notes, note => note.Contains("nearly"));
        Assert.Equal(1, apart.Measure / volume, Rounding);
        Assert.Equal(1, AreaOf(apart) / separateArea, Rounding);
        Assert.Equal(1, joined.Regions[$"{blocks.Count}"].Measure / writer.Volume(blocks[^1]), 10 * Rounding);
    });

    [Theory]
    [MemberData(nameof(Dimensions))]
    public void Random_blocks_in_series_conduct_like_one_bar(int dimension) => ForSeeds(Trials / 6, random =>
    {
        var writer = new Assemblies(dimension, random, Formats[random.Next(4)]);
        List<Bounds> blocks = [];
        double length = 0;
        for (int left = random.Next(2, 5); left > 0; left--)
            blocks.Add(new Bounds(new(length, 0, 0), new(length += Math.Pow(10, -3 * random.NextDouble()) + 0.3 * (left % 2), 1, 1)));
        Point axis = writer.Place(new Point(1, 0));
        var problem = new DiffusionProblem(writer.Read(blocks))
        {
            Boundaries =
            [
                Boundary.Dirichlet(1).Where(site => Point.Dot(site.Normal, axis) < -0.9).Named("in"),
                Boundary.Dirichlet(0).Where(site => Point.Dot(site.Normal, axis) > 0.9),
            ],
        };

        Solution solution = problem.Solve(h: 0.3, new SolverOptions { Scheme = Scheme.Voronoi });

        Assert.Equal(1, solution.Flows["in"] * length, Rounding);
        Assert.Contains(solution.Notes, note => note.Contains("were joined"));
    });

    [Fact]
    public void Blocks_that_are_twisted_against_each_other_touch_where_their_faces_overlap() => ForSeeds(Trials, random =>
    {
        var writer = new Assemblies(3, random);
        double twist = Math.Pow(10, -7 * random.NextDouble() * random.Next(2)) * random.NextDouble();
        Point shift = random.Next(2) * new Point(random.NextDouble() - 0.5, random.NextDouble() - 0.5);
        Point Upper(Point p) => Turned(p - new Point(0.5, 0.5), 2, twist) + new Point(0.5, 0.5, 1) + shift;
        IEnumerable<Point> lower = Soup(Unit, random, random.Next(1, 5)), upper = Soup(Unit, random, random.Next(1, 5)).Select(Upper);

        Domain domain = Read("a.stl", Stl([("a", lower.Select(writer.Place)), ("b", upper.Select(writer.Place))], Formats[random.Next(4)]));

        Point[] square = [new(0, 0), new(1, 0), new(1, 1), new(0, 1)];
        double contact = Polygon(square).Intersection(Polygon(square.Select(Upper))).Area;
        Assert.Equal(2, domain.Measure, 2 * Rounding);
        Assert.Equal(6 - contact, domain.MeasureOf("a"), 3 * Rounding);
        Assert.Equal(6 - contact, domain.MeasureOf("b"), 3 * Rounding);
    });

    [Fact]
    public void A_board_joins_hundreds_of_parts() => ForSeeds(Trials / 18, random =>
    {
        var writer = new Assemblies(3, random);
        Bounds[] blocks =
            [new(new(0, 0, -1), new(4, 4, 0)), .. Enumerable.Range(0, 225).Select(k => Cube(k % 15 / 4.0, k / 15 / 4.0, 0, 0.2))];

        Domain domain = Read("a.stl", Stl(blocks.Select(block => ("", Soup(block, random).Select(writer.Place))), Formats[random.Next(4)]));

        Assert.Equal(1, domain.Measure / (16 + 225 * 0.008), Rounding);
        Assert.Equal(1, AreaOf(domain) / (48 + 225 * 4 * 0.04), Rounding);
    });

    [Fact]
    public void Triangles_may_come_in_any_order() => ForSeeds(Trials, random =>
    {
        List<Bounds> blocks = [Unit, Cube(1, 0, 0), Cube(2, 0.25, 0.25, 0.5), Cube(0, 1, 0)];
        Point[][] triangles = [.. blocks.SelectMany(block => Soup(block, random)).Chunk(3)];
        random.Shuffle(triangles);

        Domain domain = Read("a.stl", Stl([("", triangles.SelectMany(triangle => triangle))]));

        Assert.Equal(3.125, domain.Measure, 1e-12);
        Assert.Equal(15, AreaOf(domain), 1e-12);
    });

    [Theory]
    [InlineData(2, 0)]
    [InlineData(3, 0)]
    [InlineData(3, 1)]
    public void Bodies_that_meet_at_a_point_or_an_edge_do_not_conduct(int dimension, int height)
    {
        var writer = new Assemblies(dimension, new Random(5), "G6");
        Point middle = writer.Place(new Point(1, 1, 0.5 + 0.5 * height)), axis = writer.Place(new Point(1, 1));
        Domain domain = writer.Read([Unit, Cube(1, 1, height)]);
        Boundary End(int sign) => Boundary.Dirichlet(sign).Where(site => sign * Point.Dot(site.Position - middle, axis) > 1.4);
        var problem = new DiffusionProblem(domain) { Boundaries = [End(1).Named("in"), End(-1)] };

        Assert.Equal(0, problem.Solve(h: 0.3, new SolverOptions { Scheme = Scheme.Voronoi }).Flows["in"], 1e-8);
        Assert.Empty(domain.Notes);
    }

    [Theory]
    [InlineData("R", 1)]
    [InlineData("G6", 1)]
    [InlineData("G6", 1.5)]
    public void A_shaft_joins_a_sleeve_whose_facets_match(string format, double length)
    {
        var writer = new Assemblies(3, new Random(1));
        IEnumerable<Point> shaft = Tube(0, 1, 48, length).Select(writer.Place), sleeve = Tube(1, 2, 48, 1).Select(writer.Place);

        Domain domain = Read("a.stl", Stl([("shaft", shaft), ("sleeve", sleeve)], format));

        (double disc, double girth) = (24 * double.SinPi(2.0 / 48), 96 * double.SinPi(1.0 / 48));
        Assert.Equal(disc * (3 + length), domain.Measure, 1e-3);
        Assert.Equal(2 * disc + girth * (length - 1), domain.MeasureOf("shaft"), 1e-3);
        Assert.Single(domain.Notes);
    }

    [Fact]
    public void A_curved_contact_whose_facets_differ_is_noted_or_refused()
    {
        string Fit(int sides) => Stl([("shaft", Tube(0, 1, sides, 1)), ("sleeve", Tube(1, 2, 48, 1))]);

        Assert.StartsWith("\"shaft\" and \"sleeve\" nearly touch at (", Assert.Single(Read("a.stl", Fit(24)).Notes));
        Assert.Matches("overlap at .*\"shaft\" and \"sleeve\".*curved face", Refusal("a.stl", Fit(31)));
    }

    [Theory]
    [InlineData(1e-4, 1)]
    [InlineData(1e-2, 0)]
    public void A_gap_stays_and_a_narrow_one_is_noted(double gap, int notes)
    {
        Domain domain = Read("a.stl", Solids(("a", Unit), ("b", Cube(1 + gap, 0, 0))));

        Assert.Equal(12, AreaOf(domain), 1e-12);
        Assert.Equal(notes, domain.Notes.Count(note => note.Contains("nearly touch")));
    }

    [Fact]
    public void A_part_that_hovers_over_a_board_is_noted_beside_one_that_stands_on_it()
    {
        Domain domain = Read("a.stl", Solids(("board", Cube(0, 0, -9, 9)), ("a", Cube(4, 4, 0)), ("b", Cube(6, 6, 3e-4))));

        Assert.Contains(domain.Notes, note => note.StartsWith("\"board\" and \"b\" nearly touch", StringComparison.Ordinal));
    }

    [Fact]
    public void A_film_that_is_thinner_than_six_digits_is_kept()
    {
        var film = new Bounds(new(1, 0, 0), new(1.000001, 1, 1));

        Domain domain = Read("a.stl", Solids(("a", Unit), ("film", film), ("b", Cube(1.000001, 0, 0))));

        Assert.Equal(4e-6, domain.MeasureOf("film"), 1e-12);
        Assert.Contains("were joined", Assert.Single(domain.Notes));
    }

    [Fact]
    public void A_crack_in_one_body_stays_where_another_body_covers_its_mouth()
    {
        // A square of four triangles, cracked from its centre to the middle of its right side, and a second square to the right.
        const string Mesh = """
            $MeshFormat
            2.2 0 8
            $EndMeshFormat
            $Nodes
            11
            1 0 0 0  2 2 0 0  3 2 1 0  4 2 1 0  5 2 2 0  6 0 2 0  7 1 1 0  8 2 0 0  9 4 0 0  10 4 2 0  11 2 2 0
            $EndNodes
            $Elements
            6
            1 2 0 1 2 7  2 2 0 2 3 7  3 2 0 4 5 7  4 2 0 5 6 7  5 2 0 6 1 7  6 3 0 8 9 10 11
            $EndElements
            """;

        Domain domain = Read("a.msh", Mesh);

        Assert.Equal(8, domain.Measure, 1e-12);
        Assert.Equal(12 + 2, AreaOf(domain), 1e-12);
    }

    [Fact]
    public void A_shell_within_another_is_a_cavity_which_a_third_may_fill()
    {
        Bounds outer = Cube(-1, -1, -1, 3), half = Unit with { Max = new(1, 1, 0.5) };

        Domain hollow = Read("a.stl", Solids(("mould", outer), ("hole", Unit)));
        Domain full = Read("a.stl", Solids(("chip", Unit), ("mould", outer), ("mould", Unit)));
        Domain halfFull = Read("a.stl", Solids(("mould", outer), ("mould", Unit), ("chip", half)));

        Assert.Equal((26, 60), (Math.Round(hollow.Measure, 9), Math.Round(AreaOf(hollow), 9)));
        Assert.Equal(["mould"], hollow.Regions.Keys);
        Assert.Empty(hollow.Notes);
        Assert.Equal((27, 54), (Math.Round(full.Measure, 9), Math.Round(AreaOf(full), 9)));
        Assert.Equal(26, full.Regions["mould"].Measure, 1e-12);
        Assert.Equal(1, full.Regions["chip"].Measure, 1e-12);
        Assert.Equal((26.5, 58), (Math.Round(halfFull.Measure, 9), Math.Round(AreaOf(halfFull), 9)));
    }

    [Theory]
    [InlineData(0.5, 0.3, 0.2, 1)]
    [InlineData(0.5, 0, 0, 1)]
    [InlineData(0.999, 0, 0, 1)]
    [InlineData(0, 0, 0, 1)]
    [InlineData(0.5, 0.25, 0.25, 0.5)]
    public void Bodies_that_overlap_are_refused_with_both_names(double x, double y, double z, double side) => ForSeeds(Trials / 3, random =>
    {
        var writer = new Assemblies(random.Next(2, 4), random, Formats[random.Next(4)]);

        string message = Assert.Throws<InvalidInputException>(() => writer.Read([Unit, Cube(x, y, z, side)])).Message;

        Assert.Matches(@"overlap at \(.*\): \D+1""? and \D+2""?\. Cut one out of the other", message);
    });

    [Fact]
    public void Random_polygons_that_overlap_are_united() => ForSeeds(Trials, random =>
    {
        // Half of the trials have their vertices on a lattice, so that edges lie on each other and meet at vertices.
        double pitch = random.Next(2) == 0 ? 0.5 : 1e-9;
        double Next() => pitch * Math.Round(3 * random.NextDouble() / pitch);
        Point[][] triangles = [.. Enumerable.Range(0, 5)
            .Select(_ => new Point[] { new(Next(), Next()), new(Next(), Next()), new(Next(), Next()) })
            .Where(triangle => Polygon(triangle).Area > 0.01)];

        Domain union = Domain.Union([.. triangles.Select(triangle => Domain.Polygon(triangle))]);

        Nts.Geometry truth = NetTopologySuite.Operation.OverlayNG.OverlayNGRobust.Union(triangles.Select(Polygon).ToArray());
        Assert.Equal(truth.Area, union.Measure, Rounding);
        Assert.Equal(truth.Buffer(1e-7).Length, AreaOf(union), 1e-2);
    });

    [Fact]
    public void A_union_in_space_takes_in_a_body_within_another_and_refuses_one_that_sticks_out()
    {
        Domain block = Domain.Box([0, 0, 0], [2, 2, 2]), insert = Domain.Box([1, 0.5, 0.5], [2, 1.5, 1.5]);
        Domain pin = Domain.Box([1, 0.5, 0.5], [3, 1.5, 1.5]), foot = Domain.Box([0, 0, -1], [1, 1, 0]);

        Domain union = Domain.FromRegions(new Dictionary<string, Domain> { ["block"] = block, ["insert"] = insert, ["foot"] = foot });

        Assert.Equal((9, 28), (Math.Round(union.Measure, 9), Math.Round(AreaOf(union), 9)));
        Assert.Equal(1, union.Regions["insert"].Measure, 1e-12);
        Assert.Contains("body 1 and body 2", Assert.Throws<InvalidInputException>(() => Domain.Union([block, pin])).Message);
        Assert.Contains("one is 2D", Assert.Throws<InvalidInputException>(() => Domain.Union([pin, Domain.Box([0, 0], [1, 1])])).Message);
    }

    private static void ForSeeds(int count, Action<Random> trial) =>
        Assert.All(Enumerable.Range(0, count), seed => trial(new Random(seed)));

    private static double AreaOf(Domain domain) => domain.Facets.ToArray().Sum(facet => facet.Measure);

    private static string Solids(params (string Name, Bounds Block)[] solids)
    {
        var random = new Random(3);
        return Stl(solids.Select(solid => (solid.Name, Soup(solid.Block, random).AsEnumerable())));
    }

    private static Nts.Polygon Polygon(IEnumerable<Point> ring) =>
        new(new Nts.LinearRing([.. ring.Append(ring.First()).Select(p => new Nts.Coordinate(p.X, p.Y))]));

    /// <summary>A cube is cut again and again, often at the same places, and some of the pieces are thrown away.</summary>
    private static List<Bounds> RandomBlocks(int dimension, Random random)
    {
        List<Bounds> blocks = [Cube(0, 0, 0, 3)];
        for (int cuts = random.Next(2, 16); cuts > 0; cuts--)
        {
            (int which, int axis) = (random.Next(blocks.Count), random.Next(dimension));
            (Bounds block, double at) = (blocks[which], random.Next(2) == 0 ? 0.5 * random.Next(1, 6) : random.Next(300) / 100.0);
            if (at < block.Min[axis] + 0.1 || at > block.Max[axis] - 0.1)
                continue;
            blocks[which] = block with { Max = block.Max.With(axis, at) };
            blocks.Add(block with { Min = block.Min.With(axis, at) });
        }
        return [.. blocks.Where((_, k) => k == 0 || random.Next(4) > 0)];
    }

    /// <summary>A tube along z or, with no inner radius, a cylinder.</summary>
    private static IEnumerable<Point> Tube(double inner, double outer, int sides, double length)
    {
        Point[] profile = [new(inner, 0, 0), new(outer, 0, 0), new(outer, 0, length), new(inner, 0, length), new(inner, 0, 0)];
        for (int k = 0; k < 4 * sides; k++)
        {
            Point At(int step, int turn) => Turned(profile[k % 4 + step], 2, 2 * Math.PI * ((k / 4 + turn) % sides) / sides);
            foreach (Point vertex in (Point[])[At(0, 0), At(0, 1), At(1, 1), At(0, 0), At(1, 1), At(1, 0)])
                yield return vertex;
        }
    }
}
