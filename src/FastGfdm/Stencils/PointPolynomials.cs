using System.Runtime.CompilerServices;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Stencils;

/// <summary>
/// What it takes to fit the polynomials of a solve again, for values and gradients of its own order. It is a copy in sorted order, which
/// is the same whenever one cloud is sorted.
/// </summary>
/// <param name="basis">The monomials.</param>
/// <param name="neighbours">The points of each fit.</param>
/// <param name="degrees">The degree of each; 1 where there is none.</param>
/// <param name="laplacians">That of the field at each point where η is uniform, if it is not zero everywhere.</param>
internal sealed class PointPolynomials(TaylorBasis basis, SlicedRows neighbours, byte[] degrees, double[]? laplacians)
{
    private const int Height = SlicedRows.Height;

    public int DegreeAt(int point) => degrees[point];

    public bool Covers(int point) => degrees[point] > 1;

    /// <summary>Whether a point's fit has another among its points.</summary>
    public bool Uses(int point, int other)
    {
        foreach (int position in neighbours.Row(point))
        {
            if (neighbours.Columns[position] == other)
                return true;
        }
        return point == other;
    }

    /// <summary>How much higher a covered point's polynomial is at a position than at the point.</summary>
    public double Rise(int point, Point position, FittedField field)
    {
        Span<Lanes1> polynomial = Fit(point, field, new FitScratch(), out Lanes1 perRadius, out _);
        Span<Lanes1> monomials = stackalloc Lanes1[basis.Size];
        Point offset = perRadius[0] * (position - field.Cloud[point]);
        basis.Evaluate<Lanes1>(offset.X, offset.Y, offset.Z, monomials);
        return TaylorBasis.Dot<Lanes1>(polynomial, monomials)[0];
    }

    /// <summary>The gradient at each covered point.</summary>
    public Point[] Gradients(FittedField field, Workers workers)
    {
        var gradients = new Point[field.Cloud.PaddedCount];
        FitAll(field, workers, gradients, null);
        return gradients;
    }

    /// <summary>By how much each covered point's polynomial misses its neighbours, relative to what its linear part misses.</summary>
    public double[] Misfits(FittedField field, Workers workers)
    {
        double[] misfits = new double[field.Cloud.PaddedCount];
        FitAll(field, workers, null, misfits);
        return misfits;
    }

    private void FitAll(FittedField field, Workers workers, Point[]? gradients, double[]? misfits) =>
        workers.For(field.Cloud.SliceCount, SortedCloud.SliceGrain, slices =>
            Simd.Run(workers.SimdWidth, new Kernel(this, field, slices, gradients, misfits)));

    [MethodImpl(Simd.Hot)]
    private void FitSlices<T>(FittedField field, Chunk slices, Point[]? gradients, double[]? misfits)
        where T : struct, ILanes<T>
    {
        var scratch = new FitScratch();
        Span<T> monomials = new FitScratch().Get<T>(basis.Size);
        for (int first = slices.Start * Height; first < slices.End * Height; first += T.Count)
        {
            if (neighbours.Width[first / Height] == 0)
                continue;
            Span<T> p = Fit(first, field, scratch, out T perRadius, out FitNeighbours<T> near);
            for (int lane = 0; gradients is not null && lane < T.Count; lane++)
                gradients[first + lane] = perRadius[lane] * new Point(p[1][lane], p[2][lane], basis.Dimension == 3 ? p[3][lane] : 0);
            if (misfits is not null)
                Misfit(p, near, monomials).Store(ref misfits[first]);
        }
    }

    [MethodImpl(Simd.Hot)]
    private T Misfit<T>(Span<T> polynomial, in FitNeighbours<T> near, Span<T> monomials)
        where T : struct, ILanes<T>
    {
        T ofAll = 0.0, ofLinear = 0.0;
        for (int k = 0; k < near.Weights.Length; k++)
        {
            basis.Evaluate(near.Places.X[k], near.Places.Y[k], near.Places.Z[k], monomials);
            T miss = near.Differences[k] - TaylorBasis.Dot<T>(polynomial, monomials);
            T linearMiss = near.Differences[k] - TaylorBasis.Dot<T>(polynomial[..(basis.Dimension + 1)], monomials);
            ofAll = T.MultiplyAdd(near.Weights[k] * miss, miss, ofAll);
            ofLinear = T.MultiplyAdd(near.Weights[k] * linearMiss, linearMiss, ofLinear);
        }
        return T.Sqrt(ofAll / ofLinear);
    }

    [MethodImpl(Simd.Hot)]
    private Span<T> Fit<T>(int first, FittedField field, FitScratch scratch, out T perRadius, out FitNeighbours<T> near)
        where T : struct, ILanes<T>
    {
        int size = basis.Size, width = neighbours.Width[first / Height], fitSize = TaylorFit<T>.MemoryFor(size);
        Span<T> memory = scratch.Get<T>(2 * size + basis.ProductSums.Count + fitSize + FitNeighbours<T>.Rows * width);
        Span<T> polynomial = memory[..size], ofLaplacians = memory.Slice(size, size);
        Span<T> moments = memory.Slice(2 * size, basis.ProductSums.Count);
        memory = memory[(2 * size + moments.Length)..];
        var fit = new TaylorFit<T>(basis, size, memory[..fitSize]);

        // The first pass finds the radius, and whether η varies.
        ref int columns = ref SliceFit.Columns(neighbours, first);
        near = new FitNeighbours<T>(field.Cloud, ref columns, width, first, 1.0, memory[fitSize..]);
        near.LoadDifferences(field.Diffusivity, null);
        T farthest = double.Epsilon, variation = 0.0;
        for (int k = 0; k < width; k++)
        {
            (T x, T y, T z) = (near.Places.X[k], near.Places.Y[k], near.Places.Z[k]);
            farthest = T.Max(farthest, x * x + y * y + z * z);
            variation = T.Max(variation, T.Abs(near.Differences[k]));
        }
        perRadius = 1.0 / T.Sqrt(farthest);
        T laplacianWeight = T.Select(variation > 0.0, 0.0, TaylorBasis.LaplacianWeight);

        near = new FitNeighbours<T>(field.Cloud, ref columns, width, first, perRadius, memory[fitSize..]);
        near.FindMoments(basis, moments);
        Span<int> ownDegrees = stackalloc int[Height];
        for (int lane = 0; lane < T.Count; lane++)
            ownDegrees[lane] = degrees[first + lane];
        T degree = T.Min(fit.Factor(moments, laplacianWeight), T.Load(in ownDegrees[0]));

        near.LoadDifferences(field.High, field.Low);
        near.SumDifferences(basis, polynomial);
        if (laplacians is not null)
        {
            near.FindMoments(basis.LaplacianSums, laplacians, ofLaplacians);
            for (int a = 1; a < size; a++)
                polynomial[a] += laplacianWeight * farthest * basis.Laplacian<T>(a, ofLaplacians);
        }
        fit.Solve(polynomial, degree);
        return polynomial;
    }

    private readonly struct Kernel(PointPolynomials owner, FittedField field, Chunk slices, Point[]? gradients, double[]? misfits)
        : ILaneKernel
    {
        public void Run<T>()
            where T : struct, ILanes<T> => owner.FitSlices<T>(field, slices, gradients, misfits);
    }
}

/// <summary>A double-double at the points of a sorted cloud, whose low part may be missing, and η there.</summary>
internal sealed record FittedField(SortedCloud Cloud, double[] High, double[]? Low, double[] Diffusivity);
