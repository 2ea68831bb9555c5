using System.Runtime.CompilerServices;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Fitting;

/// <summary>All that fitting knows of a problem, which it can only sample.</summary>
/// <param name="Domain">The shape that the cloud fills.</param>
/// <param name="H">The interaction radius.</param>
/// <param name="Diffusivity">η, with all materials laid over it.</param>
/// <param name="Parts">
/// A number for each part into which the described materials with an η divide the domain, or null if there are none. A jump between two
/// parts is <em>described</em>, and cells are cut by it later. Any other jump is <em>opaque</em>, and only fitting can find it.
/// </param>
internal sealed record Medium(Domain Domain, Spacing H, Field Diffusivity, Field? Parts)
{
    /// <summary>The value beyond the boundary, which makes a wall one more jump.</summary>
    public const double Outside = 0;

    /// <summary>Values whose ratio is below this belong to one material.</summary>
    public const double LeastJump = 1.01;

    /// <summary>Whether pairs must straddle curved sheets exactly, as fluxes of a higher degree would show any error.</summary>
    public bool NeedsExactFeet { get; init; }

    public int Dimension => Domain.Dimension;

    /// <summary>False if either value is NaN.</summary>
    [MethodImpl(Simd.Inline)]
    public static bool Differ(double a, double b) => a > LeastJump * b || b > LeastJump * a;

    public static double Ratio(double a, double b) => a == b ? 1 : a > b ? a / b : b / a;

    /// <summary>The part that holds a point of the domain.</summary>
    public double PartAt(Point p) => Parts?.Invoke(new Site(p)) ?? 0;

    /// <summary>Whether two points of the domain lie in different parts.</summary>
    public bool AreInTwoParts(Point a, Point b) => Parts is not null && PartAt(a) != PartAt(b);

    /// <summary>Whether a jump, whose sides were read at an offset from it, lies between two parts.</summary>
    public bool IsDescribed(in Jump jump, Point offset) => !jump.IsWall && AreInTwoParts(jump.Position - offset, jump.Position + offset);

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
