namespace FastGfdm.Linear;

/// <summary>Watches the sizes of an iteration's steps.</summary>
internal struct ConvergenceRate
{
    private const double Slowest = 0.99;

    private double _last, _second, _third, _fourth, _halved;
    private int _growths;

    public int Steps { get; private set; }

    public int StepsSinceHalved { get; private set; }

    public readonly double Last => _last;

    public readonly double LargerOfLastTwo => Math.Max(_last, _second);

    public void Add(double size)
    {
        (_last, _second, _third, _fourth) = (size, _last, _second, _third);
        (_halved, StepsSinceHalved) = Steps++ == 0 || size <= _halved / 2 ? (size, 0) : (_halved, StepsSinceHalved + 1);
        _growths += Steps > 1 && _last > _second ? 1 : 0;
    }

    /// <summary>
    /// The sum of all steps to come: the last one times <c>ρ / (1 − ρ)</c>, or times <paramref name="leastShare"/> if that is more. The
    /// rate <c>ρ</c> is that of the last step or the mean of the last three, whichever is slower. It needs two steps.
    /// </summary>
    public readonly double Remainder(double leastShare)
    {
        if (_last == 0)
            return 0;
        double mean = Steps > 3 ? Math.Min(Slowest, Math.Cbrt(_last / _fourth)) : 0;
        double rate = Math.Min(Slowest, Math.Max(_last / _second, mean));

        // A step may be small by chance, above all where steps go up and down. Those before it show what to expect.
        double expected = Math.Max(_last, mean * Math.Max(_second, mean * _third));
        double remainder = expected * Math.Max(leastShare, rate / (1 - rate));
        return _growths > 1 ? Math.Max(remainder, _second + _third) : remainder;
    }
}
