using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastGfdm.Compute;

namespace FastGfdm.Linear;

/// <summary>
/// Threaded operations on the first <see cref="Length"/> values of vectors. Sums are taken in an order that depends on neither the
/// threads nor the alignment of the arrays.
/// </summary>
internal sealed class VectorKernels(Workers workers)
{
    private double[] _partials = [];

    public int Length { get; set; }

    private int Grain => 2 * BlockSize.For(Length);

    /// <summary><c>target = Σ factor · vector</c>. The target may be one of the first two vectors.</summary>
    public void Combine(double[] target, params ReadOnlySpan<(double Factor, double[] Vector)> terms) =>
        workers.For(Length, Grain, new Job<(double Factor, double[] Vector)>(terms, target), static (job, chunk) =>
        {
            Span<double> sum = job.Output.AsSpan(chunk.Start, chunk.Length);
            var (first, second) = (job.Items[0], job.Items.Length > 1 ? job.Items[1] : (0, job.Items[0].Vector));
            Add(first.Factor, Part(first.Vector, chunk), second.Factor, Part(second.Vector, chunk), sum);
            for (int i = 2; i < job.Items.Length; i++)
                Add(1, sum, job.Items[i].Factor, Part(job.Items[i].Vector, chunk), sum);
        });

    public double Dot(double[] x, double[] y)
    {
        double dot = 0;
        Dots(new Span<double>(ref dot), (x, y));
        return dot;
    }

    /// <summary>Several dot products in one pass over memory.</summary>
    public void Dots(Span<double> results, params ReadOnlySpan<(double[] X, double[] Y)> pairs)
    {
        int count = Workers.ChunkCount(Length, Grain) * pairs.Length;
        workers.For(Length, Grain, new Job<(double[] X, double[] Y)>(pairs, Buffers.Reserve(ref _partials, count)), static (job, chunk) =>
        {
            for (int i = 0; i < job.Items.Length; i++)
                job.Output[chunk.Index * job.Items.Length + i] = Dot(Part(job.Items[i].X, chunk), Part(job.Items[i].Y, chunk));
        });
        results[..pairs.Length].Clear();
        for (int k = 0; k < count; k++)
            results[k % pairs.Length] += _partials[k];
    }

    /// <summary>The largest magnitude, or NaN if there is one.</summary>
    public double MaxNorm(double[] x) => Math.Max(0, workers.Max(Length, Grain, x, static (x, chunk) => MaxNorm(Part(x, chunk))));

    private static ReadOnlySpan<double> Part(double[] vector, Chunk chunk) => vector.AsSpan(chunk.Start, chunk.Length);

    [MethodImpl(Simd.Hot)]
    private static void Add(double a, ReadOnlySpan<double> x, double b, ReadOnlySpan<double> y, Span<double> sum)
    {
        ReadOnlySpan<Vector<double>> xs = MemoryMarshal.Cast<double, Vector<double>>(x), ys = MemoryMarshal.Cast<double, Vector<double>>(y);
        Span<Vector<double>> sums = MemoryMarshal.Cast<double, Vector<double>>(sum);
        for (int i = 0; i < sums.Length; i++)
            sums[i] = a * xs[i] + b * ys[i];
        for (int i = sums.Length * Vector<double>.Count; i < sum.Length; i++)
            sum[i] = a * x[i] + b * y[i];
    }

    [MethodImpl(Simd.Hot)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        ReadOnlySpan<Vector<double>> xs = MemoryMarshal.Cast<double, Vector<double>>(x), ys = MemoryMarshal.Cast<double, Vector<double>>(y);
        Vector<double> even = default, odd = default;
        int next = 0;
        for (; next + 1 < xs.Length; next += 2)
            (even, odd) = (even + xs[next] * ys[next], odd + xs[next + 1] * ys[next + 1]);
        double sum = Vector.Sum(even + odd);
        for (int i = next * Vector<double>.Count; i < x.Length; i++)
            sum += x[i] * y[i];
        return sum;
    }

    /// <summary>Without their sign, doubles sort as integers do, with NaN on top.</summary>
    [MethodImpl(Simd.Hot)]
    private static double MaxNorm(ReadOnlySpan<double> x)
    {
        ReadOnlySpan<Vector<long>> xs = MemoryMarshal.Cast<double, Vector<long>>(x);
        Vector<long> largest = default;
        foreach (Vector<long> bits in xs)
            largest = Vector.Max(largest, bits & new Vector<long>(long.MaxValue));
        double norm = 0;
        for (int lane = 0; lane < Vector<long>.Count; lane++)
            norm = Math.Max(norm, BitConverter.Int64BitsToDouble(largest[lane]));
        foreach (double value in x[(xs.Length * Vector<long>.Count)..])
            norm = Math.Max(norm, Math.Abs(value));
        return norm;
    }

    private readonly ref struct Job<T>(ReadOnlySpan<T> items, double[] output)
    {
        public readonly ReadOnlySpan<T> Items = items;
        public readonly double[] Output = output;
    }
}
