using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Terms;

namespace FastGfdm.Schemes;

/// <summary>The edits that make the system's rows: the terms' face weights go in, and Dirichlet columns come out.</summary>
internal sealed class RowWriter(ControlVolumes cells, TermList terms)
{
    private const int Height = SlicedRows.Height;
    private const int Grain = 4 * SortedCloud.SliceGrain;

    /// <summary>A weight that is negative by less than this share of its row's sum is a rounded zero.</summary>
    private const double NegligibleShare = 1e-12;

    /// <summary>A strong row reaches h, and a little more for rounding.</summary>
    private const double StencilReach = 1.1;

    private readonly SortedCloud _cloud = cells.Cloud;
    private readonly Workers _workers = cells.Workers;
    private readonly PerWorker<Scratch> _scratch = new(cells.Workers, () => new Scratch());
    private int[] _firstLink = [];

    /// <summary>Whether a row keeps the matrix from being an M-matrix.</summary>
    public static bool HasNegativeWeight(SlicedRows rows, int row)
    {
        double sum = 0, least = 0;
        foreach (int position in rows.Row(row))
        {
            sum += rows.Values[position];
            least = Math.Min(least, rows.Values[position]);
        }
        return least < -NegligibleShare * Math.Abs(sum);
    }

    /// <summary>Gives every row the faces of its volume. Returns whether a weight is negative.</summary>
    public bool WriteAllConservative(SlicedRows rows)
    {
        rows.Overlay(cells.Faces);
        return 0 < _workers.Sum(_cloud.SliceCount, Grain, terms, [MethodImpl(Simd.Hot)] (all, chunk) =>
        {
            bool isNegative = false;
            for (int slice = chunk.Start; slice < chunk.End; slice++)
            {
                Span<double> weights = rows.Values.AsSpan(rows.Start[slice], rows.Width[slice] * Height);
                all.WriteWeights(slice, weights);
                for (int lane = AnyBelowZero(weights) ? 0 : Height; lane < Height; lane++)
                    isNegative |= HasNegativeWeight(rows, slice * Height + lane);
            }
            return isNegative ? 1 : 0;
        });
    }

    /// <summary>
    /// Writes each slice that holds a conservative row anew, since a volume's neighbours need not lie within h. Returns whether a
    /// weight of such a row is negative.
    /// </summary>
    public bool InsertConservativeRows(SlicedRows rows, bool[] conservative)
    {
        double belowZero = _workers.Sum(_cloud.SliceCount, Grain, conservative, [MethodImpl(Simd.Hot)] (flags, chunk) =>
        {
            Scratch scratch = _scratch[chunk];
            scratch.Batch.Clear();
            bool isBelowZero = false;
            for (int slice = chunk.Start; slice < chunk.End; slice++)
            {
                if (!flags.AsSpan(slice * Height, Height).Contains(true))
                    continue;
                int length = cells.Faces.Width[slice] * Height;
                Span<double> faceWeights = Buffers.Reserve(ref scratch.FaceWeights, length).AsSpan(0, length);
                terms.WriteWeights(slice, faceWeights);
                isBelowZero |= AnyBelowZero(faceWeights);
                MergeSlice(rows, flags, slice, faceWeights, scratch.Batch);
            }
            rows.Write(scratch.Batch);
            return isBelowZero ? 1 : 0;
        });
        return belowZero > 0 && Enumerable.Range(0, _cloud.Count).Any(row => conservative[row] && HasNegativeWeight(rows, row));
    }

    /// <summary>Empties the rows of points that have none, and turns each weight to a Dirichlet point into a link.</summary>
    public void EliminateDirichlet(SlicedRows rows, RowKind[] kinds, BoundaryConditions conditions, WallLinks wallLinks)
    {
        // In 3D there are more such weights than points, so they are counted first and then written in place.
        Buffers.Reserve(ref _firstLink, _cloud.SliceCount + 1)[0] = 0;
        _workers.For(_cloud.SliceCount, Grain, [MethodImpl(Simd.Hot)] (chunk) =>
        {
            for (int slice = chunk.Start; slice < chunk.End; slice++)
            {
                bool hasNoLinks = conditions.HeldInnerPoints.Count == 0 && IsFarFromWalls(slice, kinds);
                _firstLink[slice + 1] = hasNoLinks ? 0 : EmptyRowsAndCountLinks(rows, kinds, slice);
            }
        });
        ArraySegment<WallLink> links = wallLinks.Append(SumUp(_firstLink.AsSpan(1, _cloud.SliceCount)));
        _workers.For(_cloud.SliceCount, Grain, [MethodImpl(Simd.Hot)] (chunk) =>
        {
            for (int slice = chunk.Start; slice < chunk.End; slice++)
            {
                for (int k = rows.Start[slice], link = _firstLink[slice], lane = 0; link < _firstLink[slice + 1]; k++, lane++)
                {
                    (int column, double weight) = (rows.Columns[k], rows.Values[k]);
                    if (kinds[column] != RowKind.Dirichlet || weight == 0)
                        continue;
                    links[link++] = new WallLink(slice * Height + lane % Height, conditions.PlaceOf(column), weight, Leaks: true);
                    rows.Values[k] = 0;
                }
            }
        });
    }

    [MethodImpl(Simd.Hot)]
    private static bool AnyBelowZero(ReadOnlySpan<double> weights)
    {
        // A slice's length is a multiple of any vector's, and the sign is the top bit.
        Vector<long> signs = default;
        foreach (Vector<long> bits in MemoryMarshal.Cast<double, Vector<long>>(weights))
            signs |= bits;
        return Vector.LessThanAny(signs, Vector<long>.Zero);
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
        && !_cloud.MayHaveWallWithin(slice, StencilReach * _cloud.Tree.Root.Radius);

    [MethodImpl(Simd.Hot)]
    private void MergeSlice(SlicedRows rows, bool[] conservative, int slice, ReadOnlySpan<double> faceWeights, SliceBatch batch)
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
                columns[at] = source.Columns[position];
                weights[at] = conservative[row] ? faceWeights[position - source.Start[slice]] : source.Values[position];
                at += Height;
            }
        }
    }

    private sealed class Scratch
    {
        public readonly SliceBatch Batch = new();
        public double[] FaceWeights = [];
    }
}
