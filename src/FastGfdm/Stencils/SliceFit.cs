using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Stencils;

/// <summary>Brings the stored neighbourhoods of consecutive points into lanes.</summary>
internal static class SliceFit
{
    private const int Height = SlicedRows.Height;
    private const int PointsAhead = 512;

    /// <summary>A quadratic fit that is conditioned worse than this has too few neighbours, or has them on a line or a conic.</summary>
    public const double Degenerate = 1e-9;

    /// <summary>The entries of the neighbourhoods from <paramref name="first"/> on; neighbour k of the first is at <c>8k</c>.</summary>
    [MethodImpl(Simd.Inline)]
    public static ref int Columns(SlicedRows neighbours, int first) =>
        ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(neighbours.Columns), neighbours.Start[first / Height] + first % Height);

    /// <summary>The values at the points from <paramref name="first"/> on. It fetches those that later gathers will ask for.</summary>
    [MethodImpl(Simd.Inline)]
    public static T Own<T>(double[] values, int first)
        where T : struct, ILanes<T>
    {
        Simd.Prefetch(ref values[first], PointsAhead);
        return T.Load(in values[first]);
    }

    /// <summary>The values at neighbour k of each lane.</summary>
    [MethodImpl(Simd.Inline)]
    public static T At<T>(double[] values, ref int columns, int k)
        where T : struct, ILanes<T> => T.Gather(ref MemoryMarshal.GetArrayDataReference(values), ref Unsafe.Add(ref columns, k * Height));

    /// <summary>
    /// Factors the fit around the points from <paramref name="first"/> on, whose last entry is the point itself. Returns the volume
    /// that each point stands for, from a smooth count of its neighbours.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static T Load<T>(in LocalFit<T> fit, SortedCloud cloud, ref int columns, int first)
        where T : struct, ILanes<T>
    {
        Span<T> weights = fit.Weights;
        int centre = weights.Length - 1;
        T h = Own<T>(cloud.H, first), perH = 1.0 / h;

        Span<T> dx = fit.Offsets(0), dy = fit.Offsets(1), dz = fit.Offsets(cloud.Dimension - 1);
        (double[] x, double[] y, double[] z) = (cloud.X, cloud.Y, cloud.Z);
        (bool spatial, bool uniform) = (cloud.Dimension == 3, cloud.Cloud.HasUniformRadius);
        T ownX = Own<T>(x, first), ownY = Own<T>(y, first), ownZ = spatial ? Own<T>(z, first) : 0.0, count = 1.0;

        // In one loop, the gathers run beside the square roots and the divisions.
        for (int k = 0; k < centre; k++)
        {
            T alongX = dx[k] = (At<T>(x, ref columns, k) - ownX) * perH, alongY = dy[k] = (At<T>(y, ref columns, k) - ownY) * perH;
            T squared = T.MultiplyAdd(alongY, alongY, alongX * alongX);
            if (spatial)
            {
                T alongZ = dz[k] = (At<T>(z, ref columns, k) - ownZ) * perH;
                squared = T.MultiplyAdd(alongZ, alongZ, squared);
            }
            T isNeighbour = squared > 0.0, distance = T.Sqrt(squared);
            if (!uniform)
                distance *= 2.0 * h / (h + At<T>(cloud.H, ref columns, k));
            T window = T.Max(1.0 - distance * distance, 0.0) & isNeighbour;
            count = T.MultiplyAdd(window, window, count);
            weights[k] = LocalFit<T>.Weight(distance) & isNeighbour;
        }
        dx[centre] = dy[centre] = dz[centre] = 0.0;
        weights[centre] = 1.0;
        fit.Factor();

        // The integral of (1 − r²)² over the ball.
        return (cloud.Dimension == 2 ? Math.PI / 3 * (h * h) : 32 * Math.PI / 105 * (h * h * h)) / count;
    }
}
