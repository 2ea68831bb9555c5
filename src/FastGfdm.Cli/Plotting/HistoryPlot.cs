using FastGfdm.IO;
using ScottPlot;
using SkiaSharp;

namespace FastGfdm.Cli.Plotting;

/// <summary>Draws <c>u</c> at the probes, the flows and the molten volume against the time, each in a panel of its own.</summary>
internal static class HistoryPlot
{
    private const int Width = 860, PanelHeight = 340, HeadingHeight = 48, Edge = 28;

    private static readonly PixelPadding Padding = new(left: 90, right: 30, bottom: 64, top: 44);

    public static void Save(string path, List<Summary> steps, string title) => AtomicFile.Write(path, stream =>
    {
        (string Name, Func<Summary, NamedValue[]> Curves)[] panels =
        [
            ("u", step => step.Probes.Length > 0 ? step.Probes : [new("min", step.Min), new("max", step.Max)]),
            ("flow in", step => step.Flows),
            ("melted", step => step.Melted is double melted ? [new("", melted)] : []),
        ];
        panels = Array.FindAll(panels, panel => panel.Curves(steps[0]).Length > 0);

        using var picture = new SKBitmap(Width, HeadingHeight + PanelHeight * panels.Length);
        using var canvas = new SKCanvas(picture);
        canvas.Clear(SKColors.White);
        PlotFont.Use();
        Lettering.Write(canvas, title, new SKPoint(Edge, 36), 22, SKColors.Black);
        foreach ((int place, (string name, Func<Summary, NamedValue[]> curves)) in panels.Index())
        {
            using SKBitmap panel = Panel(name, [.. steps.Select(step => step.Time!.Value)], [.. steps.Select(curves)]);
            canvas.DrawBitmap(panel, 0, HeadingHeight + place * PanelHeight);
        }
        using SKData png = picture.Encode(SKEncodedImageFormat.Png, 100);
        stream.Write(png.Span);
    });

    private static SKBitmap Panel(string name, double[] times, NamedValue[][] rows)
    {
        // After a sudden start a flow falls from a height that would flatten all the rest.
        (double start, double span) = (times[0], times[^1] - times[0]);
        double settled = name == "flow in" ? start + 0.01 * span : start;
        var scale = new ColourScale([.. rows.Where((_, step) => times[step] >= settled).SelectMany(row => row).Select(at => at.Value)]);
        (double low, double height) = (scale.GetRange().Min - 0.05 * scale.Span, 1.1 * scale.Span);

        using var plot = new Plot();
        plot.Layout.Fixed(Padding);
        foreach ((int place, NamedValue first) in rows[0].Index())
        {
            ScottPlot.Plottables.Scatter curve = plot.Add.Scatter(times, Array.ConvertAll(rows, row => row[place].Value));
            (curve.LineWidth, curve.MarkerSize, curve.LegendText) = (2, 0, first.Name);
        }
        plot.Axes.SetLimits(start, start + span, low, low + height);
        Lettering.SetTicks(plot.Axes.Bottom, start, span, 10);
        Lettering.SetTicks(plot.Axes.Left, low, height, 8);

        var panel = new SKBitmap(Width, PanelHeight);
        using var canvas = new SKCanvas(panel);
        plot.Render(canvas, Width, PanelHeight);
        Lettering.Write(canvas, name, new SKPoint(Padding.Left - 4, Padding.Top - 10), 16, SKColors.Black);
        Lettering.Write(canvas, "time", new SKPoint(Width / 2, PanelHeight - 20), 16, SKColors.Black);
        return panel;
    }
}
