using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastGfdm.Compute;
using FastGfdm.Geometry;

namespace FastGfdm.Results.Estimating;

/// <summary>The weighted least-squares fit of one gradient to some rises over steps, and what it leaves unexplained.</summary>
internal sealed class SlopeFit
{
    /// <summary>
    /// Added to the normal matrix, as a share of its trace, so that steps in a plane or on a line need no case of their own.
    /// </summary>
    private const double Regularization = 1e-11;

    private readonly List<(Point Step, double Rise, double Weight)> _samples = [];

    public double TotalWeight { get; private set; }

    public void Clear()
    {
        _samples.Clear();
        TotalWeight = 0;
    }

    [MethodImpl(Simd.Inline)]
    public void Add(Point step, double rise, double weight)
    {
        _samples.Add((step, rise, weight));
        TotalWeight += weight;
    }

    /// <summary>The gradient, the weighted squares of the rises, and those of what it misses of them.</summary>
    [MethodImpl(Simd.Hot)]
    public (Point Gradient, double Energy, double Misfit) Solve()
    {
        (SymmetricTensor normal, Point moment, double energy) = (default, default, 0);
        foreach ((Point step, double rise, double weight) in CollectionsMarshal.AsSpan(_samples))
        {
            normal += weight * SymmetricTensor.Outer(step);
            moment += weight * rise * step;
            energy += weight * rise * rise;
        }
        if (!(normal.Trace > 0))
            return default;

        // Cramer's rule, on rows scaled to a trace of one.
        double scale = 1 / normal.Trace;
        Point diagonal = scale * normal.Diagonal + new Point(Regularization, Regularization, Regularization);
        Point mixed = scale * normal.Mixed;
        Point x = new(diagonal.X, mixed.Z, mixed.Y), y = new(mixed.Z, diagonal.Y, mixed.X), z = new(mixed.Y, mixed.X, diagonal.Z);
        Point gradient = scale / Point.Dot(x, Point.Cross(y, z))
            * (moment.X * Point.Cross(y, z) + moment.Y * Point.Cross(z, x) + moment.Z * Point.Cross(x, y));

        double misfit = 0;
        foreach ((Point step, double rise, double weight) in CollectionsMarshal.AsSpan(_samples))
            misfit += weight * (rise - Point.Dot(gradient, step)) * (rise - Point.Dot(gradient, step));
        return (gradient, energy, double.MinNumber(misfit, energy));
    }
}
