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

    private CloudCutter(PointCloud sites, Description description, Workers workers, Partition partition)
    {
        (_description, _workers, _partition) = (description, workers, partition);
        _cloud = new SortedCloud(workers);
        _cloud.Load(sites);
        partition.Attach(_cloud);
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
        var cutter = new CloudCutter(sites, description, workers, partition);
        if (!description.Layout.HasMaterials && partition.Any(sites.IsGenerated) && !cutter.FindsPieces(wallsMatter))
            return null;
        cutter.Build(cutter._store.Owns);
        cutter.BuildNeighbouringGhosts();
        return CutTableBuilder.Build(cutter._store, description, workers, partition);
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

    /// <summary>Builds only the cells near a described surface, and tells whether any became pieces.</summary>
    private bool FindsPieces(bool wallsMatter)
    {
        Build(_store.Owns, (box, layout) => layout.MayChangeIn(box) || (wallsMatter && _cloud.Domain!.AnyFacetNear(box)));
        return _partition.Any(Array.Exists(_store.Cut, cell => cell is not null));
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

    /// <summary>Builds the wanted cells that are missing. With a filter, only those that are thin or whose box passes it.</summary>
    private void Build(Func<int, bool> isWanted, Func<Bounds, Layout, bool>? filter = null)
    {
        var batches = new WholeCells[Workers.ChunkCount(_cloud.SliceCount, SlicesInChunk)];
        _workers.For(_cloud.SliceCount, SlicesInChunk, chunk =>
        {
            WholeCells batch = batches[chunk.Index] = new WholeCells();
            Bounds all = Enumerable.Range(chunk.Start, chunk.Length).Aggregate(Bounds.Empty, (box, slice) => box.Union(Surroundings(slice)));
            Layout inChunk = _description.Layout.Within(all);
            for (int slice = chunk.Start; slice < chunk.End && filter?.Invoke(all, inChunk) != false; slice++)
            {
                Layout nearby = inChunk.MayChangeIn(all) ? inChunk.Within(Surroundings(slice)) : inChunk;
                if (filter?.Invoke(Surroundings(slice), nearby) != false)
                    BuildSlice(slice, nearby, isWanted, filter, _cutters[chunk], batch);
            }
        });
        _store.Batches.AddRange(batches);
    }

    private void BuildSlice(int slice, Layout nearby, Func<int, bool> isWanted, Func<Bounds, Layout, bool>? filter, CellCutter cutter, WholeCells batch)
    {
        for (int site = slice * SlicedRows.Height; site < Math.Min((slice + 1) * SlicedRows.Height, _cloud.Count); site++)
        {
            if (_store.IsBuilt(site) || !isWanted(site))
                continue;
            bool isThin = cutter.IsInThinPart(site, nearby);
            if (isThin || filter?.Invoke(new Bounds(_cloud[site], _cloud[site]).Inflated(CellReach * _cloud.H[site]), nearby) != false)
                cutter.Build(site, nearby, isThin, _store, batch);
        }
    }

    private Bounds Surroundings(int slice) =>
        _cloud.Tree.SliceBounds(slice).Inflated(_description.Reach * _cloud.Tree.Node(0, slice).Radius);
}
