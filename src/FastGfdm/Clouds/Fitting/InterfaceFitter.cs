using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Clouds;

/// <summary>
/// Replaces the points near the jumps of η with points whose cells have their faces on them. The new points depend on the problem and
/// the seed but not on the old ones, and each old point stays or goes by its position alone. So a window of a cloud needs no margin.
/// </summary>
internal sealed class InterfaceFitter
{
    private readonly int _seed;
    private readonly TileTree _tree;
    private readonly Dictionary<Tile, TileFit> _fits = [];
    private readonly ConcurrentStack<LatticeScan> _idleScans = [];
    private readonly Lock _treeLock = new();

    private InterfaceFitter(Medium medium, int seed, CancellationToken cancellation) =>
        (Medium, _seed, Cancellation, _tree) = (medium, seed, cancellation, new TileTree(medium.Domain, medium.H, cancellation));

    public Medium Medium { get; }

    public CancellationToken Cancellation { get; }

    /// <summary>
    /// Given a cloud's points within a window, gives those of the fitted cloud, to the bit, and the unfitted places there.
    /// </summary>
    public static (GeneratedPoints Points, int UnfittedPlaces) Fit(
        GeneratedPoints points, Medium medium, int seed, Workers workers, Bounds window)
    {
        var fitter = new InterfaceFitter(medium, seed, workers.Cancellation);
        List<TileFit> tiles = fitter.TilesIn(window);
        workers.For(tiles.Count, 1, chunk => _ = tiles[chunk.Index].Scan);
        workers.For(tiles.Count, 1, chunk => _ = tiles[chunk.Index].Feet);

        // In the order of their turns, tiles seldom wait for each other.
        TileFit[] byTurn = [.. tiles.OrderBy(fit => fit.Tile.Turn)];
        workers.For(byTurn.Length, 1, chunk => _ = byTurn[chunk.Index].Groups.Count());

        var fitted = new FittedTile[tiles.Count];
        int[] places = new int[tiles.Count];
        workers.For(tiles.Count, 1, chunk =>
        {
            fitted[chunk.Index] = new FittedTile(tiles[chunk.Index]);
            places[chunk.Index] = fitted[chunk.Index].UnfittedPlaces().Count(window.Contains);
        });
        var changed = tiles.Zip(fitted).Where(tile => !tile.Second.IsEmpty).ToDictionary(tile => tile.First.Tile, tile => tile.Second);
        if (changed.Count == 0)
            return (points, places.Sum());

        NewPoint[] added = [.. tiles.SelectMany(fit => fit.Neighbours).Distinct().SelectMany(fit => fit.Groups)
            .SelectMany(group => group.Points).Where(point => window.Contains(point.Position))];
        return (Merge(points, fitter.Displaced(points, changed, workers), added, medium.Dimension, workers), places.Sum());
    }

    public List<TileFit> TilesIn(Bounds box)
    {
        List<Tile> leaves = [];
        lock (_treeLock)
        {
            _tree.Collect(box, leaves);
            return leaves.ConvertAll(tile => _fits.TryGetValue(tile, out TileFit? fit) ? fit : _fits[tile] = new TileFit(this, tile));
        }
    }

    public Scan Scan(SheetProbe probe)
    {
        LatticeScan lattice = _idleScans.TryPop(out LatticeScan? idle) ? idle : new LatticeScan(Medium, _seed);
        Scan scan = lattice.Run(probe);
        _idleScans.Push(lattice);
        return scan;
    }

    /// <summary>The old points that must go, ascending.</summary>
    private int[] Displaced(GeneratedPoints points, Dictionary<Tile, FittedTile> changed, Workers workers)
    {
        var found = new List<int>[Workers.ChunkCount(points.Count, SortedCloud.Grain)];
        workers.For(points.Count, SortedCloud.Grain, [MethodImpl(Simd.Hot)] (chunk) =>
        {
            List<int> displaced = found[chunk.Index] = [];
            (Bounds core, FittedTile? fitted) = (Bounds.Empty, null);
            for (int i = chunk.Start; i < chunk.End; i++)
            {
                var p = new Point(points.X[i], points.Y[i], points.Z.Length == 0 ? 0 : points.Z[i]);
                if (!core.Contains(p))
                    (core, fitted) = Locate(p, changed);
                if (fitted?.Displaces(p) ?? false)
                    displaced.Add(i);
            }
        });
        return [.. found.SelectMany(list => list)];
    }

    /// <summary>The tile that judges a point, and a box in which every point has the same judge.</summary>
    private (Bounds Core, FittedTile? Fitted) Locate(Point p, Dictionary<Tile, FittedTile> changed)
    {
        lock (_treeLock)
        {
            Tile tile = _tree.LeafAt(p);
            Point rim = 1e-6 * tile.Box.Size;
            return (new Bounds(tile.Box.Min + rim, tile.Box.Max - rim), changed.GetValueOrDefault(tile));
        }
    }

    private static GeneratedPoints Merge(GeneratedPoints old, int[] displaced, NewPoint[] added, int dimension, Workers workers)
    {
        Point[] onWalls = [.. added.Where(point => point.IsOnWall).Select(point => point.Position)];
        Point[] inside = [.. added.Where(point => !point.IsOnWall).Select(point => point.Position)];
        int boundaryCount = old.BoundaryCount - displaced.Count(i => i < old.BoundaryCount) + onWalls.Length;
        var merged = GeneratedPoints.Allocate(dimension, old.Count - displaced.Length + added.Length, boundaryCount);
        workers.For(dimension, 1, chunk =>
        {
            int axis = chunk.Index, next = 0, from = 0;
            (double[] source, double[] target) = axis switch { 0 => (old.X, merged.X), 1 => (old.Y, merged.Y), _ => (old.Z, merged.Z) };
            foreach (Point p in onWalls)
                target[next++] = p[axis];
            foreach (int stop in displaced.Append(old.Count))
            {
                source.AsSpan(from..stop).CopyTo(target.AsSpan(next));
                (next, from) = (next + stop - from, stop + 1);
            }
            foreach (Point p in inside)
                target[next++] = p[axis];
        });
        return merged;
    }
}
