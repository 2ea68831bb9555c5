namespace FastGfdm.Geometry.Expressions;

/// <summary>
/// A Taylor model of second order over a <see cref="Frame"/>: a polynomial in the frame's coordinates (a, b, c), from which a
/// function differs by at most <see cref="Remainder"/>. Both that and the range hold apart from rounding.
/// </summary>
internal readonly struct Quadratic
{
    private Quadratic(double value, Point slope, Point diagonal, Point mixed, double remainder, Interval range) =>
        (Value, Slope, Diagonal, Mixed, Remainder, Range) = (value, slope, diagonal, mixed, remainder, range);

    public double Value { get; }

    /// <summary>The coefficients of a, b and c.</summary>
    public Point Slope { get; }

    /// <summary>The coefficients of aa, bb and cc.</summary>
    public Point Diagonal { get; }

    /// <summary>The coefficients of bc, ca and ab.</summary>
    public Point Mixed { get; }

    /// <summary>Zero for a polynomial of degree up to 2, and infinite where nothing is known.</summary>
    public double Remainder { get; }

    /// <summary>Holds every value of the function in the frame.</summary>
    public Interval Range { get; }

    public double Low => Range.Low;

    public double High => Range.High;

    private double LinearReach => SumOfMagnitudes(Slope);

    private double CurvedReach => SumOfMagnitudes(Diagonal) + SumOfMagnitudes(Mixed);

    public static Quadratic Linear(double value, Point slope)
    {
        double reach = SumOfMagnitudes(slope);
        return Create(value, slope, default, default, 0, new Interval(value - reach, value + reach));
    }

    /// <summary>The model of a function of which only the range is known.</summary>
    public static Quadratic Enclosing(Interval range) => double.IsFinite(range.Magnitude)
        ? new Quadratic(range.Middle, default, default, default, 0.5 * range.High - 0.5 * range.Low, range)
        : new Quadratic(0, default, default, default, double.PositiveInfinity, range);

    public static Quadratic operator +(in Quadratic p, in Quadratic q) => Create(
        p.Value + q.Value, p.Slope + q.Slope, p.Diagonal + q.Diagonal, p.Mixed + q.Mixed, p.Remainder + q.Remainder, p.Range + q.Range);

    public static Quadratic operator -(in Quadratic p, in Quadratic q) => Create(
        p.Value - q.Value, p.Slope - q.Slope, p.Diagonal - q.Diagonal, p.Mixed - q.Mixed, p.Remainder + q.Remainder, p.Range - q.Range);

    public static Quadratic operator *(double factor, in Quadratic p) => Create(
        factor * p.Value, factor * p.Slope, factor * p.Diagonal, factor * p.Mixed, Interval.Times(Math.Abs(factor), p.Remainder),
        factor * p.Range);

    public static Quadratic operator *(in Quadratic p, in Quadratic q)
    {
        (Point s, Point t) = (p.Slope, q.Slope);
        Point slope = p.Value * t + q.Value * s;
        Point diagonal = p.Value * q.Diagonal + q.Value * p.Diagonal + new Point(s.X * t.X, s.Y * t.Y, s.Z * t.Z);
        var crossed = new Point(s.Y * t.Z + s.Z * t.Y, s.Z * t.X + s.X * t.Z, s.X * t.Y + s.Y * t.X);
        Point mixed = p.Value * q.Mixed + q.Value * p.Mixed + crossed;

        // With polynomials P, Q and remainders r, s: p q − P Q = P s + q r.
        double aboveSecondOrder = p.LinearReach * q.CurvedReach + p.CurvedReach * (q.LinearReach + q.CurvedReach);
        double largestP = Math.Abs(p.Value) + p.LinearReach + p.CurvedReach;
        double inherited = Interval.Times(largestP, q.Remainder) + Interval.Times(q.Range.Magnitude, p.Remainder);
        return Create(p.Value * q.Value, slope, diagonal, mixed, aboveSecondOrder + inherited, p.Range * q.Range);
    }

    /// <summary>The polynomial at the local coordinates (a, b, c).</summary>
    public double At(Point local)
    {
        (double a, double b, double c) = local;
        double curved = Point.Dot(Diagonal, new Point(a * a, b * b, c * c)) + Point.Dot(Mixed, new Point(b * c, c * a, a * b));
        return Value + Point.Dot(Slope, local) + curved;
    }

    /// <summary>The model of a function of this one, by Taylor's theorem about <see cref="Value"/>.</summary>
    public Quadratic Apply(SmoothFunction function)
    {
        Interval image = function.Image(Range);
        Interval passed = Range.Union(new Interval(Value, Value));
        if (!function.Domain.Contains(passed))
            return Enclosing(image);

        Quadratic step = this - Linear(Value, default);
        Quadratic sum = function.First(Value) * step + 0.5 * function.Second(Value) * (step * step);
        double reach = step.Range.Magnitude;
        double lagrange = Interval.Times(function.LargestThird(passed), reach * reach * reach / 6);
        return Create(function.Value(Value) + sum.Value, sum.Slope, sum.Diagonal, sum.Mixed, sum.Remainder + lagrange, image);
    }

    /// <summary>The same model with a range that costs more, and is exact for a polynomial that is monotonic in the frame.</summary>
    public Quadratic Tightened()
    {
        double low = Value + Least(Slope, Diagonal, Mixed) - Remainder;
        double high = Value - Least(-Slope, -Diagonal, -Mixed) + Remainder;
        return new Quadratic(Value, Slope, Diagonal, Mixed, Remainder, Range.Intersection(new Interval(low, high)));
    }

    private static Quadratic Create(double value, Point slope, Point diagonal, Point mixed, double remainder, Interval range)
    {
        double slack = SumOfMagnitudes(mixed) + remainder;
        if (!double.IsFinite(value + SumOfMagnitudes(slope) + SumOfMagnitudes(diagonal) + slack))
            return Enclosing(range);
        var own = new Interval(value + LeastByAxes(slope, diagonal) - slack, value - LeastByAxes(-slope, -diagonal) + slack);
        return new Quadratic(value, slope, diagonal, mixed, remainder, range.Intersection(own));
    }

    /// <summary>A lower bound of the polynomial. Along an axis on which it is monotonic, its least value is at one end.</summary>
    private static double Least(Point slope, Point diagonal, Point mixed)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            (int next, int last) = ((axis + 1) % 3, (axis + 2) % 3);
            double coupling = Math.Abs(mixed[next]) + Math.Abs(mixed[last]);
            if (coupling == 0 || Math.Abs(slope[axis]) < 2 * Math.Abs(diagonal[axis]) + coupling)
                continue;
            double end = -Math.Sign(slope[axis]);
            Point remaining = slope.With(axis, 0).With(next, slope[next] + end * mixed[last]).With(last, slope[last] + end * mixed[next]);
            return end * slope[axis] + diagonal[axis] + Least(remaining, diagonal.With(axis, 0), mixed.With(next, 0).With(last, 0));
        }
        return LeastByAxes(slope, diagonal) - SumOfMagnitudes(mixed);
    }

    private static double LeastByAxes(Point slope, Point diagonal) =>
        LeastOfParabola(slope.X, diagonal.X) + LeastOfParabola(slope.Y, diagonal.Y) + LeastOfParabola(slope.Z, diagonal.Z);

    /// <summary>The least of <c>slope a + curve a²</c> for a in [−1, 1].</summary>
    private static double LeastOfParabola(double slope, double curve) =>
        Math.Abs(slope) < 2 * curve ? -slope * (slope / (4 * curve)) : curve - Math.Abs(slope);

    private static double SumOfMagnitudes(Point p) => Math.Abs(p.X) + Math.Abs(p.Y) + Math.Abs(p.Z);
}
