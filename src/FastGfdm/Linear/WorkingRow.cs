using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using FastGfdm.Compute;

namespace FastGfdm.Linear;

/// <summary>
/// The weights of the row that is being eliminated, spread out by column. Marks tell which blocks of columns have any, and which pages
/// of blocks. They are whole bytes, so that setting one needs no branch and waits for no other.
/// </summary>
/// <param name="count">The count of columns, a multiple of <see cref="Block"/>.</param>
internal sealed class WorkingRow(int count)
{
    public const int Block = 1 << BlockShift;

    private const byte Mark = byte.MaxValue;
    private const int BlockShift = 3, PageShift = 9, BlocksInPage = 1 << (PageShift - BlockShift);

    private readonly byte[] _pages = new byte[(count >> PageShift) + 1], _blocks = new byte[(count >> BlockShift) + BlocksInPage];

    public double[] Weights { get; } = new double[count];

    [MethodImpl(Simd.Inline)]
    public void Add(int column, double weight)
    {
        Weights[column] += weight;
        _blocks[column >> BlockShift] = _pages[column >> PageShift] = Mark;
    }

    /// <summary>Adds a multiple of some weights. Their columns are not checked against the count.</summary>
    [MethodImpl(Simd.Hot | MethodImplOptions.NoInlining)]
    public void Add(double share, ReadOnlySpan<int> columns, ReadOnlySpan<double> weights)
    {
        ref double sums = ref MemoryMarshal.GetArrayDataReference(Weights), added = ref MemoryMarshal.GetReference(weights);
        ref byte blocks = ref MemoryMarshal.GetArrayDataReference(_blocks), pages = ref MemoryMarshal.GetArrayDataReference(_pages);
        for (int k = 0; k < columns.Length; k++)
        {
            nuint column = (uint)columns[k];
            Unsafe.Add(ref sums, column) += share * Unsafe.Add(ref added, (uint)k);
            Unsafe.Add(ref blocks, column >> BlockShift) = Mark;
            Unsafe.Add(ref pages, column >> PageShift) = Mark;
        }
    }

    /// <summary>The first column of the first marked block, or −1. None may lie before that of <paramref name="from"/>.</summary>
    [MethodImpl(Simd.Inline)]
    public int FirstBlock(int from)
    {
        for (int page = from >> PageShift; ;)
        {
            ulong marks = Vector512.Create(_blocks, page * BlocksInPage).ExtractMostSignificantBits();
            if (marks != 0)
                return (page << PageShift) + (BitOperations.TrailingZeroCount(marks) << BlockShift);
            _pages[page] = 0;
            int skipped = _pages.AsSpan(page).IndexOf(Mark);
            if (skipped < 0)
                return -1;
            page += skipped;
        }
    }

    /// <summary>A bit for each weight in a block that exceeds the smaller of a limit and its column's own.</summary>
    [MethodImpl(Simd.Inline)]
    public uint Exceeding(int block, double limit, double[] columnLimits)
    {
        Vector512<double> limits = Vector512.MinNative(Vector512.Create(limit), Vector512.Create(columnLimits, block));
        return (uint)Vector512.GreaterThan(Magnitudes(block), limits).ExtractMostSignificantBits();
    }

    [MethodImpl(Simd.Inline)]
    public void Unmark(int block) => _blocks[block >> BlockShift] = 0;

    [MethodImpl(Simd.Inline)]
    public void Clear(int block) => Vector512<double>.Zero.CopyTo(Weights, block);

    [MethodImpl(Simd.Inline)]
    public Vector512<double> Magnitudes(int block) => Vector512.Abs(Vector512.Create(Weights, block));
}
