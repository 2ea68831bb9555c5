using static FastGfdm.Tests.Fitting.Composites;
using static FastGfdm.Tests.PaperProblems;

namespace FastGfdm.Tests.Fitting;

/// <summary>Interfaces that meet the walls of a body at random, with solutions that are known.</summary>
public class RandomInterfaceTests
{
    private const double H = 0.35;

    [Fact]
    public void Planes_that_pass_close_to_a_corner_of_a_cube_are_mostly_exact_and_else_counted() =>
        AssertMostlyExact(cases: 10, leastExact: 9, (random, normal) =>
        {
            var corner = new Point(2 * random.Next(2) - 1, 2 * random.Next(2) - 1, 2 * random.Next(2) - 1);
            double height = Point.Dot(corner, normal), gap = H * Math.Pow(10, -2 * random.NextDouble());
            return Layer(Cube, normal, height - Math.CopySign(gap, height), 9, 0.01);
        });

    [Theory]
    [InlineData("cube", 9)]
    [InlineData("tetrahedron", 9)]
    [InlineData("angle", 7)]
    public void Oblique_plates_are_mostly_exact_and_else_counted(string body, int leastExact) =>
        AssertMostlyExact(cases: 10, leastExact, (random, normal) =>
        {
            double height = random.NextDouble() - 0.5, thickness = H * Math.Pow(10, -2 * random.NextDouble());
            return Layer(Body(body), normal, height, height + thickness, 0.01, hasShape: true);
        });

    [Fact]
    public void A_plate_that_crosses_an_edge_at_a_small_angle_is_exact_or_counted()
    {
        KnownProblem plate = Layer(Cube, new Point(-0.167809714, 0.556002875, -0.814064312), 0.063839242, 0.21548282, 0.01, hasShape: true);
        Solution solution = plate.Problem.Solve(0.3, Voronoi, new CloudOptions { Seed = 108 }, TestContext.Current.CancellationToken);
        Assert.InRange(solution.ErrorAgainst(plate.Exact).Max, 0, solution.Cloud.UnfittedPlaces == 0 ? 1e-8 : 1e-3);
    }

    [Fact]
    public void A_ball_that_a_wall_cuts_or_grazes_is_no_worse_than_unfitted()
    {
        var random = new Random(2);
        for (int seed = 0; seed < 4; seed++)
        {
            double radius = H * (1 + 2 * random.NextDouble());
            var centre = new Point(1 - radius * (2 * random.NextDouble() - 0.7), random.NextDouble(), random.NextDouble() - 0.5);
            KnownProblem ball = Inclusion(Cube, centre, radius, seed % 2 == 0 ? 100 : 0.01);
            Assert.InRange(
                Solve(ball, seed, fit: true).ErrorAgainst(ball.Exact).RelativeL2,
                0, Solve(ball, seed, fit: false).ErrorAgainst(ball.Exact).RelativeL2);
        }
    }

    /// <summary>Any case that is not exact must have a place counted, and be better than the unfitted cloud all the same.</summary>
    private static void AssertMostlyExact(int cases, int leastExact, Func<Random, Point, KnownProblem> draw)
    {
        var random = new Random(7);
        int exact = 0;
        for (int seed = 0; seed < cases; seed++)
        {
            var normal = new Point(random.NextDouble() - 0.5, random.NextDouble() - 0.5, random.NextDouble() - 0.5);
            KnownProblem known = draw(random, normal.Normalized());
            Solution solution = Solve(known, seed, fit: true);
            double error = solution.ErrorAgainst(known.Exact).Max;
            if (error < 1e-8)
            {
                exact++;
                continue;
            }
            Assert.True(solution.Cloud.UnfittedPlaces > 0, $"seed {seed}: an error of {error} is not counted");
            Assert.InRange(error, 0, Solve(known, seed, fit: false).ErrorAgainst(known.Exact).Max);
        }
        Assert.InRange(exact, leastExact, cases);
    }

    private static Solution Solve(KnownProblem known, int seed, bool fit) =>
        known.Problem.Solve(H, Voronoi, new CloudOptions { Seed = seed, Fit = fit }, TestContext.Current.CancellationToken);

    private static Domain Body(string name)
    {
        // The angle is a prism over an L, whose ends are fans round the re-entrant vertex.
        Point[] outline = [new(0, 0), new(0, 1), new(-1, 1), new(-1, -1), new(1, -1), new(1, 0)];
        IEnumerable<int> sides =
            Enumerable.Range(0, 6).SelectMany(k => (int[])[k, (k + 1) % 6, (k + 1) % 6 + 6, k, (k + 1) % 6 + 6, k + 6]);
        IEnumerable<int> ends = Enumerable.Range(1, 4).SelectMany(k => (int[])[0, k, k + 1, 6, k + 6, k + 7]);
        return name switch
        {
            "cube" => Cube,
            "tetrahedron" => Domain.FromSurface(
                [new(1.3, 1.2, 1.1), new(1.2, -1.3, -1.1), new(-1.1, 1.2, -1.3), new(-1.2, -1.1, 1.3)],
                [0, 1, 2, 0, 1, 3, 0, 2, 3, 1, 2, 3]),
            _ => Domain.FromSurface(
                [.. outline.Select(p => p with { Z = -1 }), .. outline.Select(p => p with { Z = 1 })], [.. sides, .. ends]),
        };
    }
}
