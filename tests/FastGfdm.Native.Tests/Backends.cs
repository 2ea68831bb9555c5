using FastGfdm.Hypre;
using FastGfdm.Linear;
using FastGfdm.Mkl;

namespace FastGfdm.Native.Tests;

internal static class Backends
{
    public static ILinearBackend Named(string name) =>
        Installed.OrSkip<ILinearBackend>(() => name == "mkl" ? new MklBackend() : new HypreBackend());

    public static TheoryData<string, LinearMethod> Methods => new()
    {
        { "mkl", LinearMethod.Ilu },
        { "mkl", LinearMethod.Direct },
        { "hypre", LinearMethod.Multigrid },
    };
}
