using System.Runtime.InteropServices;
using System.Text;

namespace FastGfdm.CApi;

/// <summary>Where exceptions end: each becomes a status and the calling thread's last message.</summary>
internal static unsafe class Border
{
    private static readonly byte[] NoMessage = Pinned(""), NoMemory = Pinned("out of memory");

    [ThreadStatic]
    private static byte[]? _lastError;

    public static byte* LastError => (byte*)Marshal.UnsafeAddrOfPinnedArrayElement(_lastError ?? NoMessage, 0);

    public static Status Run(Action call)
    {
        try
        {
            call();
            return Status.Ok;
        }
        catch (Exception failure)
        {
            return Record(failure);
        }
    }

    /// <summary>Gives the host a handle to a new object, or null after a failure.</summary>
    public static Status Create(nint* handle, Func<HostObject> create) => Run(() =>
    {
        Arguments.Output(handle, "the pointer to the new handle") = 0;
        *handle = Handles.Add(create());
    });

    private static Status Record(Exception failure)
    {
        Status status = failure switch
        {
            StatusException known => known.Status,
            InvalidInputException => Status.InvalidInput,
            NotConvergedException => Status.NotConverged,
            OperationCanceledException => Status.Cancelled,
            ObjectDisposedException => Status.InvalidHandle,
            OutOfMemoryException => Status.OutOfMemory,
            NativeLibraryException => Status.Unavailable,
            _ => Status.InternalError,
        };
        try
        {
            _lastError = Pinned(status == Status.InternalError ? failure.ToString() : failure.Message);
        }
        catch (OutOfMemoryException)
        {
            _lastError = NoMemory;
        }
        return status;
    }

    private static byte[] Pinned(string text)
    {
        byte[] bytes = GC.AllocateArray<byte>(Encoding.UTF8.GetByteCount(text) + 1, pinned: true);
        Encoding.UTF8.GetBytes(text, bytes);
        return bytes;
    }
}
