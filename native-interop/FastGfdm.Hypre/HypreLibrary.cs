using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastGfdm.Hypre.OpenMpi;
using FastGfdm.Interop;

namespace FastGfdm.Hypre;

/// <summary>
/// The functions of hypre in use, for its default build: <c>HYPRE_Int</c> and <c>HYPRE_BigInt</c> are 32 bits wide, and ranges of
/// rows include both ends. Each returns a global set of error flags, which stay set until they are cleared.
/// </summary>
internal static unsafe partial class HypreLibrary
{
    public const int ParCsr = 5555;

    private const string Name = "hypre";
    private const int GenericError = 1, NotConverged = 256;

    private static readonly NativeDependency Library = new(Name, "libhypre-dev", "libHYPRE.so", "libHYPRE-2.26.0.so");

    public static nint BoomerAmgSetup => Library.Export("HYPRE_BoomerAMGSetup");

    public static nint BoomerAmgSolve => Library.Export("HYPRE_BoomerAMGSolve");

    /// <summary>Loads hypre and starts MPI.</summary>
    public static void Load()
    {
        lock (MpiRuntime.Gate)
        {
            Library.Export(nameof(HYPRE_Init));
            RequireNarrowIntegers();
            MpiRuntime.Start();
            _ = HYPRE_ClearAllErrors();
            Check(HYPRE_Init());
        }
    }

    public static void Check(int flags, [CallerArgumentExpression(nameof(flags))] string call = "")
    {
        if (flags == 0)
            return;
        _ = HYPRE_ClearAllErrors();
        throw new NativeLibraryException(FormattableString.Invariant($"hypre's {call.Split('(')[0]} failed with the error flags {flags}"));
    }

    /// <summary>A breakdown or a slow solve is no failure: the outer iteration judges the result.</summary>
    public static void CheckNumerical(int flags, [CallerArgumentExpression(nameof(flags))] string call = "")
    {
        _ = HYPRE_ClearAllErrors();
        Check(flags & ~(GenericError | NotConverged), call);
    }

    /// <summary>A build with wide integers writes over both halves of the number.</summary>
    private static void RequireNarrowIntegers()
    {
        long major = -1;
        _ = HYPRE_VersionNumber(&major, null, null, null);
        if (major >= 0)
            throw new NativeLibraryException("the hypre library found has 64-bit integers; use a default build, such as libhypre-dev");
    }

    [LibraryImport(Name)]
    public static partial int HYPRE_Init();

    [LibraryImport(Name)]
    public static partial int HYPRE_ClearAllErrors();

    [LibraryImport(Name)]
    public static partial int HYPRE_VersionNumber(void* major, void* minor, void* patch, void* single);

    [LibraryImport(Name)]
    public static partial int HYPRE_IJMatrixCreate(
        nint communicator, int firstRow, int lastRow, int firstColumn, int lastColumn, out nint matrix);

    [LibraryImport(Name)]
    public static partial int HYPRE_IJMatrixDestroy(nint matrix);

    [LibraryImport(Name)]
    public static partial int HYPRE_IJMatrixSetObjectType(HypreHandle matrix, int type);

    [LibraryImport(Name)]
    public static partial int HYPRE_IJMatrixSetDiagOffdSizes(
        HypreHandle matrix, ReadOnlySpan<int> ownColumns, ReadOnlySpan<int> otherColumns);

    [LibraryImport(Name)]
    public static partial int HYPRE_IJMatrixInitialize(HypreHandle matrix);

    [LibraryImport(Name)]
    public static partial int HYPRE_IJMatrixSetValues(
        HypreHandle matrix, int rowCount, ReadOnlySpan<int> lengths, ReadOnlySpan<int> rows,
        ReadOnlySpan<int> columns, ReadOnlySpan<double> values);

    [LibraryImport(Name)]
    public static partial int HYPRE_IJMatrixAssemble(HypreHandle matrix);

    [LibraryImport(Name)]
    public static partial int HYPRE_IJMatrixGetObject(HypreHandle matrix, out nint parCsr);

    [LibraryImport(Name)]
    public static partial int HYPRE_IJVectorCreate(nint communicator, int first, int last, out nint vector);

