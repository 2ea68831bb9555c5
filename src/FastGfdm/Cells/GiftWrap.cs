using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Cells;

/// <summary>
/// The eight 2D Voronoi cells of a slice, one in each lane, with no regard to walls. Each lane walks counterclockwise round its cell from
/// the nearest site. The bisector of site a is the line (a + t·a⊥) / 2; it meets that of c at t = c·(c − a) / (a × c), and the first
/// such meeting ends the face.
/// </summary>
internal sealed class GiftWrap(SortedCloud cloud, Rounding rounding, int simdWidth)
{
    private const int Height = SlicedRows.Height;

    private readonly double[] _volumes = new double[Height], _diametersSquared = new double[Height];
    private readonly int[] _steps = new int[Height];

    // For each candidate a vector of x, y and x² + y²; for each step eight weights, then the eight places of their candidates.
    private double[] _offsets = [], _faces = [];

    /// <summary>Wraps the cells among candidates that are laid out as a slice of <see cref="SlicedRows"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public void Run(int slice, ReadOnlySpan<int> columns)
    {
        Buffers.Reserve(ref _offsets, 3 * columns.Length);
        Buffers.Reserve(ref _faces, 2 * columns.Length + 2 * Height);
        Simd.Run(simdWidth, new Kernel(this, slice, columns));
    }

    /// <summary>
    /// Twice the distance to the farthest vertex, squared: no site beyond it can cut the cell. Infinite if the cell is open.
    /// </summary>
    public double DiameterSquared(int lane) => _diametersSquared[lane];

    public double Volume(int lane) => _volumes[lane];

    [MethodImpl(Simd.Inline)]
    public void CopyFaces(int lane, ReadOnlySpan<int> columns, SliceRows rows)
    {
        int steps = _steps[lane], count = 0;
        rows.Reserve(steps);
        (int[] sites, double[] weights, double[] faces) = (rows.Columns, rows.Values, _faces);
        for (int step = 0; step < steps; step++)
        {
            double weight = faces[2 * Height * step + lane];
            int place = double.ConvertToIntegerNative<int>(faces[2 * Height * step + Height + lane]);
            sites[Height * count + lane] = columns[Height * place + lane];
            weights[Height * count + lane] = weight;
            count += weight > 0 ? 1 : 0;
        }
        rows.Counts[lane] = count;
    }

    [MethodImpl(Simd.Hot)]
    private void Wrap<T>(int slice, int lane, ReadOnlySpan<int> columns)
        where T : struct, ILanes<T>
    {
        int width = columns.Length / Height, step = 0;
        Site<T> first = LoadOffsets<T>(slice, lane, columns), a = first;
        T nearest = T.Sqrt(first.Squared), open = first.Squared < double.PositiveInfinity;
        T start = 0, firstStart = 0, volume = 0, diameterSquared = T.Select(open, 0, double.PositiveInfinity);
        ref double faces = ref _faces[lane];
        for (; step < width && T.Bits(open) != 0; step++)
        {
            Site<T> b = NextSite(a, width, out T end);
            T weight = T.Select(open, 0.5 * (end - start), 0);
            volume = T.MultiplyAdd(weight, T.Select(open, a.Squared, 0), volume);
            diameterSquared = T.Select(open, T.Max(diameterSquared, a.Squared * T.MultiplyAdd(end, end, 1)), diameterSquared);
            weight.Store(ref Unsafe.Add(ref faces, 2 * Height * step));
            a.Place.Store(ref Unsafe.Add(ref faces, 2 * Height * step + Height));

            start = (a.X * (b.X - a.X) + a.Y * (b.Y - a.Y)) / (a.X * b.Y - a.Y * b.X);
            firstStart = T.Select(open, start, firstStart);
            open = open & (T.Abs(b.Place - first.Place) > 0) & (end < double.PositiveInfinity);
            a = b;
        }

        // The first face was measured from its middle, as its start is known only now.
        (T.Load(in faces) - 0.5 * firstStart).Store(ref faces);
        (0.25 * (volume - 0.5 * firstStart * first.Squared)).Store(ref _volumes[lane]);
        T.Select(open, double.PositiveInfinity, diameterSquared).Store(ref _diametersSquared[lane]);
        _steps.AsSpan(lane, T.Count).Fill(step);

        // No neighbour is farther than the diameter, so that weight × diameter bounds the length of a face.
        T diameter = T.Sqrt(diameterSquared), negligible = rounding.Negligible(diameter, nearest) / diameter;
        for (int k = 1; k < step; k++)
        {
            T weight = T.Load(in Unsafe.Add(ref faces, 2 * Height * k));
            T.Select(weight > negligible, weight, 0).Store(ref Unsafe.Add(ref faces, 2 * Height * k));
        }
    }

