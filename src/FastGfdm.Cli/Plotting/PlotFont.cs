using ScottPlot;
using SkiaSharp;

namespace FastGfdm.Cli.Plotting;

/// <summary>One installed font for all text. Without fontconfig, Skia finds a font only by its exact name.</summary>
internal sealed class PlotFont : IFontResolver
{
    private static readonly string[] Favourites = ["Segoe UI", "Helvetica Neue", "DejaVu Sans", "Noto Sans", "Liberation Sans", "Arial"];

    static PlotFont() => Fonts.FontResolvers.Insert(0, new PlotFont());

    public static SKTypeface Typeface { get; } = Favourites.Intersect(SKFontManager.Default.FontFamilies)
        .Concat(SKFontManager.Default.FontFamilies)
        .Select(family => SKFontManager.Default.MatchFamily(family, SKFontStyle.Normal))
        .FirstOrDefault(face => face?.ContainsGlyphs("u0") == true) ?? SKTypeface.Default;

    /// <summary>Whether the machine has no font, so that pictures have no text.</summary>
    public static bool IsMissing => Typeface.GlyphCount == 0;

    /// <summary>Makes ScottPlot answer every request for a font with this one. Call it before making a plot.</summary>
    public static void Use() => Fonts.Default = Typeface.FamilyName ?? "";

    public SKTypeface CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing spacing) => Typeface;

    public SKTypeface CreateTypeface(string fontName, bool bold, bool italic) => Typeface;
}
