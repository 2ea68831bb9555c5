using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Clouds;

/// <summary>Gives each position in a box its place along a Hilbert curve, by three look-ups in a table of the curve's states.</summary>
internal readonly struct HilbertCurve
{
    /// <summary>No key has more bits.</summary>
    public const int KeyBits = 27;

    private const int Steps = 3;
    private const int StateShift = 9;

    private static readonly ushort[] Plane = Tabulate(2), Space = Tabulate(3);

    private readonly ushort[] _table;
    private readonly int _levels, _digitBits;
    private readonly Point _origin;
    private readonly double _scale;

    public HilbertCurve(Bounds box, int dimension)
    {
        (_table, _levels, _origin) = (dimension == 2 ? Plane : Space, LevelsPerStep(dimension), box.Min);
        _digitBits = _levels * dimension;
        _scale = ((1 << (Steps * _levels)) - 0.5) / Math.Max(box.Size.X, Math.Max(box.Size.Y, box.Size.Z));
    }

    /// <summary>False for a box that is a single position, where all keys are equal.</summary>
    public bool Resolves => double.IsFinite(_scale);

    [MethodImpl(Simd.Inline)]
    public uint Key(Point position)
    {
        Point cell = _scale * (position - _origin);
        int x = (int)cell.X, y = (int)cell.Y, z = (int)cell.Z, mask = (1 << _levels) - 1;
        int key = 0, state = 0;
        for (int shift = (Steps - 1) * _levels; shift >= 0; shift -= _levels)
        {
            int entry = _table[state | (x >> shift & mask) | (y >> shift & mask) << _levels | (z >> shift & mask) << (2 * _levels)];
            key = key << _digitBits | entry & ((1 << StateShift) - 1);
            state = entry & -(1 << StateShift);
        }
        return (uint)key;
    }

    private static int LevelsPerStep(int dimension) => dimension == 2 ? 4 : 3;

    /// <summary>
    /// A state is the corner at which the curve enters a cube and the axis along which it leaves. Reflected and rotated by these,
    /// the curve visits the cube's children in Gray-code order.
    /// </summary>
    private static ushort[] Tabulate(int dimension)
    {
        int levels = LevelsPerStep(dimension), all = (1 << dimension) - 1;
        int RotateRight(int bits, int by) => (bits >> (by % dimension) | bits << (dimension - by % dimension)) & all;

        ushort[] table = new ushort[(dimension << dimension) << StateShift];
        for (int state = 0; state < dimension << dimension; state++)
        {
            for (int cell = 0; cell < 1 << (levels * dimension); cell++)
            {
                int corner = state & all, axis = state >> dimension, digits = 0;
                for (int level = levels - 1; level >= 0; level--)
                {
                    int child = 0;
                    for (int a = 0; a < dimension; a++)
                        child |= (cell >> (a * levels + level) & 1) << a;
                    int gray = RotateRight(child ^ corner, axis + 1), rank = gray ^ gray >> 1 ^ gray >> 2;
                    digits = digits << dimension | rank;

                    int even = Math.Max(rank - 1, 0) & ~1;
                    int turn = rank == 0 ? 0 : int.TrailingZeroCount(~((rank - 1) | 1)) % dimension;
                    corner ^= RotateRight(even ^ even >> 1, 2 * dimension - axis - 1);
                    axis = (axis + turn + 1) % dimension;
                }
                table[state << StateShift | cell] = (ushort)((axis << dimension | corner) << StateShift | digits);
            }
        }
        return table;
    }
}
