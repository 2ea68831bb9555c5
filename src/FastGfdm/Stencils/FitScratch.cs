using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastGfdm.Compute;

namespace FastGfdm.Stencils;

/// <summary>One thread's memory for a <see cref="LocalFit{T}"/>, aligned so that no vector straddles two cache lines.</summary>
internal sealed class FitScratch
{
    private const int CacheLine = 64;

    private byte[] _memory = [];
    private int _start;

    [MethodImpl(Simd.Inline)]
    public Span<T> Get<T>(int count)
        where T : struct
    {
        int bytes = count * Unsafe.SizeOf<T>();
        if (_start + bytes > _memory.Length)
            Grow(bytes);
        return MemoryMarshal.Cast<byte, T>(_memory.AsSpan(_start, bytes));
    }

    private void Grow(int bytes)
    {
        _memory = GC.AllocateUninitializedArray<byte>(2 * bytes + CacheLine, pinned: true);
        _start = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(_memory, 0) & (CacheLine - 1));
    }
}
