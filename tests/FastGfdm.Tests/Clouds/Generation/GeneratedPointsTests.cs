using FastGfdm.Clouds;

namespace FastGfdm.Tests.Clouds.Generation;

public class GeneratedPointsTests
{
    [Fact]
    public void An_exchange_keeps_the_other_points_and_the_boundary_first()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 200; trial++)
        {
            int dimension = 2 + trial % 2, count = random.Next(20), boundaryCount = random.Next(count + 1);
            List<Point> Draw(int length) =>
                [.. Enumerable.Range(0, length).Select(_ => new Point(random.Next(), random.Next(), (dimension - 2) * random.Next()))];
            List<Point> old = Draw(count), onBoundary = Draw(random.Next(8)), inside = Draw(random.Next(8));
            int[] removed = [.. Enumerable.Range(0, count).Where(_ => random.Next(3) == 0)];
            var points = GeneratedPoints.Allocate(dimension, count, boundaryCount);
            for (int i = 0; i < count; i++)
                points.Set(i, old[i]);

            GeneratedPoints result = points.Exchange(removed, onBoundary, inside);
            IEnumerable<Point> Kept(int from, int to) => Enumerable.Range(from, to - from).Except(removed).Select(i => old[i]);
            Point[] all = Survey.ToArray(result);
            Assert.Equal(Kept(0, boundaryCount).Concat(onBoundary).OrderBy(p => p.X), all[..result.BoundaryCount].OrderBy(p => p.X));
            Assert.Equal(Kept(boundaryCount, count).Concat(inside).OrderBy(p => p.X), all[result.BoundaryCount..].OrderBy(p => p.X));
        }
    }
}
