using System.Runtime.InteropServices;

namespace FastGfdm.Compute;

/// <summary>
/// Asks Linux to back arrays with 2 MB pages. Touching fresh memory in 4 kB pages costs more than most passes over it, above all in a
/// virtual machine. These are hints: the kernel may refuse them, and an array's contents never change.
/// </summary>
internal static partial class HugePages
{
    private const int Size = 2 << 20, SmallestArray = 256 << 10;
    private const int AdviseHuge = 14, AdviseCollapse = 25;

    /// <summary>A collapse would override the administrator's choice, so that is looked up.</summary>
    private static readonly Lazy<bool> Allowed = new(() =>
    {
        try
        {
            return OperatingSystem.IsLinux() && !File.ReadAllText("/sys/kernel/mm/transparent_hugepage/enabled").Contains("[never]");
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    });

    /// <summary>
    /// The page in which an array starts has been touched for its header, so only a collapse makes it huge. The page in which it ends is
    /// not yet all committed, and has to wait for the next array: so allocate several before you fill any.
    /// </summary>
    public static unsafe void AskFor<T>(T[] array)
        where T : unmanaged
    {
        if ((long)array.Length * sizeof(T) < SmallestArray || !Allowed.Value)
            return;
        fixed (T* first = array)
        {
            nint head = (nint)first & -Size, tail = (nint)(first + array.Length) & -Size;
            if (tail == head)
                return;
            _ = Advise(head, (nuint)(tail - head), AdviseHuge);
            _ = Advise(head, Size, AdviseCollapse);
        }
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint address, nuint length, int advice);
}