    [LibraryImport(Name)]
    public static partial int HYPRE_IJVectorDestroy(nint vector);

    [LibraryImport(Name)]
    public static partial int HYPRE_IJVectorSetObjectType(HypreHandle vector, int type);

    [LibraryImport(Name)]
    public static partial int HYPRE_IJVectorInitialize(HypreHandle vector);

    [LibraryImport(Name)]
    public static partial int HYPRE_IJVectorAssemble(HypreHandle vector);

    [LibraryImport(Name)]
    public static partial int HYPRE_IJVectorGetObject(HypreHandle vector, out nint parVector);

    [LibraryImport(Name)]
    public static partial int HYPRE_IJVectorSetValues(
        HypreHandle vector, int count, ReadOnlySpan<int> indices, ReadOnlySpan<double> values);

    [LibraryImport(Name)]
    public static partial int HYPRE_IJVectorGetValues(HypreHandle vector, int count, ReadOnlySpan<int> indices, Span<double> values);

    [LibraryImport(Name)]
    public static partial int HYPRE_ParVectorSetConstantValues(nint parVector, double value);

    [LibraryImport(Name)]
    public static partial int HYPRE_BoomerAMGCreate(out nint solver);

    [LibraryImport(Name)]
    public static partial int HYPRE_BoomerAMGDestroy(nint solver);

    [LibraryImport(Name)]
    public static partial int HYPRE_BoomerAMGSetTol(HypreHandle solver, double tolerance);

    [LibraryImport(Name)]
    public static partial int HYPRE_BoomerAMGSetMaxIter(HypreHandle solver, int cycles);

    [LibraryImport(Name)]
    public static partial int HYPRE_BoomerAMGSetAggNumLevels(HypreHandle solver, int levels);

    [LibraryImport(Name)]
    public static partial int HYPRE_ParCSRPCGCreate(nint communicator, out nint solver);

    [LibraryImport(Name)]
    public static partial int HYPRE_ParCSRPCGDestroy(nint solver);

    [LibraryImport(Name)]
    public static partial int HYPRE_PCGSetTol(HypreHandle solver, double tolerance);

    [LibraryImport(Name)]
    public static partial int HYPRE_PCGSetMaxIter(HypreHandle solver, int iterations);

    [LibraryImport(Name)]
    public static partial int HYPRE_PCGSetPrecond(HypreHandle solver, nint solve, nint setup, HypreHandle preconditioner);

    [LibraryImport(Name)]
    public static partial int HYPRE_PCGSetup(HypreHandle solver, nint parCsr, nint b, nint x);

    [LibraryImport(Name)]
    public static partial int HYPRE_PCGSolve(HypreHandle solver, nint parCsr, nint b, nint x);

    [LibraryImport(Name)]
    public static partial int HYPRE_PCGGetNumIterations(HypreHandle solver, out int iterations);

    [LibraryImport(Name)]
    public static partial int HYPRE_ParCSRGMRESCreate(nint communicator, out nint solver);

    [LibraryImport(Name)]
    public static partial int HYPRE_ParCSRGMRESDestroy(nint solver);

    [LibraryImport(Name)]
    public static partial int HYPRE_GMRESSetTol(HypreHandle solver, double tolerance);

    [LibraryImport(Name)]
    public static partial int HYPRE_GMRESSetMaxIter(HypreHandle solver, int iterations);

    [LibraryImport(Name)]
    public static partial int HYPRE_GMRESSetKDim(HypreHandle solver, int restart);

    [LibraryImport(Name)]
    public static partial int HYPRE_GMRESSetSkipRealResidualCheck(HypreHandle solver, int skip);

    [LibraryImport(Name)]
    public static partial int HYPRE_GMRESSetPrecond(HypreHandle solver, nint solve, nint setup, HypreHandle preconditioner);

    [LibraryImport(Name)]
    public static partial int HYPRE_GMRESSetup(HypreHandle solver, nint parCsr, nint b, nint x);

    [LibraryImport(Name)]
    public static partial int HYPRE_GMRESSolve(HypreHandle solver, nint parCsr, nint b, nint x);

    [LibraryImport(Name)]
    public static partial int HYPRE_GMRESGetNumIterations(HypreHandle solver, out int iterations);
}
