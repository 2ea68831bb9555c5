using ScottPlot;
using SkiaSharp;

namespace FastGfdm.Cli.Plotting;

/// <summary>The solution on a section, with axes, a colour bar and the switched points.</summary>
internal sealed class SectionView
{
    public static readonly SKColor SwitchedColour = new(0xE8, 0x2C, 0x3C);

    /// <summary>Axes are equal unless the body would be thinner than this many pixels.</summary>
    private const int ThinnestBody = 12;

    private const int ShortestAxis = 180, Margin = 8;

    private readonly Scene _scene;
    private readonly double _zoomAcross, _zoomUp;

    public SectionView(Scene scene, int largestWidth, int largestHeight)
    {
        _scene = scene;

        // The margin gives a bare cloud on a line some width.
        Bounds = scene.Cloud.Domain?.Bounds ?? scene.Cloud.Bounds.Inflated(0.01 * scene.Cloud.InteractionRadius(0));
        double width = Bounds.Size[Section.Across], height = Bounds.Size[Section.Up];
        double zoom = Math.Min(largestWidth / width, largestHeight / height);
        double ZoomFor(double extent) => zoom * extent >= ThinnestBody ? zoom : ShortestAxis / extent;
        int Pixels(double length) => Math.Max(ShortestAxis, (int)Math.Round(length)) + 2 * Margin;
        (_zoomAcross, _zoomUp) = (ZoomFor(width), ZoomFor(height));
        Size = new SKSizeI(Pixels(_zoomAcross * width), Pixels(_zoomUp * height));
    }

    /// <summary>The size of the area within the axes.</summary>
    public SKSizeI Size { get; }

    public bool IsToScale => _zoomAcross == _zoomUp;

    private Bounds Bounds { get; }

    private Section Section => _scene.Section;

    /// <summary>Draws the axes and the colour bar, on a white ground over the whole page.</summary>
    public void DrawFrame(SKCanvas canvas, SKSizeI page, SKPointI corner)
    {
        using var plot = new Plot();
        plot.HideGrid();
        plot.Layout.Fixed(new PixelPadding(corner.X, page.Width - corner.X - Size.Width, page.Height - corner.Y - Size.Height, corner.Y));
        (double across, double up) = (Bounds.Centre[Section.Across], Bounds.Centre[Section.Up]);
        (double width, double height) = (Size.Width / _zoomAcross, Size.Height / _zoomUp);
        plot.Axes.SetLimits(across - width / 2, across + width / 2, up - height / 2, up + height / 2);
        Lettering.SetTicks(plot.Axes.Bottom, plot.Axes.Bottom.Min, width, Size.Width / 62.0);
        Lettering.SetTicks(plot.Axes.Left, plot.Axes.Left.Min, height, Size.Height / 50.0);

        ScottPlot.Panels.ColorBar bar = plot.Add.ColorBar(_scene.Scale);
        bar.Width = 20;
        Lettering.SetTicks(bar.Axis, _scene.Scale.GetRange().Min, _scene.Scale.Span, Size.Height / 35.0);
        plot.Render(canvas, page.Width, page.Height);

        // ScottPlot would turn these on their side, where a u reads as an n, and a z as an N.
        Name(_scene.ShowsError ? "log10 share" : "u", Size.Width + (_scene.ShowsError ? 10 : 20), -10);
        Name(Lettering.AxisName(Section.Up), -4, -10);
        Name(Lettering.AxisName(Section.Across), Size.Width / 2 - 4, Size.Height + 44);

        void Name(string name, int x, int y) => Lettering.Write(canvas, name, corner + new SKPoint(x, y), 16, SKColors.Black);
    }

    public void DrawSolution(SKCanvas canvas, SKPointI corner)
    {
        var raster = new Raster(Size.Width, Size.Height);
        _scene.FillSection(raster, ToPixels);
        new InterfacePainter(raster, _scene, FromPixels).Paint();
        using SKBitmap picture = raster.Paint(_scene.Scale);
        canvas.DrawBitmap(picture, corner);

        // The outline shows slits that are narrower than a pixel.
        using var pen = new SKPaint { Color = new SKColor(0x22, 0x22, 0x22), IsAntialias = true, StrokeWidth = 1 };
        foreach ((Point from, Point to) in _scene.Outline())
            canvas.DrawLine(corner + OnCanvas(from), corner + OnCanvas(to), pen);
    }

    /// <summary>Marks the conservative points in the layer nearest to the section, with dots small enough to stay apart.</summary>
    public void DrawPoints(SKCanvas canvas, SKPointI corner, SKColor colour, Func<int, bool> isMarked)
    {
        using var ink = new SKPaint { Color = colour, IsAntialias = true };
        PointCloud cloud = _scene.Cloud;
        for (int i = 0; i < cloud.Count; i++)
        {
            double h = cloud.InteractionRadius(i);
            if (!isMarked(i) || Math.Abs(Section.Height(cloud[i])) > 0.25 * h)
                continue;
            double radius = Math.Clamp(0.085 * h * Math.Min(_zoomAcross, _zoomUp), 0.5, 3);
            canvas.DrawCircle(corner + OnCanvas(cloud[i]), (float)radius, ink);
        }
    }

    private SKPoint OnCanvas(Point point) => new((float)ToPixels(point).X, (float)ToPixels(point).Y);

    private Point FromPixels(Point pixel) => default(Point).With(Section.Axis, Section.Position)
        .With(Section.Across, Bounds.Centre[Section.Across] + (pixel.X - Size.Width / 2.0) / _zoomAcross)
        .With(Section.Up, Bounds.Centre[Section.Up] - (pixel.Y - Size.Height / 2.0) / _zoomUp);

    private Point ToPixels(Point point)
    {
        Point offset = point - Bounds.Centre;
        return new Point(Size.Width / 2.0 + _zoomAcross * offset[Section.Across], Size.Height / 2.0 - _zoomUp * offset[Section.Up]);
    }
}
