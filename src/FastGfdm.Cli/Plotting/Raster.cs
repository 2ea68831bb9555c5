using SkiaSharp;

namespace FastGfdm.Cli.Plotting;

/// <summary>A position in pixels, with z towards the viewer, and the level of the solution there, from 0 to 1.</summary>
internal readonly record struct Vertex(Point Position, double Level);

/// <summary>
/// Paints triangles with a depth buffer. It interpolates the solution and not its colour, and its cost hardly grows with the
/// number of triangles, neither of which holds for shapes drawn one by one.
/// </summary>
internal sealed class Raster
{
    /// <summary>Samples along each side of a pixel.</summary>
    private const int Fineness = 2;

    /// <summary>A prime, so that no contour runs through a plateau at a half or a third of the range.</summary>
    private const int ContourBands = 13;

    /// <summary>Outlines are white on the colours below this level, and black on the lighter ones.</summary>
    private const double LightLevel = 0.7;

    private readonly Sample[] _samples;

    public Raster(int width, int height)
    {
        (Width, Height) = (Fineness * width, Fineness * height);
        _samples = new Sample[Width * Height];
        _samples.AsSpan().Fill(new Sample(double.NegativeInfinity, float.NaN, 0));
    }

    /// <summary>In samples, which are numbered row by row.</summary>
    public int Width { get; }

    public int Height { get; }

    /// <summary>Whether a sample shows a triangle within which <c>u</c> is not smooth.</summary>
    public bool IsRough(int i) => _samples[i].IsRough;

    public double Level(int i) => _samples[i].Level;

    public Point PixelOf(int i) => new((i % Width + 0.5) / Fineness, (i / Width + 0.5) / Fineness, _samples[i].Depth / Fineness);

    public void SetLevel(int i, double level) => _samples[i] = _samples[i] with { Level = (float)Math.Clamp(level, 0, 1) };

    public void MarkOutline(int i) => _samples[i] = _samples[i] with { IsOutline = true };

    public void Fill(Vertex first, Vertex second, Vertex third, bool isRough, double brightness = 1)
    {
        Point a = Fineness * first.Position, b = Fineness * second.Position, c = Fineness * third.Position;
        Point low = Point.Min(a, Point.Min(b, c)), high = Point.Max(a, Point.Max(b, c));
        double area = Point.Cross(b - a, c - a).Z;
        for (int y = Math.Max(0, (int)Math.Ceiling(low.Y - 0.5)); y + 0.5 <= high.Y && y < Height; y++)
        {
            for (int x = Math.Max(0, (int)Math.Ceiling(low.X - 0.5)); x + 0.5 <= high.X && x < Width; x++)
            {
                Point offset = new Point(x + 0.5, y + 0.5) - a;
                double s = Point.Cross(offset, c - a).Z / area, t = Point.Cross(b - a, offset).Z / area;
                double depth = a.Z + s * (b.Z - a.Z) + t * (c.Z - a.Z);
                if (Math.Min(Math.Min(s, t), 1 - s - t) > -1e-9 && depth > _samples[y * Width + x].Depth)
                {
                    double level = first.Level + s * (second.Level - first.Level) + t * (third.Level - first.Level);
                    _samples[y * Width + x] = new Sample(depth, (float)Math.Clamp(level, 0, 1), (float)brightness, isRough);
                }
            }
        }
    }

    /// <summary>Colours the samples, with faint contours and the outlines. What no triangle covers stays clear.</summary>
    /// <param name="scale">The colours.</param>
    /// <param name="isTraced">Picks the visible positions to paint white, if any.</param>
    public SKBitmap Paint(ColourScale scale, Func<Point, bool>? isTraced = null)
    {
        var pixels = new SKColor[_samples.Length];
        for (int i = 0; i < pixels.Length; i++)
        {
            (_, float level, float brightness, _, bool isOutline) = _samples[i];
            if (float.IsNaN(level))
                continue;
            if (IsOtherBand(level, i + 1) || IsOtherBand(level, i + Width))
                brightness *= 0.65f;
            ScottPlot.Color colour = scale.Colormap.GetColor(level);
            pixels[i] = isTraced?.Invoke(PixelOf(i)) == true ? SKColors.White
                : isOutline ? (level < LightLevel ? SKColors.White : SKColors.Black)
                : new SKColor((byte)(brightness * colour.R), (byte)(brightness * colour.G), (byte)(brightness * colour.B));
        }
        using var fine = new SKBitmap(Width, Height) { Pixels = pixels };
        return fine.Resize(new SKSizeI(Width / Fineness, Height / Fineness), new SKSamplingOptions(SKFilterMode.Linear));
    }

    private static int Band(float level) => Math.Min((int)(level * ContourBands), ContourBands - 1);

    private bool IsOtherBand(float level, int i) =>
        i < _samples.Length && !float.IsNaN(_samples[i].Level) && Band(_samples[i].Level) != Band(level);

    private readonly record struct Sample(double Depth, float Level, float Brightness, bool IsRough = false, bool IsOutline = false);
}
