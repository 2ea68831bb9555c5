using FastGfdm.Clouds;

namespace FastGfdm.Mpi;

/// <summary>Shares space out among the ranks by recursive bisection. Every position lies in exactly one rank's window.</summary>
internal static class Windows
{
    private const int MostRefinements = 52;

    /// <summary>The share of a box's points that a cut may put on the wrong side.</summary>
    private const double Imbalance = 1e-4;

    /// <summary>This rank's part of a domain's box, in which it will generate about as many points as the others in theirs.</summary>
    public static Bounds Own(Ranks ranks, Domain domain, Spacing h) =>
        Own(ranks, domain.Bounds.Inflated(domain.Tolerance), box => CloudGenerator.EstimateCount(domain, h, box));

    private static Bounds Own(Ranks ranks, Bounds whole, Func<Bounds, double> weigh)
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

    private static Bounds Below(Bounds box, int axis, double cut) => box with { Max = box.Max.With(axis, Math.BitDecrement(cut)) };

    /// <summary>It ends by weight and not by length, since most points of a graded cloud may lie in a sliver of the box.</summary>
    private static double Cut(Bounds box, int axis, double share, Func<Bounds, double> weigh)
    {
        double total = weigh(box), low = box.Min[axis], high = box.Max[axis], toLow = 0, toHigh = total;
        for (int step = 0; step < MostRefinements && toHigh - toLow > Imbalance * total; step++)
        {
            double middle = 0.5 * (low + high), weight = weigh(Below(box, axis, middle));
            (low, toLow, high, toHigh) = weight < share * total ? (middle, weight, high, toHigh) : (low, toLow, middle, weight);
        }
        return 0.5 * (low + high);
    }
}
