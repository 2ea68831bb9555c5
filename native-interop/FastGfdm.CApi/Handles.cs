using System.Collections.Concurrent;

namespace FastGfdm.CApi;

/// <summary>The objects that the host holds. A handle is a serial number and not an address, so a stale one matches nothing.</summary>
internal static class Handles
{
    private static readonly ConcurrentDictionary<nint, HostObject> Live = new();

    /// <summary>Handles lie far above all addresses, and are as aligned as any pointer.</summary>
    private static long _last = 0x4647L << 48;

    public static nint Add(HostObject target)
    {
        nint handle = (nint)Interlocked.Add(ref _last, 16);
        Live[handle] = target;
        return handle;
    }

    /// <summary><paramref name="what"/> is the name of the parameter in the header.</summary>
    public static T Get<T>(nint handle, string what)
        where T : class
    {
        if (!Live.TryGetValue(handle, out HostObject? target))
            throw new StatusException(Status.InvalidHandle, $"{what} is {(handle == 0 ? "NULL" : "not a handle, or has been freed")}");
        return target as T
            ?? throw new StatusException(Status.InvalidHandle, $"{what} was expected, but the handle is that of {target.Kind}");
    }

    public static void Free(nint handle)
    {
        if (handle == 0)
            return;
        Get<HostObject>(handle, "the object").Free();
        Live.TryRemove(handle, out _);
    }
}
