namespace FastGfdm.IO.Csv;

/// <summary>Shares all of space out into windows by recursive bisection of a sample. Every position lies in exactly one.</summary>
internal static class MedianCuts
{
    /// <summary>One of <paramref name="parts"/> windows that hold equal shares of the sample, which it reorders.</summary>
    public static Bounds Window(Span<Point> sample, int part, int parts)
    {
        (Point min, Point max) = (Bounds.Empty.Max, Bounds.Empty.Min);
        while (parts > 1)
        {
            int axis = LongestAxis(sample), lower = parts / 2, below = (int)((long)sample.Length * lower / parts);
            sample.Sort((a, b) => a[axis].CompareTo(b[axis]));
            double cut = sample.IsEmpty ? 0 : sample[below][axis];
            while (below > 0 && sample[below - 1][axis] == cut)
                below--;

            sample = part < lower ? sample[..below] : sample[below..];
            if (part < lower)
                (max, parts) = (max.With(axis, Math.Min(max[axis], Math.BitDecrement(cut))), lower);
            else
                (min, part, parts) = (min.With(axis, Math.Max(min[axis], cut)), part - lower, parts - lower);
        }
        return new Bounds(min, max);
    }

    private static int LongestAxis(ReadOnlySpan<Point> sample)
    {
        Bounds box = Bounds.Empty;
        foreach (Point position in sample)
            box = box.Union(position);
        return box.Size.LargestAxis;
    }
}
