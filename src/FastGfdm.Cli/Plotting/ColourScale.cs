using ScottPlot;

namespace FastGfdm.Cli.Plotting;

/// <summary>The colours of the values of a solution.</summary>
internal sealed class ColourScale : IHasColorAxis
{
    /// <summary>Values that differ by less than this part of their size are one constant, and the rest is the solver's error.</summary>
    private const double Noise = 1e-9;

    private readonly double _min = double.PositiveInfinity, _max = double.NegativeInfinity;

    public ColourScale(ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            if (double.IsFinite(value))
                (_min, _max) = (Math.Min(_min, value), Math.Max(_max, value));
        }
        if (_min > _max)
            (_min, _max) = (0, 0);
        if (_max - _min <= Noise * Math.Abs(_max))
        {
            double margin = _max == 0 ? 1 : 0.1 * Math.Abs(_max);
            (_min, _max) = (_min - margin, _max + margin);
        }
    }

    public IColormap Colormap { get; set; } = new ScottPlot.Colormaps.Viridis();

    public ScottPlot.Range? ManualRange { get; set; }

    public double Span => _max - _min;

    public ScottPlot.Range GetRange() => new(_min, _max);

    /// <summary>From 0 for the lowest value to 1 for the highest.</summary>
    public double Level(double value) => (value - _min) / Span;
}
