using FastGfdm.Clouds;
using FastGfdm.Fitting;

namespace FastGfdm.Tests.Fitting;

public class BinsTests
{
    [Fact]
    public void A_search_finds_what_lies_in_its_ball_even_beyond_the_tile_and_within_another_search()
    {
        var random = new Random(1);
        Point Anywhere() => new(5e5 + 10 * random.NextDouble() - 2, 10 * random.NextDouble() - 2, 10 * random.NextDouble() - 2);
        var tile = new Tile(0, default, new Bounds(new Point(5e5, 0, 0), new Point(5e5 + 6, 6, 6))) { SmallestH = 1 };
        var bins = new Bins<NewPoint>();
        foreach (int count in (int[])[3000, 40])
        {
            NewPoint[] points = [.. Enumerable.Range(0, count).Select(_ => new NewPoint(Anywhere(), IsOnWall: false))];
            bins.Over(tile).Add([.. points], tile.Box.Inflated(3));
            for (int trial = 0; trial < 50; trial++)
            {
                (Point centre, double radius) = (Anywhere(), 3 * random.NextDouble());
                List<NewPoint> found = [];
                foreach (NewPoint point in bins.Near(centre, radius))
                {
                    Assert.True(bins.AnyNear(point.Position, 1e-4));
                    found.Add(point);
                }
                Assert.Equal(
                    points.Where(point => (point.Position - centre).Length <= radius).OrderBy(point => point.Position.Y),
                    found.OrderBy(point => point.Position.Y));
            }
        }
    }
}
