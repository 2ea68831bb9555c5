using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastGfdm.Triangle;

namespace FastGfdm.Native.Tests.Triangle;

/// <summary>Runs alone, because it reads the whole process's heap.</summary>
[CollectionDefinition(nameof(TriangleMemoryTests), DisableParallelization = true)]
[Collection(nameof(TriangleMemoryTests))]
public class TriangleMemoryTests
{
    [Fact]
    public void Triangulating_in_a_loop_leaves_the_native_heap_flat()
    {
        TriangleTriangulator triangle = Installed.OrSkip(() => new TriangleTriangulator());
        double[] x = [.. Enumerable.Range(0, 2000).Select(i => Math.Sin(i))];
        double[] y = [.. Enumerable.Range(0, 2000).Select(i => Math.Cos(0.7 * i))];
        long leak = 4 * triangle.Triangulate(x, y).Length, before = BytesInUse();
        for (int run = 0; run < 400; run++)
            triangle.Triangulate(x, y);
        Assert.InRange(BytesInUse() - before, long.MinValue, 400 * leak / 4);
    }

    /// <summary>The fields <c>hblkhd</c> and <c>uordblks</c>: mapped blocks, and those in the arenas.</summary>
    private static long BytesInUse() => MallocInfo() is var info ? info[4] + info[7] : 0;

    [DllImport("libc", EntryPoint = "mallinfo2")]
    private static extern HeapCounters MallocInfo();

    [InlineArray(10)]
    private struct HeapCounters
    {
        private long _first;
    }
}
