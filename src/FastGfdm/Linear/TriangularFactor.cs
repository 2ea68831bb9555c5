using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastGfdm.Compute;

namespace FastGfdm.Linear;

/// <summary>The negated entries of a factor, off its diagonal, row after row.</summary>
/// <param name="rows">The count of rows.</param>
/// <param name="capacity">The entries to make room for at first.</param>
internal sealed class TriangularFactor(int rows, int capacity)
{
    private const int EntriesAhead = 512;

    private readonly int[] _starts = new int[rows + 1];
    private int[] _columns = Buffers.Allocate<int>(capacity);
    private double[] _values = Buffers.Allocate<double>(capacity);

    public int EntryCount { get; private set; }

    [MethodImpl(Simd.Inline)]
    public ReadOnlySpan<int> Columns(int row) => _columns.AsSpan(_starts[row], _starts[row + 1] - _starts[row]);

    [MethodImpl(Simd.Inline)]
    public ReadOnlySpan<double> Values(int row) => _values.AsSpan(_starts[row], _starts[row + 1] - _starts[row]);

    [MethodImpl(Simd.Inline)]
    public void Add(int column, double value)
    {
        if (EntryCount == _columns.Length)
            Grow();
        (_columns[EntryCount], _values[EntryCount]) = (column, value);
        EntryCount++;
    }

    public void EndRow(int row) => _starts[row + 1] = EntryCount;

    /// <summary>A row times a vector, which must have a value for every row: that is not checked.</summary>
    /// <param name="row">The row.</param>
    /// <param name="vector">The vector.</param>
    /// <param name="direction">1 if the next rows to be asked for come after this one, and −1 if before it.</param>
    [MethodImpl(Simd.Inline)]
    public double Dot(int row, double[] vector, int direction)
    {
        ref int columns = ref MemoryMarshal.GetArrayDataReference(_columns);
        ref double values = ref MemoryMarshal.GetArrayDataReference(_values), x = ref MemoryMarshal.GetArrayDataReference(vector);
        (double even, double odd) = (0, 0);
        nint k = _starts[row], end = _starts[row + 1];
        for (; k + 3 < end; k += 4)
        {
            ref double value = ref Unsafe.Add(ref values, k);
            ref int column = ref Unsafe.Add(ref columns, k);
            Simd.Prefetch(ref value, direction * EntriesAhead);
            Simd.Prefetch(ref column, direction * EntriesAhead);
            even += Term(ref value, ref column, 0, ref x) + Term(ref value, ref column, 1, ref x);
            odd += Term(ref value, ref column, 2, ref x) + Term(ref value, ref column, 3, ref x);
        }
        for (; k < end; k++)
            even += Term(ref values, ref columns, k, ref x);
        return even + odd;
    }

    [MethodImpl(Simd.Inline)]
    private static double Term(ref double values, ref int columns, nint k, ref double x) =>
        Unsafe.Add(ref values, k) * Unsafe.Add(ref x, (uint)Unsafe.Add(ref columns, k));

    private void Grow()
    {
        if (EntryCount == Array.MaxLength)
            throw InvalidInputException.Because($"the ILU of {rows} points has too many entries; use fewer points, or multigrid");
        int length = (int)Math.Min(Array.MaxLength, 2L * EntryCount + 1);
        (int[] columns, double[] values) = (Buffers.Allocate<int>(length), Buffers.Allocate<double>(length));
        _columns.CopyTo(columns, 0);
        _values.CopyTo(values, 0);
        (_columns, _values) = (columns, values);
    }
}
