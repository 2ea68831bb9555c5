using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Cells.Cutting;

/// <summary>Cuts the cells of a cloud by what a problem describes. Every process of a partition must take each step.</summary>
internal sealed class CloudCutter
{
    /// <summary>Slices in a chunk. The layout is narrowed down to each chunk, and from there to each slice.</summary>
    private const int SlicesInChunk = 16;

    /// <summary>In units of h, no cell of a generated cloud reaches farther from its site.</summary>
    private const double CellReach = 0.6;

    private readonly SortedCloud _cloud;
    private readonly Description _description;
    private readonly Workers _workers;
    private readonly Partition _partition;
    private readonly CellStore _store;
    private readonly PerWorker<CellCutter> _cutters;

    private CloudCutter(SortedCloud cloud, Description description, Workers workers, Partition partition)
    {
        (_cloud, _description, _workers, _partition) = (cloud, description, workers, partition);
        _store = new CellStore(_cloud, partition);
        _cutters = new PerWorker<CellCutter>(workers, () => new CellCutter(_cloud, description, workers.SimdWidth));
    }

    /// <summary>The cut cells of this process, or null if the plain cells of the sites do justice to all that is described.</summary>
    public static CutTable? Cut(PointCloud sites, Description description, Workers workers, Partition partition)
    {
        bool hasThinWalls = partition.Any(description.MayHaveSource && HasThinWalls(sites));
        bool wallsMatter = hasThinWalls || description.Patches.Length > 0;
        if (!description.HasInterfaces && !wallsMatter)
            return null;

        // A material's volume is exact only in the table. Without one, a well fitted cloud is spared the work.
        var sorted = new SortedCloud(workers);
        sorted.Load(sites);
        partition.Attach(sorted);
        var cutter = new CloudCutter(sorted, description, workers, partition);
        if (!description.Layout.HasMaterials && partition.Any(sites.IsGenerated) && !cutter.FindsNeed(wallsMatter))
            return null;
        cutter.Build(cutter._store.Owns);
        cutter.BuildNeighbouringGhosts();
        return CutTableBuilder.Build(cutter._store, description, workers, partition);
    }

    /// <summary>
    /// Calls an action, on several threads, for each piece of an own cell whose region has no point in that cell or beside it.
    /// </summary>
    /// <param name="cloud">A cloud that is not cut.</param>
    /// <param name="description">What it would be cut by.</param>
    /// <param name="workers">The threads.</param>
    /// <param name="partition">Tells the own cells.</param>
    /// <param name="action">Takes the site, a position in the piece, its volume and its share of the cell.</param>
    public static void VisitHiddenPieces(
        SortedCloud cloud, Description description, Workers workers, Partition partition, Action<int, Point, double, double> action)
    {
        var cutter = new CloudCutter(cloud, description, workers, partition);
        cutter.Visit((box, layout) => layout.MayChangeIn(box), (site, nearby, chunk) =>
        {
            if (partition.Owns(cloud, site) && nearby.MayChangeIn(new Bounds(cloud[site], cloud[site]).Inflated(cloud.H[site])))
                cutter._cutters[chunk].VisitHiddenPieces(site, nearby, action);
        });
    }

    private static bool HasThinWalls(PointCloud sites)
    {
        foreach (int point in sites.Domain is null ? [] : sites.BoundaryPoints)
        {
            if (ThinParts.IsThinBehind(sites.Domain!, sites[point], sites.Normal(point), sites.InteractionRadius(point)))
                return true;
        }
        return false;
    }

    /// <summary>Looks at the cells near a described surface, until one is found that needs cutting.</summary>
    private bool FindsNeed(bool wallsMatter)
    {
        bool found = false;
        bool MayMatter(Bounds box, Layout layout) => layout.MayChangeIn(box) || (wallsMatter && _cloud.Domain!.AnyFacetNear(box));
        Visit((box, layout) => !found && MayMatter(box, layout), (site, nearby, chunk) =>
        {
            Bounds reach = new Bounds(_cloud[site], _cloud[site]).Inflated(CellReach * _cloud.H[site]);
            CellCutter cutter = _cutters[chunk];
            if (_store.Owns(site) && (cutter.IsInThinPart(site, nearby) || (MayMatter(reach, nearby) && cutter.NeedsCutting(site, nearby))))
                found = true;
        });
        return _partition.Any(found);
    }

    /// <summary>The faces of own cells need the pieces on their far sides.</summary>
    private void BuildNeighbouringGhosts()
    {
        if (_partition.OwnedCount >= _cloud.Count)
            return;
        bool[] wanted = new bool[_cloud.Count];
        for (int site = 0; site < _cloud.Count; site++)
        {
            if (!_store.Owns(site))
                continue;
            foreach ((int neighbour, _) in _store.Faces(site))
                wanted[neighbour] = true;
            foreach (int neighbour in _store.Cut[site]?.Openings.Keys.AsEnumerable() ?? [])
                wanted[neighbour] = true;
        }
        Build(site => wanted[site]);
    }

    /// <summary>Builds the wanted cells that are missing.</summary>
    private void Build(Func<int, bool> isWanted)
    {
        WholeCells[] batches = [.. Enumerable.Range(0, Workers.ChunkCount(_cloud.SliceCount, SlicesInChunk)).Select(_ => new WholeCells())];
        Visit((_, _) => true, (site, nearby, chunk) =>
        {
            if (isWanted(site) && !_store.IsBuilt(site))
                _cutters[chunk].Build(site, nearby, _store, batches[chunk.Index]);
        });
        _store.Batches.AddRange(batches);
    }

    /// <summary>Runs an action on each site whose surroundings pass a filter, with their layout.</summary>
    private void Visit(Func<Bounds, Layout, bool> filter, Action<int, Layout, Chunk> action) =>
        _workers.For(_cloud.SliceCount, SlicesInChunk, chunk =>
        {
            Bounds all =
                Enumerable.Range(chunk.Start, chunk.Length).Aggregate(Bounds.Empty, (box, slice) => box.Union(Surroundings(slice)));
            Layout inChunk = _description.Layout.Within(all);
            if (!filter(all, inChunk))
                return;
            bool varies = inChunk.MayChangeIn(all);
            for (int slice = chunk.Start; slice < chunk.End; slice++)
            {
                Layout nearby = varies ? inChunk.Within(Surroundings(slice)) : inChunk;
                int end = filter(Surroundings(slice), nearby) ? Math.Min((slice + 1) * SlicedRows.Height, _cloud.Count) : 0;
                for (int site = slice * SlicedRows.Height; site < end; site++)
                    action(site, nearby, chunk);
            }
        });

    private Bounds Surroundings(int slice) =>
        _cloud.Tree.SliceBounds(slice).Inflated(_description.Reach * _cloud.Tree.Node(0, slice).Radius);
}
