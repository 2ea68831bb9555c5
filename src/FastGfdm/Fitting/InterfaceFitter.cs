using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Fitting;

/// <summary>
/// Replaces the points near the jumps of η with points whose cells have their faces on them. The new points depend on the problem and
/// the seed but not on the old ones, and each old point stays or goes by its position alone. So a window of a cloud needs no margin.
/// </summary>
internal sealed class InterfaceFitter
{
    /// <summary>Within this share of its width from a tile's side, rounding may give a point to the next tile.</summary>
    private const double RimShare = 1e-6;

    private readonly int _seed;
    private readonly TileTree _tree;
    private readonly Dictionary<Tile, TileFit> _fits = [];
    private readonly ConcurrentStack<TileScratch> _idleScratch = [];
    private readonly Lock _treeLock = new();

    private InterfaceFitter(Medium medium, int seed, CancellationToken cancellation)
    {
        Medium = medium;
        Cancellation = cancellation;
        _seed = seed;
        _tree = new TileTree(medium.Domain, medium.H, cancellation);
    }

    public Medium Medium { get; }

    public CancellationToken Cancellation { get; }

    /// <summary>
    /// Given a cloud's points within a window, gives those of the fitted cloud, to the bit, and the unfitted places there. The
    /// given points are used up.
    /// </summary>
    public static (GeneratedPoints Points, int UnfittedPlaces) Fit(
        GeneratedPoints points, Medium medium, int seed, Workers workers, Bounds window)
    {
        var fitter = new InterfaceFitter(medium, seed, workers.Cancellation);
        List<TileFit> tiles = fitter.TilesIn(window);
        TileFit[] byTurn = [.. tiles.OrderBy(fit => fit.Tile.Turn)];
        foreach (Action<TileFit> stage in TileFit.Stages)
            workers.For(byTurn.Length, 1, chunk => stage(byTurn[chunk.Index]));

        IEnumerable<TileFit> around = tiles.SelectMany(fit => fit.Neighbours).Distinct();
        Group[] groups = [.. around.SelectMany(fit => fit.Groups).Where(group => !group.IsEmpty)];
        ILookup<Tile, PointRun> runs = fitter.RunsByTile(points, groups.Length == 0 ? 0 : points.Count, workers);
        var displaced = new List<int>[tiles.Count];
        double places = workers.Sum(tiles.Count, 1, fitter, (_, chunk) => fitter.WithScratch(scratch =>
        {
            var fitted = new FittedTile(tiles[chunk.Index], scratch.Layout);
            displaced[chunk.Index] = fitted.Displaced(points, runs[tiles[chunk.Index].Tile]);
            return fitted.CountUnfittedPlaces(window);
        }));
        return (groups.Length == 0 ? points : Merge(points, displaced, groups, window), (int)places);
    }

    public List<TileFit> TilesIn(Bounds box)
    {
        List<Tile> leaves = [];
        lock (_treeLock)
        {
            _tree.Collect(box, leaves);
            return leaves.ConvertAll(FitOf);
        }
    }

    /// <summary>Lends memory to some work, which may ask for a neighbour's stage and so borrow again.</summary>
    public T WithScratch<T>(Func<TileScratch, T> work)
    {
        TileScratch scratch = _idleScratch.TryPop(out TileScratch? idle) ? idle : new TileScratch(Medium, _seed);
        T result = work(scratch);
        _idleScratch.Push(scratch);
        return result;
    }

    private TileFit FitOf(Tile tile)
    {
        if (!_fits.TryGetValue(tile, out TileFit? fit))
            _fits[tile] = fit = new TileFit(this, tile);
        return fit;
    }

    /// <summary>Cuts the first old points into runs that lie in one tile. The generator leaves them in long ones.</summary>
    private ILookup<Tile, PointRun> RunsByTile(GeneratedPoints points, int count, Workers workers)
    {
        var found = new List<PointRun>[Workers.ChunkCount(count, SortedCloud.Grain)];
        workers.For(count, SortedCloud.Grain, [MethodImpl(Simd.Hot)] (chunk) =>
        {
            found[chunk.Index] = [];
            for (int start = chunk.Start, end; start < chunk.End; start = end)
            {
                // The window's tiles have all been made, so the tree is only read.
                Tile tile = _tree.LeafAt(points[start]);
                Point rim = RimShare * tile.Box.Size;
                var core = new Bounds(tile.Box.Min + rim, tile.Box.Max - rim);
                end = start + 1;
                while (end < chunk.End && core.Contains(points[end]))
                    end++;
                found[chunk.Index].Add(new PointRun(tile, start, end));
            }
        });
        return found.SelectMany(runs => runs).ToLookup(run => run.Tile);
    }

    private static GeneratedPoints Merge(GeneratedPoints old, List<int>[] removals, Group[] groups, Bounds window)
    {
        List<int> displaced = [];
        foreach (List<int> some in removals)
            displaced.AddRange(some);
        displaced.Sort();
        List<Point> onWalls = [], inside = [];
        foreach (Group group in groups)
        {
            foreach (NewPoint point in group.Points)
            {
                if (window.Contains(point.Position))
                    (point.IsOnWall ? onWalls : inside).Add(point.Position);
            }
        }
        return old.Exchange(CollectionsMarshal.AsSpan(displaced), onWalls, inside);
    }
}
