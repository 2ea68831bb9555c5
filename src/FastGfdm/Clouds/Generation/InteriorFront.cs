using System.Numerics;
using System.Runtime.CompilerServices;

namespace FastGfdm.Clouds;

/// <summary>The advancing front through an area or a volume.</summary>
internal sealed class InteriorFront(CloudRecipe recipe) : Front(recipe)
{
    /// <summary>
    /// In a body, a hole can lie within the usual clearance, above a gap between boundary points. It is still no lower than this.
    /// </summary>
    private const double LeastClearance = 0.2;

    private readonly List<Member> _hindered = [];
    private readonly Packing _packing = Packing.Of(recipe.Domain.Dimension);
    private readonly Compass _compass = new(recipe.Domain.Dimension);

    protected override void Grow()
    {
        AdvanceAll();

        // A tile far from all earlier points needs a seed, and so does one whose h is far larger than theirs.
        for (int attempt = IsGraded ? 16 : IsEmpty ? 1 : 0; attempt > 0; attempt--)
        {
            var shift = new Point(Random.NextDouble(), Random.NextDouble(), Domain.Dimension == 2 ? 0 : Random.NextDouble());
            Point world = Tile.Box.Min + Tile.Width * shift, local = ToLocal(world);
            if (Tile.HasWalls && !Domain.Contains(world))
                continue;
            float h = LocalH(world);
            if (Within(Narrow(local), (float)_packing.Step * h).IsEmpty && WallWithin(world, _packing.Clearance * h) < 0)
                Add(world, local, h, WallTable.None);
            AdvanceAll();
        }

        // Only now, when few places are left there, may points come closer to the boundary.
        for (int k = 0; k < _hindered.Count; k++)
        {
            Advance(_hindered[k], LeastClearance);
            AdvanceAll();
        }
        _hindered.Clear();
    }

    private void AdvanceAll()
    {
        while (TryDequeue(out Member member))
        {
            if (!Advance(member, _packing.Clearance) && Domain.Dimension == 3)
                _hindered.Add(member);
        }
    }

    /// <summary>Takes every step that is free, and returns false if the boundary was in the way of any.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Advance(in Member from, double clearance)
    {
        float step = (float)_packing.Step * from.H, gap = (float)_packing.Gap * from.H;
        if (Domain.Dimension == 2)
            _compass.Reset(Vector3.UnitX, Vector3.UnitY, ref Random);
        else
            _compass.Reset(ref Random);
        CloseExits(_compass, from.Rough, step);
        foreach (int other in Within(from.Rough, step + gap))
            _compass.CloseBall(this[other].Rough - from.Rough, gap, step);

        // This saves asking the domain about steps that lead out of it, or too close along it.
        if (Walls.IsFacet(from.Wall))
            _compass.CloseBeyond(Narrow(Domain.Facets[from.Wall].Normal), -0.3f);

        bool unhindered = true;
        while (_compass.TryTake(out Vector3 direction))
        {
            Point local = from.Position + Widen(step * direction), world = ToWorld(local);
            if (Tile.HasWalls && !IsClearOfWalls(from, world, step, clearance * from.H))
            {
                unhindered = false;
                continue;
            }
            float h = LocalH(world);
            if (IsGraded && !Within(Narrow(local), (float)Packing.NarrowGap * h).IsEmpty)
                continue;
            Add(world, local, h, WallTable.None);
            _compass.CloseBall(step * direction, gap, step);
        }
        return unhindered;
    }

    /// <summary>Whether a place is well inside the domain. If not, closes the steps to all places near it that cannot be either.</summary>
    private bool IsClearOfWalls(in Member from, Point world, float step, double clearance)
    {
        if (!Domain.Contains(world))
        {
            double distance = (Domain.Nearest(world).Position - world).Length / Unit;
            _compass.CloseBall(Narrow(ToLocal(world) - from.Position), (float)(distance + clearance), step);
            return false;
        }
        int facet = WallWithin(world, clearance);
        if (facet >= 0)
            _compass.CloseBall(Narrow(ToLocal(Domain.Facets[facet].Closest(world)) - from.Position), (float)clearance, step);
        return facet < 0;
    }

    private int WallWithin(Point world, double localDistance) => Domain.NearestWithin(world, localDistance * Unit);
}
