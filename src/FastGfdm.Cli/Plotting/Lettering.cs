using System.Globalization;
using ScottPlot;
using ScottPlot.TickGenerators;
using SkiaSharp;

namespace FastGfdm.Cli.Plotting;

/// <summary>The words and numbers in a picture.</summary>
internal static class Lettering
{
    public static readonly SKColor Grey = new(0x55, 0x55, 0x55);

    public static string AxisName(int axis) => "xyz"[axis..(axis + 1)];

    /// <summary>A number on an axis of the given length, without the digits that come from rounding.</summary>
    public static string Number(double value, double span)
    {
        if (Math.Abs(value) < 1e-6 * span)
            return "0";
        int digits = Math.Clamp(4 + (int)Math.Ceiling(Math.Log10(Math.Abs(value) / span)), 4, 15);
        return value.ToString($"g{Math.Max(digits, Math.Abs(value) is >= 1e3 and < 1e6 ? 6 : 0)}", CultureInfo.InvariantCulture);
    }

    /// <summary>Ticks at round numbers. ScottPlot's own overlap where the labels are long.</summary>
    public static void SetTicks(IAxis axis, double start, double span, double mostTicks)
    {
        double least = span / mostTicks, decade = Math.Pow(10, Math.Floor(Math.Log10(least)));
        double step = decade * (least / decade) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 };
        double first = Math.Ceiling(start / step), last = Math.Floor((start + span) / step);
        double[] ticks = [.. Enumerable.Range(0, (int)(last - first) + 1).Select(k => (first + k) * step)];
        axis.TickGenerator = new NumericManual(ticks, [.. ticks.Select(tick => Number(tick, span))]);
        axis.TickLabelStyle.FontSize = 13;
    }

    /// <summary>Writes from a point on the baseline, and returns the point at which the text ends.</summary>
    public static SKPoint Write(SKCanvas canvas, string text, SKPoint start, float size, SKColor colour)
    {
        using var font = new SKFont(PlotFont.Typeface, size) { Subpixel = true };
        using var ink = new SKPaint { Color = colour, IsAntialias = true };
        canvas.DrawText(text, start, font, ink);
        return start + new SKPoint(font.MeasureText(text), 0);
    }
}
