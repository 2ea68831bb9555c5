using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace FastGfdm.Compute;

/// <summary>Work that is written once for any lane type.</summary>
internal interface ILaneKernel
{
    void Run<T>()
        where T : struct, ILanes<T>;
}

/// <summary>Picks the lane type for a kernel.</summary>
internal static class Simd
{
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>For a kernel's loop: the JIT's first tier inlines nothing, which lanes cannot afford even once.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    /// <summary>Doubles in the widest vector that the processor runs well.</summary>
    public static int Width =>
        Vector512.IsHardwareAccelerated ? 8 : Vector256.IsHardwareAccelerated ? 4 : Vector128.IsHardwareAccelerated ? 2 : 1;

    /// <summary>Asks for the cache line some elements past a place. That may lie outside the array: a prefetch never faults.</summary>
    [MethodImpl(Inline)]
    public static unsafe void Prefetch<T>(ref T place, nint ahead)
        where T : unmanaged
    {
        if (Sse.IsSupported)
            Sse.Prefetch0((T*)Unsafe.AsPointer(ref place) + ahead);
    }

    public static void Run<TKernel>(int width, TKernel kernel)
        where TKernel : ILaneKernel, allows ref struct
    {
        switch (width)
        {
            case 8: kernel.Run<Lanes8>(); break;
            case 4: kernel.Run<Lanes4>(); break;
            case 2: kernel.Run<Lanes2>(); break;
            default: kernel.Run<Lanes1>(); break;
        }
    }
}
