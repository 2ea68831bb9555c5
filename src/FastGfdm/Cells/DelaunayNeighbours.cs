using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Cells;

/// <summary>The edges of one Delaunay triangulation of a cloud. Each is dual to a Voronoi face, so a cell needs no search.</summary>
internal sealed class DelaunayNeighbours
{
    private const int Height = SlicedRows.Height;

    private int[] _ends = [], _neighbours = [];

    /// <summary>Triangulates. A point on the hull lacks its last neighbour, which leaves its cell as open as it is.</summary>
    public void Load(SortedCloud cloud, ITriangulator triangulator)
    {
        if (cloud.Dimension != 2)
            throw new InvalidInputException("Delaunay cells are for two dimensions only; use local cells for a cloud in three");
        int[] corners = triangulator.Triangulate(cloud.X.AsSpan(0, cloud.Count), cloud.Y.AsSpan(0, cloud.Count));
        if (corners.Length % 3 != 0 || corners.AsSpan().ContainsAnyExceptInRange(0, cloud.Count - 1))
            throw InvalidInputException.Because($"the triangulator must return three indices below {cloud.Count} for each triangle");

        // A counting sort. Each point's entry starts as the beginning of its list, and moves to the end as the list fills.
        Span<int> ends = Buffers.Reserve(ref _ends, cloud.SliceCount * Height).AsSpan(0, cloud.SliceCount * Height);
        Span<int> neighbours = Buffers.Reserve(ref _neighbours, corners.Length);
        ends.Clear();
        foreach (int corner in corners)
            ends[corner]++;
        for (int point = 0, start = 0; point < ends.Length; point++)
            (ends[point], start) = (start, start + ends[point]);
        for (int k = 0; k < corners.Length; k++)
            neighbours[ends[corners[k]]++] = corners[k % 3 == 2 ? k - 2 : k + 1];
    }

    /// <summary>The neighbours of a slice's points, laid out and padded as in <see cref="SlicedRows"/>.</summary>
    public ReadOnlySpan<int> Columns(int slice, ref int[] buffer)
    {
        int width = 0;
        for (int lane = 0; lane < Height; lane++)
            width = Math.Max(width, Of(slice * Height + lane).Length);
        Span<int> columns = Buffers.Reserve(ref buffer, width * Height).AsSpan(0, width * Height);
        for (int lane = 0; lane < Height; lane++)
        {
            ReadOnlySpan<int> neighbours = Of(slice * Height + lane);
            for (int k = 0; k < width; k++)
                columns[k * Height + lane] = k < neighbours.Length ? neighbours[k] : slice * Height + lane;
        }
        return columns;
    }

    private ReadOnlySpan<int> Of(int point) => _neighbours.AsSpan((point == 0 ? 0 : _ends[point - 1]).._ends[point]);
}
