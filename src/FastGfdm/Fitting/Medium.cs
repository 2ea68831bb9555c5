using System.Runtime.CompilerServices;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Fitting;

/// <summary>All that fitting knows of a problem: η, which it can only sample, and the shapes on whose facets η may jump.</summary>
internal sealed record Medium(Domain Domain, Spacing H, Field Diffusivity, IReadOnlyList<Domain> Shapes)
{
    /// <summary>The value beyond the boundary, which makes a wall one more jump.</summary>
    public const double Outside = 0;

    /// <summary>Values whose ratio is below this belong to one material.</summary>
    public const double LeastJump = 1.01;

    public int Dimension => Domain.Dimension;

    /// <summary>False if either value is NaN.</summary>
    [MethodImpl(Simd.Inline)]
    public static bool Differ(double a, double b) => a > LeastJump * b || b > LeastJump * a;

    public static double Ratio(double a, double b) => a == b ? 1 : a > b ? a / b : b / a;

    /// <summary>Not inlined: it has so many callers that compiling them would cost a first run more than the calls do.</summary>
    [MethodImpl(Simd.Hot | MethodImplOptions.NoInlining)]
    public double At(in Point p) => (Domain.IsBox && Domain.Bounds.Contains(p)) || Domain.Contains(p) ? Within(p) : Outside;

    /// <summary>η at a point of the domain. A value that the solver will refuse becomes NaN, which differs from no other.</summary>
    [MethodImpl(Simd.Inline)]
    public double Within(Point p)
    {
        double value = Diffusivity(new Site(p));
        return value is > 0 and < double.PositiveInfinity ? value : double.NaN;
    }
}
