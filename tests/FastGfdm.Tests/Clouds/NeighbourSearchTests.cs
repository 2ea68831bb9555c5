using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Tests.Clouds;

public class NeighbourSearchTests
{
    [Theory]
    [InlineData(2, 64)]
    [InlineData(3, 16)]
    public void The_order_of_a_lattice_steps_from_neighbour_to_neighbour(int dimension, int side)
    {
        Point[] lattice =
            [.. Enumerable.Range(0, (int)Math.Pow(side, dimension)).Select(i => new Point(i % side, i / side % side, i / side / side))];
        SortedCloud cloud =
            Sorted(TestClouds.Of(Domain.Box(new double[dimension], [.. Enumerable.Repeat(side - 1.0, dimension)]), lattice, 2.5));
        Assert.All(Enumerable.Range(1, cloud.Count - 1), i => Assert.Equal(1, (cloud[i] - cloud[i - 1]).Length));
    }

    [Theory]
    [InlineData(2, Distance.D1, 8)]
    [InlineData(2, Distance.D2, 4)]
    [InlineData(2, Distance.D2, 1)]
    [InlineData(3, Distance.D1, 2)]
    [InlineData(3, Distance.D2, 8)]
    public void Neighbourhoods_are_those_of_a_search_through_all_pairs(int dimension, Distance distance, int width)
    {
        for (int seed = 0; seed < 4; seed++)
        {
            PointCloud points = Clustered(seed, dimension);
            var workers = new Workers(3) { SimdWidth = width };
            SortedCloud cloud = Sorted(points);
            var neighbourhoods = new Neighbourhoods(cloud, workers);
            neighbourhoods.Find(distance);
            for (int i = 0; i < cloud.Count; i++)
            {
                List<int> found = [];
                foreach (int position in neighbourhoods.Rows.Row(i))
                    found.Add(neighbourhoods.Rows.Columns[position]);
                double Reach(int j) => distance == Distance.D1 ? cloud.H[i] : (cloud.H[i] + cloud.H[j]) / 2;
                Assert.Equal(Enumerable.Range(0, cloud.Count).Where(j => j != i && (cloud[j] - cloud[i]).Length <= Reach(j)), found);
            }
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void The_tree_finds_the_nearest_point_and_those_in_a_ball(int dimension)
    {
        SortedCloud cloud = Sorted(Clustered(5, dimension));
        List<int> found = [];
        foreach (Point centre in TestClouds.Points(Clustered(6, dimension)).Take(100))
        {
            int[] all = [.. Enumerable.Range(0, cloud.Count)];
            Assert.Equal(all.MinBy(j => (cloud[j] - centre).Length), cloud.Tree.Nearest(centre));
            cloud.Tree.Within(centre, 0.2, found);
            Assert.Equal(all.Where(j => (cloud[j] - centre).Length <= 0.2), found);
        }
    }

    [Theory]
    [InlineData(2, 18)]
    [InlineData(3, 48)]
    public void An_estimated_radius_holds_the_usual_count_of_neighbours(int dimension, int usual)
    {
        PointCloud cloud = TestClouds.Scattered(1, 500, dimension);
        Point[] points = TestClouds.Points(cloud);
        for (int i = 0; i < cloud.Count; i++)
            Assert.InRange(points.Count(p => (p - points[i]).Length <= cloud.InteractionRadius(i)) - 1, usual, usual + 8);
    }

    private static SortedCloud Sorted(PointCloud points)
    {
        var cloud = new SortedCloud(new Workers());
        cloud.Load(points);
        return cloud;
    }

    /// <summary>Points that crowd towards the origin over eight decades, with radii to match.</summary>
    private static PointCloud Clustered(int seed, int dimension)
    {
        var random = new Random(seed);
        double Next() => 2 * random.NextDouble() - 1;
        Point[] points = [.. Enumerable.Range(0, 397 + seed).Select(_ =>
            Math.Pow(10, -8 * Math.Pow(random.NextDouble(), 3)) * new Point(Next(), Next(), dimension == 3 ? Next() : 0))];
        return TestClouds.Of(dimension == 2
            ? PaperProblems.Square
            : PaperProblems.Cube, points, [.. points.Select(p => p.Length * (0.6 + 0.4 * Next()))]);
    }
}
