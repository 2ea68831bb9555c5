using System.Text;
using FastGfdm.Hypre;
using FastGfdm.Hypre.OpenMpi;

namespace FastGfdm.Mpi;

/// <summary>
/// The processes that solve a problem together. Every call that takes or uses them is collective: each rank makes it, in the same
/// order, from the thread that may call MPI. If it fails on any rank it throws on all, with the same message, and they can go on.
/// </summary>
public sealed class Ranks : IDisposable
{
    private readonly Communicator _communicator;

    /// <summary>Whether all ranks already know of the exception that is on its way out.</summary>
    private bool _failureIsShared;
    private bool _disposed;

    /// <summary>Takes a private copy of a host's communicator. MPI's start and end stay with the host.</summary>
    /// <param name="communicator">An <c>MPI_Comm</c> of Open MPI.</param>
    /// <exception cref="InvalidInputException">MPI has not been started, or the communicator is null.</exception>
    /// <exception cref="NativeLibraryException">Open MPI or hypre is not installed.</exception>
    public Ranks(nint communicator)
    {
        _communicator = Communicator.Duplicate(communicator);
        Together(HypreLibrary.Load);
    }

    private enum FailureKind : byte
    {
        Other,
        InvalidInput,
        NotConverged,
        NativeLibrary,
        Cancelled,
        OutOfMemory,
    }

    /// <summary>The number of this process, from 0.</summary>
    public int Rank => _communicator.Rank;

    /// <summary>The number of processes.</summary>
    public int Count => _communicator.Size;

    /// <summary>All ranks of the job. Unless the host has started MPI, this starts it, and it ends with the process.</summary>
    /// <exception cref="NativeLibraryException">Open MPI or hypre is not installed.</exception>
    public static Ranks World() => new(Communicator.World().Handle);

    /// <summary>Takes a private copy of a communicator that is given by its integer handle.</summary>
    /// <param name="communicator">A communicator of Fortran, or the result of <c>MPI_Comm_c2f</c>.</param>
    public static Ranks FromFortran(int communicator)
    {
        MpiRuntime.RequireRunning();
        return new Ranks(MpiLibrary.MPI_Comm_f2c(communicator));
    }

    /// <summary>Runs a step on each rank, so that a failure of one reaches all and none is left waiting.</summary>
    /// <param name="step">It may make the collective calls of this library, but no others.</param>
    public void Together(Action step)
    {
        ArgumentNullException.ThrowIfNull(step);
        _ = Together(() =>
        {
            step();
            return true;
        });
    }

    /// <inheritdoc cref="Together(Action)"/>
    /// <typeparam name="T">What the step gives on this rank.</typeparam>
    public T Together<T>(Func<T> step)
    {
        ArgumentNullException.ThrowIfNull(step);
        ObjectDisposedException.ThrowIf(_disposed, this);
        MpiRuntime.RequireRunning();
        T result;
        try
        {
            _failureIsShared = false;
            result = step();
        }
        catch (Exception failure) when (!_failureIsShared)
        {
            Agree(failure);
            throw;
        }
        Agree(null);
        return result;
    }

    /// <summary>Frees the copy of the communicator.</summary>
    public void Dispose()
    {
        if (!_disposed)
            _communicator.Free();
        _disposed = true;
    }

    internal double Sum(double value)
    {
        Sum(new Span<double>(ref value));
        return value;
    }

    internal void Sum(Span<double> values) => Ready().Sum(values);

    internal double Max(double value) => Ready().Max(value);

    internal T[] Gather<T>(T value)
        where T : unmanaged => Ready().Gather(value);

    /// <summary>Sends a list to each rank, and returns the list that each has sent to this one.</summary>
    internal T[][] Swap<T>(T[][] outgoing)
        where T : unmanaged
    {
        int[] sendCounts = [.. outgoing.Select(list => list.Length)], receiveCounts = Ready().Transpose(sendCounts);
        T[] received = new T[receiveCounts.Sum()];
        Deliver([.. outgoing.SelectMany(list => list)], sendCounts, received, receiveCounts);
        int end = 0;
        return [.. receiveCounts.Select(count => received[end..(end += count)])];
    }

    internal void Deliver<T>(T[] send, int[] sendCounts, T[] receive, int[] receiveCounts)
        where T : unmanaged => Unbroken(communicator => communicator.Deliver<T>(send, sendCounts, receive, receiveCounts));

    /// <summary>Runs calls that wait for other ranks and cannot hear of a failure, as hypre's do. A failure there ends the job.</summary>
    internal void Unbroken(Action<Communicator> calls)
    {
        Communicator communicator = Ready();
        try
        {
            calls(communicator);
        }
        catch (Exception failure) when (Count > 1)
        {
            Console.Error.WriteLine(FormattableString.Invariant($"FastGfdm, rank {Rank}: {failure.Message}"));
            _ = MpiLibrary.MPI_Abort(communicator.Handle, 2);
            throw;
        }
    }

    private static FailureKind KindOf(Exception failure) => failure switch
    {
        InvalidInputException or IOException => FailureKind.InvalidInput,
        NotConvergedException => FailureKind.NotConverged,
        NativeLibraryException => FailureKind.NativeLibrary,
        OperationCanceledException => FailureKind.Cancelled,
        OutOfMemoryException => FailureKind.OutOfMemory,
        _ => FailureKind.Other,
    };

    /// <summary>
    /// Every exchange starts with an agreement that all is well. A rank that has failed skips its remaining exchanges and joins the
    /// next agreement instead, wherever the others have got to.
    /// </summary>
    private Communicator Ready()
    {
        Agree(null);
        return _communicator;
    }

    /// <summary>Returns on the lowest rank that has failed, or on all if none has. The others throw a copy of its exception.</summary>
    private void Agree(Exception? failure)
    {
        int culprit = Count - (int)_communicator.Max(failure is null ? 0 : Count - Rank);
        _failureIsShared = culprit < Count;
        if (!_failureIsShared)
            return;

        byte[] report = culprit == Rank ? [(byte)KindOf(failure!), .. Encoding.UTF8.GetBytes(failure!.Message)] : [];
        int[] sendCounts = [.. Enumerable.Repeat(report.Length, Count)], receiveCounts = _communicator.Transpose(sendCounts);
        byte[] received = new byte[receiveCounts[culprit]];
        _communicator.Deliver<byte>([.. sendCounts.SelectMany(_ => report)], sendCounts, received, receiveCounts);
        if (culprit == Rank)
            return;

        string message = Encoding.UTF8.GetString(received.AsSpan(1));
        throw (FailureKind)received[0] switch
        {
            FailureKind.InvalidInput => new InvalidInputException(message),
            FailureKind.NotConverged => new NotConvergedException(message),
            FailureKind.NativeLibrary => new NativeLibraryException(message),
            FailureKind.Cancelled => new OperationCanceledException(message),
            FailureKind.OutOfMemory => new InsufficientMemoryException(message),
            _ => new InvalidOperationException(message),
        };
    }
}
