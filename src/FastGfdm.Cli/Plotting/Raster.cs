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

    private readonly int _width, _height;
    private readonly Sample[] _samples;

    public Raster(int width, int height)
    {
        (_width, _height) = (Fineness * width, Fineness * height);
        _samples = new Sample[_width * _height];
        _samples.AsSpan().Fill(new Sample(float.NegativeInfinity, float.NaN, 0));
    }

    public void Fill(Vertex first, Vertex second, Vertex third, double brightness = 1)
    {
        Point a = Fineness * first.Position, b = Fineness * second.Position, c = Fineness * third.Position;
        Point low = Point.Min(a, Point.Min(b, c)), high = Point.Max(a, Point.Max(b, c));
        double area = Point.Cross(b - a, c - a).Z;
        for (int y = Math.Max(0, (int)Math.Ceiling(low.Y - 0.5)); y + 0.5 <= high.Y && y < _height; y++)
        {
            for (int x = Math.Max(0, (int)Math.Ceiling(low.X - 0.5)); x + 0.5 <= high.X && x < _width; x++)
            {
                Point offset = new Point(x + 0.5, y + 0.5) - a;
                double s = Point.Cross(offset, c - a).Z / area, t = Point.Cross(b - a, offset).Z / area;
                double depth = a.Z + s * (b.Z - a.Z) + t * (c.Z - a.Z);
                if (Math.Min(Math.Min(s, t), 1 - s - t) > -1e-9 && depth > _samples[y * _width + x].Depth)
                {
                    double level = first.Level + s * (second.Level - first.Level) + t * (third.Level - first.Level);
                    _samples[y * _width + x] = new Sample((float)depth, (float)Math.Clamp(level, 0, 1), (float)brightness);
                }
            }
        }
    }

    /// <summary>Colours the samples, with faint contours. What no triangle covers stays clear.</summary>
    /// <param name="scale">The colours.</param>
    /// <param name="isTraced">Picks the visible positions to paint white, if any.</param>
    public SKBitmap Paint(ColourScale scale, Func<Point, bool>? isTraced = null)
    {
        var pixels = new SKColor[_samples.Length];
        for (int i = 0; i < pixels.Length; i++)
        {
            (float depth, float level, float brightness) = _samples[i];
            if (float.IsNaN(level))
                continue;
            if (IsOtherBand(level, i + 1) || IsOtherBand(level, i + _width))
                brightness *= 0.65f;
            ScottPlot.Color colour = scale.Colormap.GetColor(level);
            pixels[i] = isTraced?.Invoke(new Point(i % _width + 0.5, i / _width + 0.5, depth) / Fineness) == true
                ? SKColors.White
                : new SKColor((byte)(brightness * colour.R), (byte)(brightness * colour.G), (byte)(brightness * colour.B));
        }
        using var fine = new SKBitmap(_width, _height) { Pixels = pixels };
        return fine.Resize(new SKSizeI(_width / Fineness, _height / Fineness), new SKSamplingOptions(SKFilterMode.Linear));
    }

    private static int Band(float level) => Math.Min((int)(level * ContourBands), ContourBands - 1);

    private bool IsOtherBand(float level, int i) =>
        i < _samples.Length && !float.IsNaN(_samples[i].Level) && Band(_samples[i].Level) != Band(level);

    private readonly record struct Sample(float Depth, float Level, float Brightness);
}
