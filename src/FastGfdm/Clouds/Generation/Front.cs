using System.Numerics;
using System.Runtime.CompilerServices;

namespace FastGfdm.Clouds;

/// <summary>What every part of the making of one cloud shares.</summary>
internal sealed record CloudRecipe(Domain Domain, Spacing H, WallTable Walls, int Seed);

/// <summary>
/// Fills one layer of a tile, and then of another. The points that are there already come first in a queue, and each in turn offers
/// new ones, which join it. Work is in local coordinates, which are multiples of the tile's smallest h, whatever the domain's scale.
/// </summary>
internal abstract class Front(CloudRecipe recipe)
{
    /// <summary>Where h dips between a tile's samples, it is followed down to this fraction of their least.</summary>
    private const double DeepestDip = 1.0 / 32;

    private readonly BucketGrid _grid = new();
    private readonly PointList _made = new(recipe.Domain.Dimension);
    private Member[] _members = new Member[1024];
    private int _count, _advanced;
    private Point _origin;
    private Vector3 _low, _high;
    private SplitMix _random;

    protected Domain Domain { get; } = recipe.Domain;

    protected WallTable Walls { get; } = recipe.Walls;

    protected bool IsGraded { get; } = recipe.H.Varying is not null;

    protected Tile Tile { get; private set; } = null!;

    /// <summary>The length that is 1 in local coordinates.</summary>
    protected double Unit { get; private set; }

    /// <summary>Where new points may go.</summary>
    protected Bounds Room { get; private set; }

    protected ref SplitMix Random => ref _random;

    protected bool IsEmpty => _count == 0;

    protected ref readonly Member this[int number] => ref _members[number];

    public PointList Fill(Tile tile, Layer layer)
    {
        Bounds seen = tile.Box.Inflated(tile.Reach);
        (Tile, Unit, Room, _count, _advanced) = (tile, tile.SmallestH, tile.Box.Inflated(tile.Overhang), 0, 0);
        _origin = Domain.Dimension == 2 ? seen.Min.With(2, 0) : seen.Min;
        (_low, _high) = (Narrow(ToLocal(Room.Min)), Narrow(ToLocal(Room.Max)));
        _random = new SplitMix(recipe.Seed, (int)layer, tile.Level, tile.Index.X, tile.Index.Y, tile.Index.Z);
        _grid.Reset(Domain.Dimension, seen.Size.X / Unit, cellSize: Domain.Dimension == 2 ? 1.4137 : 0.9713);

        for (Layer earlier = 0; earlier <= layer; earlier++)
        {
            foreach (Tile neighbour in tile.Neighbours!)
            {
                if (tile.Follows(layer, neighbour, earlier) && neighbour.Layers[(int)earlier] is { } points)
                    Load(points, seen);
            }
        }
        Grow();
        return _made.Drain();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static Vector3 Narrow(Point p) => new((float)p.X, (float)p.Y, (float)p.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static Point Widen(Vector3 v) => new(v.X, v.Y, v.Z);

    /// <summary>Adds the tile's new points.</summary>
    protected abstract void Grow();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected Point ToLocal(Point world) => (world - _origin) / Unit;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected Point ToWorld(Point local) => _origin + Unit * local;

    /// <summary>h at a place in the domain, in local units.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected float LocalH(Point world) => IsGraded ? (float)Math.Max(Math.Min(recipe.H.At(world), Tile.LargestH) / Unit, DeepestDip) : 1;

    protected ReadOnlySpan<int> Within(Vector3 centre, float radius) => _grid.Within(centre, radius);

    /// <summary>Takes the next point from the queue.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected bool TryDequeue(out Member member)
    {
        bool any = _advanced < _count;
        member = any ? _members[_advanced++] : default;
        return any;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected void Add(Point world, Point local, float h, int wall)
    {
        _made.Add(world, wall);
        Enqueue(local, h, wall);
    }

    /// <summary>Closes the directions in which a step leaves the <see cref="Room"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected void CloseExits(Compass compass, Vector3 from, float step)
    {
        Vector3 below = from - _low, above = _high - from;
        for (int axis = 0; axis < Domain.Dimension; axis++)
        {
            if (below[axis] < step)
                compass.CloseBeyond(Vector3.Zero.WithElement(axis, -step), below[axis]);
            if (above[axis] < step)
                compass.CloseBeyond(Vector3.Zero.WithElement(axis, step), above[axis]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Load(PointList points, Bounds seen)
    {
        for (int i = 0; i < points.Count; i++)
        {
            if (points[i] is Point p && seen.Contains(p))
                Enqueue(ToLocal(p), LocalH(p), points.Wall(i));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Enqueue(Point local, float h, int wall)
    {
        if (_count == _members.Length)
            Array.Resize(ref _members, 2 * _count);
        Vector3 rough = Narrow(local);
        _members[_count] = new Member(local, rough, h, wall);
        _grid.Add(rough, _count++);
    }

    /// <summary>A point in local coordinates. Single precision is enough to decide where others may go, but not to place them.</summary>
    protected readonly record struct Member(Point Position, Vector3 Rough, float H, int Wall);
}
