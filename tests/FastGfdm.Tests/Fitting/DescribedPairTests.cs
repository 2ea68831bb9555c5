using FastGfdm.Clouds;
using static FastGfdm.Tests.Fitting.Composites;
using static FastGfdm.Tests.PaperProblems;

namespace FastGfdm.Tests.Fitting;

/// <summary>Described interfaces get pairs where they are smooth and have room, and nothing else.</summary>
public class DescribedPairTests
{
    /// <summary>The points of a window are left uncut.</summary>
    private static readonly Bounds Everywhere = new(new Point(-2, -2, -2), new Point(2, 2, 2));

    [Theory]
    [InlineData(2, 0.1)]
    [InlineData(3, 0.25)]
    public void A_flat_interface_lies_on_faces_away_from_the_walls(int dimension, double h)
    {
        for (int seed = 0; seed < 5; seed++)
        {
            var random = new Random(seed);
            var normal = new Point(random.NextDouble() - 0.5, random.NextDouble() - 0.5, (dimension - 2) * (random.NextDouble() - 0.5));
            normal = normal.Normalized();
            DiffusionProblem problem = Layer(dimension == 2 ? Square : Cube, normal, 0.1, 9, 0.01, hasShape: true).Problem;
            PointCloud cloud = Cloud(problem, h, fit: true);
            Assert.Equal(0, cloud.UnfittedPlaces);

            var core = new Bounds(default, default).Inflated(1 - 1.5 * h);
            Assert.Equal(0, StrayShare(cloud, p => Point.Dot(p.Position, normal) > 0.1 ? 2 : 1, 20_000, core.Contains));

            PointCloud plain = Cloud(problem, h, fit: false);
            Assert.Equal(Points(plain).Where((_, i) => plain.IsBoundary(i)), Points(cloud).Where((_, i) => cloud.IsBoundary(i)));
        }
    }

    [Fact]
    public void A_round_interface_has_pairs_all_round()
    {
        Domain disc = Polygon(1000, 0.5);
        Field side = p => disc.Contains(p.Position) ? 2 : 1;
        double paired = StrayShare(Cloud(Embedded(disc), 0.1, fit: true), side);

        // Tangents 0.35 h apart add perimeter · step² / (24 radius) to the disc, which is 8e-5 of the square.
        Assert.InRange(paired, 0, 2e-4);
    }

    [Fact]
    public void Thin_layers_wires_and_grains_leave_the_cloud_as_it_is()
    {
        Domain[] shapes = [Domain.Box([-2, 0], [2, 0.1]), Polygon(40, 0.15), Domain.Box([-2, 0, 0], [0.5, 0.14, 0.14])];
        Assert.All(shapes, shape =>
        {
            PointCloud cloud = Cloud(Embedded(shape), 0.25, fit: true);
            Assert.Equal(Points(Cloud(Embedded(shape), 0.25, fit: false)), Points(cloud));
            Assert.Equal(0, cloud.UnfittedPlaces);
        });
    }

    [Fact]
    public void The_samples_of_the_diffusivity_do_not_grow_with_the_facets()
    {
        int Samples(int facets)
        {
            int count = 0;
            double Counted(Site site)
            {
                Interlocked.Increment(ref count);
                return 9;
            }
            Material disc = Material.In(Polygon(facets, 0.5)) with { Diffusivity = Counted };
            Cloud(new DiffusionProblem(Square) { Materials = [disc] }, 0.1, fit: true);
            return count;
        }
        Assert.InRange(Samples(20_000), 1, 1.5 * Samples(500));
    }

    [Theory]
    [InlineData(2, 0.1, false)]
    [InlineData(2, 0.1, true)]
    [InlineData(3, 0.3, false)]
    [InlineData(3, 0.3, true)]
    public void An_opaque_jump_is_fitted_right_up_to_a_described_one(int dimension, double h, bool isInMaterial)
    {
        Domain box = dimension == 2 ? Domain.Box([-0.5, -0.4], [0.5, 0.45]) : Domain.Box([-0.5, -0.4, -0.5], [0.5, 0.45, 0.4]);
        for (int seed = 0; seed < 4; seed++)
        {
            Point normal = Direction(360 * new Random(seed).NextDouble()) + new Point(0, 0, 0.3 * (dimension - 2));
            Field step = p => Point.Dot(p.Position, normal) > 0.1 ? 2 : 1;
            var problem = new DiffusionProblem(dimension == 2 ? Square : Cube)
            {
                Diffusivity = isInMaterial ? _ => 7 : step,
                Materials = [Material.In(box) with { Diffusivity = isInMaterial ? step : _ => 7 }],
            };
            PointCloud cloud = Cloud(problem, h, fit: true);
            Assert.Equal(0, cloud.UnfittedPlaces);
            Assert.Equal(0, StrayShare(cloud, step, 50_000, p => box.Contains(p) == isInMaterial));
        }
    }

    [Theory]
    [InlineData(2, 0.03)]
    [InlineData(3, 0.15)]
    public void Windows_and_thread_counts_give_the_same_bits(int dimension, double h)
    {
        Domain shape = dimension == 2 ? Polygon(200, 0.6) : Domain.Box([-0.5, -0.4, -0.5], [0.6, 0.5, 0.4]);
        var problem = new DiffusionProblem(dimension == 2 ? Square : Cube)
        {
            Diffusivity = p => p.Y + 0.2 * p.X > 0.1 ? 2 : 1,
            Materials = [Material.In(shape) with { Diffusivity = _ => 9 }],
        };
        var spacing = new Spacing(0, p => h * (1.3 + 0.4 * p.X));
        Point[] Make(int threads, Bounds window) => Points(
            problem.CreatePoints(spacing, new SolverOptions { Threads = threads }, null, TestContext.Current.CancellationToken, window));
        Point[] whole = Make(1, Everywhere);
        Assert.Equal(whole, Make(7, Everywhere));

        var half = new Bounds(new Point(0.21, -2, -2), new Point(2, 2, 2));
        Assert.True(whole.Where(half.Contains).ToHashSet().SetEquals(Make(2, half)));
    }

    private static Domain Polygon(int sides, double radius) =>
        Domain.Polygon([.. Enumerable.Range(0, sides).Select(k => radius * Direction(360.0 * k / sides))]);

    private static DiffusionProblem Embedded(Domain shape) =>
        new(shape.Dimension == 2 ? Square : Cube) { Materials = [Material.In(shape) with { Diffusivity = _ => 100 }] };

    private static PointCloud Cloud(DiffusionProblem problem, double h, bool fit) =>
        problem.CreatePoints(new Spacing(h, null), Voronoi, new() { Fit = fit }, TestContext.Current.CancellationToken, Everywhere);
}
