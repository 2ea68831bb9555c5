using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Stencils;

/// <summary>
/// Tells a jump of <c>log η</c> from a slope. A quadratic follows a smooth <c>log η</c> to third order in h, but misses a jump by a
/// good share of its height. A slope too steep for h counts as a jump, which does no harm.
/// </summary>
internal static class JumpTest
{
    /// <summary>A misfit above this is a jump, however large the slope beside it. It finds factors from about 1.03.</summary>
    private const double LargestSmoothMisfit = 0.003;

    /// <summary>So is a misfit above this share of the variation, which finds any step between two flat values.</summary>
    private const double LargestSmoothShare = 0.05;

    /// <summary>A variation below this is rounding.</summary>
    private const double Flat = 1e-10;

    /// <summary>
    /// The lanes with a jump, from the weighted differences to the centre's value and the polynomial fitted to them.
    /// <paramref name="scratch"/> has a value for each entry.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public static T Lanes<T>(in LocalFit<T> fit, ReadOnlySpan<T> weightedDifferences, ReadOnlySpan<T> polynomial, Span<T> scratch)
        where T : struct, ILanes<T>
    {
        fit.Combine(polynomial, scratch);
        T variation = 0.0, misfit = 0.0;
        for (int k = 0; k < scratch.Length; k++)
        {
            variation = T.Max(variation, T.Abs(weightedDifferences[k]));
            misfit = T.Max(misfit, T.Abs(weightedDifferences[k] - scratch[k]));
        }
        return variation > Flat & misfit > T.Min(LargestSmoothMisfit, LargestSmoothShare * variation);
    }
}
