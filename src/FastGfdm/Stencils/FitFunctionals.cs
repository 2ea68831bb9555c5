using System.Runtime.CompilerServices;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Stencils;

/// <summary>
/// Linear functionals of each point's <see cref="TaylorFit{T}"/>, in numbered slots, for any values at the points.
/// </summary>
/// <remarks>
/// A functional <c>t</c> of the fit is <c>(G⁻¹t)·b</c>, where <c>b</c> holds the weighted sums of the differences times each monomial.
/// Only <c>G⁻¹t</c> is stored, which is a third of a stencil, and in single precision. The linear fit is taken out of the differences
/// first, in double precision, so that rounding is relative to the curvature, and linear fields stay exact.
/// </remarks>
internal sealed class FitFunctionals(SortedCloud cloud, Workers workers)
{
    /// <summary>Slices whose coefficients share an array. Loops over slices take these as their chunks.</summary>
    public const int SlicesInBlock = 64;

    private const int Height = SlicedRows.Height;

    // What is kept of each point beside its functionals. The last six are the inverse of the linear fit's moment matrix.
    private const int PerRadius = 0, Scale = 1, LaplacianFactor = 2, Inverse = 3, FrameSize = 9;

    private readonly PerWorker<FitScratch> _scratch = new(workers, () => new FitScratch());
    private float[][] _blocks = [];
    private double[] _frames = [];
    private int[] _starts = [];

    public TaylorBasis Basis { get; private set; } = null!;

    /// <summary>The points of each fit. A slice without any has no functionals.</summary>
    public SlicedRows Neighbours { get; } = new(hasValues: false);

    /// <summary>The length of an array with a result for each slot of each point.</summary>
    public int ResultCount => _starts[cloud.SliceCount];

    /// <summary>The place of a result.</summary>
    [MethodImpl(Simd.Inline)]
    public int Place(int point, int slot) => _starts[point / Height] + slot * Height + point % Height;

    public int SlotCount(int slice) => (_starts[slice + 1] - _starts[slice]) / Height;

    /// <summary>Makes room for so many slots in each slice, and about so many neighbours of each point.</summary>
    public void Reset(TaylorBasis basis, Func<int, int> slots, int neighbours)
    {
        Basis = basis;
        Buffers.Reserve(ref _starts, cloud.SliceCount + 1)[0] = 0;
        for (int slice = 0; slice < cloud.SliceCount; slice++)
            _starts[slice + 1] = checked(_starts[slice] + Height * slots(slice));
        Buffers.Reserve(ref _frames, FrameSize * cloud.PaddedCount);
        Neighbours.Reset(cloud.Count, (long)cloud.PaddedCount * neighbours);

        int known = _blocks.Length;
        Array.Resize(ref _blocks, Workers.ChunkCount(cloud.SliceCount, SlicesInBlock));
        _blocks.AsSpan(Math.Min(known, _blocks.Length)).Fill([]);
        for (int block = 0; block < _blocks.Length; block++)
        {
            int results = _starts[Math.Min((block + 1) * SlicesInBlock, cloud.SliceCount)] - _starts[block * SlicesInBlock];
            Buffers.Reserve(ref _blocks[block], results * (basis.Size - 1));
        }
    }

