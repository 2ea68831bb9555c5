using System.Globalization;

namespace FastGfdm.Cli.Plotting;

/// <summary>The plane on which the coordinate along <c>Axis</c> is <c>Position</c>. A 2D cloud lies in the section z = 0.</summary>
internal readonly record struct Section(int Axis, double Position)
{
    /// <summary>Points within this share of the range of <c>u</c> from the highest form one plateau.</summary>
    private const double Plateau = 1e-4;

    /// <summary>A section in a flat wall moves inwards by this share of the body's extent, so that it cuts the body.</summary>
    private const double Inset = 1e-6;

    /// <summary>Along each side of a section, the positions at which it is tried.</summary>
    private const int Trials = 16;

    /// <summary>The axis that runs from left to right in the picture.</summary>
    public int Across => Axis == 0 ? 1 : 0;

    public int Up => Axis == 2 ? 1 : 2;

    /// <summary>Reads the form <c>z=0.01</c>; null for any other.</summary>
    public static Section? Parse(string text) =>
        text.Split('=', StringSplitOptions.TrimEntries) is [[>= 'x' and <= 'z' and char axis], string number]
        && double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out double position) && double.IsFinite(position)
            ? new Section(axis - 'x', position)
            : null;

    /// <summary>Of the three sections through a place or the peak, the one that shows most: wide, through materials, varied.</summary>
    public static Section Choose(Solution solution, ColourScale scale, Point? place = null)
    {
        if (solution.Cloud.Dimension == 2)
            return new Section(2, 0);
        Point peak = place ?? Peak(solution);

        // Of equal sections, the one across the last axis wins, which shows x and y.
        return Enumerable.Range(0, 3).Select(axis => new Section(axis, peak[axis]).Within(solution.Cloud.Bounds))
            .MaxBy(section => (1 + 0.05 * section.Axis) * section.Interest(solution, scale));
    }

    /// <summary>Refuses a section that the user asked for, if the body has none there.</summary>
    public void Check(int dimension, Bounds bounds)
    {
        if (dimension == 2)
            throw new InvalidInputException("--section is for 3D problems; this one is 2D, and its picture shows all of it.");
        (string name, double low, double high) = (Lettering.AxisName(Axis), bounds.Min[Axis], bounds.Max[Axis]);
        if (Position < low - bounds.Rounding || Position > high + bounds.Rounding)
            throw InvalidInputException.Because($"--section {name}={Position} misses the body, whose {name} runs from {low} to {high}.");
    }

    public Section Within(Bounds bounds)
    {
        double inset = Inset * bounds.Size[Axis];
        return this with { Position = Math.Clamp(Position, bounds.Min[Axis] + inset, bounds.Max[Axis] - inset) };
    }

    public double Height(Point point) => point[Axis] - Position;

    public bool IsBelow(Point point) => Height(point) < 0;

    /// <summary>The part of the way between two points at which it meets the section.</summary>
    public double Crossing(Point from, Point to) => Height(from) / (Height(from) - Height(to));

    /// <summary>The highest point. On a plateau, such as a held wall, it is the one nearest to the middle.</summary>
    private static Point Peak(Solution solution)
    {
        PointCloud cloud = solution.Cloud;
        double highest = Enumerable.Range(0, cloud.Count).Max(i => solution.U[i]);
        double level = highest - Plateau * (solution.Max - solution.Min);
        Point[] plateau = [.. Enumerable.Range(0, cloud.Count).Where(i => solution.U[i] >= level).Select(i => cloud[i])];
        Point middle = plateau.Aggregate((sum, point) => sum + point) / plateau.Length;
        return plateau.MinBy(point => (point - middle).LengthSquared);
    }

    private double Interest(Solution solution, ColourScale scale)
    {
        Bounds bounds = solution.Cloud.Bounds;
        List<(int Point, double Value)> samples = [];
        for (int trial = 0; trial < Trials * Trials; trial++)
        {
            Point position = default(Point).With(Axis, Position)
                .With(Across, bounds.Min[Across] + (trial % Trials + 0.5) / Trials * bounds.Size[Across])
                .With(Up, bounds.Min[Up] + (trial / Trials + 0.5) / Trials * bounds.Size[Up]);
            if (solution.Cloud.Domain?.Contains(position) != false)
                samples.Add(solution.Sampler.Sketch(position));
        }
        if (samples.Count == 0)
            return 0;

        double mean = samples.Average(sample => scale.Level(sample.Value));
        double spread = Math.Sqrt(samples.Average(sample => Math.Pow(scale.Level(sample.Value) - mean, 2)));
        double width = Math.Sqrt(samples.Count * bounds.Size[Across]) * Math.Sqrt(bounds.Size[Up]);
        bool hasInterface = samples.Exists(sample => solution.Sampler.AreApart(samples[0].Point, sample.Point));
        return width * (spread + 0.02) * (hasInterface ? 2 : 1);
    }
}
