using FastGfdm.Geometry;

namespace FastGfdm.Clouds;

/// <summary>
/// Lays the nodes of a lattice wherever they keep clear of the boundary, and leaves the rest to <see cref="InteriorFront"/>. Where h
/// varies, the pitch follows it by halving and doubling.
/// </summary>
internal sealed class LatticeFront(CloudRecipe recipe) : Front(recipe)
{
    /// <summary>The pitch lies between this multiple of h and twice as much.</summary>
    private const double LeastPitch = 0.2613;

    /// <summary>The odd factor keeps a wall at a round distance from the nodes away from a tie.</summary>
    private readonly double _clearance = 1.0173 * Packing.Of(recipe.Domain.Dimension).Clearance;
    private readonly Point _pitch = Lattice.Over(recipe.Domain, recipe.H.At(recipe.Domain.Facets[0].A)).Pitch;

    protected override void Grow()
    {
        int finest = Doublings(1);
        Point pitch = Math.ScaleB(1, finest) * _pitch, origin = Domain.Bounds.Min;
        Index3 Below(Point offset) => Index3.Floor(new Point(offset.X / pitch.X, offset.Y / pitch.Y, offset.Z / pitch.Z));

        Bounds box = Tile.Box.Intersection(Domain.Bounds);
        foreach (Index3 node in Index3.Range(Below(box.Min - origin), Below(box.Max - origin)))
        {
            Point world = origin + new Point(node.X * pitch.X, node.Y * pitch.Y, node.Z * pitch.Z), local = ToLocal(world);
            if (!Room.Contains(world) || (Tile.HasWalls && !Domain.Contains(world)))
                continue;
            float h = LocalH(world);
            bool isNeeded = int.TrailingZeroCount(node.X | node.Y | node.Z) >= Doublings(h) - finest;
            if (isNeeded && !IsCrowded(local, h) && !(Tile.HasWalls && Domain.NearestWithin(world, _clearance * h * Unit) >= 0))
                Add(world, local, h, WallTable.None);
        }
    }

    private bool IsCrowded(Point local, float h)
    {
        foreach (int other in Within(Narrow(local), (float)Packing.NarrowGap * h))
        {
            if ((this[other].Position - local).Length < 1.0071 * Packing.MinDistance * Math.Max(h, this[other].H))
                return true;
        }
        return false;
    }

    private int Doublings(float localH) =>
        IsGraded ? (int)Math.Ceiling(Math.Log2(LeastPitch * localH * Unit / Math.Max(_pitch.X, _pitch.Y))) : 0;
}