    /// <summary>Keeps what the points from <paramref name="first"/> on need for any functional.</summary>
    /// <param name="first">The point in the first lane.</param>
    /// <param name="moments">Of the neighbours.</param>
    /// <param name="perRadius">The inverse of the unit of length.</param>
    /// <param name="scale">The factor of each result; zero where there is no fit.</param>
    /// <param name="laplacianFactor">Turns a source into the Laplacian in that unit, times its weight in the fit.</param>
    [MethodImpl(Simd.Hot)]
    public void StoreFrame<T>(int first, ReadOnlySpan<T> moments, T perRadius, T scale, T laplacianFactor)
        where T : struct, ILanes<T>
    {
        ReadOnlySpan<int> products = Basis.Products;
        (int size, bool spatial) = (Basis.Size, cloud.Dimension == 3);
        T xx = moments[products[size + 1]], xy = moments[products[size + 2]], yy = moments[products[2 * size + 2]];
        T xz = spatial ? moments[products[size + 3]] : 0.0, yz = spatial ? moments[products[2 * size + 3]] : 0.0;
        T zz = spatial ? moments[products[3 * size + 3]] : 1.0;
        ReadOnlySpan<T> cofactors =
            [yy * zz - yz * yz, xz * yz - xy * zz, xy * yz - xz * yy, xx * zz - xz * xz, xy * xz - xx * yz, xx * yy - xy * xy];
        T perDeterminant = T.Select(scale > 0.0, 1.0 / (xx * cofactors[0] + xy * cofactors[1] + xz * cofactors[2]), 0.0);
        for (int k = 0; k < cofactors.Length; k++)
            (cofactors[k] * perDeterminant).Store(ref Frame(first, Inverse + k));
        perRadius.Store(ref Frame(first, PerRadius));
        scale.Store(ref Frame(first, Scale));
        laplacianFactor.Store(ref Frame(first, LaplacianFactor));
    }

    /// <summary>Keeps a functional: <c>t</c> itself for the linear monomials, and <c>G⁻¹t</c> for the higher ones.</summary>
    [MethodImpl(Simd.Hot)]
    public void Store<T>(int first, int slot, ReadOnlySpan<T> coefficients)
        where T : struct, ILanes<T>
    {
        Span<float> stored = Coefficients(first, slot);
        for (int a = 1; a < coefficients.Length; a++)
            coefficients[a].Store(ref stored[(a - 1) * Height]);
    }

    /// <summary>Makes every result of a point zero.</summary>
    public void Drop(int point) => Frame(point, Scale) = 0;

    /// <summary>Writes the result of every slot but each slice's last, for a double-double and its sources, if it has any.</summary>
    public void Apply(double[] high, double[] low, double[]? sources, double[] results) =>
        Run(new Job(this, high, low, sources, results, IsLast: false));

    /// <summary>Writes the result of each slice's last slot, with one value for each point and without its scale.</summary>
    public void ApplyLast(double[] values, double[] results) => Run(new Job(this, values, null, null, results, IsLast: true));

    private void Run(Job job) => workers.For(cloud.SliceCount, SlicesInBlock, (job, workers.SimdWidth), static (s, chunk) =>
        Simd.Run(s.SimdWidth, s.job with { Slices = chunk }));

    [MethodImpl(Simd.Inline)]
    private ref double Frame(int point, int item) => ref _frames[(point / Height * FrameSize + item) * Height + point % Height];

    [MethodImpl(Simd.Inline)]
    private Span<float> Coefficients(int point, int slot)
    {
        int slice = point / Height, block = slice / SlicesInBlock;
        int before = _starts[slice] - _starts[block * SlicesInBlock] + slot * Height;
        return _blocks[block].AsSpan(before * (Basis.Size - 1) + point % Height);
    }

    [MethodImpl(Simd.Hot)]
    private void Apply<T>(in Job job, int first, Span<T> memory)
        where T : struct, ILanes<T>
    {
        int slice = first / Height, size = Basis.Size, last = SlotCount(slice) - 1;
        Span<T> sums = memory[..size];
        T perRadius = T.Load(in Frame(first, PerRadius)), scale = T.Load(in Frame(first, Scale));
        var neighbours = new FitNeighbours<T>(
            cloud, ref SliceFit.Columns(Neighbours, first), Neighbours.Width[slice], first, perRadius, memory[(2 * size)..]);
        neighbours.LoadDifferences(job.High, job.Low);
        FindSums(first, neighbours, sums);
        if (job.Sources is not null)
        {
            Span<T> ofSources = memory.Slice(size, size);
            neighbours.FindMoments(Basis.LaplacianSums, job.Sources, ofSources);
            T factor = T.Load(in Frame(first, LaplacianFactor));
            for (int a = cloud.Dimension + 1; a < size; a++)
                sums[a] = T.MultiplyAdd(factor, Basis.Laplacian<T>(a, ofSources), sums[a]);
        }

        if (job.IsLast)
        {
            (Dot<T>(Coefficients(first, last), sums) & (scale > 0.0)).Store(ref job.Results[first]);
            return;
        }
        for (int slot = 0; slot < last; slot++)
            (scale * Dot<T>(Coefficients(first, slot), sums)).Store(ref job.Results[Place(first, slot)]);
    }

