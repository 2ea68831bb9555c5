using System.Runtime.CompilerServices;
using FastGfdm.Cells;
using FastGfdm.Hypre;
using FastGfdm.IO;
using FastGfdm.Linear;
using FastGfdm.Mkl;

namespace FastGfdm.Cli;

/// <summary>Resolves the names of back ends and cells. Each package has a method of its own, so that it loads only when it is used.</summary>
internal static class NativePackages
{
    public static SolverOptions Attach(ProblemFile file) => file.Options with
    {
        Backend = file.Backend switch { "mkl" => Mkl(), "hypre" => Hypre(), _ => null },
        Triangulator = file.Cells == "delaunay" ? Triangle() : null,
    };

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static ILinearBackend Mkl() => new MklBackend();

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static ILinearBackend Hypre() => new HypreBackend();

    private static ITriangulator Triangle() => throw new NativeLibraryException("This build has no Delaunay cells.");
}
