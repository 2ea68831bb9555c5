using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Linear;

/// <summary>The order in which <see cref="ThresholdIlu"/> takes the rows.</summary>
internal static class EliminationOrder
{
    private const int Coarsening = 4;

    /// <summary>
    /// Three of every four rows, then three of every four that are left, and so on. Rows lie along a space-filling curve, so what is
    /// left is always an even, coarser cloud. The factors then tie far points together as a multigrid does, and the iterations hardly
    /// grow with the cloud; with a front that sweeps the domain, they do.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static int[] FineToCoarse(int count)
    {
        (int[] order, int next) = (new int[count], 0);
        for (long stride = 1; stride < count; stride *= Coarsening)
        {
            for (long multiple = 1; multiple * stride < count; multiple++)
            {
                if (multiple % Coarsening != 0)
                    order[next++] = (int)(multiple * stride);
            }
        }

        // The last place is left to row 0, which is a multiple of every stride.
        return order;
    }
}
