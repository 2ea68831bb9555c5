using static FastGfdm.Tests.Solving.HostClouds;

namespace FastGfdm.Tests.Solving;

/// <summary>A bare tank with a source of 2 that is held at its floor, and the flaws of a particle code.</summary>
public class FlawedPointsTests
{
    private const int Side = 21, Count = Side * Side;
    private const double Spacing = 1.0 / (Side - 1);

    private static readonly HostClouds Tank = Lattice(Even(Side), Even(Side));

    private static readonly DiffusionProblem Problem =
        new() { Source = _ => 2, Boundaries = [Boundary.Dirichlet(0).Where(site => site.Y < 1e-9).Named("floor")] };

    public static TheoryData<double[]> Radii => [Array.Empty<double>(), new[] { 2.5 * Spacing }];

    [Theory]
    [MemberData(nameof(Radii))]
    public void Duplicates_share_a_cell(double[] h)
    {
        int[] doubled = [200, 200, 5 * Side];
        Solution solution = Solve(h, [.. doubled.Select(i => (Tank.Points[i], Tank.Normal(Tank.Points[i])))]);
        Assert.Equal(3, solution.FlawedPoints.Count);
        Assert.All(solution.FlawedPoints, i => Assert.True(i >= Count || doubled.Contains(i)));
        Assert.InRange(solution.ErrorAgainst(Exact).Max, 0, 1e-3);
        Assert.Equal(-2, solution.Flows["floor"], 1e-6);
    }

    [Theory]
    [MemberData(nameof(Radii))]
    public void A_flipped_normal_is_turned(double[] h)
    {
        Solution solution = Solve(h, [], flipped: 7 * Side);
        Assert.Equal([7 * Side], solution.FlawedPoints);
        Assert.InRange(solution.ErrorAgainst(Exact).Max, 0, 1e-6);
    }

    [Theory]
    [MemberData(nameof(Radii))]
    public void A_lone_drop_gets_a_cell_of_its_own_size(double[] h)
    {
        foreach (Point normal in (Point[])[default, new(0, 1)])
        {
            Solution solution = Solve(h, [(new Point(0.52, 1.5), normal)]);
            Assert.Equal([Count], solution.FlawedPoints);
            Assert.InRange(solution.CellVolumes()[Count] / (Spacing * Spacing), 0.5, 2);
            Assert.All(Enumerable.Range(0, Count), i => Assert.Equal(Exact(new Site(Tank.Points[i])), solution.U[i], 1e-6));
        }
    }

    [Theory]
    [MemberData(nameof(Radii))]
    public void A_jet_one_point_wide_stays_joined_to_the_tank(double[] h)
    {
        const int Length = 8;
        foreach (int side in (int[])[0, 1])
        {
            Solution solution = Solve(h,
                [.. Enumerable.Range(1, Length).Select(k => (new Point(0.5, 1 + k * Spacing), new Point(k % 2 == 0 ? side : -side, 0)))]);
            Assert.Contains(Count + Length - 1, solution.FlawedPoints);
            Assert.InRange(-solution.Flows["floor"], 2, 2 + 2 * 3 * Length * Spacing * Spacing);
            Assert.InRange(solution.U[^1], 1, 1.5);
        }
    }

    private static double Exact(Site site) => site.Y * (2 - site.Y);

    private static Solution Solve(double[] h, (Point Position, Point Normal)[] added, int flipped = -1)
    {
        (Point Position, Point Normal)[] points =
            [.. Tank.Points.Select((p, i) => (p, (i == flipped ? -1 : 1) * Tank.Normal(p))), .. added];
        PointCloud cloud = PointCloud.FromNormals([.. points.Select(p => p.Position.X)], [.. points.Select(p => p.Position.Y)], [],
            [.. points.Select(p => p.Normal.X)], [.. points.Select(p => p.Normal.Y)], [], h);
        return Problem.Solve(cloud, new SolverOptions { CarryOn = true });
    }
}
