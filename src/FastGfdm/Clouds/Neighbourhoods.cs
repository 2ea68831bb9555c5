using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Clouds;

/// <summary>The stored neighbourhoods <c>S_i</c> of a cloud, each without <c>i</c> itself and without points across a slit.</summary>
internal sealed class Neighbourhoods(SortedCloud cloud, Workers workers)
{
    private readonly PerWorker<SliceSearch> _searches = new(workers, () => new SliceSearch(cloud, workers.SimdWidth));
    private readonly PerWorker<SliceBatch> _batches = new(workers, () => new SliceBatch());

    public SlicedRows Rows { get; } = new(hasValues: false);

    public void Find(Distance distance)
    {
        // Room for the usual neighbourhood, and for the conservative rows that a matrix appends to it.
        Rows.Reset(cloud.Count, (long)cloud.PaddedCount * (cloud.Dimension == 2 ? 36 : 84));
        workers.For(cloud.SliceCount, SortedCloud.SliceGrain, [MethodImpl(Simd.Hot)] (chunk) =>
        {
            (SliceSearch search, SliceBatch batch) = (_searches[chunk], _batches[chunk]);
            batch.Clear();
            for (int slice = chunk.Start; slice < chunk.End; slice++)
            {
                int width = search.Find(slice, distance);
                if (cloud.Domain is not { IsConvex: true } && cloud.HasWallsNear(Extent(search.Columns, slice)))
                    search.DropSeparated(slice);
                batch.Add(slice, width, out Span<int> columns, out _);
                search.Columns.CopyTo(columns);
            }
            Rows.Write(batch);
        });
    }

    private Bounds Extent(ReadOnlySpan<int> columns, int slice)
    {
        Bounds box = cloud.Tree.SliceBounds(slice);
        foreach (int j in columns)
            box = box.Union(cloud[j]);
        return box.Inflated(1e-2 * cloud.Tree.Node(0, slice).Radius);
    }
}
