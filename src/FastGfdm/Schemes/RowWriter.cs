using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Schemes;

/// <summary>The two edits that turn stencils into the system's rows: conservative rows go in, and Dirichlet columns come out.</summary>
internal sealed class RowWriter(SortedCloud cloud, VoronoiCells cells, FaceWeights faceWeights, Workers workers)
{
    private const int Height = SlicedRows.Height;
    private const int Grain = 4 * SortedCloud.SliceGrain;

    private readonly PerWorker<SliceBatch> _batches = new(workers, () => new SliceBatch());
    private readonly List<List<BoundaryTerm>> _links = [];

    /// <summary>Writes each slice that holds a conservative row anew, since a cell's neighbours need not lie within h.</summary>
    public void InsertConservativeRows(SlicedRows rows, bool[] conservative) =>
        workers.For(cloud.SliceCount, Grain, [MethodImpl(Simd.Hot)] (chunk) =>
        {
            SliceBatch batch = _batches[chunk];
            batch.Clear();
            for (int slice = chunk.Start; slice < chunk.End; slice++)
            {
                if (conservative.AsSpan(slice * Height, Height).Contains(true))
                    MergeSlice(rows, conservative, slice, batch);
            }
            rows.Write(batch);
        });

    /// <summary>Empties the rows of points that have none, and turns each weight to a Dirichlet point into a boundary term.</summary>
    public void EliminateDirichlet(SlicedRows rows, RowKind[] kinds, BoundaryConditions conditions, BoundaryTerms terms)
    {
        int chunks = Workers.ChunkCount(cloud.SliceCount, Grain);
        while (_links.Count < chunks)
            _links.Add([]);
        workers.For(cloud.SliceCount, Grain, [MethodImpl(Simd.Hot)] (chunk) =>
        {
            List<BoundaryTerm> links = _links[chunk.Index];
            links.Clear();
            for (int slice = chunk.Start; slice < chunk.End; slice++)
            {
                if (IsFarFromWalls(slice, kinds))
                    continue;
                ReadOnlySpan<int> columns = rows.Columns.AsSpan(rows.Start[slice], rows.Width[slice] * Height);
                Span<double> weights = rows.Values.AsSpan(rows.Start[slice], columns.Length);
                for (int lane = 0; lane < Height; lane++)
                {
                    for (int k = lane; kinds[slice * Height + lane] >= RowKind.Dirichlet && k < weights.Length; k += Height)
                        weights[k] = 0;
                }
                for (int k = 0; k < columns.Length; k++)
                {
                    if (kinds[columns[k]] != RowKind.Dirichlet || weights[k] == 0)
                        continue;
                    links.Add(new BoundaryTerm(slice * Height + k % Height, conditions.PlaceOf(columns[k]), weights[k], Leaks: true));
                    weights[k] = 0;
                }
            }
        });
        foreach (List<BoundaryTerm> links in _links.Take(chunks))
            terms.Terms.AddRange(links);
    }

    /// <summary>Whether a slice has only strong rows, and those reach no boundary point.</summary>
    [MethodImpl(Simd.Inline)]
    private bool IsFarFromWalls(int slice, RowKind[] kinds) =>
        !MemoryMarshal.AsBytes(kinds.AsSpan(slice * Height, Height)).ContainsAnyExcept((byte)RowKind.Strong)
        && !cloud.MayHaveWallWithin(slice, 1.1 * cloud.Tree.Root.Radius);

    [MethodImpl(Simd.Hot)]
    private void MergeSlice(SlicedRows rows, bool[] conservative, int slice, SliceBatch batch)
    {
        int width = 0;
        for (int row = slice * Height; row < (slice + 1) * Height; row++)
        {
            int length = 0;
            foreach (int _ in (conservative[row] ? cells.Faces : rows).Row(row))
                length++;
            width = Math.Max(width, length);
        }

        batch.AddPadded(slice, width, out Span<int> columns, out Span<double> weights);
        for (int lane = 0, row = slice * Height; lane < Height; lane++, row++)
        {
            SlicedRows source = conservative[row] ? cells.Faces : rows;
            int at = lane;
            foreach (int position in source.Row(row))
            {
                (columns[at], weights[at]) =
                    (source.Columns[position], conservative[row] ? faceWeights.At(row, position) : rows.Values[position]);
                at += Height;
            }
        }
    }
}