    /// <summary>The gradient of the linear fit, and for the higher monomials the sums of what that fit leaves.</summary>
    [MethodImpl(Simd.Hot)]
    private void FindSums<T>(int first, in FitNeighbours<T> neighbours, Span<T> sums)
        where T : struct, ILanes<T>
    {
        Span<T> weights = neighbours.Weights, differences = neighbours.Differences[..weights.Length];
        Span<T> x = neighbours.Places.X[..weights.Length], y = neighbours.Places.Y[..weights.Length];
        Span<T> z = neighbours.Places.Z[..weights.Length], left = neighbours.Places.Weights[..weights.Length];
        T sumX = 0.0, sumY = 0.0, sumZ = 0.0;
        for (int k = 0; k < weights.Length; k++)
        {
            T weighted = weights[k] * differences[k];
            sumX = T.MultiplyAdd(weighted, x[k], sumX);
            sumY = T.MultiplyAdd(weighted, y[k], sumY);
            sumZ = T.MultiplyAdd(weighted, z[k], sumZ);
        }

        T xx = T.Load(in Frame(first, Inverse)), xy = T.Load(in Frame(first, Inverse + 1)), xz = T.Load(in Frame(first, Inverse + 2));
        T yy = T.Load(in Frame(first, Inverse + 3)), yz = T.Load(in Frame(first, Inverse + 4)), zz = T.Load(in Frame(first, Inverse + 5));
        T slopeX = xx * sumX + xy * sumY + xz * sumZ;
        T slopeY = xy * sumX + yy * sumY + yz * sumZ;
        T slopeZ = xz * sumX + yz * sumY + zz * sumZ;
        for (int k = 0; k < weights.Length; k++)
            left[k] = weights[k] * (differences[k] - T.MultiplyAdd(slopeX, x[k], T.MultiplyAdd(slopeY, y[k], slopeZ * z[k])));

        Basis.Sums.Find(neighbours.Places, sums);
        sums[1] = slopeX;
        sums[2] = slopeY;
        if (cloud.Dimension == 3)
            sums[3] = slopeZ;
    }

    [MethodImpl(Simd.Inline)]
    private static T Dot<T>(Span<float> coefficients, ReadOnlySpan<T> sums)
        where T : struct, ILanes<T>
    {
        ref float next = ref coefficients[0];
        T sum = 0.0;
        for (int a = 1; a < sums.Length; a++)
            sum = T.MultiplyAdd(T.Load(in Unsafe.Add(ref next, (a - 1) * Height)), sums[a], sum);
        return sum;
    }

    private readonly record struct Job(
        FitFunctionals Owner, double[] High, double[]? Low, double[]? Sources, double[] Results, bool IsLast, Chunk Slices = default)
        : ILaneKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            for (int slice = Slices.Start; slice < Slices.End; slice++)
            {
                int width = Owner.Neighbours.Width[slice];
                Span<T> memory = Owner._scratch[Slices].Get<T>(2 * Owner.Basis.Size + FitNeighbours<T>.Rows * width);
                for (int lane = 0; lane < Height && width > 0; lane += T.Count)
                    Owner.Apply(this, slice * Height + lane, memory);
            }
        }
    }
}
