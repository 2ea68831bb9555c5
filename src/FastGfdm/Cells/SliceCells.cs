using System.Numerics;
using System.Runtime.CompilerServices;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Cells;

/// <summary>Builds cells a slice at a time, on one thread: in lanes where it can, and one by one where it must.</summary>
internal sealed class SliceCells(SortedCloud cloud, ICellBuilder builder, DelaunayNeighbours? delaunay, FlatWalls flatWalls, int simdWidth)
{
    private const int Height = SlicedRows.Height;

    /// <summary>Search radii for the lanes, in units of h. The first settles most cells of an even cloud.</summary>
    private const double FirstReach = 0.75, LastReach = 2;

    private readonly SliceSearch _search = new(cloud, simdWidth), _widerSearch = new(cloud, simdWidth);
    private readonly GiftWrap _wrap = new(cloud, new Rounding(cloud.Domain?.Bounds ?? cloud.Cloud.Bounds), simdWidth);
    private readonly SliceRows _rows = new();
    private readonly Cell _cell = new();
    private readonly List<int> _nearby = [];
    private int[] _candidates = [];

    public SliceBatch Batch { get; } = new();

    public List<BoundaryFace> BoundaryFaces { get; } = [];

    public List<(int Point, double Radius)> WideCells { get; } = [];

    /// <summary>Adds a slice to the batch, with new cells in some lanes (one bit each) and the present rows in the others.</summary>
    [MethodImpl(Simd.Hot)]
    public void Build(int slice, uint lanes, SlicedRows faces, double[] volumes)
    {
        for (int lane = 0; lane < Height && faces.Width[slice] > 0; lane++)
        {
            foreach (int entry in faces.Row(slice * Height + lane))
                _rows.Append(lane, faces.Columns[entry], faces.Values[entry]);
        }

        if (cloud.Dimension == 2)
            lanes = WrapSlice(slice, lanes, volumes);
        else
            _search.Find(slice, Distance.D1, builder.Reach);
        for (; lanes != 0; lanes &= lanes - 1)
        {
            int lane = BitOperations.TrailingZeroCount(lanes), point = slice * Height + lane;
            builder.Build(point, cloud.Dimension == 2 ? [] : Found(lane), _cell);
            volumes[point] = _cell.Volume;
            foreach ((int site, double weight) in _cell.Faces)
                _rows.Append(lane, site, weight);
            BoundaryFaces.AddRange(_cell.BoundaryFaces);
            if (_cell.SearchRadius > VoronoiCells.UsualReach * cloud.H[point])
                WideCells.Add((point, _cell.SearchRadius));
        }
        _rows.MoveTo(Batch, slice);
    }

    [MethodImpl(Simd.Hot)]
    private ReadOnlySpan<int> Found(int lane)
    {
        ReadOnlySpan<int> columns = _search.Columns;
        Span<int> sites = Buffers.Reserve(ref _candidates, _search.Counts[lane]).AsSpan(0, _search.Counts[lane]);
        for (int k = 0; k < sites.Length; k++)
            sites[k] = columns[k * Height + lane];
        return sites;
    }

    /// <summary>Returns the lanes that are left to build.</summary>
    [MethodImpl(Simd.Hot)]
    private uint WrapSlice(int slice, uint lanes, double[] volumes)
    {
        if (delaunay is not null)
            return Wrap(slice, lanes, delaunay.Columns(slice, ref _candidates), double.PositiveInfinity, volumes);

        SliceSearch search = _search;
        for (double reach = FirstReach; lanes != 0 && reach <= LastReach; reach = NextReach(slice, lanes, reach), search = _widerSearch)
        {
            search.Find(slice, Distance.D1, reach);
            lanes = Wrap(slice, lanes, search.Columns, reach, volumes);
        }
        return lanes;
    }

    /// <summary>
    /// More sites only shrink a cell, so its present diameter is sure to settle it. Infinite if a wider search helps no lane.
    /// </summary>
    private double NextReach(int slice, uint lanes, double reach)
    {
        double needed = 0;
        for (; lanes != 0; lanes &= lanes - 1)
        {
            int lane = BitOperations.TrailingZeroCount(lanes), point = slice * Height + lane;
            if (!cloud.IsBoundary[point])
                needed = Math.Max(needed, Math.Sqrt(_wrap.DiameterSquared(lane)) / cloud.H[point]);
        }

        // Round values let the search reuse its last walk through the tree.
        return needed < reach ? double.PositiveInfinity : Math.Floor(4 * Math.Min(needed, NearbySites.Growth * reach) + 1) / 4;
    }

    [MethodImpl(Simd.Hot)]
    private uint Wrap(int slice, uint lanes, ReadOnlySpan<int> columns, double reach, double[] volumes)
    {
        _wrap.Run(slice, columns);
        uint settled = 0;
        double widest = 0;
        for (int lane = 0; lane < Height; lane++)
        {
            double radius = reach * cloud.H[slice * Height + lane], squared = _wrap.DiameterSquared(lane);
            if (squared < radius * radius)
                (settled, widest) = (settled | 1u << lane, double.MaxNative(widest, squared));
        }

        bool isClear = cloud.Domain is { } domain && !domain.AnyFacetNear(cloud.Tree.SliceBounds(slice).Inflated(Math.Sqrt(widest)));
        for (settled &= lanes; settled != 0; settled &= settled - 1)
        {
            int lane = BitOperations.TrailingZeroCount(settled), point = slice * Height + lane;
            _wrap.CopyFaces(lane, columns, _rows);
            if (isClear || IsClearOfWalls(point, lane, columns))
                (volumes[point], lanes) = (_wrap.Volume(lane), lanes & ~(1u << lane));
            else
                _rows.Counts[lane] = 0;
        }
        return lanes;
    }

    /// <summary>Whether no wall can cut a wrapped cell, or hide one of its neighbours.</summary>
    private bool IsClearOfWalls(int point, int lane, ReadOnlySpan<int> columns)
    {
        if (cloud.Domain is { } domain)
        {
            double margin = Math.Sqrt(_wrap.DiameterSquared(lane)) * (domain.IsConvex ? 0.5 : 1);
            return !domain.AnyFacetNear(new Bounds(cloud[point], cloud[point]).Inflated(margin));
        }

        // Among uneven points, a cell can reach a wall though it shares no face with a boundary point.
        bool isClear = !cloud.IsBoundary[point] && !flatWalls.AnyWithin(cloud[point], 0.5 * Math.Sqrt(_wrap.DiameterSquared(lane)));
        for (int k = lane; k < columns.Length; k += Height)
            isClear &= !cloud.IsBoundary[columns[k]];
        if (delaunay is not null)
        {
            cloud.Tree.Within(cloud[point], FirstReach * cloud.H[point], _nearby);
            foreach (int site in _nearby)
                isClear &= !cloud.IsBoundary[site];
        }
        return isClear;
    }
}
