namespace FastGfdm;

/// <summary>Evenly spaced positions on a straight line, with both of its ends.</summary>
public sealed record ProbeLine
{
    /// <summary>Far more than any picture or table shows. The limit turns a slip of the pen into a message.</summary>
    internal const int MostPositions = 100_000;

    /// <summary>Checks the ends and the count.</summary>
    /// <param name="from">The first position.</param>
    /// <param name="to">The last position.</param>
    /// <param name="count">The number of positions, from 2 to 100,000.</param>
    /// <exception cref="InvalidInputException">The ends are equal or not finite, or the count is out of range.</exception>
    public ProbeLine(Point from, Point to, int count)
    {
        if (!from.IsFinite || !to.IsFinite || from == to)
            throw InvalidInputException.Because($"a line runs from {from} to {to}; give it two different, finite ends");
        if (count is < 2 or > MostPositions)
            throw InvalidInputException.Because($"a line has a count of {count}; it must be from 2 to {MostPositions}");
        (From, To, Count) = (from, to, count);
    }

    /// <summary>The first position.</summary>
    public Point From { get; }

    /// <summary>The last position.</summary>
    public Point To { get; }

    /// <summary>The number of positions.</summary>
    public int Count { get; }

    /// <summary>One of the positions.</summary>
    /// <param name="index">Its number, from 0.</param>
    public Point this[int index] => index == Count - 1 ? To : From + (double)index / (Count - 1) * (To - From);

    /// <summary>How far a position lies from the first.</summary>
    internal double Distance(int index) => (To - From).Length * index / (Count - 1);

    /// <summary>Probes the ends, which may refuse, and the other positions that lie in the domain.</summary>
    internal double[] Sample(Func<Point, double> probe, Func<Point, bool> covers) =>
        [.. Enumerable.Range(0, Count).Select(k => k == 0 || k == Count - 1 || covers(this[k]) ? probe(this[k]) : double.NaN)];
}
