namespace FastGfdm.Geometry;

/// <summary>A symmetric 3 by 3 matrix. In two dimensions its last row and column are zero.</summary>
/// <param name="Diagonal">The entries xx, yy and zz.</param>
/// <param name="Mixed">The entries yz, zx and xy.</param>
internal readonly record struct SymmetricTensor(Point Diagonal, Point Mixed)
{
    /// <summary>Jacobi's method converges quadratically, and on three rows it reaches rounding within five sweeps.</summary>
    private const int Sweeps = 8;

    /// <summary>An entry this small beside the diagonal is rounding.</summary>
    private const double Rounding = 1e-17;

    public double Trace => Diagonal.X + Diagonal.Y + Diagonal.Z;

    public static SymmetricTensor operator +(SymmetricTensor a, SymmetricTensor b) => new(a.Diagonal + b.Diagonal, a.Mixed + b.Mixed);

    public static SymmetricTensor operator *(double factor, SymmetricTensor a) => new(factor * a.Diagonal, factor * a.Mixed);

    public static Point operator *(SymmetricTensor a, Point v) => new(
        a.Diagonal.X * v.X + a.Mixed.Z * v.Y + a.Mixed.Y * v.Z,
        a.Mixed.Z * v.X + a.Diagonal.Y * v.Y + a.Mixed.X * v.Z,
        a.Mixed.Y * v.X + a.Mixed.X * v.Y + a.Diagonal.Z * v.Z);

    /// <summary><c>v vᵀ</c></summary>
    public static SymmetricTensor Outer(Point v) =>
        new(new Point(v.X * v.X, v.Y * v.Y, v.Z * v.Z), new Point(v.Y * v.Z, v.Z * v.X, v.X * v.Y));

    /// <summary>Fills three eigenvalues, the largest first, and their unit vectors.</summary>
    public void Decompose(Span<double> values, Span<Point> axes)
    {
        (values[0], values[1], values[2]) = (Diagonal.X, Diagonal.Y, Diagonal.Z);
        (axes[0], axes[1], axes[2]) = (new Point(1, 0, 0), new Point(0, 1, 0), new Point(0, 0, 1));

        // Entry k couples the two axes other than k.
        Span<double> mixed = [Mixed.X, Mixed.Y, Mixed.Z];
        for (int step = 0; step < 3 * Sweeps; step++)
        {
            (int k, int p, int q) = (step % 3, (step + 1) % 3, (step + 2) % 3);
            if (Math.Abs(mixed[k]) <= Rounding * (Math.Abs(values[p]) + Math.Abs(values[q])))
                continue;
            double cotangent = (values[q] - values[p]) / (2 * mixed[k]);
            double tangent = Math.CopySign(1, cotangent) / (Math.Abs(cotangent) + Math.Sqrt(1 + cotangent * cotangent));
            double cosine = 1 / Math.Sqrt(1 + tangent * tangent);
            double sine = tangent * cosine;
            values[p] -= tangent * mixed[k];
            values[q] += tangent * mixed[k];
            mixed[k] = 0;
            (mixed[q], mixed[p]) = (cosine * mixed[q] - sine * mixed[p], sine * mixed[q] + cosine * mixed[p]);
            (axes[p], axes[q]) = (cosine * axes[p] - sine * axes[q], sine * axes[p] + cosine * axes[q]);
        }

        foreach (int k in (ReadOnlySpan<int>)[0, 1, 0])
        {
            if (values[k] < values[k + 1])
                (values[k], values[k + 1], axes[k], axes[k + 1]) = (values[k + 1], values[k], axes[k + 1], axes[k]);
        }
    }

    /// <summary>The inverse on those axes whose eigenvalue exceeds a share of the largest, and zero on the others.</summary>
    public SymmetricTensor PseudoInverse(double leastShare)
    {
        Span<double> values = stackalloc double[3];
        Span<Point> axes = stackalloc Point[3];
        Decompose(values, axes);
        SymmetricTensor inverse = default;
        for (int k = 0; k < 3 && values[k] > leastShare * values[0]; k++)
            inverse += 1 / values[k] * Outer(axes[k]);
        return inverse;
    }
}
