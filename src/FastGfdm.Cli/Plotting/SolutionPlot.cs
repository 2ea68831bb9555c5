using FastGfdm.IO;
using SkiaSharp;
using static System.FormattableString;

namespace FastGfdm.Cli.Plotting;

/// <summary>Lays out the picture of a solution: a heading, the section and, in 3D, the body beside it.</summary>
internal static class SolutionPlot
{
    private const int Edge = 28, HeadingHeight = 100, AxisWidth = 90, AxisHeight = 64, ColourBarWidth = 120, NarrowestPage = 720;

    public static void Save(string path, Solution solution, string title, Section? section = null, PlotField shown = PlotField.U,
        bool[]? fronts = null) =>
        AtomicFile.Write(path, stream =>
        {
            using SKBitmap picture = Draw(new Scene(solution, section, shown), title, fronts);
            using SKData png = picture.Encode(SKEncodedImageFormat.Png, 100);
            stream.Write(png.Span);
        });

    private static SKBitmap Draw(Scene scene, string title, bool[]? fronts)
    {
        Solution solution = scene.Solution;
        bool is3D = solution.Cloud.Dimension == 3;
        SectionView section = is3D ? new(scene, 520, 480) : new(scene, 900, 680);
        SKRectI body = SKRectI.Create(Edge, HeadingHeight, is3D ? 520 : 0, is3D ? Math.Max(400, section.Size.Height) : section.Size.Height);
        var corner = new SKPointI(body.Width + AxisWidth + (is3D ? Edge : 0), body.MidY - section.Size.Height / 2);
        var page = new SKSizeI(Math.Max(NarrowestPage, corner.X + section.Size.Width + ColourBarWidth), body.Bottom + AxisHeight);

        var picture = new SKBitmap(page.Width, page.Height);
        using var canvas = new SKCanvas(picture);
        PlotFont.Use();
        section.DrawFrame(canvas, page, corner);
        section.DrawSolution(canvas, corner);
        if (is3D)
            SurfaceView.Draw(canvas, body, scene);

        Lettering.Write(canvas, title, new SKPoint(Edge, 36), 22, SKColors.Black);
        SKPoint end = Lettering.Write(canvas, Caption(scene, section), new SKPoint(Edge, 62), 14, Lettering.Grey);
        if (!scene.ShowsError && AreFewSwitched(solution))
        {
            section.DrawPoints(canvas, corner, SectionView.SwitchedColour, solution.IsConservative);
            Lettering.Write(canvas, " (red dots)", end, 14, SectionView.SwitchedColour);
        }
        if (fronts is not null)
        {
            section.DrawPoints(canvas, corner, SectionView.SwitchedColour, i => fronts[i]);
            Lettering.Write(canvas, ".  Dots: the front at the report times", end, 14, SectionView.SwitchedColour);
        }
        return picture;
    }

    /// <summary>Dots on most points would hide the solution and tell nothing.</summary>
    private static bool AreFewSwitched(Solution solution)
    {
        PointCloud cloud = solution.Cloud;
        int plainInnerRows = Enumerable.Range(0, cloud.Count).Count(i => !solution.IsConservative(i) && !cloud.IsBoundary(i));
        return solution.Report.ConservativeRows > 0 && solution.Report.ConservativeRows <= 2L * plainInnerRows;
    }

    private static string Caption(Scene scene, SectionView view)
    {
        (int axis, double position) = scene.Section;
        string place = scene.Cloud.Dimension == 2
            ? ""
            : $"Section at {Lettering.AxisName(axis)} = {Lettering.Number(position, 2 * scene.Cloud.Bounds.Size[axis])}.  ";
        string scale = view.IsToScale ? "" : "Not to scale.  ";
        if (scene.ShowsError)
            return $"{place}{scale}Each point's share in the estimated error of {TextSummary.Percent(scene.Solution.Error!.Largest)}";
        place = scene.Solution.Time is double time ? Invariant($"t = {time:g6}.  {place}") : place;
        int conservative = scene.Solution.Report.ConservativeRows;
        return Invariant($"{place}{scale}{scene.Cloud.Count:N0} points, {conservative:N0} with the conservative row");
    }
}
