namespace FastGfdm.CApi;

/// <summary>The statuses of <c>fastgfdm.h</c>.</summary>
internal enum Status
{
    Ok,
    InvalidInput,
    NotConverged,
    Cancelled,
    InvalidHandle,
    InvalidState,
    OutOfMemory,
    Unavailable,
    InternalError,
}

/// <summary>A failure that only a C host can cause.</summary>
internal sealed class StatusException(Status status, string message) : Exception(message)
{
    public Status Status => status;
}
