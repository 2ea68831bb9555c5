using static FastGfdm.Hypre.OpenMpi.MpiLibrary;

namespace FastGfdm.Hypre.OpenMpi;

/// <summary>A group of ranks. Each of them must make the same calls in the same order.</summary>
internal sealed unsafe class Communicator
{
    private readonly nint _byte = Predefined("ompi_mpi_byte"), _double = Predefined("ompi_mpi_double");
    private readonly nint _max = Predefined("ompi_mpi_op_max");

    private Communicator(nint handle)
    {
        Handle = handle;
        Check(MPI_Comm_rank(handle, out int rank), nameof(MPI_Comm_rank));
        Check(MPI_Comm_size(handle, out int size), nameof(MPI_Comm_size));
        (Rank, Size) = (rank, size);
    }

    public nint Handle { get; }

    public int Rank { get; }

    public int Size { get; }

    /// <summary>This process alone. Starts MPI if need be.</summary>
    public static Communicator Self() => Named("ompi_mpi_comm_self");

    /// <summary>All ranks of the job. Starts MPI if need be.</summary>
    public static Communicator World() => Named("ompi_mpi_comm_world");

    /// <summary>The largest value of any rank. No rank returns before all have called.</summary>
    public double Max(double value)
    {
        Check(MPI_Allreduce(InPlace, &value, 1, _double, _max, Handle), nameof(MPI_Allreduce));
        return value;
    }

    /// <summary>The value of each rank.</summary>
    public T[] Gather<T>(T value)
        where T : unmanaged
    {
        var all = new T[Size];
        fixed (T* first = all)
            Check(MPI_Allgather(&value, sizeof(T), _byte, first, sizeof(T), _byte, Handle), nameof(MPI_Allgather));
        return all;
    }

    private static Communicator Named(string name)
    {
        lock (MpiRuntime.Gate)
        {
            MpiRuntime.Start();
            return new Communicator(Predefined(name));
        }
    }
}
