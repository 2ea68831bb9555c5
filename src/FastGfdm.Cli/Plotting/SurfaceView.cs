using SkiaSharp;

namespace FastGfdm.Cli.Plotting;

/// <summary>A 3D body seen from above and aside, with z up and a thick white line where the section cuts it.</summary>
internal static class SurfaceView
{
    private const float ArrowLength = 30;

    private static readonly Point TowardsViewer = new Point(0.8, -1.4, 0.9).Normalized();
    private static readonly Point Right = Point.Cross(new Point(0, 0, 1), TowardsViewer).Normalized();
    private static readonly Point Down = Point.Cross(Right, TowardsViewer);

    /// <summary>In the directions of the picture: from the upper left, and from behind the viewer.</summary>
    private static readonly Point TowardsLight = new Point(-0.35, -0.65, 0.7).Normalized();

    public static void Draw(SKCanvas canvas, SKRectI area, Scene scene)
    {
        Point centre = scene.Cloud.Bounds.Centre;
        Bounds seen = Bounds.Empty;
        for (int i = 0; i < scene.Sites.Count; i++)
            seen = seen.Union(Turned(scene.Sites[i] - centre));
        double zoom = Math.Min(area.Width / seen.Size.X, area.Height / seen.Size.Y);
        Point shift = new Point(area.Width / 2.0, area.Height / 2.0) - zoom * seen.Centre;

        var raster = new Raster(area.Width, area.Height);
        scene.FillSurface(raster, point => zoom * Turned(point - centre) + shift, TowardsLight);
        new InterfacePainter(raster, scene, pixel => centre + TurnedBack((pixel - shift) / zoom)).Paint();
        Point normal = Turned(Unit(scene.Section.Axis));
        double offset = zoom * scene.Section.Height(centre);
        using SKBitmap picture = raster.Paint(scene.Scale, pixel => Math.Abs(Point.Dot(pixel - shift, normal) + offset) < 1.1);
        canvas.DrawBitmap(picture, area.Left, area.Top);
        DrawAxes(canvas, new SKPoint(area.Left + 8, area.Bottom + 24));
    }

    private static Point Unit(int axis) => default(Point).With(axis, 1);

    private static Point Turned(Point vector) => new(Point.Dot(vector, Right), Point.Dot(vector, Down), Point.Dot(vector, TowardsViewer));

    private static Point TurnedBack(Point seen) => seen.X * Right + seen.Y * Down + seen.Z * TowardsViewer;

    private static void DrawAxes(SKCanvas canvas, SKPoint origin)
    {
        using var pen = new SKPaint { Color = Lettering.Grey, IsAntialias = true, StrokeWidth = 1.2f };
        for (int axis = 0; axis < 3; axis++)
        {
            Point arrow = Turned(Unit(axis)), label = ArrowLength * arrow + 9 * arrow.With(2, 0).Normalized();
            canvas.DrawLine(origin, origin + new SKPoint(ArrowLength * (float)arrow.X, ArrowLength * (float)arrow.Y), pen);
            SKPoint start = origin + new SKPoint((float)label.X - 4, (float)label.Y + 4);
            Lettering.Write(canvas, Lettering.AxisName(axis), start, 14, Lettering.Grey);
        }
    }
}
