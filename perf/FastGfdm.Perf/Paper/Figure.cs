using FastGfdm.Cli.Plotting;
using ScottPlot;
using ScottPlot.Plottables;
using ScottPlot.TickGenerators;

namespace FastGfdm.Perf.Paper;

internal sealed record Curve(string Name, double[] X, double[] Y);

internal sealed record Panel(string Title, Curve[] Curves);

/// <summary>A picture of several panels with the same kind of axes.</summary>
internal sealed record Figure(string XLabel, string YLabel, bool Logarithmic)
{
    private const int PanelWidth = 560, PanelHeight = 440;

    /// <summary>Okabe and Ito's colours, which stay apart for readers who are colour-blind.</summary>
    private static readonly Color[] Palette = Color.FromHex(["#D55E00", "#E69F00", "#009E73", "#0072B2", "#CC79A7", "#000000"]);

    private static readonly MarkerShape[] Markers =
    [
        MarkerShape.FilledCircle, MarkerShape.OpenSquare, MarkerShape.OpenDiamond, MarkerShape.Eks, MarkerShape.OpenTriangleUp,
        MarkerShape.Cross,
    ];

    public void Save(string path, IReadOnlyList<Panel> panels)
    {
        PlotFont.Use();
        int columns = panels.Count % 3 == 0 ? 3 : Math.Min(panels.Count, 2), rows = (panels.Count + columns - 1) / columns;
        var picture = new Multiplot { Layout = new ScottPlot.MultiplotLayouts.Grid(rows, columns) };
        picture.AddPlots(panels.Count);
        foreach ((int index, Panel panel) in panels.Index())
            Draw(picture.Subplots.GetPlot(index), panel);
        picture.SavePng(path, columns * PanelWidth, rows * PanelHeight);
    }

    private void Draw(Plot plot, Panel panel)
    {
        foreach ((int index, Curve curve) in panel.Curves.Index())
        {
            Scatter line = plot.Add.Scatter(Place(curve.X), Place(curve.Y), Palette[index]);
            (line.LegendText, line.MarkerShape) = (curve.Name, Markers[index]);
            (line.LineWidth, line.MarkerSize) = Logarithmic ? (1.5f, 9) : (0, 5);
        }
        plot.Title(panel.Title, 15);
        plot.XLabel(XLabel, 14);
        plot.YLabel(YLabel, 14);
        plot.Legend.Orientation = Orientation.Horizontal;
        plot.Legend.ShadowColor = plot.Legend.OutlineColor = Colors.Transparent;
        if (panel.Curves[0].Name != "")
            plot.ShowLegend(Edge.Bottom);
        if (!Logarithmic)
            return;

        double[] xs = panel.Curves[0].X, ys = [.. panel.Curves.SelectMany(curve => Place(curve.Y)).Where(double.IsFinite)];
        plot.Axes.Bottom.TickGenerator = new NumericManual(Place(xs), [.. xs.Select(x => xs.Max() > 1 ? $"{x:0e0}" : $"{x}")]);
        plot.Axes.Left.TickGenerator = new NumericAutomatic
        {
            IntegerTicksOnly = true,
            LabelFormatter = power => $"1e{(int)power}",
            MinorTickGenerator = new LogMinorTickGenerator(),
        };
        plot.Axes.SetLimitsY(Math.Floor(ys.Min()) - 0.1, Math.Ceiling(ys.Max()) + 0.1);
    }

    private double[] Place(double[] values) => Logarithmic ? Array.ConvertAll(values, Math.Log10) : values;
}