    /// <summary>Notes where each candidate lies as seen from the lane's point, and returns the nearest. Padding lies at zero.</summary>
    [MethodImpl(Simd.Inline)]
    private Site<T> LoadOffsets<T>(int slice, int lane, ReadOnlySpan<int> columns)
        where T : struct, ILanes<T>
    {
        ref double xs = ref cloud.X[0], ys = ref cloud.Y[0], offsets = ref MemoryMarshal.GetArrayDataReference(_offsets);
        T x0 = T.Load(in cloud.X[slice * Height + lane]), y0 = T.Load(in cloud.Y[slice * Height + lane]);
        T nearestX = 0, nearestY = 0, nearestSquared = double.PositiveInfinity, nearestPlace = 0, place = 0;
        for (int k = lane; k < columns.Length; k += Height, place += 1)
        {
            ref int sites = ref Unsafe.AsRef(in columns[k]);
            T x = T.Gather(ref xs, ref sites) - x0, y = T.Gather(ref ys, ref sites) - y0, squared = T.MultiplyAdd(x, x, y * y);
            x.Store(ref offsets);
            y.Store(ref Unsafe.Add(ref offsets, T.Count));
            squared.Store(ref Unsafe.Add(ref offsets, 2 * T.Count));
            offsets = ref Unsafe.Add(ref offsets, 3 * T.Count);

            squared = T.Select(squared > 0, squared, double.PositiveInfinity);
            nearestX = T.Select(squared < nearestSquared, x, nearestX);
            nearestY = T.Select(squared < nearestSquared, y, nearestY);
            nearestPlace = T.Select(squared < nearestSquared, place, nearestPlace);
            nearestSquared = T.Min(squared, nearestSquared);
        }
        return new Site<T>(nearestX, nearestY, nearestSquared, nearestPlace);
    }

    [MethodImpl(Simd.Inline)]
    private Site<T> NextSite<T>(Site<T> a, int width, out T end)
        where T : struct, ILanes<T>
    {
        // A fused a × a is not quite zero.
        T minusX = -a.X, minusY = -a.Y, straight = 1e-15 * a.Squared, never = double.PositiveInfinity, one = 1;
        T earliest = never, nextX = 0, nextY = 0, nextPlace = 0, place = 0;
        ref double offsets = ref MemoryMarshal.GetArrayDataReference(_offsets);
        for (int k = 0; k < width; k++, place += one)
        {
            T x = T.Load(in offsets), y = T.Load(in Unsafe.Add(ref offsets, T.Count));
            T ahead = T.MultiplyAdd(minusX, x, T.MultiplyAdd(minusY, y, T.Load(in Unsafe.Add(ref offsets, 2 * T.Count))));
            T turn = T.MultiplyAdd(a.X, y, minusY * x), t = T.Select(turn > straight, ahead / turn, never);
            nextX = T.Select(t < earliest, x, nextX);
            nextY = T.Select(t < earliest, y, nextY);
            nextPlace = T.Select(t < earliest, place, nextPlace);
            earliest = T.Min(t, earliest);
            offsets = ref Unsafe.Add(ref offsets, 3 * T.Count);
        }
        end = earliest;
        return new Site<T>(nextX, nextY, T.MultiplyAdd(nextX, nextX, nextY * nextY), nextPlace);
    }

    /// <summary>A candidate: its offset, the square of its distance, and its place among the candidates.</summary>
    private readonly record struct Site<T>(T X, T Y, T Squared, T Place);

    private readonly ref struct Kernel(GiftWrap wrap, int slice, ReadOnlySpan<int> columns) : ILaneKernel
    {
        private readonly ReadOnlySpan<int> _columns = columns;

        public void Run<T>()
            where T : struct, ILanes<T>
        {
            for (int lane = 0; lane < Height; lane += T.Count)
                wrap.Wrap<T>(slice, lane, _columns);
        }
    }
}
