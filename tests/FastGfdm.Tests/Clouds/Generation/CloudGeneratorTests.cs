using FastGfdm.Clouds;
using FastGfdm.Compute;
using static FastGfdm.Tests.Geometry.PolygonTests;
using static FastGfdm.Tests.Geometry.Specimens;

namespace FastGfdm.Tests.Clouds.Generation;

public class CloudGeneratorTests
{
    public static TheoryData<string, CloudKind> Clouds => new()
    {
        { "square", CloudKind.Uniform },
        { "cube", CloudKind.Uniform },
        { "L", CloudKind.Irregular },
        { "L", CloudKind.Uniform },
        { "graded", CloudKind.Irregular },
        { "graded", CloudKind.Uniform },
        { "block", CloudKind.Irregular },
    };

    [Theory]
    [MemberData(nameof(Clouds))]
    public void Threads_do_not_change_a_bit_and_windows_add_up_to_the_whole(string name, CloudKind kind)
    {
        (Domain domain, Spacing h) = name switch
        {
            "square" => (Square, new Spacing(0.07, null)),
            "cube" => (Cube, new Spacing(0.3, null)),
            "L" => (Domain.Polygon(LOutline), new Spacing(0.02, null)),
            "graded" => (Square, new Spacing(0, s => 0.001 + 0.07 * s.Position.Length)),
            _ => (Solid(Prism(LOutline, new Point(0.5, 0.5), 0, 0.7)), new Spacing(0.11, null)),
        };
        Point[] whole = Generate(domain, h, kind, threads: 1);
        Assert.True(whole.SequenceEqual(Generate(domain, h, kind, threads: 7)));

        Point cut = domain.Bounds.Min + 0.3137 * domain.Bounds.Size;
        Bounds all = domain.Bounds.Inflated(1);
        Bounds[] windows =
        [
            all with { Min = all.Min.With(0, cut.X) },
            all with { Max = cut.With(2, all.Max.Z) },
            new(all.Min.With(1, cut.Y), all.Max.With(0, cut.X)),
        ];
        Point[] parts = [.. windows.SelectMany(box => Survey.ToArray(CloudGenerator.Generate(domain, h, kind, 0, new(2), box)))];
        Assert.Equal(whole.Length, parts.Length);
        Assert.True(whole.ToHashSet().SetEquals(parts));
    }

    [Theory]
    [InlineData(2, 1e-5)]
    [InlineData(3, 1e-3)]
    public void A_window_is_made_without_a_cloud_that_would_not_fit_in_memory(int dimension, double h)
    {
        Domain domain = dimension == 2 ? Domain.Box([0, 0], [0.3, 0.3]) : Domain.Box([0, 0, 0], [1, 1, 1]);
        var spacing = new Spacing(h, null);
        Assert.Matches(@"about \d.*E\+(09|10) points.* GB", Refusal(() => Generate(domain, spacing)));

        Bounds window = new Bounds(domain.Bounds.Centre, domain.Bounds.Centre).Inflated((dimension == 2 ? 20 : 3) * h);
        int count = CloudGenerator.Generate(domain, spacing, CloudKind.Irregular, 0, new Workers(2), window).Count;
        Assert.InRange(CloudGenerator.EstimateCount(domain, spacing, window) / count, 0.95, 1.05);
    }

    [Theory]
    [InlineData(1, 5e5, 5e6)]
    [InlineData(1e-6, 0, 0)]
    [InlineData(1e6, 0, 0)]
    public void A_moved_or_scaled_domain_gets_the_same_cloud(double scale, double x, double y)
    {
        Point Move(Point p) => scale * p + new Point(x, y);
        Point[] hole = Circle(new Point(0.5, 0.5), 0.3, 60);
        Compare(Domain.Polygon(LOutline, hole), Domain.Polygon([.. LOutline.Select(Move)], hole.Select(Move).ToArray()), 0.05);
        Compare(Solid(LBlock()), Solid([.. LBlock().Select(Move)]), 0.25);

        void Compare(Domain domain, Domain moved, double h)
        {
            foreach (CloudKind kind in Enum.GetValues<CloudKind>())
            {
                Point[] expected = Generate(domain, new Spacing(h, null), kind);
                Point[] actual = Generate(moved, new Spacing(scale * h, null), kind);
                Assert.Equal(expected.Length, actual.Length);
                Assert.InRange(expected.Zip(actual, (p, q) => (Move(p) - q).Length).Max() / scale, 0, 1e-7);
            }
        }
    }

    [Fact]
    public void Another_seed_gives_other_interior_points()
    {
        var h = new Spacing(0.2, null);
        GeneratedPoints other = CloudGenerator.Generate(Square, h, CloudKind.Irregular, 1, new Workers(1));
        Assert.Equal(other.BoundaryCount, Survey.ToArray(other).Intersect(Generate(Square, h)).Count());
    }

    [Fact]
    public void A_jump_in_h_leaves_no_hole_and_is_counted()
    {
        var h = new Spacing(0, s => s.X > 0.97 ? 0.004 : 0.4);
        var cloud = new Survey(Square, h);
        Assert.InRange(cloud.WidestHole(), 0.2, 0.45);
        Assert.InRange(CloudGenerator.EstimateCount(Square, h, Square.Bounds) / cloud.Points.Length, 0.7, 1.3);
    }

    [Fact]
    public void A_bad_h_is_refused()
    {
        foreach (double h in new[] { 0, -1, double.NaN, double.PositiveInfinity })
            Assert.Contains("must be positive", Refusal(() => Generate(Square, new Spacing(h, null))));
        Assert.Contains(" at (", Refusal(() => Generate(Square, new Spacing(0, s => s.X))));
        Assert.Contains("memory", Refusal(() => Generate(Square, new Spacing(1e-300, null))));
        Assert.Contains("memory", Refusal(() => Generate(Cube, new Spacing(0, s => 1e-4 + 1e-3 * s.Position.Length))));
        var vanishing = new Spacing(0, s => 1e-30 + 0.3 * (s.Position - new Point(0.3, 0.1)).Length);
        Assert.Contains("too small", Refusal(() => Generate(Square, vanishing)));
    }

    [Fact]
    public void Cancelling_stops_the_generator()
    {
        using var source = new CancellationTokenSource();
        int calls = 0;
        var h = new Spacing(0, _ =>
        {
            if (Interlocked.Increment(ref calls) == 100_000)
                source.Cancel();
            return 0.005;
        });
        var workers = new Workers(2) { Cancellation = source.Token };
        Assert.Throws<OperationCanceledException>(() => CloudGenerator.Generate(Square, h, CloudKind.Irregular, 0, workers));
        Assert.InRange(calls, 100_000, 150_000);
    }

    private static Point[] Generate(Domain domain, Spacing h, CloudKind kind = CloudKind.Irregular, int threads = 2) =>
        Survey.ToArray(CloudGenerator.Generate(domain, h, kind, 0, new Workers(threads)));
}
