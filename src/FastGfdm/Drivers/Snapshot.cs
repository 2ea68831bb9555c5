using FastGfdm.Compute;
using FastGfdm.Terms;

namespace FastGfdm.Drivers;

/// <summary>A copy of <c>u</c> and of the liquid shares, to come back to.</summary>
internal sealed class Snapshot
{
    private double[] _high = [], _low = [], _liquid = [];

    public double[] U => _high;

    public void Take(in State u, LatentTerm? latent, int length)
    {
        u.High.AsSpan(0, length).CopyTo(Buffers.Reserve(ref _high, length));
        u.Low.AsSpan(0, length).CopyTo(Buffers.Reserve(ref _low, length));
        latent?.Liquid.AsSpan(0, length).CopyTo(Buffers.Reserve(ref _liquid, length));
    }

    public void Restore(in State u, LatentTerm? latent, int length)
    {
        _high.AsSpan(0, length).CopyTo(u.High);
        _low.AsSpan(0, length).CopyTo(u.Low);
        if (latent is not null)
            _liquid.AsSpan(0, length).CopyTo(latent.Liquid);
    }
}
