using System.Runtime.InteropServices;
using FastGfdm.Clouds;

namespace FastGfdm.Cells.Cutting;

/// <summary>The whole cells that one chunk of a pass has built.</summary>
internal sealed class WholeCells
{
    public List<(int Site, double Weight)> Faces { get; } = [];

    public List<BoundaryFace> Walls { get; } = [];

    /// <summary>The volumes of slivers, and the sites that take them.</summary>
    public List<(int Site, double Volume)> Gifts { get; } = [];
}

/// <summary>The cells of a cloud as the passes of the cutter finish them, by sorted site. Threads add different sites together.</summary>
internal sealed class CellStore(SortedCloud cloud, Partition partition)
{
    private readonly (WholeCells? Batch, int Start, int Count)[] _whole = new (WholeCells?, int, int)[cloud.Count];

    public SortedCloud Cloud => cloud;

    /// <summary>Null for a whole cell, or one that is not built.</summary>
    public CutCell?[] Cut { get; } = new CutCell?[cloud.Count];

    /// <summary>That of each whole cell, without what it is given.</summary>
    public double[] Volumes { get; } = new double[cloud.Count];

    /// <summary>In an order that does not depend on the threads.</summary>
    public List<WholeCells> Batches { get; } = [];

    public bool Owns(int site) => partition.Owns(cloud, site);

    public bool IsBuilt(int site) => Cut[site] is not null || _whole[site].Batch is not null;

    /// <summary>Each neighbour of a whole cell, with the face's area over the sites' distance.</summary>
    public ReadOnlySpan<(int Site, double Weight)> Faces(int site) =>
        CollectionsMarshal.AsSpan(_whole[site].Batch?.Faces).Slice(_whole[site].Start, _whole[site].Count);

    public void AddWhole(int site, Cell cell, WholeCells batch)
    {
        _whole[site] = (batch, batch.Faces.Count, cell.Faces.Count);
        Volumes[site] = cell.Volume;
        batch.Faces.AddRange(cell.Faces);
        batch.Walls.AddRange(cell.BoundaryFaces);
    }
}
