using System.Runtime.CompilerServices;
using FastGfdm.Compute;

namespace FastGfdm.Cells;

/// <summary>The eight rows of a slice while their lengths are not yet known. Entry <c>k</c> of a lane is at <c>8k + lane</c>.</summary>
internal sealed class SliceRows
{
    private const int Height = SlicedRows.Height;

    private int[] _columns = [];
    private double[] _values = [];

    public int[] Columns => _columns;

    public double[] Values => _values;

    public int[] Counts { get; } = new int[Height];

    [MethodImpl(Simd.Inline)]
    public void Reserve(int width)
    {
        if (width * Height > _columns.Length)
        {
            Array.Resize(ref _columns, 2 * width * Height);
            Array.Resize(ref _values, 2 * width * Height);
        }
    }

    [MethodImpl(Simd.Inline)]
    public void Append(int lane, int column, double value)
    {
        Reserve(Counts[lane] + 1);
        int place = Height * Counts[lane]++ + lane;
        (_columns[place], _values[place]) = (column, value);
    }

    /// <summary>Adds the rows to a batch, padded, and empties them.</summary>
    [MethodImpl(Simd.Hot)]
    public void MoveTo(SliceBatch batch, int slice)
    {
        int width = 0;
        foreach (int count in Counts)
            width = Math.Max(width, count);
        batch.Add(slice, width, out Span<int> columns, out Span<double> values);
        _columns.AsSpan(0, columns.Length).CopyTo(columns);
        _values.AsSpan(0, values.Length).CopyTo(values);
        for (int lane = 0; lane < Height; lane++)
        {
            for (int place = Height * Counts[lane] + lane; place < columns.Length; place += Height)
                (columns[place], values[place]) = (slice * Height + lane, 0);
            Counts[lane] = 0;
        }
    }
}
