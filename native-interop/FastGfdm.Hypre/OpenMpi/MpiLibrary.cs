using System.Runtime.InteropServices;
using FastGfdm.Interop;

namespace FastGfdm.Hypre.OpenMpi;

/// <summary>The functions of Open MPI in use. Its communicators, types and operations are all pointers.</summary>
internal static unsafe partial class MpiLibrary
{
    public const nint InPlace = 1;

    private const string Name = "MPI";

    private static readonly NativeDependency Library = new(Name, "openmpi-bin", "libmpi.so.40") { GlobalSymbols = true };

    public static void Load() => Library.Export("ompi_mpi_comm_world");

    /// <summary>
    /// A predefined handle is the address of a variable. The linker moves those that a C host mentions into its executable, and
    /// leaves a dead copy in the library, so the executable is asked first.
    /// </summary>
    public static nint Predefined(string name) =>
        NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), name, out nint address) ? address : Library.Export(name);

    public static void Check(int code, string call)
    {
        if (code != 0)
            throw new NativeLibraryException(FormattableString.Invariant($"{call} failed with the code {code}"));
    }

    [LibraryImport(Name)]
    public static partial int MPI_Initialized(out int flag);

    [LibraryImport(Name)]
    public static partial int MPI_Finalized(out int flag);

    [LibraryImport(Name)]
    public static partial int MPI_Init_thread(int* argumentCount, byte*** arguments, int required, out int provided);

    [LibraryImport(Name)]
    public static partial int MPI_Finalize();

    [LibraryImport(Name)]
    public static partial int MPI_Abort(nint communicator, int exitCode);

    [LibraryImport(Name)]
    public static partial nint MPI_Comm_f2c(int fortranHandle);

    [LibraryImport(Name)]
    public static partial int MPI_Comm_dup(nint communicator, out nint copy);

    [LibraryImport(Name)]
    public static partial int MPI_Comm_free(ref nint communicator);

    [LibraryImport(Name)]
    public static partial int MPI_Comm_rank(nint communicator, out int rank);

    [LibraryImport(Name)]
    public static partial int MPI_Comm_size(nint communicator, out int size);

    [LibraryImport(Name)]
    public static partial int MPI_Allreduce(nint send, void* receive, int count, nint type, nint operation, nint communicator);

    [LibraryImport(Name)]
    public static partial int MPI_Allgather(
        void* send, int sendCount, nint sendType, void* receive, int receiveCount, nint receiveType, nint communicator);

    [LibraryImport(Name)]
    public static partial int MPI_Alltoall(
        ReadOnlySpan<int> send, int sendCount, nint sendType, Span<int> receive, int receiveCount, nint receiveType, nint communicator);

    [LibraryImport(Name)]
    public static partial int MPI_Alltoallv(
        ReadOnlySpan<byte> send, ReadOnlySpan<int> sendCounts, ReadOnlySpan<int> sendStarts, nint sendType,
        Span<byte> receive, ReadOnlySpan<int> receiveCounts, ReadOnlySpan<int> receiveStarts, nint receiveType, nint communicator);
}
