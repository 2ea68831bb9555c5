namespace FastGfdm.Tests.Cells.Cutting;

public class RandomAssemblyTests
{
    public static TheoryData<string, int> Cases { get; } =
        [.. from kind in Assemblies.Kinds.Keys from dimension in new[] { 2, 3 } select (kind, dimension)];

    /// <summary>Balls of about h/200, whose planes leave tiny sections and crumbs.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(45)]
    public void A_tiny_ball_keeps_its_power(int seed)
    {
        Assembly ball = Assemblies.Make("heater", 3, seed);
        Solution solution = ball.Problem.Solve(ball.H, new SolverOptions { Scheme = Scheme.Voronoi }, new CloudOptions { Seed = seed });

        Assert.InRange(ball.Miss(solution), 0, ball.Allowed);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Random_assemblies_match_their_closed_forms(string kind, int dimension)
    {
        int seeds = Effort.Factor * (dimension == 2 ? 12 : kind == "coat" ? 1 : 3);
        for (int seed = 0; seed < seeds; seed++)
        {
            Assembly assembly = Assemblies.Make(kind, dimension, seed);
            var options = new SolverOptions { Scheme = seed % 2 == 0 ? Scheme.Voronoi : Scheme.Hybrid, Threads = 1 };
            Solution solution = assembly.Problem.Solve(assembly.H, options, new CloudOptions { Seed = seed });

            double miss = assembly.Miss(solution);
            Assert.True(miss <= assembly.Allowed, $"seed {seed} misses by {miss}");
            Assert.Equal(1, solution.CellVolumes().ToArray().Sum() / assembly.Problem.Domain.Measure, 1e-7);
            Assert.Equal(0, solution.Cloud.UnfittedPlaces);
        }
    }
}
