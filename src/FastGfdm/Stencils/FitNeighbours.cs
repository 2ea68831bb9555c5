using System.Runtime.CompilerServices;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Stencils;

/// <summary>The neighbours of one centre in each lane, in units of the distance to its farthest, with their weights in a fit.</summary>
internal readonly ref struct FitNeighbours<T>
    where T : struct, ILanes<T>
{
    /// <summary>The rows of one value for each neighbour that the memory must hold.</summary>
    public const int Rows = WeightedPlaces<T>.Rows + 2;

    /// <summary>The weight is <c>(1 − Falloff r²)⁸</c>. A steeper one leaves too few points to count.</summary>
    private const double Falloff = 0.6;

    public readonly WeightedPlaces<T> Places;
    public readonly Span<T> Weights, Differences;

    private readonly ref int _columns;
    private readonly int _first;

    /// <summary>Gathers the neighbours of the points from <paramref name="first"/> on. Padding gets no weight.</summary>
    [MethodImpl(Simd.Hot)]
    public FitNeighbours(SortedCloud cloud, ref int columns, int count, int first, T perRadius, Span<T> memory)
    {
        _columns = ref columns;
        _first = first;
        Weights = memory[..count];
        Differences = memory.Slice(count, count);
        Places = new WeightedPlaces<T>(memory[(2 * count)..], count);

        (double[] xs, double[] ys, double[] zs) = (cloud.X, cloud.Y, cloud.Z);
        bool spatial = cloud.Dimension == 3;
        T ownX = T.Load(in xs[first]), ownY = T.Load(in ys[first]), ownZ = spatial ? T.Load(in zs[first]) : 0.0;
        T falloff = -Falloff;
        for (int k = 0; k < count; k++)
        {
            T x = Places.X[k] = (SliceFit.At<T>(xs, ref columns, k) - ownX) * perRadius;
            T y = Places.Y[k] = (SliceFit.At<T>(ys, ref columns, k) - ownY) * perRadius;
            T z = Places.Z[k] = spatial ? (SliceFit.At<T>(zs, ref columns, k) - ownZ) * perRadius : 0.0;
            T squared = T.MultiplyAdd(x, x, T.MultiplyAdd(y, y, z * z)), weight = T.MultiplyAdd(squared, falloff, 1.0);
            weight *= weight;
            weight *= weight;
            Weights[k] = weight * weight & squared > 0.0;
        }
    }

    /// <summary>Writes the weighted sums of the monomials up to twice a degree, with a weight of 1 for the centre.</summary>
    [MethodImpl(Simd.Hot)]
    public void FindMoments(TaylorBasis basis, Span<T> moments)
    {
        Weights.CopyTo(Places.Weights);
        basis.ProductSums.Find(Places, moments);
        moments[0] += 1.0;
    }

    /// <summary>Writes such sums of some values times each monomial.</summary>
    [MethodImpl(Simd.Hot)]
    public void FindMoments(PowerSums sums, double[] values, Span<T> moments)
    {
        for (int k = 0; k < Weights.Length; k++)
            Places.Weights[k] = Weights[k] * SliceFit.At<T>(values, ref _columns, k);
        sums.Find(Places, moments);
        moments[0] += T.Load(in values[_first]);
    }

    /// <summary>Writes such sums of the <see cref="Differences"/> times each monomial.</summary>
    [MethodImpl(Simd.Hot)]
    public void SumDifferences(TaylorBasis basis, Span<T> sums)
    {
        for (int k = 0; k < Weights.Length; k++)
            Places.Weights[k] = Weights[k] * Differences[k];
        basis.Sums.Find(Places, sums);
    }

    /// <summary>Gathers each neighbour's value less the centre's. The low parts of a double-double may be missing.</summary>
    [MethodImpl(Simd.Hot)]
    public void LoadDifferences(double[] high, double[]? low)
    {
        Span<T> differences = Differences;
        T own = T.Load(in high[_first]), ownLow = low is null ? 0.0 : T.Load(in low[_first]);
        for (int k = 0; k < differences.Length; k++)
        {
            T difference = SliceFit.At<T>(high, ref _columns, k) - own;
            differences[k] = low is null ? difference : difference + (SliceFit.At<T>(low, ref _columns, k) - ownLow);
        }
    }
}
