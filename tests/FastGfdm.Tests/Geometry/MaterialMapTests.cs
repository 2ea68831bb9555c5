using FastGfdm.Geometry.Expressions;
using FastGfdm.Geometry.Materials;

namespace FastGfdm.Tests.Geometry;

public class MaterialMapTests
{
    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void The_index_agrees_with_asking_every_material(int dimension)
    {
        var random = new Random(dimension);
        Point Next(double size) => size * new Point(random.NextDouble(), random.NextDouble(), (dimension - 2) * random.NextDouble());

        List<(Material Material, Func<Point, bool> Truth)> all = [(Material.Where(site => site.X < 0.1), p => p.X < 0.1)];
        for (int k = 0; k < 60; k++)
        {
            (Point centre, Point corner, Point way, double radius) = (Next(1), Next(1), Next(0.3), 0.1 * random.NextDouble());
            all.Add((Material.InBall(centre, radius), p => (p - centre).Length <= radius));
            double[] low = [corner.X, corner.Y, corner.Z], high = [corner.X + way.X, corner.Y + way.Y, corner.Z + way.Z];
            Domain box = Domain.Box(low.AsSpan(0, dimension), high.AsSpan(0, dimension));
            all.Add((Material.In(box), new Bounds(corner, corner + way).Contains));
            if (dimension == 3)
                all.Add((Material.InCylinder(centre, centre - way, radius), p => IsInCylinder(centre - p, way, radius)));
        }
        MaterialMap map = MapOf(all.Select(entry => entry.Material), dimension);

        List<int> near = [];
        int listed = 0;
        for (int k = 0; k < 3000; k++)
        {
            Point p = Next(k % 10 == 0 ? 2 : 1);
            Assert.Equal(all.FindLastIndex(entry => entry.Truth(p)), map.At(new Site(p)));
            map.Near(new Bounds(p - Next(0.05), p + Next(0.05)), near);
            Assert.Equal(near.Distinct().Order(), near);
            Assert.Empty(Enumerable.Range(0, all.Count).Where(m => all[m].Truth(p)).Except(near));
            listed += near.Count;
        }
        Assert.InRange(listed / 3000.0, 1, 6);
    }

    [Fact]
    public void A_formula_of_many_discs_is_short_near_any_place()
    {
        const int Side = 30;
        const double Radius = 0.3 / Side;
        static Expression Discs(int from, int count) => count == 1
            ? Solids.Ball(new Point(from % Side + 0.5, from / Side + 0.5) / Side, Radius)
            : Discs(from, count / 2) | Discs(from + count / 2, count - count / 2);
        MaterialMap map = MapOf([Material.Where(Discs(0, Side * Side).ToCondition())], 2);

        var random = new Random(1);
        for (int k = 0; k < 1000; k++)
        {
            var p = new Point(random.NextDouble(), random.NextDouble());
            Point centre = new Point(Math.Floor(p.X * Side) + 0.5, Math.Floor(p.Y * Side) + 0.5) / Side;
            Assert.Equal((p - centre).Length <= Radius ? 0 : -1, map.At(new Site(p)));
            Assert.InRange(map.DescriptionNear(0, new Bounds(p, p)).Size, 1, 100);
        }
    }

    [Fact]
    public void Bad_solids_are_refused()
    {
        Assert.Contains("radius -1", Assert.Throws<InvalidInputException>(() => Material.InBall(default, -1)).Message);
        Assert.Contains("centre", Assert.Throws<InvalidInputException>(() => Material.InBall(new Point(double.NaN, 0), 1)).Message);
        Assert.Contains("ends", Assert.Throws<InvalidInputException>(() => Material.InCylinder(default, default, 1)).Message);
        Material wire = Material.InCylinder(default, new Point(1, 0), 1);
        Assert.Contains("2D", Assert.Throws<InvalidInputException>(() => MapOf([wire], 2)).Message);
    }

    private static MaterialMap MapOf(IEnumerable<Material> materials, int dimension) => new DiffusionProblem { Materials = [.. materials] }
        .PlaceMaterials(null, dimension, new Bounds(default, new Point(1, 1, dimension - 2)));

    private static bool IsInCylinder(Point p, Point axis, double radius) =>
        Point.Dot(p, axis) / axis.LengthSquared is >= 0 and <= 1 and var t && (p - t * axis).Length <= radius;
}
