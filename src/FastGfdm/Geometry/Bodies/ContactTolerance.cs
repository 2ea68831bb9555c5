namespace FastGfdm.Geometry;

/// <summary>The distance within which bodies touch. It follows the precision with which their coordinates were written.</summary>
internal static class ContactTolerance
{
    /// <summary>CAD kernels keep faces together to about this part of a model's size, however many digits they write.</summary>
    private const double Least = 1e-6;

    /// <summary>Beyond this part of the model's size a gap is meant, however round the numbers are.</summary>
    private const double Most = 3e-4;

    /// <summary>So small a part of the thinnest body that no film is taken for a contact.</summary>
    private const double PartOfThickness = 0.1;

    /// <summary>Each of two vertices is off by up to half a unit of the last digit on each axis: together by √3 units.</summary>
    private const double Units = 2;

    private const double SixthDecimal = 1e-6, SingleUnit = 1.2e-7;

    public static double Of(IReadOnlyList<Body> bodies)
    {
        (Bounds bounds, double thinnest, double unit) = (Bounds.Empty, double.PositiveInfinity, 0);
        foreach (Body body in bodies)
        {
            double area = 0;
            foreach (ref readonly Facet facet in body.Shape.Facets)
                area += facet.Measure;
            thinnest = Math.Min(thinnest, 2 * body.Shape.Measure / area);
            bounds = bounds.Union(body.Shape.Bounds);
            unit = Math.Max(unit, LastDigit(body.Shape));
        }
        double size = bounds.Size.Length;
        return Math.Min(Math.Clamp(Units * unit, Least * size, Most * size), PartOfThickness * thinnest);
    }

    /// <summary>The unit of the coarsest of the usual formats that can have given all coordinates, or zero.</summary>
    private static double LastDigit(Domain shape)
    {
        Point reach = Point.Max(-shape.Bounds.Min, shape.Bounds.Max);
        double largest = reach[reach.LargestAxis];
        double unit = All(shape, x => IsMultiple(x, Digit(x, 6))) ? Digit(largest, 6)
            : All(shape, x => IsMultiple(x, Digit(x, 7))) ? Digit(largest, 7)
            : All(shape, IsSingle) ? SingleUnit * largest
            : 0;
        return All(shape, x => IsMultiple(x, SixthDecimal)) ? Math.Max(unit, SixthDecimal) : unit;
    }

    private static double Digit(double x, int place) => Math.Pow(10, Math.Floor(Math.Log10(Math.Abs(x))) + 1 - place);

    private static bool IsMultiple(double x, double unit) => Math.Abs(Math.IEEERemainder(x, unit)) <= 1e-14 * Math.Abs(x);

    /// <summary>Also if it was then written with nine digits.</summary>
    private static bool IsSingle(double x) => Math.Abs(x - (float)x) <= 5e-9 * Math.Abs(x);

    private static bool All(Domain shape, Func<double, bool> test)
    {
        foreach (ref readonly Facet facet in shape.Facets)
        {
            foreach (Point p in (ReadOnlySpan<Point>)[facet.A, facet.B, facet.C])
            {
                if (!((p.X == 0 || test(p.X)) && (p.Y == 0 || test(p.Y)) && (p.Z == 0 || test(p.Z))))
                    return false;
            }
        }
        return true;
    }
}
