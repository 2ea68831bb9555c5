using FastGfdm.Hypre.OpenMpi;
using Microsoft.Win32.SafeHandles;

namespace FastGfdm.Hypre;

/// <summary>A matrix, vector or solver of hypre, with the function that destroys it.</summary>
internal sealed class HypreHandle : SafeHandleZeroOrMinusOneIsInvalid
{
    private readonly Func<nint, int> _destroy;

    public HypreHandle(nint created, Func<nint, int> destroy)
        : base(ownsHandle: true)
    {
        _destroy = destroy;
        SetHandle(created);
    }

    protected override void Dispose(bool disposing)
    {
        // Destroying may call MPI, which the finalizer's thread must not do behind the back of a host or of other ranks.
        if (disposing || MpiRuntime.IsPrivate)
            base.Dispose(disposing);
    }

    protected override bool ReleaseHandle()
    {
        lock (MpiRuntime.Gate)
            return MpiRuntime.HasEnded || _destroy(handle) == 0;
    }
}
