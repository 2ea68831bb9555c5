using System.Runtime.InteropServices;
using static FastGfdm.Hypre.OpenMpi.MpiLibrary;

namespace FastGfdm.Hypre.OpenMpi;

/// <summary>Starts MPI unless the host has, and ends only what it started. MPI can start once in the life of a process.</summary>
internal static partial class MpiRuntime
{
    private const int ThreadSerialized = 2;

    /// <summary>Left to itself, a lone process forks a daemon, listens on every interface and looks for X displays.</summary>
    private static readonly (string Name, string Value)[] LoneSettings =
    [
        ("OMPI_MCA_ess_singleton_isolated", "1"),
        ("OMPI_MCA_orte_create_session_dirs", "0"),
        ("OMPI_MCA_pml", "ob1"),
        ("OMPI_MCA_btl", "self"),
        ("HWLOC_COMPONENTS", "-gl"),
    ];

    /// <summary>Held around every call of hypre, which keeps its error flag in a global and calls MPI.</summary>
    public static Lock Gate { get; } = new();

    /// <summary>Whether <c>mpirun</c> or a batch system started this process as a rank. It loads nothing.</summary>
    public static bool WasLaunched => IsSet("OMPI_COMM_WORLD_SIZE") || IsSet("PMIX_RANK") || IsSet("PMI_RANK");

    /// <summary>Whether MPI runs for this process alone, and only on our behalf.</summary>
    public static bool IsPrivate { get; private set; }

    public static bool HasEnded => MPI_Finalized(out int ended) != 0 || ended != 0;

    public static void Start()
    {
        lock (Gate)
        {
            if (IsRunning())
                return;
            if (WasLaunched)
                StartAsRank();
            else
                StartAlone();
        }
    }

    /// <summary>Open MPI ends a process that uses a handle too early.</summary>
    public static void RequireRunning()
    {
        if (!IsRunning())
            throw new InvalidInputException("MPI has not been started, so it has no communicators; call MPI_Init first");
    }

    private static bool IsRunning()
    {
        Load();
        if (HasEnded)
            throw new NativeLibraryException("MPI has been finalized in this process; solve before calling MPI_Finalize");
        Check(MPI_Initialized(out int started), nameof(MPI_Initialized));
        return started != 0;
    }

    private static bool IsSet(string variable) => Environment.GetEnvironmentVariable(variable) is not null;

    private static unsafe void Initialize() => Check(MPI_Init_thread(null, null, ThreadSerialized, out _), nameof(MPI_Init_thread));

    private static void StartAsRank()
    {
        Initialize();
        AppDomain.CurrentDomain.ProcessExit += (_, _) =>
        {
            // MPI_Finalize waits for all ranks. One that has failed must leave at once, so that the launcher ends the others.
            if (Environment.ExitCode == 0 && !HasEnded)
                _ = MPI_Finalize();
        };
    }

    /// <summary>It holds no file, socket or child process afterwards, and so needs no end.</summary>
    private static void StartAlone()
    {
        // .NET keeps a copy of the environment, which native code does not see.
        foreach ((string name, string value) in LoneSettings)
            _ = SetVariable(name, value, overwrite: 1);
        Initialize();
        foreach ((string name, _) in LoneSettings)
            _ = Environment.GetEnvironmentVariable(name) is { } before ? SetVariable(name, before, overwrite: 1) : UnsetVariable(name);
        IsPrivate = true;
    }

    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetVariable(string name, string value, int overwrite);

    [LibraryImport("libc", EntryPoint = "unsetenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int UnsetVariable(string name);
}
