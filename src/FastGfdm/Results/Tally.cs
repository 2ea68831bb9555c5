using System.Runtime.CompilerServices;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Results;

/// <summary>The sums and extremes over a part of the domain or of its boundary.</summary>
/// <param name="Measure">Its volume or area.</param>
/// <param name="Integral">That of <c>u</c>.</param>
/// <param name="Power">That of <c>f</c>.</param>
/// <param name="Min">The least <c>u</c>.</param>
/// <param name="Max">The greatest.</param>
internal readonly record struct Tally(double Measure, double Integral, double Power, double Min, double Max)
{
    public static Tally Empty => new(0, 0, 0, double.PositiveInfinity, double.NegativeInfinity);

    public bool IsEmpty => Min > Max;

    /// <summary>The least, the mean and the greatest <c>u</c>. They are NaN for an empty part.</summary>
    public (double Min, double Mean, double Max) Statistics =>
        IsEmpty ? (double.NaN, double.NaN, double.NaN) : (Min, Math.Min(Math.Max(Integral / Measure, Min), Max), Max);

    [MethodImpl(Simd.Inline)]
    public static Tally operator +(in Tally a, in Tally b) =>
        new(a.Measure + b.Measure, a.Integral + b.Integral, a.Power + b.Power, Math.Min(a.Min, b.Min), Math.Max(a.Max, b.Max));

    /// <summary>A value that <c>u</c> takes somewhere.</summary>
    public static Tally Of(double value) => new(0, 0, 0, value, value);

    public static Tally Sum(IEnumerable<Tally> parts) => parts.Aggregate(Empty, (sum, part) => sum + part);

    /// <summary>Replaces each tally by that of all processes.</summary>
    public static void Join(Tally[] tallies, Partition all)
    {
        double[] sums = [.. tallies.SelectMany(tally => (double[])[tally.Measure, tally.Integral, tally.Power])];
        all.Sum(sums);
        for (int k = 0; k < tallies.Length; k++)
            tallies[k] = new Tally(sums[3 * k], sums[3 * k + 1], sums[3 * k + 2], -all.Max(-tallies[k].Min), all.Max(tallies[k].Max));
    }
}
