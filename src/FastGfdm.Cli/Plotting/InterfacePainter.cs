using FastGfdm.Results;

namespace FastGfdm.Cli.Plotting;

/// <summary>
/// Repaints the samples of a raster that lie near an interface or in a cut cell, each from the volume that holds it, and outlines the
/// materials. Triangles between points would smear a jump, and miss a thin layer.
/// </summary>
/// <param name="raster">It is filled with triangles.</param>
/// <param name="scene">What it shows.</param>
/// <param name="fromPixels">Gives the position in the body that is seen at a pixel and a depth.</param>
internal sealed class InterfacePainter(Raster raster, Scene scene, Func<Point, Point> fromPixels)
{
    /// <summary>Along a row, a run of up to this many samples whose ends lie in one volume is interpolated.</summary>
    private const int LongestRun = 8;

    /// <summary>That is, if the levels at its ends differ by no more than this. A thin layer may hold a whole parabola.</summary>
    private const double LargestRise = 0.02;

    /// <summary>The search for a layer between two samples finds one that is a four-thousandth of a sample thick.</summary>
    private const int Halvings = 12;

    /// <summary>Samples whose depths differ by more than this many pixels lie on two sides of a silhouette.</summary>
    private const double LargestStep = 4;

    private readonly SolutionSampler _sampler = scene.Solution.Sampler;
    private readonly int[] _volumes = new int[raster.Width * raster.Height];
    private readonly Dictionary<(int, int), bool> _hasInterface = [];

    public void Paint()
    {
        for (int row = 0; row < raster.Height; row++)
            ResampleRow(row * raster.Width, (row + 1) * raster.Width);
        for (int i = 0; i < _volumes.Length; i++)
        {
            if (!raster.IsRough(i))
                continue;
            if ((i + 1) % raster.Width > 0)
                Outline(i, i + 1);
            if (i + raster.Width < _volumes.Length)
                Outline(i, i + raster.Width);
        }
    }

    private void ResampleRow(int start, int end)
    {
        for (int first = start; first < end; first++)
        {
            if (!raster.IsRough(first))
                continue;
            Resample(first);
            while (first + 1 < end && raster.IsRough(first + 1))
            {
                int last = first + 1;
                while (last - first < LongestRun && last + 1 < end && raster.IsRough(last + 1))
                    last++;
                Resample(last);
                FillBetween(first, last);
                first = last;
            }
        }
    }

    private void Resample(int i)
    {
        (_volumes[i], double value) = _sampler.Sketch(PositionOf(i));
        if (!scene.ShowsError)
            raster.SetLevel(i, scene.Scale.Level(value));
    }

    private void FillBetween(int first, int last)
    {
        if (last - first < 2)
            return;
        if (_volumes[first] != _volumes[last] || Math.Abs(raster.Level(first) - raster.Level(last)) > LargestRise)
        {
            int middle = (first + last) / 2;
            Resample(middle);
            FillBetween(first, middle);
            FillBetween(middle, last);
            return;
        }
        for (int i = first + 1; i < last; i++)
        {
            _volumes[i] = _volumes[first];
            raster.SetLevel(i, double.Lerp(raster.Level(first), raster.Level(last), (double)(i - first) / (last - first)));
        }
    }

    private void Outline(int i, int j)
    {
        if (!raster.IsRough(j) || _volumes[i] == _volumes[j] || Math.Abs(raster.PixelOf(i).Z - raster.PixelOf(j).Z) > LargestStep)
            return;
        if (!_hasInterface.TryGetValue((_volumes[i], _volumes[j]), out bool found))
            _hasInterface[(_volumes[i], _volumes[j])] = found = FindsInterface(i, j);
        if (!found)
            return;
        raster.MarkOutline(i);
        raster.MarkOutline(j);
    }

    /// <summary>Two volumes of one material may have a layer between them that is thinner than a sample.</summary>
    private bool FindsInterface(int i, int j)
    {
        (Point near, Point far) = (PositionOf(i), PositionOf(j));
        bool found = _sampler.AreApart(_volumes[i], _volumes[j]);
        for (int step = 0; step < Halvings && !found; step++)
        {
            Point middle = 0.5 * (near + far);
            int volume = _sampler.Sketch(middle).Point;
            found = _sampler.AreApart(_volumes[i], volume);
            (near, far) = volume == _volumes[i] ? (middle, far) : (near, middle);
        }
        return found;
    }

    private Point PositionOf(int i) => fromPixels(raster.PixelOf(i));
}
