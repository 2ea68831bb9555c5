using FastGfdm.Cells;

namespace FastGfdm.Triangle;

/// <summary>Delaunay triangulations by Shewchuk's Triangle. Any thread may call it, but calls run one at a time.</summary>
public sealed class TriangleTriangulator : ITriangulator
{
    /// <summary>Count from zero, print nothing, and return neither the points nor boundary markers.</summary>
    private const string Switches = "zQNB";

    /// <summary>Triangle counts the bytes of its result, 24 for each point, in an <c>int</c>.</summary>
    private const int MostPoints = int.MaxValue / 24;

    /// <summary>The mesh, the result and its managed copy, with some to spare.</summary>
    private const long BytesPerPoint = 256;

    /// <summary>The constants of Triangle's exact arithmetic and its random seed are global variables.</summary>
    private static readonly Lock OneAtATime = new();

    /// <summary>Loads the library.</summary>
    /// <exception cref="NativeLibraryException">Triangle is not installed.</exception>
    public TriangleTriangulator() => TriangleApi.Library.Load();

    /// <inheritdoc/>
    /// <remarks>Points on one line have no triangles. Of equal points, only one is in any triangle.</remarks>
    /// <exception cref="InvalidInputException">A coordinate is missing or not finite, or the points are too many.</exception>
    public unsafe int[] Triangulate(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        // Triangle reports an error by ending the process, so it must never meet one.
        Validate(x, y);
        double[] points = Interleave(x, y);
        if (!HasThreeDistinct(points))
            return [];

        TriangulateIo output = default;
        fixed (double* first = points)
        {
            var input = new TriangulateIo { Points = first, PointCount = x.Length };
            lock (OneAtATime)
                TriangleApi.Triangulate(Switches, &input, &output, null);
        }
        using var triangles = new TriangleMemory((nint)output.Triangles);
        return new ReadOnlySpan<int>(output.Triangles, 3 * output.TriangleCount).ToArray();
    }

    private static void Validate(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        if (x.Length != y.Length)
            throw InvalidInputException.Because($"y has {y.Length} values; it must have {x.Length}, one for each point");
        long most = Math.Min(MostPoints, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / BytesPerPoint);
        if (x.Length > most)
            throw InvalidInputException.Because($"Triangle can take {most} points on this machine, not {x.Length}; use local cells");
        for (int i = 0; i < x.Length; i++)
        {
            if (!double.IsFinite(x[i]) || !double.IsFinite(y[i]))
                throw InvalidInputException.Because($"point {i} is {new Point(x[i], y[i])}; its coordinates must be finite");
        }
    }

    /// <summary>
    /// Triangle's exact tests multiply four coordinates, and fail if that overflows or underflows. So the points are scaled by a power of
    /// two, which is exact, to about 2¹⁰⁰; then those below 2⁻¹⁰⁰ become zero.
    /// </summary>
    private static double[] Interleave(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        const int Exponent = 100;
        double[] points = new double[2 * x.Length];
        double largest = double.Epsilon, smallest = Math.ScaleB(1, -Exponent);
        for (int i = 0; i < x.Length; i++)
        {
            (points[2 * i], points[2 * i + 1]) = (x[i], y[i]);
            largest = Math.Max(largest, Math.Max(Math.Abs(x[i]), Math.Abs(y[i])));
        }
        int shift = Exponent - Math.ILogB(largest);
        foreach (ref double coordinate in points.AsSpan())
            coordinate = Math.ScaleB(coordinate, shift) is double scaled && Math.Abs(scaled) >= smallest ? scaled : 0;
        return points;
    }

    /// <summary>Triangle needs three points, and counts them before it drops the repeated ones.</summary>
    private static bool HasThreeDistinct(double[] points)
    {
        HashSet<(double, double)> distinct = [];
        for (int k = 0; k < points.Length && distinct.Count < 3; k += 2)
            distinct.Add((points[k], points[k + 1]));
        return distinct.Count == 3;
    }
}
