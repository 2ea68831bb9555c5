using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Fitting;

/// <summary>
/// The places one step from a foot, all round it, and which of them no other foot of its sheet has taken. Most are taken, and this
/// finds that out without looking for the sheet there.
/// </summary>
internal ref struct Offers(scoped in Foot from, ReadOnlySpan<Point> tangents, double step, double gap)
{
    private readonly Point _centre = from.Position;
    private readonly ReadOnlySpan<Point> _tangents = tangents;
    private int _taken;

    /// <summary>No foot that is farther away takes a place.</summary>
    public readonly double Reach => step + gap;

    public readonly bool IsFree(int direction) => (_taken >> direction & 1) == 0;

    /// <summary>Takes the places within the gap of a position: at the offset r, those with |step·t − r|² &lt; gap².</summary>
    [MethodImpl(Simd.Inline)]
    public void TakeNear(scoped in Point position)
    {
        Point offset = position - _centre;
        double least = (offset.LengthSquared + step * step - gap * gap) / (2 * step);

        // Tangents come in opposite pairs, so one product serves two bits.
        int taken = 0;
        for (int k = 0; k < _tangents.Length; k += 2)
        {
            double along = Point.Dot(offset, _tangents[k]);
            taken |= ((along > least ? 1 : 0) | (-along > least ? 2 : 0)) << k;
        }
        _taken |= taken;
    }
}
