namespace FastGfdm.Tests.Upkeep;

public sealed class CloudUpkeepTests
{
    private static readonly Domain Square = Domain.Box([0, 0], [1, 1]), Cube = Domain.Box([0, 0, 0], [1, 1, 1]);

    private static readonly Dictionary<string, (Domain Domain, Field H)> Cases = new()
    {
        ["square"] = (Square, _ => 0.1),
        ["graded"] = (Square, p => 0.04 + 0.3 * p.X),
        ["L with a hole"] = (Domain.Polygon(
            [new(0, 0), new(2, 0), new(2, 1), new(1, 1), new(1, 2), new(0, 2)], Circle(new Point(0.5, 0.5), 0.25)), _ => 0.15),
        ["far and small"] = (Domain.Box([5e5, 5e6], [5e5 + 0.01, 5e6 + 0.01]), _ => 1e-3),
        ["cube"] = (Cube, _ => 0.3),
        ["ball"] = (Domain.FromSignedDistance(p => p.Length - 0.5, new Bounds(new(-1, -1, -1), new(1, 1, 1)), 0.1), _ => 0.25),
    };

    public static TheoryData<string> CaseNames => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(CaseNames))]
    public void Shaken_points_are_mended_to_the_papers_bounds(string name)
    {
        (Domain domain, Field h) = Cases[name];
        CloudUpkeep upkeep = name == "graded" ? new(h) : new(h(default));
        (PointCloud cloud, var random) = (PointCloud.Generate(domain, h), new Random(1));
        foreach (double amplitude in new[] { 0.3, 2, 0.1 })
        {
            cloud = Mend(upkeep, domain, Shaken(cloud, amplitude, random)).Cloud;
            AssertBounds(cloud, h, random);
        }
    }

    [Theory]
    [MemberData(nameof(CaseNames))]
    public void A_mended_cloud_needs_no_more_mending(string name)
    {
        (Domain domain, Field h) = Cases[name];
        var upkeep = new CloudUpkeep(h);
        Point[] once = Points(Mend(upkeep, domain, Shaken(PointCloud.Generate(domain, h), 0.3, new Random(2))).Cloud);
        Assert.Equal(once, Points(Mend(upkeep, domain, once).Cloud));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void Corners_edges_and_walls_get_points_back(int dimension)
    {
        Domain domain = dimension == 2 ? Square : Cube;
        PointCloud whole = PointCloud.Generate(domain, 0.25);
        PointCloud cloud = Mend(new CloudUpkeep(0.25), domain, [.. Points(whole).Where((_, i) => !whole.IsBoundary(i))]).Cloud;

        AssertBounds(cloud, _ => 0.25, new Random(3));
        Assert.Equal(1 << dimension, Points(cloud).Count(p => p.X is 0 or 1 && p.Y is 0 or 1 && p.Z is 0 or 1));
        double[] edge = [.. Points(cloud).Where(p => p.Y == 0 && p.Z == 0).Select(p => p.X).Order()];
        Assert.All(edge.Zip(edge.Skip(1)), gap => Assert.InRange((gap.Second - gap.First) / 0.25, 0.25, 0.6));
    }

    [Fact]
    public void Both_walls_of_a_slit_keep_their_points_and_their_values()
    {
        var domain = Domain.Polygon(
            [new(0, 0), new(1, 0), new(1, 1), new(0.501, 1), new(0.501, 0.2), new(0.499, 0.2), new(0.499, 1), new(0, 1)]);
        Point[] points = [.. Points(PointCloud.Generate(domain, 0.1)).Where(p => !(p.X is > 0.5 and < 0.6 && p.Y is > 0.6 and < 0.8))];
        MendedCloud mended = Mend(new CloudUpkeep(0.1), domain, points);
        double[] side = mended.Interpolate([.. points.Select(p => p.X > 0.5 ? 1.0 : 0)]);

        foreach (double wall in new[] { 0.499, 0.501 })
            Assert.InRange(Points(mended.Cloud).Count(p => Math.Abs(p.X - wall) < 1e-12 && p.Y is > 0.6 and < 0.8), 3, 8);
        Assert.All(Points(mended.Cloud).Index().Where(p => p.Item.Y > 0.5), p => Assert.Equal(p.Item.X > 0.5 ? 1 : 0, side[p.Index]));
    }

    [Theory]
    [InlineData(2, 1e8)]
    [InlineData(2, 1.1)]
    [InlineData(3, 1e8)]
    public void A_new_point_takes_all_its_values_from_one_side_of_a_jump(int dimension, double jump)
    {
        (Domain domain, double h) = dimension == 2 ? (Square, 0.04) : (Cube, 0.2);
        Point[] points = Shaken(PointCloud.Generate(domain, h), 0.4, new Random(4));
        double[] eta = [.. points.Select(p => p.X + 0.4 * p.Y > 0.7 ? jump : 1)];
        static double Field(Point p, double eta) => eta == 1 ? p.X * p.Y + p.Z : 100 + p.X * p.X - p.Y;
        MendedCloud mended = Mend(new CloudUpkeep(h), domain, points, eta);
        double[] newEta = mended.Copy<double>(eta), field = mended.Interpolate([.. points.Zip(eta, Field)]);

        Assert.Equal(newEta, mended.Interpolate(eta));
        double[] errors = [.. Points(mended.Cloud).Select((p, i) => Math.Abs(field[i] - Field(p, newEta[i])))
            .TakeLast(mended.Added).Order()];
        Assert.True(errors.Length > 100);
        Assert.InRange(errors[^1], 0, 2 * h);
        Assert.InRange(errors[errors.Length / 2], 0, dimension == 2 ? 1e-10 : 0.02 * h);
    }

    [Fact]
    public void Interpolation_never_overshoots()
    {
        var random = new Random(5);
        Point[] points = Shaken(PointCloud.Generate(Square, 0.05), 0.5, random);
        double[] noise = [.. points.Select(_ => (double)random.Next(2))];
        Assert.All(Mend(new CloudUpkeep(0.05), Square, points).Interpolate(noise), value => Assert.InRange(value, 0, 1));
    }

    [Fact]
    public void Strays_and_copies_go_and_all_others_stay_in_order()
    {
        Point[] sound = Points(Mend(new CloudUpkeep(0.1), Square, Points(PointCloud.Generate(Square, 0.1))).Cloud);
        Point[] points = [new(7, 0.5), new(1e300, -1e300), .. sound, .. Enumerable.Repeat(sound[^1], 200), sound[0]];
        points[10] += 0.01 * PointCloud.FromPoints(Square, [sound[8].X], [sound[8].Y], h: [0.1]).Normal(0);
        MendedCloud mended = Mend(new CloudUpkeep(0.1), Square, points);

        Assert.Equal((0, 203), (mended.Added, mended.Removed));
        Assert.Equal(Enumerable.Range(2, sound.Length), mended.Origins.ToArray());
        Assert.All(Points(mended.Cloud).Zip(sound), pair => Assert.InRange((pair.First - pair.Second).Length, 0, 1e-15));
    }

    [Fact]
    public void A_domain_that_grows_is_filled()
    {
        var upkeep = new CloudUpkeep(0.1);
        Point[] points = Points(Mend(upkeep, Square, Points(PointCloud.Generate(Square, 0.1))).Cloud);
        MendedCloud mended = Mend(upkeep, Domain.Box([0, 0], [2, 1]), points);

        AssertBounds(mended.Cloud, _ => 0.1, new Random(6));
        Assert.All(mended.Interpolate([.. points.Select(p => p.Y)]), value => Assert.InRange(value, 0, 1));
    }

    [Fact]
    public void Any_thread_count_gives_the_same_bits()
    {
        Point[] points = Shaken(PointCloud.Generate(Square, 0.02), 0.3, new Random(7));
        double[] Run(int threads)
        {
            MendedCloud mended = Mend(new CloudUpkeep(0.02, threads), Square, points);
            return [.. mended.Cloud.X, .. mended.Cloud.Y, .. mended.Interpolate([.. points.Select(p => Math.Sin(9 * p.X))])];
        }
        Assert.Equal(Run(1), Run(7));
    }

    [Fact]
    public void Bad_input_is_refused_and_the_upkeep_stays_usable()
    {
        var upkeep = new CloudUpkeep(0.3);
        void Refuses(string text, Action call) => Assert.Contains(text, Assert.Throws<InvalidInputException>(call).Message);

        Refuses("point 1", () => upkeep.Mend(Square, [0.5, double.NaN], [0.5, 0.5]));
        Refuses("y has 1 values", () => upkeep.Mend(Square, [0.5, 0.2], [0.5]));
        Refuses("z has 0 values", () => upkeep.Mend(Cube, [0.5], [0.5]));
        Refuses("diffusivity is -3", () => upkeep.Mend(Square, [0.5], [0.5], diffusivity: [-3]));
        Refuses("no point is left", () => upkeep.Mend(Square, [5], [5]));
        Refuses("make h larger", () => new CloudUpkeep(1e-9).Mend(Square, [0.5], [0.5]));
        Refuses("h is 0", () => new CloudUpkeep(0).Mend(Square, [0.5], [0.5]));
        Refuses("the field has 2 values", () => upkeep.Mend(Square, [0.5], [0.5]).Interpolate([1, 2]));
        Assert.Throws<OperationCanceledException>(() => upkeep.Mend(Square, [0.5], [0.5], cancellation: new CancellationToken(true)));
        Assert.All(upkeep.Mend(Square, [0.5], [0.5]).Interpolate([3]), value => Assert.Equal(3, value));
    }

    private static Point[] Circle(Point centre, double radius) =>
        [.. Enumerable.Range(0, 200).Select(k => centre + radius * new Point(double.CosPi(k / 100.0), double.SinPi(k / 100.0)))];

    private static Point[] Points(PointCloud cloud) => [.. Enumerable.Range(0, cloud.Count).Select(i => cloud[i])];

    private static Point Within(Point size, Random random) =>
        new(size.X * random.NextDouble(), size.Y * random.NextDouble(), size.Z * random.NextDouble());

    private static Point[] Shaken(PointCloud cloud, double amplitude, Random random)
    {
        var one = new Point(1, 1, cloud.Dimension - 2);
        return [.. Points(cloud).Select((p, i) => p + amplitude * cloud.InteractionRadius(i) * (Within(2 * one, random) - one))];
    }

    private static MendedCloud Mend(CloudUpkeep upkeep, Domain domain, Point[] points, double[] diffusivity = null) => upkeep.Mend(
        domain, [.. points.Select(p => p.X)], [.. points.Select(p => p.Y)], [.. points.Where(_ => domain.Dimension == 3).Select(p => p.Z)],
        diffusivity);

    /// <summary>By brute force: all pairs, and random places that climb away from their nearest point.</summary>
    private static void AssertBounds(PointCloud cloud, Field h, Random random)
    {
        (Point[] points, Domain domain) = (Points(cloud), cloud.Domain);
        double Nearest(Point place, int except = -1)
        {
            double least = double.PositiveInfinity;
            for (int j = 0; j < points.Length; j++)
                least = j == except ? least : Math.Min(least, (points[j] - place).LengthSquared);
            return Math.Sqrt(least) / h(new Site(place));
        }
        Assert.InRange(points.Select(Nearest).Min(), 0.25, 0.45);

        var one = new Point(1, 1, cloud.Dimension - 2);
        var places = Enumerable.Range(0, 4000).Select(_ => domain.Bounds.Min + Within(domain.Bounds.Size, random));
        foreach (Point start in places.Where(domain.Contains).OrderByDescending(place => Nearest(place)).Take(40))
        {
            (Point place, double width) = (start, Nearest(start));
            for (double step = 0.05; step > 1e-3; step *= 0.95)
            {
                Point next = place + step * h(new Site(place)) * (Within(2 * one, random) - one);
                if (domain.Contains(next) && Nearest(next) is double wider && wider > width)
                    (place, width) = (next, wider);
            }
            Assert.InRange(width, 0, 0.45);
        }
    }
}
