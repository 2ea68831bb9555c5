using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using FastGfdm.Compute;
using FastGfdm.Geometry;

namespace FastGfdm.Fitting;

/// <summary>
/// Numbered positions in a grid over a box. Each cell chains blocks of eight, which a search tests at once. They are stored as floats,
/// in cells from the box's corner, so a radius is kept to about 1e-6 of a cell. A position beyond the box joins the nearest cell.
/// </summary>
internal sealed class BinIndex
{
    private const int Lanes = 8;

    /// <summary>For each mask, the lanes that are set in it. They pack the hits of a block without a branch.</summary>
    private static readonly Vector256<int>[] Packings = MakePackings();

    private readonly Vector256<int>[] _packings = Packings;
    private Block[] _blocks = new Block[16];
    private int[] _newest = [];
    private Point _origin;
    private Index3 _last;
    private double _scale;
    private int _blockCount;

    public int Count { get; private set; }

    /// <summary>Forgets all positions, and keeps the memory.</summary>
    public void Reset(in Bounds box, double cellSize)
    {
        _origin = box.Min;
        _scale = 1 / cellSize;
        _blockCount = 0;
        Count = 0;
        _last = Index3.Floor(_scale * box.Size);
        int cells = Slot(_last.X, _last.Y, _last.Z) + 1;
        Array.Clear(Buffers.Reserve(ref _newest, cells), 0, cells);
    }

    [MethodImpl(Simd.Hot)]
    public void Add(in Point position)
    {
        Vector128<float> p = InCells(position);
        Vector128<int> cell = Cell(p);
        ref int newest = ref _newest[Slot(cell[0], cell[1], cell[2])];
        if (newest == 0 || _blocks[newest].Count == Lanes)
        {
            if (++_blockCount == _blocks.Length)
                Array.Resize(ref _blocks, 2 * _blockCount);
            _blocks[_blockCount] = new Block { X = Vector256.Create(float.NaN), Older = newest };
            newest = _blockCount;
        }
        ref Block block = ref _blocks[newest];
        Vector256<int> lane = Vector256.Equals(Vector256<int>.Indices, Vector256.Create(block.Count++));
        block.X = Vector256.ConditionalSelect(lane.AsSingle(), Vector256.Create(p[0]), block.X);
        block.Y = Vector256.ConditionalSelect(lane.AsSingle(), Vector256.Create(p[1]), block.Y);
        block.Z = Vector256.ConditionalSelect(lane.AsSingle(), Vector256.Create(p[2]), block.Z);
        block.Numbers = Vector256.ConditionalSelect(lane, Vector256.Create(Count++), block.Numbers);
    }

    /// <summary>Writes the numbers of the positions within a ball to a buffer, from a start on, and returns where they end.</summary>
    [MethodImpl(Simd.Hot)]
    public int Find(in Point centre, double radius, ref int[] found, int start)
    {
        if (found.Length < start + Count + Lanes)
            Array.Resize(ref found, 2 * (start + Count + Lanes));
        Vector128<float> p = InCells(centre), r = Vector128.Create((float)(_scale * radius));
        Vector256<float> atX = Vector256.Create(p[0]), atY = Vector256.Create(p[1]), atZ = Vector256.Create(p[2]);
        var limit = Vector256.Create(r[0] * r[0]);
        (Vector128<int> first, Vector128<int> last) = (Cell(p - r), Cell(p + r));
        (Block[] blocks, int[] newest, Vector256<int>[] packings) = (_blocks, _newest, _packings);
        ref int results = ref found[0];
        int end = start;
        for (int z = first[2]; z <= last[2]; z++)
        {
            for (int y = first[1]; y <= last[1]; y++)
            {
                for (int row = Slot(0, y, z), slot = row + first[0]; slot <= row + last[0]; slot++)
                {
                    for (int next = newest[slot]; next > 0; next = blocks[next].Older)
                    {
                        ref Block block = ref blocks[next];
                        Vector256<float> dx = block.X - atX, dy = block.Y - atY, dz = block.Z - atZ;
                        uint hits = Vector256.LessThanOrEqual(dx * dx + dy * dy + dz * dz, limit).ExtractMostSignificantBits();
                        Vector256.ShuffleNative(block.Numbers, packings[hits]).StoreUnsafe(ref results, (nuint)end);
                        end += BitOperations.PopCount(hits);
                    }
                }
            }
        }
        return end;
    }

    private static Vector256<int>[] MakePackings()
    {
        var packings = new Vector256<int>[1 << Lanes];
        for (int mask = 1; mask < packings.Length; mask++)
        {
            int highest = BitOperations.Log2((uint)mask);
            int others = mask ^ (1 << highest);
            packings[mask] = packings[others].WithElement(BitOperations.PopCount((uint)others), highest);
        }
        return packings;
    }

    [MethodImpl(Simd.Inline)]
    private Vector128<float> InCells(in Point position)
    {
        Point p = _scale * (position - _origin);
        return Vector128.Create((float)p.X, (float)p.Y, (float)p.Z, 0);
    }

    [MethodImpl(Simd.Inline)]
    private Vector128<int> Cell(Vector128<float> p) =>
        Vector128.Clamp(Vector128.ConvertToInt32Native(p), default, Vector128.Create(_last.X, _last.Y, _last.Z, 0));

    [MethodImpl(Simd.Inline)]
    private int Slot(int x, int y, int z) => (z * (_last.Y + 1) + y) * (_last.X + 1) + x;

    /// <summary>Blocks count from one, and zero ends a chain. An empty lane has an x of NaN, which is near nothing.</summary>
    private struct Block
    {
        public Vector256<float> X, Y, Z;
        public Vector256<int> Numbers;
        public int Count, Older;
    }
}
