using FastGfdm.Compute;
using FastGfdm.Linear;
using FastGfdm.Linear.Multigrid;

namespace FastGfdm.Tests.Linear;

public sealed class MultigridTests
{
    private static readonly Dictionary<string, LatticeProblem> Problems = new()
    {
        ["no jump"] = new(150),
        ["jump 1e16"] = new(150) { Diffusivity = LatticeProblem.Disc(1e16) },
        ["skewed rows"] = new(150) { Kind = MatrixKind.Skewed, Diffusivity = LatticeProblem.Disc(1e10) },
        ["1024 inclusions"] = new(200) { Diffusivity = LatticeProblem.Inclusions(32, seed: 1) },
        ["thin layers"] = new(150) { Diffusivity = p => (int)(p.X * 100 + p.Y * 20) % 4 == 0 ? 1e8 : 1 },
        ["moderate reaction"] = new(100) { Reaction = 1e4 },
        ["huge reaction"] = new(100) { Reaction = 1e12 },
        ["pinned"] = new(150) { IsPinned = true },
        ["shuffled"] = new(100) { IsShuffled = true },
        ["3D"] = new(26) { Dimension = 3, Diffusivity = LatticeProblem.Disc(1e8) },
    };

    public static TheoryData<string> Names => [.. Problems.Keys];

    [Theory, MemberData(nameof(Names))]
    public void A_known_solution_is_found_in_few_iterations(string name)
    {
        // The leaks are the right-hand side of u = 1.
        (WeightMatrix matrix, double[] rhs) = Problems[name].Build();
        double[] leaks = [.. matrix.Leak.Select((leak, row) => matrix.Rows.Row(row).MoveNext() ? leak : 0)];
        (LinearResult result, double[] u) = Solve(matrix, leaks, new Workers(1));
        Assert.True(result.Converged);
        Assert.InRange(ExtendedSolve.Error(u, [.. u.Select((_, row) => matrix.Rows.Row(row).MoveNext() ? 1.0 : 0)]), 0, 1e-7);

        LinearResult own = Solve(matrix, rhs, new Workers(1)).Result;
        Assert.True(own.Converged);
        Assert.InRange(own.Iterations, 1, 25);
    }

    [Theory]
    [InlineData(MatrixKind.Symmetric)]
    [InlineData(MatrixKind.Skewed)]
    public void Threads_do_not_change_a_bit(MatrixKind kind)
    {
        var problem = new LatticeProblem(190) { Kind = kind, Diffusivity = LatticeProblem.Inclusions(8, seed: 2) };
        (WeightMatrix matrix, double[] rhs) = problem.Build();
        double[] alone = Solve(matrix, rhs, new Workers(1)).U;
        Assert.Equal(alone, Solve(matrix, rhs, new Workers(2)).U);
        Assert.Equal(alone, Solve(matrix, rhs, new Workers(7)).U);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(8)]
    public void Every_vector_width_gives_the_solution(int width)
    {
        (WeightMatrix matrix, double[] rhs) = new LatticeProblem(25) { Diffusivity = LatticeProblem.Disc(1e12) }.Build();
        (LinearResult result, double[] u) = Solve(matrix, rhs, new Workers(1) { SimdWidth = width });
        Assert.InRange(result.Iterations, 1, 20);
        Assert.InRange(ExtendedSolve.Error(u, ExtendedSolve.Solve(matrix, rhs)), 0, 1e-7);
    }

    [Fact]
    public void A_second_setup_keeps_nothing_of_the_first()
    {
        using var solver = new LinearSolver(new Workers(2), null, null);
        foreach (int side in new[] { 80, 30, 100 })
        {
            (WeightMatrix matrix, double[] rhs) = new LatticeProblem(side) { Diffusivity = LatticeProblem.Disc(side) }.Build();
            double[] u = new double[rhs.Length];
            solver.Setup(matrix);
            solver.Solve(rhs, u, 1e-8, 100);
            Assert.Equal(Solve(matrix, rhs, new Workers(1)).U, u);
        }
    }

    [Fact]
    public void No_aggregate_joins_two_rows_across_a_weak_layer()
    {
        // A chain whose every third link is weak: each stretch between two of them floats on its own.
        static double Link(int left) => left % 3 == 2 ? 1 : 1e9;
        const int Count = 300;
        var rows = Enumerable.Range(0, Count).Select(i => new[] { (i - 1, Link(i - 1)), (i + 1, Link(i)) }
            .Where(entry => entry.Item1 is >= 0 and < Count).ToArray()).ToArray();
        var aggregation = new Aggregation(new Workers(1));
        aggregation.Build(LatticeProblem.FromRows(rows, [1, .. new double[Count - 1]], MatrixKind.Symmetric), size: 5);
        Assert.Equal(Enumerable.Range(0, Count).Select(i => i / 3), aggregation.AggregateOf.Take(Count));
    }

    [Fact]
    public void The_hierarchy_prints_its_levels()
    {
        var hierarchy = new Hierarchy(new Workers(1));
        hierarchy.Setup(new LatticeProblem(40).Build().Matrix);
        string[] lines = hierarchy.ToString().Split(Environment.NewLine);
        Assert.Matches(@"^ +0 +1600 ", lines[1]);
        Assert.EndsWith("dense", lines[^1]);
    }

    private static (LinearResult Result, double[] U) Solve(WeightMatrix matrix, double[] rhs, Workers workers)
    {
        using var solver = new LinearSolver(workers, LinearMethod.Multigrid, null);
        double[] u = new double[rhs.Length];
        solver.Setup(matrix);
        return (solver.Solve(rhs, u, 1e-8, 100), u);
    }
}
