using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Stencils;

/// <summary>Brings the stored neighbourhoods of consecutive points into lanes.</summary>
internal static class SliceFit
{
    private const int Height = SlicedRows.Height;

    /// <summary>A quadratic fit that is conditioned worse than this has too few neighbours, or has them on a line or a conic.</summary>
    public const double Degenerate = 1e-9;

    /// <summary>The entries of the neighbourhoods from <paramref name="first"/> on; neighbour k of the first is at <c>8k</c>.</summary>
    [MethodImpl(Simd.Inline)]
    public static ref int Columns(SlicedRows neighbours, int first) =>
        ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(neighbours.Columns), neighbours.Start[first / Height] + first % Height);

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
        T h = T.Load(in cloud.H[first]), perH = 1.0 / h;

        // The weights hold the squared distances at first.
        weights.Clear();
        for (int axis = 0; axis < cloud.Dimension; axis++)
        {
            double[] coordinates = axis == 0 ? cloud.X : axis == 1 ? cloud.Y : cloud.Z;
            Span<T> offsets = fit.Offsets(axis);
            T origin = T.Load(in coordinates[first]);
            for (int k = 0; k < centre; k++)
            {
                T offset = offsets[k] = (At<T>(coordinates, ref columns, k) - origin) * perH;
                weights[k] = T.MultiplyAdd(offset, offset, weights[k]);
            }
            offsets[centre] = 0.0;
        }

        bool uniform = cloud.Cloud.HasUniformRadius;
        T count = 1.0;
        for (int k = 0; k < centre; k++)
        {
            T isNeighbour = weights[k] > 0.0, distance = T.Sqrt(weights[k]);
            if (!uniform)
                distance *= 2.0 * h / (h + At<T>(cloud.H, ref columns, k));
            T window = T.Max(1.0 - distance * distance, 0.0) & isNeighbour;
            count = T.MultiplyAdd(window, window, count);
            weights[k] = LocalFit<T>.Weight(distance) & isNeighbour;
        }
        weights[centre] = 1.0;
        fit.Factor();

        // The integral of (1 − r²)² over the ball.
        return (cloud.Dimension == 2 ? Math.PI / 3 * (h * h) : 32 * Math.PI / 105 * (h * h * h)) / count;
    }
}
