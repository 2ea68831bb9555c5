using FastGfdm.Clouds;

namespace FastGfdm.Mpi;

/// <summary>Shares space out among the ranks by recursive bisection. Every position lies in exactly one rank's window.</summary>
internal static class Windows
{
    private const int Refinements = 16;

    /// <summary>This rank's part of a box, with about as much weight as the others' parts.</summary>
    /// <param name="ranks">The ranks to share among.</param>
    /// <param name="whole">It holds all the weight.</param>
    /// <param name="weigh">About how many points a box holds.</param>
    public static Bounds Own(Ranks ranks, Bounds whole, Func<Bounds, double> weigh)
    {
        (Bounds window, int first, int count) = (whole, 0, ranks.Count);
        for (int largest = ranks.Count; largest > 1; largest -= largest / 2)
        {
            // The first rank of each group decides, since processors of different kinds may round differently.
            int axis = window.Size.LargestAxis, lower = count / 2;
            double cut = ranks.Gather(ranks.Rank == first && count > 1 ? Cut(window, axis, (double)lower / count, weigh) : 0)[first];
            if (count == 1)
                continue;
            (window, first, count) = ranks.Rank < first + lower
                ? (Below(window, axis, cut), first, lower)
                : (window with { Min = window.Min.With(axis, cut) }, first + lower, count - lower);
        }
        return window;
    }

    public static Bounds Own(Ranks ranks, Domain domain, Spacing h) =>
        Own(ranks, domain.Bounds.Inflated(domain.Tolerance), box => CloudGenerator.EstimateCount(domain, h, box));

    private static Bounds Below(Bounds box, int axis, double cut) => box with { Max = box.Max.With(axis, Math.BitDecrement(cut)) };

    private static double Cut(Bounds box, int axis, double share, Func<Bounds, double> weigh)
    {
        double wanted = share * weigh(box), low = box.Min[axis], high = box.Max[axis];
        for (int step = 0; step < Refinements; step++)
        {
            double middle = 0.5 * (low + high);
            (low, high) = weigh(Below(box, axis, middle)) < wanted ? (middle, high) : (low, middle);
        }
        return 0.5 * (low + high);
    }
}
