using System.Runtime.CompilerServices;
using FastGfdm.Hypre;
using FastGfdm.IO;
using FastGfdm.Mkl;
using FastGfdm.Triangle;

namespace FastGfdm.Cli;

/// <summary>Resolves the names of back ends and cells. Each package has its own method, so that it loads only when used.</summary>
internal static class NativePackages
{
    public static SolverOptions Attach(ProblemFile file)
    {
        SolverOptions options = file.Cells == "delaunay" ? WithTriangle(file.Options) : file.Options;
        return file.Backend switch { "mkl" => WithMkl(options), "hypre" => WithHypre(options), _ => options };
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static SolverOptions WithMkl(SolverOptions options) => options with { Backend = new MklBackend() };

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static SolverOptions WithHypre(SolverOptions options) => options with { Backend = new HypreBackend() };

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static SolverOptions WithTriangle(SolverOptions options) => options with { Triangulator = new TriangleTriangulator() };
}
