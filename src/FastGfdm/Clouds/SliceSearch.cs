using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using FastGfdm.Compute;

namespace FastGfdm.Clouds;

/// <summary>
/// Finds the neighbours of the eight points of a slice. It asks the tree once for each group of eight slices, so it is fastest over
/// consecutive slices. One instance serves one thread.
/// </summary>
internal sealed class SliceSearch(SortedCloud cloud, int simdWidth = 0)
{
    private const int Height = SlicedRows.Height;

    /// <summary>Keeps a lattice point at exactly the distance 1 inside, however its coordinates were rounded.</summary>
    private const double Slack = 1 + 1e-9;

    /// <summary>For each byte, the positions of its set bits.</summary>
    private static readonly int[] BitPositions =
        [.. Enumerable.Range(0, 256).SelectMany(bits => Enumerable.Range(0, Height).OrderBy(bit => ~bits >> bit & 1))];

    private readonly int _simdWidth = simdWidth > 0 ? simdWidth : Simd.Width;
    private readonly List<int> _groupSlices = [];
    private readonly int[] _counts = new int[Height];
    private (PointCloud? Cloud, int Group, double Own, double Other) _cached;
    private int[] _slices = [], _lanes = [], _columns = [];
    private int _width;

    /// <summary>Entry <c>k</c> of a lane is at <c>8k + lane</c>; a lane ascends, then is padded with its own index.</summary>
    public ReadOnlySpan<int> Columns => _columns.AsSpan(0, _width * Height);

    public ReadOnlySpan<int> Counts => _counts;

    /// <summary>Finds every <c>j ≠ i</c> with <c>d(j, i) ≤ reach</c>, walls or not, and returns the largest count.</summary>
    [MethodImpl(Simd.Hot)]
    public int Find(int slice, Distance distance, double reach = 1)
    {
        double own = Slack * (distance == Distance.D1 ? reach : reach / 2), other = distance == Distance.D1 ? 0 : own;
        int near = SelectSlices(slice, own, other), stride = (near + 1) * Height;
        Buffers.Reserve(ref _lanes, stride * Height);
        Simd.Run(_simdWidth, new Kernel(this, slice, near, own, other));

        _width = 0;
        foreach (int count in _counts)
            _width = Math.Max(_width, count);
        Buffers.Reserve(ref _columns, _width * Height);
        for (int lane = 0; lane < Height; lane++)
        {
            ReadOnlySpan<int> row = _lanes.AsSpan(lane * stride, _width);
            ref int column = ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(_columns), lane);
            for (int k = 0, count = _counts[lane], self = slice * Height + lane; k < row.Length; k++)
                Unsafe.Add(ref column, k * Height) = self + ((row[k] - self) & (k - count) >> 31);
        }
        return _width;
    }

    /// <summary>Drops the neighbours of the last <see cref="Find"/> that lie across a slit or a gap.</summary>
    public void DropSeparated(int slice)
    {
        for (int lane = 0; lane < Height; lane++)
        {
            int self = slice * Height + lane, kept = 0;
            Bounds? body = cloud.BodyAround(self);
            for (int k = 0; k < _counts[lane]; k++)
            {
                int neighbour = _columns[k * Height + lane];
                _columns[k * Height + lane] = self;
                if (body?.Contains(cloud[neighbour]) != false && !cloud.Separates(self, neighbour))
                    _columns[kept++ * Height + lane] = neighbour;
            }
            _counts[lane] = kept;
        }
    }

    [MethodImpl(Simd.Hot)]
    private int SelectSlices(int slice, double own, double other)
    {
        PointTree tree = cloud.Tree;
        var key = (cloud.Cloud, slice / PointTree.Fan, own, other);
        if (key != _cached)
        {
            tree.SlicesReached(tree.Node(1, slice / PointTree.Fan), own, other, _groupSlices);
            Buffers.Reserve(ref _slices, _groupSlices.Count);
            _cached = key;
        }

        int near = 0;
        TreeNode from = tree.Node(0, slice);
        foreach (int candidate in CollectionsMarshal.AsSpan(_groupSlices))
        {
            _slices[near] = candidate;
            near += from.Reaches(tree.Node(0, candidate), own, other) ? 1 : 0;
        }
        return near;
    }

    /// <summary>Tests one point against a whole slice at a time, and appends the hits without a branch.</summary>
    [MethodImpl(Simd.Hot)]
    private void Collect<T>(int slice, int near, double own, double other)
        where T : struct, ILanes<T>
    {
        ref double xs = ref MemoryMarshal.GetArrayDataReference(cloud.X), ys = ref MemoryMarshal.GetArrayDataReference(cloud.Y);
        ref double zs = ref MemoryMarshal.GetArrayDataReference(cloud.Z), hs = ref MemoryMarshal.GetArrayDataReference(cloud.H);
        ref int positions = ref MemoryMarshal.GetArrayDataReference(BitPositions);
        bool solid = cloud.Dimension == 3;
        T otherShare = other;
        for (int lane = 0; lane < Height; lane++)
        {
            int self = slice * Height + lane, count = 0;
            Point centre = cloud[self];
            T x = centre.X, y = centre.Y, z = centre.Z, ownReach = own * cloud.H[self];
            ref int row = ref _lanes[lane * (near + 1) * Height];
            foreach (int candidate in _slices.AsSpan(0, self < cloud.Count ? near : 0))
            {
                uint hits = 0;
                for (int offset = 0; offset < Height; offset += T.Count)
                {
                    int j = candidate * Height + offset;
                    T dx = T.Load(in Unsafe.Add(ref xs, j)) - x, dy = T.Load(in Unsafe.Add(ref ys, j)) - y;
                    T squared = T.MultiplyAdd(dx, dx, dy * dy);
                    if (solid)
                    {
                        T dz = T.Load(in Unsafe.Add(ref zs, j)) - z;
                        squared = T.MultiplyAdd(dz, dz, squared);
                    }
                    T limit = T.MultiplyAdd(T.Load(in Unsafe.Add(ref hs, j)), otherShare, ownReach);
                    hits |= (T.Bits(squared < limit * limit) & T.Bits(squared > 0.0)) << offset;
                }
                (Vector256.LoadUnsafe(ref positions, hits * Height) + Vector256.Create(candidate * Height))
                    .StoreUnsafe(ref row, (nuint)count);
                count += (int)uint.PopCount(hits);
            }

            // The copies that pad the last slice come last.
            while (count > 0 && Unsafe.Add(ref row, count - 1) >= cloud.Count)
                count--;
            _counts[lane] = count;
        }
    }

    private readonly struct Kernel(SliceSearch search, int slice, int near, double own, double other) : ILaneKernel
    {
        public void Run<T>()
            where T : struct, ILanes<T> => search.Collect<T>(slice, near, own, other);
    }
}
