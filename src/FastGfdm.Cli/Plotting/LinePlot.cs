using FastGfdm.IO;
using ScottPlot;
using SkiaSharp;

namespace FastGfdm.Cli.Plotting;

/// <summary>Draws <c>u</c> against the distance along each line of probes, in a panel of its own.</summary>
internal static class LinePlot
{
    private const int Width = 860, PanelHeight = 400, HeadingHeight = 48, Edge = 28;

    /// <summary>Up to this many positions are marked, so that a straight line between them is not taken for the solution.</summary>
    private const int MostMarkers = 120;

    private static readonly PixelPadding Padding = new(left: 90, right: 30, bottom: 64, top: 60);

    public static void Save(string path, LineValues[] lines, string title, int dimension) => AtomicFile.Write(path, stream =>
    {
        using var picture = new SKBitmap(Width, HeadingHeight + PanelHeight * lines.Length);
        using var canvas = new SKCanvas(picture);
        canvas.Clear(SKColors.White);
        PlotFont.Use();
        Lettering.Write(canvas, title, new SKPoint(Edge, 36), 22, SKColors.Black);
        foreach ((int place, LineValues line) in lines.Index())
        {
            using SKBitmap panel = Panel(line, dimension);
            canvas.DrawBitmap(panel, 0, HeadingHeight + place * PanelHeight);
        }
        using SKData png = picture.Encode(SKEncodedImageFormat.Png, 100);
        stream.Write(png.Span);
    });

    private static SKBitmap Panel(LineValues values, int dimension)
    {
        ProbeLine line = values.Line;
        double[] distances = [.. Enumerable.Range(0, line.Count).Select(line.Distance)];
        var scale = new ColourScale(values.U);
        (double low, double height) = (scale.GetRange().Min - 0.05 * scale.Span, 1.1 * scale.Span);

        using var plot = new Plot();
        plot.Layout.Fixed(Padding);
        ScottPlot.Plottables.Scatter curve = plot.Add.Scatter(distances, values.U);
        (curve.LineWidth, curve.MarkerSize) = (2, line.Count <= MostMarkers ? 5 : 0);
        plot.Axes.SetLimits(0, distances[^1], low, low + height);
        Lettering.SetTicks(plot.Axes.Bottom, 0, distances[^1], 10);
        Lettering.SetTicks(plot.Axes.Left, low, height, 8);

        var panel = new SKBitmap(Width, PanelHeight);
        using var canvas = new SKCanvas(panel);
        plot.Render(canvas, Width, PanelHeight);
        string caption = $"{values.Name}, from {line.From.ToString(dimension)} to {line.To.ToString(dimension)}";
        Lettering.Write(canvas, caption, new SKPoint(Edge, 18), 14, Lettering.Grey);
        Lettering.Write(canvas, "u", new SKPoint(Padding.Left - 4, Padding.Top - 10), 16, SKColors.Black);
        Lettering.Write(canvas, "distance", new SKPoint(Width / 2, PanelHeight - 20), 16, SKColors.Black);
        return panel;
    }
}
