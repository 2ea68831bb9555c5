using System.Numerics.Tensors;
using FastGfdm.Compute;
using FastGfdm.Linear;
using FastGfdm.Mkl;
using FastGfdm.Perf.Benchmarks;

namespace FastGfdm.Perf.Targets;

/// <summary>The targets for the stencil kernel and the sparse product.</summary>
internal static class KernelTargets
{
    public static Row[] Stencil(Arena arena)
    {
        const string What = "Stencil kernel with one lane, against eight";
        if (Simd.Width < 8)
            return [Finding.Skipped(What, $"this processor has {Simd.Width} lanes")];
        Workbench bench = Assemble(arena, Scheme.Hybrid);
        Reading[] sides = arena.Race(arena.Kernel(bench.StencilKernel(1)), arena.Kernel(bench.StencilKernel(8)));
        return [Finding.Figures(What, Entry.Seconds(sides[0].Warm), Entry.Seconds(sides[1].Warm), Bound.AtLeast(5), "")];
    }

    public static Row[] Product(Arena arena) => [.. Product(arena, Scheme.Hybrid), .. Product(arena, Scheme.Voronoi)];

    private static Row[] Product(Arena arena, Scheme scheme)
    {
        Workbench bench = Assemble(arena, scheme);
        (WeightMatrix matrix, Workers workers) = (bench.System.Matrix, bench.Workers);
        CsrMatrix csr = matrix.ToCsr();
        using MklMatrix mkl = MklMatrix.ForProducts(csr);
        using var threads = new MklThreads(Arena.Cores);
        double[] x = Filled(bench.Result.Length), y = Filled(x.Length);

        // Far more than any cache holds, in two streams, since one may not fill the memory's queues.
        int length = arena.Settings.Quick ? 1 << 20 : 1 << 26;
        double[] a = Filled(length), b = Filled(length);
        void Read() => workers.Sum(length, 1 << 18, (a, b), static (s, chunk) =>
            TensorPrimitives.Dot<double>(s.a.AsSpan(chunk.Start, chunk.Length), s.b.AsSpan(chunk.Start, chunk.Length)));

        Reading[] sides = arena.Race(
            arena.Kernel(() => matrix.Multiply(x, y, workers)), arena.Kernel(() => mkl.Multiply(x, y)), arena.Kernel(Read));

        // A weight and its column take 12 bytes; a row's leak, x and y take 24.
        double seconds = sides[0].Warm, vectors = 24.0 * matrix.Count;
        double useful = 12.0 * (csr.Values.Length - matrix.Count) + vectors;
        double padded = 12.0 * SlicedRows.Height * matrix.Rows.Width.Take(matrix.Rows.SliceCount).Sum() + vectors;
        return
        [
            Finding.Figures($"Sparse product, {scheme.Name()}, against MKL",
                Entry.Seconds(seconds), Entry.Seconds(sides[1].Warm), Bound.AtMost(1),
                "MKL has the same order of rows, and has optimized the matrix for many products."),
            Finding.Figures($"Sparse product, {scheme.Name()}, against the memory's bandwidth", Rate(useful / seconds),
                Rate(16.0 * length / sides[2].Warm), Bound.AtLeast(0.8),
                $"Ours counts no padding; with it, {Rate(padded / seconds)}. " +
                $"The bandwidth is that of a dot product over {Entry.Bytes(16.0 * length)}."),
        ];
    }

    private static Workbench Assemble(Arena arena, Scheme scheme)
    {
        Trial trial = arena.Trial(Work.WholeSolve, arena.H) with { Scheme = scheme };
        return new Workbench(trial, HostPoints.Read(trial.Input, trial.H).ToCloud(trial.Threads));
    }

    private static double[] Filled(int length)
    {
        double[] values = Buffers.Allocate<double>(length);
        for (int i = 0; i < length; i++)
            values[i] = i % 7;
        return values;
    }

    private static Entry Rate(double bytesPerSecond) => new($"{Entry.Bytes(bytesPerSecond)}/s", bytesPerSecond);
}
