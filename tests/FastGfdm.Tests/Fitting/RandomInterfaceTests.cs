using static FastGfdm.Tests.Fitting.Composites;
using static FastGfdm.Tests.PaperProblems;

namespace FastGfdm.Tests.Fitting;

/// <summary>Interfaces that meet the walls of a body at random, with solutions that are known.</summary>
public class RandomInterfaceTests
{
    /// <summary>A coarse cloud has few points, and as many places where a sheet meets an edge or a corner as a fine one.</summary>
    private const double H = 0.6;

    private const int Cases = 24;

    [Fact]
    public void Planes_that_pass_close_to_a_corner_of_a_cube_are_mostly_exact_and_else_counted() =>
        AssertMostlyExact(leastShare: 0.8, (random, normal) =>
        {
            var corner = new Point(2 * random.Next(2) - 1, 2 * random.Next(2) - 1, 2 * random.Next(2) - 1);
            double height = Point.Dot(corner, normal), gap = H * Math.Pow(10, -2 * random.NextDouble());
            return Layer(Cube, normal, height - Math.CopySign(gap, height), 9, 0.01);
        });

    [Theory]
    [InlineData("cube", 0.9)]
    [InlineData("tetrahedron", 0.9)]
    [InlineData("angle", 0.7)]
    public void Oblique_planes_and_plates_are_mostly_exact_and_else_counted(string body, double leastShare) =>
        AssertMostlyExact(leastShare, (random, normal) =>
        {
            double height = random.NextDouble() - 0.5;
            return random.Next(3) switch
            {
                0 => Layer(Body(body), normal, height, 9, 0.01),
                1 => Layer(Body(body), normal, height, height + H * Math.Pow(10, -random.NextDouble()), 0.01),
                _ => Layer(Body(body), normal, height, height + H * Math.Pow(10, -2 * random.NextDouble()), 0.01, hasShape: true),
            };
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
        const double Fine = 0.35;
        var random = new Random(2);
        for (int seed = 0; seed < 4; seed++)
        {
            double radius = Fine * (1 + 2 * random.NextDouble());
            var centre = new Point(1 - radius * (2 * random.NextDouble() - 0.7), random.NextDouble(), random.NextDouble() - 0.5);
            KnownProblem ball = Inclusion(Cube, centre, radius, seed % 2 == 0 ? 100 : 0.01);
            Assert.InRange(
                Solve(ball, Fine, seed, fit: true).ErrorAgainst(ball.Exact).RelativeL2,
                0, Solve(ball, Fine, seed, fit: false).ErrorAgainst(ball.Exact).RelativeL2);
        }
    }

    /// <summary>
    /// Each case has a seed of its own, for its interface and its cloud. One that is not exact must be nearly so, or else have a place
    /// counted and be better than the unfitted cloud all the same.
    /// </summary>
    private static void AssertMostlyExact(double leastShare, Func<Random, Point, KnownProblem> draw)
    {
        // The manual promises no count for a sliver, whose error it gives as up to 2e-4.
        const double Exact = 1e-8, Sliver = 2e-4;
        List<int> inexact = [];
        for (int seed = 0; seed < Cases; seed++)
        {
            var random = new Random(seed);
            var normal = new Point(random.NextDouble() - 0.5, random.NextDouble() - 0.5, random.NextDouble() - 0.5);
            KnownProblem known = draw(random, normal.Normalized());
            Solution solution = Solve(known, H, seed, fit: true);
            double error = solution.ErrorAgainst(known.Exact).Max;
            if (!(error < Exact))
                inexact.Add(seed);
            if (error < Sliver)
                continue;
            Assert.True(solution.Cloud.UnfittedPlaces > 0, $"seed {seed}: an error of {error} is not counted");
            Assert.InRange(error, 0, Solve(known, H, seed, fit: false).ErrorAgainst(known.Exact).Max);
        }
        Assert.True(Cases - inexact.Count >= leastShare * Cases, $"inexact seeds: {string.Join(", ", inexact)}");
    }

    private static Solution Solve(KnownProblem known, double h, int seed, bool fit) =>
        known.Problem.Solve(h, Voronoi, new CloudOptions { Seed = seed, Fit = fit }, TestContext.Current.CancellationToken);

    internal static Domain Body(string name)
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
