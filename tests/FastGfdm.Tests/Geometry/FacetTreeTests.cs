using FastGfdm.Geometry;
using static FastGfdm.Tests.Geometry.Specimens;

namespace FastGfdm.Tests.Geometry;

/// <summary>Searches among long thin facets, whose nodes have oriented boxes, against a look at every facet.</summary>
public class FacetTreeTests
{
    private static readonly Facet[] Fans =
        [.. Prism(Circle(default, 1, 600), new Point(0.2, 0.1), 0, 2).Select(Tilted).Chunk(3).Select(t => new Facet(t[0], t[1], t[2]))];

    private static readonly FacetTree Tree = new(Fans);

    private static IEnumerable<int> All => Enumerable.Range(0, Fans.Length);

    [Fact]
    public void The_nearest_facet_is_found()
    {
        foreach (Point p in Places(1))
            Assert.Equal(Fans.Min(facet => facet.DistanceSquared(p)), Fans[Tree.Nearest(p)].DistanceSquared(p), 1e-14);
    }

    [Fact]
    public void A_ray_meets_every_facet_that_it_crosses()
    {
        foreach ((int k, Point p) in Places(2).Index())
            Assert.Equal(Fans.Count(facet => facet.IsCrossedByRay(p, k % 3)) % 2 == 1, Tree.HasOddCrossings(p, k % 3));
    }

    [Fact]
    public void A_box_finds_every_facet_in_it_and_few_others()
    {
        (int meeting, int offered) = (0, 0);
        foreach (Point p in Places(3))
        {
            Bounds box = new Bounds(p, p).Inflated(0.1);
            HashSet<int> found = Listed(Tree.Candidates(box)), expected = [.. All.Where(f => Fans[f].PartWithin(box).Measure > 0)];
            Assert.Subset(found, expected);
            (meeting, offered) = (meeting + expected.Count, offered + found.Count);
        }
        Assert.InRange(offered, 100, 2 * meeting);
    }

    [Fact]
    public void A_segment_finds_every_facet_within_its_margin()
    {
        const double Margin = 0.01;
        var random = new Random(4);
        foreach (Point from in Places(5))
        {
            // Some place on the segment lies just within the margin of a wall.
            Point near = Fans[random.Next(Fans.Length)].Closest(from) + new Point(0, 0.9 * Margin, 0);
            HashSet<int> found = Listed(Tree.Along(from, near + 0.5 * (near - from), Margin));
            Assert.Subset(found, All.Where(f => Fans[f].DistanceSquared(near) <= Margin * Margin).ToHashSet());
            Assert.True(found.Count < Fans.Length / 2);
        }
    }

    [Fact]
    public void The_apex_of_a_fan_touches_each_of_its_facets_once()
    {
        Domain cylinder = Solid(Prism(Circle(default, 1, 200), default, 0, 2));
        List<int> touching = [];
        cylinder.Touching(default, 1e-9, touching);
        IEnumerable<int> floor = Enumerable.Range(0, cylinder.Facets.Length).Where(f => cylinder.Facets[f].Normal.Z < -0.5);
        Assert.Equal(floor, touching.Order());
    }

    private static IEnumerable<Point> Places(int seed)
    {
        var random = new Random(seed);
        return Enumerable.Range(0, 60).Select(_ => Within(Tree.Bounds, random));
    }

    private static HashSet<int> Listed<TProbe>(FacetTree.Search<TProbe> search)
        where TProbe : struct, IProbe
    {
        HashSet<int> found = [];
        foreach (int facet in search)
            found.Add(facet);
        return found;
    }
}
