namespace FastGfdm.Geometry.Laws;

/// <summary>What a law does between two times, anywhere in a box. It keeps steps from passing over what they cannot see.</summary>
internal interface ITimeline
{
    /// <summary>The first time between two others at which the law jumps or bends; infinite if there is none.</summary>
    double FirstSwitch(double from, double to, in Bounds box);

    /// <summary>A time within the first smooth pulse that neither end shows; infinite if there is none.</summary>
    double FirstPulse(double from, double to, in Bounds box) => double.PositiveInfinity;

    /// <summary>Whether a straight line between the ends gives a fair idea of the law.</summary>
    bool IsResolved(double from, double to, in Bounds box) => true;

    /// <summary>False if the law is known to be the same at two times.</summary>
    bool MayDiffer(double first, double second, in Bounds box);
}

/// <summary>Switches at ascending times, and the law itself if it reads only the time.</summary>
internal sealed class ListedTimes(double[] times, Func<double, double>? law = null) : ITimeline
{
    public bool MayDiffer(double first, double second, in Bounds box) => law is null || law(first) != law(second);

    public double FirstSwitch(double from, double to, in Bounds box)
    {
        int next = LookupTable.CountUpTo(times, from);
        return next < times.Length && times[next] < to ? times[next] : double.PositiveInfinity;
    }
}
