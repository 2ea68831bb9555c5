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
    private int[] _firstLink = [];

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
        // In 3D there are more such weights than points, so they are counted first and then written in place.
        Buffers.Reserve(ref _firstLink, cloud.SliceCount + 1)[0] = 0;
        workers.For(cloud.SliceCount, Grain, [MethodImpl(Simd.Hot)] (chunk) =>
        {
            for (int slice = chunk.Start; slice < chunk.End; slice++)
                _firstLink[slice + 1] = IsFarFromWalls(slice, kinds) ? 0 : EmptyRowsAndCountLinks(rows, kinds, slice);
        });
        ArraySegment<BoundaryTerm> links = terms.Append(SumUp(_firstLink.AsSpan(1, cloud.SliceCount)));
        workers.For(cloud.SliceCount, Grain, [MethodImpl(Simd.Hot)] (chunk) =>
        {
            for (int slice = chunk.Start; slice < chunk.End; slice++)
            {
                for (int k = rows.Start[slice], link = _firstLink[slice], lane = 0; link < _firstLink[slice + 1]; k++, lane++)
                {
                    (int column, double weight) = (rows.Columns[k], rows.Values[k]);
                    if (kinds[column] != RowKind.Dirichlet || weight == 0)
                        continue;
                    links[link++] = new BoundaryTerm(slice * Height + lane % Height, conditions.PlaceOf(column), weight, Leaks: true);
                    rows.Values[k] = 0;
                }
            }
        });
    }

    [MethodImpl(Simd.Hot)]
    private static int EmptyRowsAndCountLinks(SlicedRows rows, RowKind[] kinds, int slice)
    {
        ReadOnlySpan<int> columns = rows.Columns.AsSpan(rows.Start[slice], rows.Width[slice] * Height);
        Span<double> weights = rows.Values.AsSpan(rows.Start[slice], columns.Length);
        for (int lane = 0; lane < Height; lane++)
        {
            for (int k = lane; kinds[slice * Height + lane] >= RowKind.Dirichlet && k < weights.Length; k += Height)
                weights[k] = 0;
        }
        int links = 0;
        for (int k = 0; k < columns.Length; k++)
            links += kinds[columns[k]] == RowKind.Dirichlet && weights[k] != 0 ? 1 : 0;
        return links;
    }

    /// <summary>Replaces each count by the sum up to and with it, and returns the total.</summary>
    [MethodImpl(Simd.Hot)]
    private static int SumUp(Span<int> counts)
    {
        int total = 0;
        foreach (ref int count in counts)
            count = total += count;
        return total;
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
