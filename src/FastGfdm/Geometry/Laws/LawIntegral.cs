namespace FastGfdm.Geometry.Laws;

/// <summary>
/// Integrates a law over <c>u</c> at one site and time, by adaptive Simpson's rule from knot to knot. A jump that is no knot is found by
/// halving. The result is NaN if the law is not positive and finite somewhere on the way.
/// </summary>
internal struct LawIntegral(Law law, Site site, double time)
{
    /// <summary>Simpson's error is about the square of the second difference over 2,880, which is then far below any tolerance.</summary>
    public const double Bend = 1e-3;

    /// <summary>A part that can change the integral by less than this share of it is not halved again.</summary>
    private const double Negligible = 1e-13;

    /// <summary>Ends the work on a law that is noise. A range of 1e6 in a smooth one takes a tenth of it.</summary>
    private const int MostHalvings = 10_000;

    private int _halvings;

    /// <summary>The last <c>u</c> at which the law was out of range.</summary>
    public double Fault { get; private set; }

    /// <summary>The mean over an interval. It has the same bits for either order of the ends.</summary>
    public double Mean(double a, double b)
    {
        (double low, double high) = (Math.Min(a, b), Math.Max(a, b));
        if (!(high > low))
            return At(low);

        _halvings = 0;
        double[] knots = law.Knots;
        double sum = 0, start = low;
        for (int k = LookupTable.CountUpTo(knots, low); k < knots.Length && knots[k] < high; k++)
        {
            sum += (knots[k] - start) / (high - low) * MeanWithin(start, knots[k]);
            start = knots[k];
        }
        return sum + (high - start) / (high - low) * MeanWithin(start, high);
    }

    public double At(double u)
    {
        double value = law.Value(site, u, time);
        if (value is > 0 and <= double.MaxValue)
            return value;
        Fault = u;
        return double.NaN;
    }

    /// <summary>
    /// The ends are taken just inside, since either may be a jump. Next to zero that is a normal number, which is faster.
    /// </summary>
    private double MeanWithin(double low, double high)
    {
        double inset = Math.Min(0.5 * (high - low), double.Max(4e-16 * Math.Max(-low, high), 1e-16 * (high - low)));
        (double first, double last) = (At(low + inset), At(high - inset));
        return Simpson(low, high, first, last, Math.Min(first, last));
    }

    /// <summary><paramref name="floor"/> is a lower guess at the whole mean, over this part's share of the whole interval.</summary>
    private double Simpson(double low, double high, double first, double last, double floor)
    {
        double centre = 0.5 * (low + high), middle = At(centre);
        double mean = middle + ((first - middle) + (last - middle)) / 6;
        double bend = Math.Abs(first - 2 * middle + last);
        if (!(bend > Bend * mean && bend > Negligible * floor) || centre <= low || centre >= high || ++_halvings > MostHalvings)
            return mean;
        return 0.5 * (Simpson(low, centre, first, middle, 2 * floor) + Simpson(centre, high, middle, last, 2 * floor));
    }
}
