using System.Runtime.CompilerServices;
using FastGfdm.Compute;
using FastGfdm.Geometry;

namespace FastGfdm.Clouds;

/// <summary>
/// Numbered positions, chained by cell. The cells repeat in space with the period of a table that grows to span the positions, so no
/// two of them share a chain.
/// </summary>
internal sealed class BinIndex(Point origin, double cellSize)
{
    /// <summary>Beyond this many cells along an axis, distant cells do share chains, which only lengthens them.</summary>
    private const int LongestPeriod = 64;

    private readonly double _scale = 1 / cellSize;
    private Entry[] _entries = [];
    private int[] _newest = [];
    private Index3 _low, _high, _mask;
    private int _count;

    [MethodImpl(Simd.Hot)]
    public void Add(Point p)
    {
        Index3 cell = Cell(p);
        (_low, _high) = _count == 0 ? (cell, cell) : (Min(_low, cell), Max(_high, cell));
        if (_count == _entries.Length)
            Array.Resize(ref _entries, Math.Max(16, 2 * _count));
        _entries[_count++].Position = p;

        var mask = new Index3(Mask(_high.X - _low.X), Mask(_high.Y - _low.Y), Mask(_high.Z - _low.Z));
        bool grows = _count == 1 || mask != _mask;
        if (grows)
            (_mask, _newest) = (mask, new int[(mask.X + 1) * (mask.Y + 1) * (mask.Z + 1)]);
        for (int k = grows ? 0 : _count - 1; k < _count; k++)
        {
            cell = Cell(_entries[k].Position);
            ref int newest = ref _newest[Slot(cell.X, cell.Y, cell.Z)];
            (_entries[k].Older, newest) = (newest, k + 1);
        }
    }

    private static int Mask(int span) => (int)System.Numerics.BitOperations.RoundUpToPowerOf2((uint)Math.Min(span + 1, LongestPeriod)) - 1;

    [MethodImpl(Simd.Inline)]
    private static Index3 Min(Index3 a, Index3 b) => new(Math.Min(a.X, b.X), Math.Min(a.Y, b.Y), Math.Min(a.Z, b.Z));

    [MethodImpl(Simd.Inline)]
    private static Index3 Max(Index3 a, Index3 b) => new(Math.Max(a.X, b.X), Math.Max(a.Y, b.Y), Math.Max(a.Z, b.Z));

    [MethodImpl(Simd.Inline)]
    private static int Floor(double value) => double.ConvertToIntegerNative<int>(Math.Floor(value));

    [MethodImpl(Simd.Inline)]
    private Index3 Cell(Point p, double shift = 0) =>
        new(Floor((p.X - origin.X + shift) * _scale), Floor((p.Y - origin.Y + shift) * _scale), Floor((p.Z - origin.Z + shift) * _scale));

    [MethodImpl(Simd.Inline)]
    private int Slot(int x, int y, int z) => ((z & _mask.Z) * (_mask.Y + 1) + (y & _mask.Y)) * (_mask.X + 1) + (x & _mask.X);

    /// <summary>Links count from one, and zero ends a chain.</summary>
    private record struct Entry(Point Position, int Older);

    /// <summary>The numbers of the positions within a ball.</summary>
    public struct Search
    {
        private readonly BinIndex _index;
        private readonly Point _centre;
        private readonly double _radiusSquared;
        private readonly Index3 _first, _last;
        private int _x, _y, _z, _next;

        [MethodImpl(Simd.Hot)]
        public Search(BinIndex index, Point centre, double radius)
        {
            (_index, _centre, _radiusSquared, _z) = (index, centre, radius * radius, 1);
            if (index._count == 0 || !double.IsFinite(centre.LengthSquared + radius))
                return;
            _first = Max(index.Cell(centre, -radius), index._low);
            _last = Min(Min(index.Cell(centre, radius), index._high), _first + index._mask);
            (_x, _y, _z) = (_first.X, _first.Y, _first.X > _last.X || _first.Y > _last.Y ? _last.Z + 1 : _first.Z);
        }

        public int Current { get; private set; }

        [MethodImpl(Simd.Hot)]
        public bool MoveNext()
        {
            Entry[] entries = _index._entries;
            for (int next = _next; ;)
            {
                while (next > 0)
                {
                    ref readonly Entry entry = ref entries[next - 1];
                    if ((entry.Position - _centre).LengthSquared <= _radiusSquared)
                    {
                        (Current, _next) = (next - 1, entry.Older);
                        return true;
                    }
                    next = entry.Older;
                }
                if (_z > _last.Z)
                    return false;
                next = _index._newest[_index.Slot(_x, _y, _z)];
                (_x, _y, _z) = _x < _last.X ? (_x + 1, _y, _z) : _y < _last.Y ? (_first.X, _y + 1, _z) : (_first.X, _first.Y, _z + 1);
            }
        }
    }
}
