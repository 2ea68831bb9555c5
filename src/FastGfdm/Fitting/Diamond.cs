using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Fitting;

/// <summary>
/// A small square round a place on a sheet, with the corners ±<c>Rising</c> and ±<c>Aside</c>. Each half of its outline runs from
/// −<c>Rising</c> at t = −1 to +<c>Rising</c> at t = 1, and η passes <c>Level</c> where the sheet leaves it.
/// </summary>
internal readonly record struct Diamond(Medium Medium, Point Centre, Point Rising, Point Aside, double Level)
{
    /// <summary>A sheet passes straight through if its two exits are opposite to within this much of t.</summary>
    private const double MostBend = 0.0092;

    /// <summary>Below this precision a bisection is long enough for a narrow bracket to be worth its two samples.</summary>
    private const double FinePrecision = 1e-6;

    /// <summary>That bracket in precisions, which is more than the rounding of a flat sheet's guess.</summary>
    private const double NarrowBracket = 64;

    public bool Straddles => Side(1, Aside) > 0 && Side(-1, Aside) < 0;

    /// <summary>The sheet's unit tangent, to a precision in t, or null if it bends here.</summary>
    /// <remarks>A rough one comes from one exit alone. Curvature then turns it by a hundredth of the turn from foot to foot.</remarks>
    public Point? Tangent(double precision, bool isRough)
    {
        double ahead = Exit(Aside, 0, 1, precision);
        if (double.IsNaN(ahead) || !Brackets(-Aside, -ahead, MostBend))
            return null;
        double behind = isRough ? -ahead : Exit(-Aside, -ahead, MostBend, precision);
        return double.IsNaN(behind) ? null : (Outline(ahead, Aside) - Outline(behind, -Aside)).Normalized();
    }

    /// <summary>Bisects for the exit within a range of a guess. On a flat sheet the guess is all but right, which is tried first.</summary>
    [MethodImpl(Simd.Hot)]
    private double Exit(Point aside, double t, double range, double precision)
    {
        if (precision < FinePrecision && Brackets(aside, t, NarrowBracket * precision))
            range = NarrowBracket * precision;
        for (double step = 0.5 * range; step > 0.5 * precision; step *= 0.5)
        {
            double side = Side(t, aside);
            if (side == 0)
                return double.NaN;
            t -= side * step;
        }
        return t;
    }

    private bool Brackets(Point aside, double t, double range) => Side(t + range, aside) > 0 && Side(t - range, aside) < 0;

    /// <summary>1 above the level, −1 below it, and 0 where η has no value.</summary>
    [MethodImpl(Simd.Inline)]
    private double Side(double t, Point aside)
    {
        double value = Medium.At(Centre + Outline(t, aside));
        if (!(value > 0))
            return 0;
        return value > Level ? 1 : -1;
    }

    [MethodImpl(Simd.Inline)]
    private Point Outline(double t, Point aside) => t * Rising + (1 - Math.Abs(t)) * aside;
}
