namespace FastGfdm.Linear;

/// <summary>Watches the sizes of an iteration's steps.</summary>
internal struct ConvergenceRate
{
    private const double Slowest = 0.99;

    private double _last, _second, _third, _fourth, _halved;

    public int Steps { get; private set; }

    public int StepsSinceHalved { get; private set; }

    /// <summary>
    /// The sum of all steps to come over the last one, <c>ρ / (1 − ρ)</c>. The rate <c>ρ</c> is that of the last step or the mean of the
    /// last three, whichever is slower.
    /// </summary>
    public readonly double Remainder
    {
        get
        {
            double rate = _last == 0 ? 0 : Math.Min(Slowest, Math.Max(_last / _second, Steps > 3 ? Math.Cbrt(_last / _fourth) : 0));
            return rate / (1 - rate);
        }
    }

    public void Add(double size)
    {
        (_last, _second, _third, _fourth) = (size, _last, _second, _third);
        (_halved, StepsSinceHalved) = Steps++ == 0 || size <= _halved / 2 ? (size, 0) : (_halved, StepsSinceHalved + 1);
    }
}
