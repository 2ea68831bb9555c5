using FastGfdm.Cli.Plotting;
using SkiaSharp;

namespace FastGfdm.Cli.Tests.Plotting;

public class SolutionPlotTests
{
    private static readonly Domain Square = Domain.Box([0, 0], [1, 1]);

    [Fact]
    public void A_hole_stays_white_the_axes_are_equal_and_the_colours_follow_u()
    {
        Point[] hole = [new(0.2, 0.6), new(0.6, 0.6), new(0.6, 0.9), new(0.2, 0.9)];
        Domain plate = Domain.Polygon([new(0, 0), new(2, 0), new(2, 1), new(0, 1)], hole);

        using SKBitmap picture = Plot(new DiffusionProblem(plate) { Boundaries = [Boundary.Dirichlet(p => p.X)] }.Solve(0.1));

        SKRectI body = FirstColouredBlock(picture);
        SKColor At(double x, double y) => picture.GetPixel(body.Left + (int)(x / 2 * body.Width), body.Bottom - (int)(y * body.Height));
        Assert.Equal(2, (double)body.Width / body.Height, 0.02);
        Assert.Equal(SKColors.White, At(0.4, 0.75));
        foreach (double x in new[] { 0.4, 1, 1.9 })
            Assert.Equal(new ScottPlot.Colormaps.Viridis().GetColor(x / 2).G, At(x, 0.25).Green, 3.0);
    }

    [Theory]
    [InlineData(Scheme.Hybrid, true)]
    [InlineData(Scheme.Voronoi, false)]
    public void Switched_points_are_marked_unless_most_are(Scheme scheme, bool areMarked)
    {
        var problem = new DiffusionProblem(Square) { Diffusivity = p => p.X < 0.5 ? 1 : 1e6, Boundaries = [Boundary.Dirichlet(p => p.Y)] };

        using SKBitmap picture = Plot(problem.Solve(0.08, new SolverOptions { Scheme = scheme }));

        Assert.Equal(areMarked, picture.Pixels.Count(pixel => pixel == SectionView.SwitchedColour) > 200);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3e-30)]
    public void A_constant_on_a_thin_domain_is_a_visible_block_of_one_colour(double u)
    {
        var problem = new DiffusionProblem(Domain.Box([5e5, 5e6], [5e5 + 200, 5e6 + 1])) { Boundaries = [Boundary.Dirichlet(u)] };

        using SKBitmap picture = Plot(problem.Solve(0.8));

        SKRectI body = FirstColouredBlock(picture);
        Assert.True(body.Height > 100);
        Assert.Single(Enumerable.Range(body.Left + 3, body.Width - 6).Select(x => picture.GetPixel(x, body.MidY)).Distinct());
    }

    [Fact]
    public void The_section_passes_through_an_inclusion_that_is_off_the_middle()
    {
        var centre = new Point(0.25, 0.25, 0.25);
        Solution solution = new DiffusionProblem(Domain.Box([0, 0, 0], [1, 1, 1]))
        {
            Diffusivity = p => (p.Position - centre).Length < 0.15 ? 0.01 : 1,
            Source = p => (p.Position - centre).Length < 0.15 ? 1 : 0,
            Boundaries = [Boundary.Dirichlet(0)],
        }.Solve(0.18);

        using SKBitmap picture = Plot(solution);

        Assert.InRange(new Scene(solution).Section.Position, 0.15, 0.35);
        Assert.Contains(SectionView.SwitchedColour, picture.Pixels);
    }

    [Fact]
    public void A_layer_thinner_than_a_pixel_is_outlined_and_its_jump_is_sharp()
    {
        // The layer has nine tenths of the resistance, so u is 0.03 just below it and 0.93 just above.
        using SKBitmap picture = Plot(new DiffusionProblem(Square)
        {
            Materials = [Material.In(Domain.Box([0, 0.3], [1, 0.3001])) with { Diffusivity = _ => 1e-4 / 9 }],
            Boundaries = [Boundary.Dirichlet(0).On("bottom"), Boundary.Dirichlet(1).On("top")],
        }.Solve(0.3));

        SKRectI body = FirstColouredBlock(picture);
        int layer = body.Bottom - (int)(0.3 * body.Height);
        foreach (int x in new[] { body.Left + 5, body.MidX, body.Right - 5 })
        {
            Assert.Equal(new ScottPlot.Colormaps.Viridis().GetColor(0.03).G, picture.GetPixel(x, layer + 4).Green, 3.0);
            Assert.Equal(new ScottPlot.Colormaps.Viridis().GetColor(0.93).G, picture.GetPixel(x, layer - 4).Green, 3.0);

            // No colour of the map has this much red and blue together, or this little green and blue.
            Assert.Contains(Enumerable.Range(layer - 2, 5).Select(y => picture.GetPixel(x, y)),
                pixel => Math.Min(pixel.Red, pixel.Blue) > 100 || Math.Max(pixel.Green, pixel.Blue) < 20);
        }
    }

    [Fact]
    public void Points_on_a_line_still_give_a_frame()
    {
        PointCloud line = PointCloud.FromPoints(Square, [0, 0.5, 1], [0, 0, 0], h: [1]);

        using SKBitmap picture = Plot(new DiffusionProblem(Square) { Boundaries = [Boundary.Dirichlet(1)] }.Solve(line));

        Assert.InRange(picture.Height, 700, 900);
    }

    [Fact]
    public void Text_uses_one_installed_font()
    {
        Assert.SkipWhen(PlotFont.IsMissing && Environment.GetEnvironmentVariable("CI") != "true", "No font is installed.");
        PlotFont.Use();

        Assert.Same(PlotFont.Typeface, ScottPlot.Fonts.GetTypeface(ScottPlot.Fonts.Default, bold: true, italic: false));
        Assert.True(PlotFont.Typeface.ContainsGlyphs("Wärme 1e-20"));
    }

    [Theory]
    [InlineData(0.30000000000000004, 1, "0.3")]
    [InlineData(1e-17, 1, "0")]
    [InlineData(1.5e-20, 4e-20, "1.5e-20")]
    [InlineData(5000000.05, 0.2, "5000000.05")]
    [InlineData(20000, 1e5, "20000")]
    public void A_tick_shows_the_digits_that_matter(double value, double span, string expected) =>
        Assert.Equal(expected, Lettering.Number(value, span));

    private static SKBitmap Plot(Solution solution)
    {
        string path = Path.GetTempFileName();
        SolutionPlot.Save(path, solution, "A title");
        byte[] png = File.ReadAllBytes(path);
        File.Delete(path);
        return SKBitmap.Decode(png);
    }

    /// <summary>The leftmost run of columns with colours of the colour map, which are never grey and never red.</summary>
    private static SKRectI FirstColouredBlock(SKBitmap picture)
    {
        (SKColor[] pixels, int width) = (picture.Pixels, picture.Width);
        static bool IsColoured(SKColor pixel) => pixel.Green != pixel.Blue && pixel.Hue is > 40 and < 300;
        int[] Rows(int x) => [.. Enumerable.Range(0, picture.Height).Where(y => IsColoured(pixels[y * width + x]))];
        int[] columns = [.. Enumerable.Range(0, width).SkipWhile(x => Rows(x).Length < 50).TakeWhile(x => Rows(x).Length >= 50)];
        return new SKRectI(columns[0], Rows(columns[^9])[0], columns[^1], Rows(columns[^9])[^1]);
    }
}
