using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Clouds;

/// <summary>
/// The coordinates of a new cloud, boundary points first. <c>Z</c> is empty in two dimensions. The arrays have room for fitting to add
/// points, which costs no memory until it is used.
/// </summary>
internal sealed record GeneratedPoints(double[] X, double[] Y, double[] Z, int Count, int BoundaryCount)
{
    public Point this[int i]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(X[i], Y[i], Z.Length == 0 ? 0 : Z[i]);
    }

    public static GeneratedPoints Allocate(int dimension, int count, int boundaryCount)
    {
        int room = count + count / 8 + 1;
        double[] z = dimension == 2 ? [] : Buffers.Allocate<double>(room);
        return new(Buffers.Allocate<double>(room), Buffers.Allocate<double>(room), z, count, boundaryCount);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(int i, Point p)
    {
        (X[i], Y[i]) = (p.X, p.Y);
        if (Z.Length > 0)
            Z[i] = p.Z;
    }

    /// <summary>Removes some points, given in ascending order, and adds others. It works in place, and so spoils this instance.</summary>
    public GeneratedPoints Exchange(ReadOnlySpan<int> removed, List<Point> onBoundary, List<Point> inside)
    {
        (int count, int boundaryCount) = (Count, BoundaryCount);
        for (int k = removed.Length - 1; k >= 0; k--)
        {
            int hole = removed[k];
            if (hole < boundaryCount)
            {
                Set(hole, this[--boundaryCount]);
                hole = boundaryCount;
            }
            Set(hole, this[--count]);
        }

        int total = count + onBoundary.Count + inside.Count;
        double[] Grown(double[] old) => old.Length >= total ? old : [.. old, .. new double[total - old.Length]];
        var result = new GeneratedPoints(Grown(X), Grown(Y), Z.Length == 0 ? Z : Grown(Z), total, boundaryCount + onBoundary.Count);
        foreach (Point p in onBoundary)
        {
            result.Set(count++, result[boundaryCount]);
            result.Set(boundaryCount++, p);
        }
        foreach (Point p in inside)
            result.Set(count++, p);
        return result;
    }
}
