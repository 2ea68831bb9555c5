using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Cells;

/// <summary>The lengths that the rounding of a cloud's coordinates leaves in doubt. They grow with its distance from the origin.</summary>
internal readonly struct Rounding(Bounds bounds)
{
    private const double MachineEpsilon = 2.220446049250313e-16;
    private const double LargestLeverage = 512;

    /// <summary>A point this close to a plane lies on it.</summary>
    public double Tolerance { get; } = 4 * MachineEpsilon * Point.Max(bounds.Max, -bounds.Min).Length;

    /// <summary>
    /// The width up to which a face is an artefact. Rounding tilts the bisector of two close points, and so moves a cell's vertices
    /// by its diameter over their distance times as much.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public T Negligible<T>(T diameter, T nearest)
        where T : struct, ILanes<T> => Tolerance * T.Min(2 * diameter / nearest, LargestLeverage);

    public double Negligible(double diameter, double nearest) => Negligible<Lanes1>(diameter, nearest).Value;
}
