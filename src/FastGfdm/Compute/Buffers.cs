using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FastGfdm.Compute;

/// <summary>Large arrays that are cheap to make. They come uninitialized, and a page costs memory only once it is written.</summary>
internal static partial class Buffers
{
    private const int HugePage = 2 << 20;
    private const int AdviseHugePages = 14;

    public static T[] Allocate<T>(int length)
        where T : unmanaged
    {
        T[] array = GC.AllocateUninitializedArray<T>(length);
        if (OperatingSystem.IsLinux() && (long)length * Unsafe.SizeOf<T>() >= 2 * HugePage)
            AskForHugePages(array);
        return array;
    }

    /// <summary>Makes an array at least this long. Its contents are lost if it has to grow.</summary>
    public static T[] Reserve<T>(ref T[] array, int length)
        where T : unmanaged
    {
        // An array that grows once will do so again: leave room.
        if (array.Length < length)
            array = Allocate<T>(array.Length == 0 ? length : (int)Math.Min(Array.MaxLength, length + length / 8L));
        return array;
    }

    /// <summary>Touching fresh memory in 4 kB pages costs more than most passes over it. The kernel may ignore the hint.</summary>
    private static unsafe void AskForHugePages<T>(T[] array)
        where T : unmanaged
    {
        fixed (T* first = array)
        {
            nint start = ((nint)first + HugePage - 1) & -HugePage, end = (nint)(first + array.Length) & -HugePage;
            _ = Advise(start, (nuint)(end - start), AdviseHugePages);
        }
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint address, nuint length, int advice);
}
