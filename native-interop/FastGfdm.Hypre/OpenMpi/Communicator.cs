using System.Runtime.InteropServices;
using static FastGfdm.Hypre.OpenMpi.MpiLibrary;

namespace FastGfdm.Hypre.OpenMpi;

/// <summary>A group of ranks. Each of them must make the same calls in the same order.</summary>
internal sealed unsafe class Communicator
{
    private readonly nint _byte = Predefined("ompi_mpi_byte"), _int = Predefined("ompi_mpi_int"), _double = Predefined("ompi_mpi_double");
    private readonly nint _sum = Predefined("ompi_mpi_op_sum"), _max = Predefined("ompi_mpi_op_max");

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

    /// <summary>The same ranks as a handle has, with messages of their own. <see cref="Free"/> ends it.</summary>
    public static Communicator Duplicate(nint handle)
    {
        MpiRuntime.RequireRunning();
        if (handle == 0 || handle == Predefined("ompi_mpi_comm_null"))
            throw new InvalidInputException("the communicator is null; pass one that this rank belongs to");
        Check(MPI_Comm_dup(handle, out nint copy), nameof(MPI_Comm_dup));
        return new Communicator(copy);
    }

    public void Free()
    {
        nint handle = Handle;
        if (!MpiRuntime.HasEnded)
            Check(MPI_Comm_free(ref handle), nameof(MPI_Comm_free));
    }

    /// <summary>Replaces each value by its sum over the ranks.</summary>
    public void Sum(Span<double> values)
    {
        fixed (double* first = values)
            Check(MPI_Allreduce(InPlace, first, values.Length, _double, _sum, Handle), nameof(MPI_Allreduce));
    }

    /// <summary>The largest value of any rank, where NaN counts as infinite. No rank returns before all have called.</summary>
    public double Max(double value)
    {
        double largest = double.IsNaN(value) ? double.PositiveInfinity : value;
        Check(MPI_Allreduce(InPlace, &largest, 1, _double, _max, Handle), nameof(MPI_Allreduce));
        return largest;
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

    /// <summary>Gives each rank its entry of <paramref name="counts"/>, and returns the entry that each rank had for this one.</summary>
    public int[] Transpose(int[] counts)
    {
        int[] received = new int[Size];
        Check(MPI_Alltoall(counts.AsSpan(0, Size), 1, _int, received, 1, _int, Handle), nameof(MPI_Alltoall));
        return received;
    }

    /// <summary>Sends each rank its run of the values, and receives the runs meant for this one, in the order of the ranks.</summary>
    public void Deliver<T>(ReadOnlySpan<T> send, int[] sendCounts, Span<T> receive, int[] receiveCounts)
        where T : unmanaged
    {
        (int[] sendBytes, int[] sendStarts) = Layout(sendCounts, sizeof(T));
        (int[] receiveBytes, int[] receiveStarts) = Layout(receiveCounts, sizeof(T));
        ReadOnlySpan<byte> source = MemoryMarshal.AsBytes(send)[..sendStarts[Size]];
        Span<byte> target = MemoryMarshal.AsBytes(receive)[..receiveStarts[Size]];
        Check(
            MPI_Alltoallv(source, sendBytes, sendStarts, _byte, target, receiveBytes, receiveStarts, _byte, Handle), nameof(MPI_Alltoallv));
    }

    private static (int[] Bytes, int[] Starts) Layout(int[] counts, int itemSize)
    {
        int[] bytes = new int[counts.Length], starts = new int[counts.Length + 1];
        for (int rank = 0; rank < counts.Length; rank++)
            starts[rank + 1] = checked(starts[rank] + (bytes[rank] = counts[rank] * itemSize));
        return (bytes, starts);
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
