using ScottPlot;
using SkiaSharp;

namespace FastGfdm.Cli.Plotting;

/// <summary>The tool's own font, for a machine may have none, and Skia then draws no text.</summary>
internal sealed class PlotFont : IFontResolver
{
    static PlotFont() => Fonts.FontResolvers.Insert(0, new PlotFont());

    public static SKTypeface Typeface { get; } = SKTypeface.FromStream(typeof(PlotFont).Assembly.GetManifestResourceStream("OpenSans.ttf"));

    /// <summary>Makes ScottPlot answer every request for a font with this one. Call it before making a plot.</summary>
    public static void Use() => Fonts.Default = Typeface.FamilyName;

    public SKTypeface CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing spacing) => Typeface;

    public SKTypeface CreateTypeface(string fontName, bool bold, bool italic) => Typeface;
}
