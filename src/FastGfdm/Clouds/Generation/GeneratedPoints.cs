using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Clouds;

/// <summary>The coordinates of a new cloud, boundary points first. <c>Z</c> is empty in two dimensions.</summary>
internal sealed record GeneratedPoints(double[] X, double[] Y, double[] Z, int Count, int BoundaryCount)
{
    public Point this[int i] => new(X[i], Y[i], Z.Length == 0 ? 0 : Z[i]);

    public static GeneratedPoints Allocate(int dimension, int count, int boundaryCount)
    {
        double[] z = dimension == 2 ? [] : Buffers.Allocate<double>(count);
        return new(Buffers.Allocate<double>(count), Buffers.Allocate<double>(count), z, count, boundaryCount);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(int i, Point p)
    {
        (X[i], Y[i]) = (p.X, p.Y);
        if (Z.Length > 0)
            Z[i] = p.Z;
    }
}
