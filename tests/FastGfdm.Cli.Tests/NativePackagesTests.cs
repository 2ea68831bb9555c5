using FastGfdm.Hypre;
using FastGfdm.IO;
using FastGfdm.Mkl;
using FastGfdm.Native.Tests;
using FastGfdm.Triangle;
using static FastGfdm.Cli.Tests.ToolRun;

namespace FastGfdm.Cli.Tests;

public class NativePackagesTests
{
    [Theory]
    [InlineData("solver.backend=mkl", typeof(MklBackend))]
    [InlineData("solver.backend=hypre", typeof(HypreBackend))]
    [InlineData("method.cells=delaunay", typeof(TriangleTriangulator))]
    public void A_native_package_that_is_named_is_used_and_gives_the_same_error(string assignment, Type expected)
    {
        string problem = Example("interior.toml");
        SolverOptions options = Installed.OrSkip(() => NativePackages.Attach(ProblemFile.Load(problem, assignment)));
        Assert.IsType(expected, (object)options.Backend ?? options.Triangulator);

        double managed = Solved(problem, "--set", "cloud.h=0.1", "--json").Number("error_l2");
        Assert.Equal(managed, Solved(problem, "--set", "cloud.h=0.1", "--set", assignment, "--json").Number("error_l2"), 2e-3 * managed);
    }
}
