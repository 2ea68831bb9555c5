using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Clouds;

/// <summary>
/// Fills a domain with points: corners and curves, then surfaces, then the interior. The last two are made tile by tile, and a tile
/// depends only on its place and on the neighbours whose turn came before its own. So the cloud is the same on any number of threads,
/// and any part of it can be made without the rest.
/// </summary>
internal static class CloudGenerator
{
    /// <summary>What a point takes in a whole solve by the leanest scheme, a little below what is measured.</summary>
    private const double LeastBytesInPlane = 350, LeastBytesInSpace = 650;

    public static GeneratedPoints Generate(Domain domain, Spacing h, CloudKind kind, int seed, Workers workers) =>
        Generate(domain, h, kind, seed, workers, domain.Bounds.Inflated(domain.Tolerance));

    /// <summary>
    /// Just those points of the whole cloud that lie in a window or on its border, to the bit. In two dimensions it must span z
    /// = 0.
    /// </summary>
    public static GeneratedPoints Generate(Domain domain, Spacing h, CloudKind kind, int seed, Workers workers, Bounds window)
    {
        workers.Cancellation.ThrowIfCancellationRequested();
        CheckMemory(domain, EstimateCount(domain, h, window));
        var tiles = new TileTree(domain, h, workers.Cancellation);
        if (kind == CloudKind.Uniform && domain.IsBox && h.Varying is null)
            return Lattice.Over(domain, h.Constant).Nodes(window, workers);

        var recipe = new CloudRecipe(domain, h, new WallTable(domain), seed);
        new CurvePoints(recipe, tiles, workers.Cancellation).Place();
        List<Tile> wanted = [];
        tiles.Collect(window, wanted);

        // From the last layer back, each needs the one before it in all tiles that it can see.
        List<(Layer Layer, Func<Front> Front)> stages = [(Layer.Interior, () => new InteriorFront(recipe))];
        if (kind == CloudKind.Uniform)
            stages.Add((Layer.Lattice, () => new LatticeFront(recipe)));
        if (domain.Dimension == 3)
            stages.Add((Layer.Surface, () => new SurfaceFront(recipe)));
        var plans = new List<Tile>[stages.Count];
        for (int k = 0; k < stages.Count; k++)
            plans[k] = Plan(tiles, stages[k].Layer, k == 0 ? wanted : plans[k - 1].SelectMany(tiles.Neighbours));
        for (int k = stages.Count - 1; k >= 0; k--)
            Fill(plans[k], stages[k].Layer, new PerWorker<Front>(workers, stages[k].Front), workers);
        return Gather(domain, wanted, window, workers);
    }

    /// <summary>About how many points lie within a box. It takes a few milliseconds at most, however many they are.</summary>
    public static double EstimateCount(Domain domain, Spacing h, Bounds window) => PointEstimate.Within(domain, h, window);

    private static void CheckMemory(Domain domain, double points)
    {
        // A cloud that cannot be solved on is of no use, but one that may be is never refused.
        double needed = points * (domain.Dimension == 2 ? LeastBytesInPlane : LeastBytesInSpace) / 1e9;
        double available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 1e9;
        if (!(needed <= available))
        {
            throw InvalidInputException.Because(
                $"This h makes about {points:G3} points, which need {needed:G3} GB of memory; there are {available:G3} GB. Make h larger.");
        }
        if (points > Array.MaxLength / 2)
            throw InvalidInputException.Because($"This h makes about {points:G3} points, too many for one process. Make h larger.");
    }

    /// <summary>Some tiles and all that they depend on within a layer, in the order of their turns.</summary>
    private static List<Tile> Plan(TileTree tiles, Layer layer, IEnumerable<Tile> wanted)
    {
        var seen = new HashSet<Tile>();
        var plan = new List<Tile>();
        foreach (Tile tile in wanted)
            Need(tile);
        for (int k = 0; k < plan.Count; k++)
        {
            foreach (Tile neighbour in tiles.Neighbours(plan[k]))
            {
                if (plan[k].Follows(layer, neighbour, layer))
                    Need(neighbour);
            }
        }
        plan.Sort((a, b) => a.Turn - b.Turn);
        return plan;

        void Need(Tile tile)
        {
            if ((layer != Layer.Surface || tile.HasWalls) && seen.Add(tile))
                plan.Add(tile);
        }
    }

    private static void Fill(List<Tile> plan, Layer layer, PerWorker<Front> fronts, Workers workers)
    {
        for (int start = 0, end = 0; start < plan.Count; start = end)
        {
            while (end < plan.Count && plan[end].Turn == plan[start].Turn)
                end++;
            workers.For(end - start, 1, chunk =>
            {
                Tile tile = plan[start + chunk.Index];
                tile.Layers[(int)layer] = fronts[chunk].Fill(tile, layer);
            });
        }
    }

    private static GeneratedPoints Gather(Domain domain, List<Tile> tiles, Bounds window, Workers workers)
    {
        // List k is layer k / tiles.Count of tile k % tiles.Count, which puts the boundary first.
        int lists = Tile.LayerCount * tiles.Count;
        int[] starts = new int[lists + 1];
        workers.For(lists, 1, chunk => starts[chunk.Index + 1] = Copy(chunk.Index, null));
        for (int k = 0; k < lists; k++)
            starts[k + 1] = checked(starts[k + 1] + starts[k]);
        var result = GeneratedPoints.Allocate(domain.Dimension, starts[lists], starts[(int)Layer.Lattice * tiles.Count]);
        workers.For(lists, 1, chunk => Copy(chunk.Index, result));
        return result;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        int Copy(int list, GeneratedPoints? target)
        {
            int count = 0;
            PointList? points = tiles[list % tiles.Count].Layers[list / tiles.Count];
            for (int i = 0; i < points?.Count; i++)
            {
                if (points[i] is Point p && window.Contains(p))
                {
                    target?.Set(starts[list] + count, p);
                    count++;
                }
            }
            return count;
        }
    }
}
