using System.Runtime.InteropServices;
using FastGfdm.Compute;
using FastGfdm.Hypre;
using FastGfdm.Linear;
using FastGfdm.Mkl;
using FastGfdm.Mpi;
using FastGfdm.Tests.Linear;
using FastGfdm.Triangle;

namespace FastGfdm.Native.Tests;

/// <summary>What the native libraries do to the process that hosts them.</summary>
public class HostProcessTests
{
    [Fact]
    public void A_missing_library_names_its_package_and_the_process_lives() => ChildProcess.Run(
        () =>
        {
            Assert.Contains("libmkl-rt", Assert.Throws<NativeLibraryException>(() => new MklBackend()).Message);
            Assert.Contains("libhypre-dev", Assert.Throws<NativeLibraryException>(() => new HypreBackend()).Message);
            Assert.Contains("libtriangle-1.6", Assert.Throws<NativeLibraryException>(() => new TriangleTriangulator()).Message);
            Assert.Contains("openmpi-bin", Assert.Throws<NativeLibraryException>(Ranks.World).Message);
            Assert.True(new Inclusion(10).Problem.Solve(0.5).Report.Converged);
        },
        ("FASTGFDM_MKL_LIBRARY", "libabsent.so"),
        ("FASTGFDM_TRIANGLE_LIBRARY", "libabsent.so"),
        ("FASTGFDM_MPI_LIBRARY", "libabsent.so"),
        ("FASTGFDM_HYPRE_LIBRARY", "libabsent.so"));

    [Fact]
    public void Hypre_opens_no_socket_and_starts_no_process()
    {
        Backends.Named("hypre");
        ChildProcess.Run(() =>
        {
            string[] before = Sockets();
            Assert.True(new Inclusion(10).Problem.Solve(0.5, new SolverOptions { Backend = new HypreBackend() }).Report.Converged);
            Assert.Equal(before, Sockets());
            Assert.DoesNotContain(Directory.GetDirectories("/proc/self/task"), task => File.ReadAllText($"{task}/children").Length > 0);
        });

        // The event loop of Open MPI wakes itself through a pair of local sockets.
        static string[] Sockets() =>
        [
            .. Directory.GetFiles("/proc/self/fd").Select(file => new FileInfo(file).LinkTarget)
                .Where(target => target?.StartsWith("socket:[", StringComparison.Ordinal) == true)
                .Where(target => !File.ReadAllText("/proc/self/net/unix").Contains($" {target[8..^1]}\n")),
        ];
    }

    [Fact]
    public void Mkl_starts_threads_only_when_it_is_given_them()
    {
        Backends.Named("mkl");
        ChildProcess.Run(
            () =>
            {
                // A new thread takes the name of its parent.
                CsrMatrix matrix = new LatticeProblem(100).Build().Matrix.ToCsr();
                foreach (LinearMethod method in new[] { LinearMethod.Ilu, LinearMethod.Direct })
                    Assert.Equal((1, 3), (Count(method, 1), Count(method, 3)));

                int Count(LinearMethod method, int threads)
                {
                    (string name, int count) = ($"{method}{threads}", 0);
                    var thread = new Thread(() =>
                    {
                        SolveOnce(new MklBackend(), matrix, new LinearSetup(method, false, threads));
                        count = Directory.GetDirectories("/proc/self/task").Count(task => NameOf(task) == name);
                    })
                    { Name = name };
                    thread.Start();
                    thread.Join();
                    return count;
                }
            },
            ("MKL_DYNAMIC", "false"),
            ("OMP_WAIT_POLICY", "passive"));
    }

    [Fact]
    public void Native_memory_stays_flat_over_many_solves()
    {
        (ILinearBackend mkl, ILinearBackend hypre) = (Backends.Named("mkl"), Backends.Named("hypre"));
        ChildProcess.Run(
            () =>
            {
                CsrMatrix matrix = new LatticeProblem(10).Build().Matrix.ToCsr();
                foreach ((ILinearBackend backend, LinearMethod method) in new[]
                    { (mkl, LinearMethod.Ilu), (mkl, LinearMethod.Direct), (hypre, LinearMethod.Multigrid) })
                {
                    // The runtime's own compiler takes memory now and then, but a leak would show in every round.
                    long least = Enumerable.Range(0, 4).Min(_ => Growth(backend, method));
                    Assert.True(least < 1000, $"{backend.Name} {method} keeps {least} bytes of 100 solves");
                }

                long Growth(ILinearBackend backend, LinearMethod method)
                {
                    // The collector lists safe handles in native memory until it has next run.
                    GC.Collect();
                    long before = Heap().InUse;
                    for (int solve = 0; solve < 100; solve++)
                        SolveOnce(backend, matrix, new LinearSetup(method, solve % 2 == 0, 1));
                    return Heap().InUse - before;
                }
            },
            ("DOTNET_TieredCompilation", "0"),
            ("GLIBC_TUNABLES", "glibc.malloc.tcache_count=0"));
    }

    private static void SolveOnce(ILinearBackend backend, CsrMatrix matrix, LinearSetup setup)
    {
        using IApproximateInverse inverse = backend.Prepare(matrix, setup);
        inverse.Apply([.. Enumerable.Repeat(1.0, matrix.RowCount)], Buffers.Allocate<double>(matrix.RowCount), 5, default);
    }

    private static string NameOf(string task)
    {
        try
        {
            return File.ReadAllText($"{task}/comm").TrimEnd();
        }
        catch (IOException)
        {
            return "ended";
        }
    }

    [DllImport("libc", EntryPoint = "mallinfo2")]
    private static extern HeapInfo Heap();

    [StructLayout(LayoutKind.Explicit, Size = 80)]
    private readonly struct HeapInfo
    {
        [FieldOffset(32)]
        private readonly long _mapped;

        [FieldOffset(56)]
        private readonly long _allocated;

        public long InUse => _mapped + _allocated;
    }
}
