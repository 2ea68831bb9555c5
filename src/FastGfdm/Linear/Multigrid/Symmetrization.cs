using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Linear.Multigrid;

/// <summary>
/// Evens out <c>w_ij</c> and <c>w_ji</c> on a coarse level. Strong-form rows are exact for linear functions, but their sums over
/// aggregates are not, and what is left acts as a random drift that the true matrix lacks. Along a narrow channel it ruins the cycle.
/// </summary>
internal static class Symmetrization
{
    /// <summary>Weights further apart than this factor differ for a reason, and stay as they are.</summary>
    private const double Likeness = 4;

    public static void Apply(SlicedRows rows, Workers workers) => workers.For(rows.Count, BlockSize.For(rows.Count), rows, Apply);

    /// <summary>Only the lower row of a pair touches its two weights, so blocks may run together.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Apply(SlicedRows rows, Chunk block)
    {
        (int[] columns, double[] weights) = (rows.Columns, rows.Values);
        for (int row = block.Start; row < block.End; row++)
        {
            foreach (int forth in rows.Row(row))
            {
                if (columns[forth] < row)
                    continue;
                foreach (int back in rows.Row(columns[forth]))
                {
                    if (columns[back] != row)
                        continue;
                    if (weights[forth] < Likeness * weights[back] && weights[back] < Likeness * weights[forth])
                        weights[forth] = weights[back] = (weights[forth] + weights[back]) / 2;
                    break;
                }
            }
        }
    }
}
