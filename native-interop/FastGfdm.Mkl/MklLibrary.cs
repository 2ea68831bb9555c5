using System.Runtime.InteropServices;
using FastGfdm.Interop;

namespace FastGfdm.Mkl;

/// <summary>The functions of <c>libmkl_rt</c> in use, in its LP64 interface: <c>MKL_INT</c> is 32 bits wide.</summary>
internal static unsafe partial class MklLibrary
{
    private const string Name = "MKL";
    private const int Lp64Interface = 0, Ilp64Interface = 1, GnuThreading = 3;

    private static readonly NativeDependency Runtime = new(Name, "libmkl-rt", "libmkl_rt.so", "libmkl_rt.so.2");

    // Debian ships no Intel OpenMP. MKL's GNU layer does not link to libgomp, and ends the process unless it finds its symbols.
    private static readonly NativeDependency OpenMp = new("OpenMP", "libgomp1", "libgomp.so.1") { GlobalSymbols = true };
    private static readonly Lock LoadLock = new();

    public static void Load()
    {
        lock (LoadLock)
        {
            Runtime.Load();
            OpenMp.Load();

            // The first choice in a process holds, so a host that already uses MKL keeps its own.
            _ = SetThreadingLayer(GnuThreading);
            if ((SetInterfaceLayer(Lp64Interface) & Ilp64Interface) != 0)
                throw new NativeLibraryException("this process runs MKL with 64-bit integers (ILP64); FastGfdm needs its LP64 interface");
        }
    }

    [LibraryImport(Name, EntryPoint = "MKL_Set_Num_Threads_Local")]
    public static partial int SetLocalThreads(int threads);

    [LibraryImport(Name, EntryPoint = "cblas_ddot")]
    public static partial double Dot(int length, ReadOnlySpan<double> x, int xStride, ReadOnlySpan<double> y, int yStride);

    [LibraryImport(Name, EntryPoint = "cblas_daxpy")]
    public static partial void Axpy(int length, double a, ReadOnlySpan<double> x, int xStride, Span<double> y, int yStride);

    [LibraryImport(Name, EntryPoint = "cblas_daxpby")]
    public static partial void Axpby(int length, double a, ReadOnlySpan<double> x, int xStride, double b, Span<double> y, int yStride);

    /// <summary>The matrix keeps the pointers.</summary>
    [LibraryImport(Name, EntryPoint = "mkl_sparse_d_create_csr")]
    public static partial SparseStatus CreateCsr(
        out nint matrix, int indexBase, int rows, int columns, int* rowStarts, int* rowEnds, int* columnIndices, double* values);

    [LibraryImport(Name, EntryPoint = "mkl_sparse_destroy")]
    public static partial SparseStatus Destroy(nint matrix);

    [LibraryImport(Name, EntryPoint = "mkl_sparse_set_mv_hint")]
    public static partial SparseStatus ExpectProducts(MklMatrix matrix, int operation, MatrixPart part, int calls);

    [LibraryImport(Name, EntryPoint = "mkl_sparse_optimize")]
    public static partial SparseStatus Optimize(MklMatrix matrix);

    [LibraryImport(Name, EntryPoint = "mkl_sparse_d_mv")]
    public static partial SparseStatus Multiply(
        int operation, double alpha, MklMatrix matrix, MatrixPart part, ReadOnlySpan<double> x, double beta, Span<double> y);

    [LibraryImport(Name, EntryPoint = "pardiso")]
    public static partial void Pardiso(
        nint state, in int maxFactors, in int factor, in int matrixType, in int phase, in int rows,
        ReadOnlySpan<double> values, ReadOnlySpan<int> rowStarts, ReadOnlySpan<int> columns, int* permutation,
        in int rightHandSides, Span<int> settings, in int messageLevel, Span<double> b, Span<double> x, out int error);

    [LibraryImport(Name, EntryPoint = "MKL_Set_Interface_Layer")]
    private static partial int SetInterfaceLayer(int layer);

    [LibraryImport(Name, EntryPoint = "MKL_Set_Threading_Layer")]
    private static partial int SetThreadingLayer(int layer);
}

/// <summary><c>sparse_status_t</c></summary>
internal enum SparseStatus
{
    Success,
    NotInitialized,
    AllocationFailed,
    InvalidValue,
    ExecutionFailed,
    InternalError,
    NotSupported,
}

/// <summary><c>struct matrix_descr</c>: the entries that an operation reads.</summary>
internal readonly record struct MatrixPart(int Type, int FillMode, int Diagonal)
{
    private const int General = 20, FullFill = 42, NonUnit = 50;

    public static MatrixPart Whole => new(General, FullFill, NonUnit);
}

/// <summary>Limits MKL's threads for calls from this thread, and then restores the host's setting.</summary>
internal readonly ref struct MklThreads(int threads)
{
    private readonly int _previous = MklLibrary.SetLocalThreads(threads);

    public void Dispose() => _ = MklLibrary.SetLocalThreads(_previous);
}
