using System.Numerics;

namespace FastGfdm.Clouds;

/// <summary>The advancing front over the surface of a body. It steps in the tangent plane, and drops back on to the facets.</summary>
internal sealed class SurfaceFront(CloudRecipe recipe) : Front(recipe)
{
    private readonly Compass _compass = new(dimension: 2);
    private readonly List<int> _facets = [];

    /// <summary>For the members asked about so far, whether <see cref="Domain.IsOneWall"/> holds within a step of them.</summary>
    private readonly Dictionary<int, bool> _isOnOneWall = [];

    protected override void Grow()
    {
        _isOnOneWall.Clear();
        AdvanceAll();

        // Every facet offers a seed, so that no body, cavity or patch goes without points.
        Domain.FacetsNear(Tile.Box, _facets);
        _facets.Sort();
        foreach (int facet in _facets)
        {
            if (Domain.Facets[facet].PartWithin(Tile.Box) is ( > 0, Point middle) && TryAdd(middle, facet, Packing.Plane.Gap))
                AdvanceAll();
        }
    }

    private void AdvanceAll()
    {
        while (TryDequeue(out Member member))
        {
            int wall = member.Wall;
            foreach (int facet in Walls.Facets(in wall))
                Advance(member, facet);
        }
    }

    private void Advance(in Member from, int facet)
    {
        float step = (float)Packing.Plane.Step * from.H, gap = (float)Packing.Plane.Gap * from.H;
        Point normal = Domain.Facets[facet].Normal;
        (Vector3 first, Vector3 second) = Compass.Tangents(Narrow(normal));
        _compass.Reset(first, second, ref Random);

        // A gap needs a wall that faces the other way, and one search for that saves many for gaps.
        Point here = ToWorld(from.Position);
        bool mayHaveGap = !Domain.IsConvex && Domain.NearestWithin(here, (step + gap) * Unit, -normal) >= 0;
        Bounds? body = Domain.BodyAround(here, Domain.Tolerance);
        foreach (int other in Within(from.Rough, step + gap))
        {
            if (body?.Contains(ToWorld(this[other].Position)) == false)
                continue;
            if (!Walls.AreApart(facet, this[other].Wall) && !(mayHaveGap && IsAcrossGap(here, other)))
                _compass.CloseBall(this[other].Rough - from.Rough, gap, step);
        }

        while (_compass.TryTake(out Vector3 direction))
        {
            Point aim = ToWorld(from.Position + Widen(step * direction));
            int landing = Domain.NearestWithin(aim, 0.7 * step * Unit, normal);
            if (landing < 0)
                continue;
            Point world = Domain.Facets[landing].Closest(aim);
            if (Room.Contains(world) && TryAdd(world, landing, Packing.NarrowGap))
                _compass.CloseBall(Narrow(ToLocal(world) - from.Position), gap, step);
        }
    }

    private bool IsAcrossGap(Point world, int other) => Domain.Separates(world, ToWorld(this[other].Position), Domain.Tolerance);

    private bool TryAdd(Point world, int facet, double gap)
    {
        Point local = ToLocal(world);
        float h = LocalH(world);
        ReadOnlySpan<int> near = Within(Narrow(local), (float)gap * h);

        // The nearest is the likeliest to be in the way, and the quickest to tell.
        if (near.Length > 1 && IsInTheWay(Nearest(near, local), world, facet))
            return false;
        foreach (int other in near)
        {
            if (IsInTheWay(other, world, facet))
                return false;
        }
        Add(world, local, h, facet);
        return true;
    }

    private int Nearest(ReadOnlySpan<int> members, Point local)
    {
        (int Member, double DistanceSquared) nearest = (members[0], double.PositiveInfinity);
        foreach (int member in members)
        {
            double squared = (this[member].Position - local).LengthSquared;
            if (squared < nearest.DistanceSquared)
                nearest = (member, squared);
        }
        return nearest.Member;
    }

    private bool IsInTheWay(int member, Point world, int facet)
    {
        // The two walls of a crack without width share their points.
        if (Math.Abs(Domain.Facets[facet].Height(ToWorld(this[member].Position))) <= Domain.Tolerance)
            return true;
        if (Walls.AreApart(facet, this[member].Wall))
            return false;
        return Domain.IsConvex || SharesOneWall(member, world) || !IsAcrossGap(world, member);
    }

    /// <summary>Thousands of fine facets may offer a seed beside one member, and one search answers for them all.</summary>
    private bool SharesOneWall(int member, Point world)
    {
        Point centre = ToWorld(this[member].Position);
        Bounds box = new Bounds(centre, centre).Inflated(Packing.Plane.Step * this[member].H * Unit);
        if (!box.Contains(world))
            return false;
        if (!_isOnOneWall.TryGetValue(member, out bool isOneWall))
            isOneWall = _isOnOneWall[member] = Domain.IsOneWall(box);
        return isOneWall;
    }
}
