using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Stencils;

/// <summary>
/// The paper's log scaling and smoothing: each cycle replaces a value by its mean over <c>S_i</c>, with the weights exp(−3r²/h²).
/// </summary>
internal sealed class DiffusivitySmoother(SortedCloud cloud, Workers workers)
{
    private const int Height = SlicedRows.Height;

    private double[] _current = [], _other = [];

    /// <summary>The result holds until the next call. <paramref name="exchange"/> sees the values after each cycle.</summary>
    public SmoothedDiffusivity Smooth(double[] diffusivity, SlicedRows neighbours, bool logScaling, int cycles, Action<double[]> exchange)
    {
        int count = cloud.PaddedCount;
        double[] field = diffusivity;
        if (logScaling)
        {
            double[] log = field = Buffers.Reserve(ref _current, count);
            workers.For(count, SortedCloud.Grain, chunk => Logarithms(Part(diffusivity, chunk), Part(log, chunk)));
        }

        for (int cycle = 0; cycle < cycles; cycle++)
        {
            (double[] rough, double[] smooth) = (field, Buffers.Reserve(ref _other, count));
            workers.For(cloud.SliceCount, SortedCloud.SliceGrain, chunk =>
                Simd.Run(workers.SimdWidth, new Cycle(cloud, neighbours, rough, smooth, chunk)));
            exchange(smooth);
            (field, _current, _other) = (smooth, smooth, _current);
        }

        if (!logScaling || cycles == 0)
            return logScaling ? new SmoothedDiffusivity(diffusivity, field) : new SmoothedDiffusivity(field, null);
        double[] value = Buffers.Reserve(ref _other, count);
        workers.For(count, SortedCloud.Grain, chunk => TensorPrimitives.Exp(Part(field, chunk), Part(value, chunk)));
        return new SmoothedDiffusivity(value, field);
    }

    /// <summary>η is mostly the same from one point to the next, which beats a vectorized logarithm.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Logarithms(ReadOnlySpan<double> values, Span<double> logarithms)
    {
        (double last, double logarithm) = (1, 0);
        for (int i = 0; i < values.Length; i++)
        {
            if (values[i] != last)
                logarithm = Math.Log(last = values[i]);
            logarithms[i] = logarithm;
        }
    }

    private static Span<double> Part(double[] values, Chunk chunk) => values.AsSpan(chunk.Start, chunk.Length);

    private readonly struct Cycle(SortedCloud cloud, SlicedRows neighbours, double[] rough, double[] smooth, Chunk slices) : ILaneKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            for (int first = slices.Start * Height; first < slices.End * Height; first += T.Count)
            {
                ref int columns = ref SliceFit.Columns(neighbours, first);
                T h = T.Load(in cloud.H[first]), decay = -3.0 / (h * h), own = T.Load(in rough[first]);

                // Differences keep a constant exactly constant.
                T change = 0.0, total = 1.0;
                for (int k = 0; k < neighbours.Width[first / Height]; k++)
                {
                    T squared = Square<T>(cloud.X, ref columns, first, k) + Square<T>(cloud.Y, ref columns, first, k);
                    if (cloud.Dimension == 3)
                        squared += Square<T>(cloud.Z, ref columns, first, k);
                    T weight = T.Exp(decay * squared) & squared > 0.0;
                    change = T.MultiplyAdd(weight, SliceFit.At<T>(rough, ref columns, k) - own, change);
                    total += weight;
                }
                (own + change / total).Store(ref smooth[first]);
            }
        }

        [MethodImpl(Simd.Inline)]
        private static T Square<T>(double[] coordinates, ref int columns, int first, int k)
            where T : struct, ILanes<T>
        {
            T offset = SliceFit.At<T>(coordinates, ref columns, k) - T.Load(in coordinates[first]);
            return offset * offset;
        }
    }
}
