using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FastGfdm.Compute;

/// <summary>Slices that one thread has built and not yet written to a <see cref="SlicedRows"/>.</summary>
internal sealed class SliceBatch
{
    private const int Height = SlicedRows.Height;

    private readonly List<(int Slice, int Width)> _slices = [];
    private int[] _columns = [];
    private double[] _values = [];

    public int Length { get; private set; }

    public ReadOnlySpan<(int Slice, int Width)> Slices => CollectionsMarshal.AsSpan(_slices);

    public ReadOnlySpan<int> Columns => _columns.AsSpan(0, Length);

    public ReadOnlySpan<double> Values => _values.AsSpan(0, Length);

    /// <summary>Adds a slice for the caller to fill, padding included. Entry <c>k</c> of a lane is at <c>8k + lane</c>.</summary>
    public void Add(int slice, int width, out Span<int> columns, out Span<double> values)
    {
        int start = Length;
        Length += width * Height;
        if (Length > _columns.Length)
        {
            Array.Resize(ref _columns, 2 * Length);
            Array.Resize(ref _values, 2 * Length);
        }
        _slices.Add((slice, width));
        columns = _columns.AsSpan(start, width * Height);
        values = _values.AsSpan(start, width * Height);
    }

    /// <summary>Adds a slice that is all padding, for the caller to overwrite where it has entries.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddPadded(int slice, int width, out Span<int> columns, out Span<double> values)
    {
        Add(slice, width, out columns, out values);
        values.Clear();
        for (int k = 0; k < columns.Length; k++)
            columns[k] = slice * Height + (k & (Height - 1));
    }

    public void Clear()
    {
        _slices.Clear();
        Length = 0;
    }
}
