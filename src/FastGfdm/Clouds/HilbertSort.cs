using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastGfdm.Compute;

namespace FastGfdm.Clouds;

/// <summary>
/// Orders a cloud along a Hilbert curve in linear time: a parallel radix sort, then a finer curve for each run of points that
/// share a key, so that any clustering is resolved and equal points end up side by side.
/// </summary>
internal sealed class HilbertSort(Workers workers)
{
    private const int Grain = 1 << 16;
    private const int DigitBits = 9;
    private const int Digits = 1 << DigitBits;

    private int[] _offsets = [];

    /// <summary>Writes the points' numbers to <paramref name="order"/>. The two other arrays are scratch, as long as the cloud.</summary>
    public void Sort(PointCloud cloud, int[] order, double[] scratch, double[] spare)
    {
        int count = cloud.Count;
        var curve = new HilbertCurve(cloud.Bounds, cloud.Dimension);
        workers.For(count, Grain, chunk => WriteKeys(cloud, curve, Items(scratch), chunk));
        for (int shift = 32; shift < 32 + HilbertCurve.KeyBits; shift += DigitBits)
        {
            SortByDigit(scratch, spare, count, shift);
            (scratch, spare) = (spare, scratch);
        }
        workers.For(count, Grain, chunk => ResolveRuns(cloud, Items(scratch)[..count], Items(spare), order, chunk));
    }

    /// <summary>An item holds a key in its high half and a point's number in its low half.</summary>
    private static Span<ulong> Items(double[] storage) => MemoryMarshal.Cast<double, ulong>(storage.AsSpan());

    private static ulong Item(uint key, int point) => (ulong)key << 32 | (uint)point;

    [MethodImpl(Simd.Hot)]
    private static void WriteKeys(PointCloud cloud, HilbertCurve curve, Span<ulong> items, Chunk chunk)
    {
        for (int i = chunk.Start; i < chunk.End; i++)
            items[i] = Item(curve.Resolves ? curve.Key(cloud[i]) : 0, i);
    }

    private void SortByDigit(double[] source, double[] target, int count, int shift)
    {
        int chunks = Workers.ChunkCount(count, Grain);
        int[] offsets = Buffers.Reserve(ref _offsets, chunks * Digits);
        workers.For(count, Grain, [MethodImpl(Simd.Hot)] (chunk) =>
        {
            Span<int> tally = offsets.AsSpan(chunk.Index * Digits, Digits);
            tally.Clear();
            foreach (ulong item in Items(source)[chunk.Start..chunk.End])
                tally[(int)(item >> shift) & (Digits - 1)]++;
        });

        int total = 0;
        for (int digit = 0; digit < Digits; digit++)
        {
            for (int at = digit; at < chunks * Digits; at += Digits)
                (offsets[at], total) = (total, total + offsets[at]);
        }

        workers.For(count, Grain, [MethodImpl(Simd.Hot)] (chunk) =>
        {
            Span<int> next = offsets.AsSpan(chunk.Index * Digits, Digits);
            Span<ulong> sorted = Items(target);
            foreach (ulong item in Items(source)[chunk.Start..chunk.End])
                sorted[next[(int)(item >> shift) & (Digits - 1)]++] = item;
        });
    }

    /// <summary>Finishes the runs of equal keys that start in a chunk.</summary>
    [MethodImpl(Simd.Hot)]
    private static void ResolveRuns(PointCloud cloud, ReadOnlySpan<ulong> items, Span<ulong> spare, int[] order, Chunk chunk)
    {
        int start = chunk.Start;
        if (start > 0)
            start = EndOfRun(items[..chunk.End], start - 1);
        for (int end; start < chunk.End; start = end)
        {
            end = EndOfRun(items, start);
            if (end == start + 1)
            {
                order[start] = (int)items[start];
                continue;
            }
            items[start..end].CopyTo(spare[start..]);
            Refine(cloud, spare[start..end]);
            for (int i = start; i < end; i++)
                order[i] = (int)spare[i];
        }
    }

    private static void Refine(PointCloud cloud, Span<ulong> run)
    {
        Bounds box = Bounds.Empty;
        foreach (ulong item in run)
            box = box.Union(cloud[(int)item]);
        var curve = new HilbertCurve(box, cloud.Dimension);
        if (!curve.Resolves)
            return;

        foreach (ref ulong item in run)
            item = Item(curve.Key(cloud[(int)item]), (int)item);
        run.Sort();
        for (int start = 0, end; start < run.Length; start = end)
        {
            end = EndOfRun(run, start);
            if (end > start + 1)
                Refine(cloud, run[start..end]);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static int EndOfRun(ReadOnlySpan<ulong> items, int start)
    {
        int end = start + 1;
        while (end < items.Length && items[end] >> 32 == items[start] >> 32)
            end++;
        return end;
    }
}
