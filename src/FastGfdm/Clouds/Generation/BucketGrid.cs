using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace FastGfdm.Clouds;

/// <summary>The points of one tile, in single precision, sorted into cells whose buckets are searched sixteen points at a time.</summary>
internal sealed class BucketGrid
{
    private const int Capacity = 16, None = -1;

    private int[] _newestBucket = [], _found = new int[256];
    private Bucket[] _buckets = new Bucket[64];
    private int _bucketCount, _width, _depth;
    private float _cellsPerUnit;

    /// <summary>Empties the grid, for coordinates from 0 to an extent. Points beyond it are kept in the outer cells.</summary>
    public void Reset(int dimension, double extent, double cellSize)
    {
        _cellsPerUnit = (float)(1 / cellSize);
        _width = (int)(extent / cellSize) + 1;
        _depth = dimension == 2 ? 1 : _width;
        Compute.Buffers.Reserve(ref _newestBucket, _width * _width * _depth).AsSpan(0, _width * _width * _depth).Fill(None);
        _bucketCount = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Vector3 p, int number)
    {
        ref int newest = ref _newestBucket[(Cell(p.Z, _depth) * _width + Cell(p.Y, _width)) * _width + Cell(p.X, _width)];
        if (newest == None || _buckets[newest].Count == Capacity)
        {
            if (_bucketCount == _buckets.Length)
                Array.Resize(ref _buckets, 2 * _bucketCount);
            (_buckets[_bucketCount].Count, _buckets[_bucketCount].Older) = (0, newest);
            newest = _bucketCount++;
        }
        ref Bucket bucket = ref _buckets[newest];
        int slot = bucket.Count++;
        (bucket.X[slot], bucket.Y[slot], bucket.Z[slot], bucket.Numbers[slot]) = (p.X, p.Y, p.Z, number);
    }

    /// <summary>The numbers of the points within a ball, valid until the next search.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<int> Within(Vector3 centre, float radius)
    {
        int count = 0, firstX = Cell(centre.X - radius, _width), lastX = Cell(centre.X + radius, _width);
        int firstY = Cell(centre.Y - radius, _width), lastY = Cell(centre.Y + radius, _width), lastZ = Cell(centre.Z + radius, _depth);
        for (int z = Cell(centre.Z - radius, _depth); z <= lastZ; z++)
        {
            for (int y = firstY; y <= lastY; y++)
            {
                foreach (int newest in _newestBucket.AsSpan((z * _width + y) * _width + firstX, lastX - firstX + 1))
                {
                    for (int b = newest; b != None; b = _buckets[b].Older)
                        count = Collect(_buckets[b], centre, radius, count);
                }
            }
        }
        return _found.AsSpan(0, count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Collect(in Bucket bucket, Vector3 centre, float radius, int count)
    {
        if (count + Capacity > _found.Length)
            Array.Resize(ref _found, 2 * _found.Length);
        Vector512<float> x = Vector512.Create<float>(bucket.X) - Vector512.Create(centre.X);
        Vector512<float> y = Vector512.Create<float>(bucket.Y) - Vector512.Create(centre.Y);
        Vector512<float> z = Vector512.Create<float>(bucket.Z) - Vector512.Create(centre.Z);
        uint near = (uint)Vector512.LessThan(x * x + y * y + z * z, Vector512.Create(radius * radius)).ExtractMostSignificantBits();
        for (near &= (1u << bucket.Count) - 1; near != 0; near &= near - 1)
            _found[count++] = bucket.Numbers[BitOperations.TrailingZeroCount(near)];
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Cell(float coordinate, int cells) =>
        Math.Min(Math.Max(float.ConvertToIntegerNative<int>(coordinate * _cellsPerUnit), 0), cells - 1);

    [InlineArray(Capacity)]
    private struct Slots<T>
    {
        private T _first;
    }

    private struct Bucket
    {
        public Slots<float> X, Y, Z;
        public Slots<int> Numbers;
        public int Count, Older;
    }
}
