using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastGfdm.Compute;

namespace FastGfdm.Linear;

/// <summary>Rows of <c>A u</c>, one in each lane: the inner loop of the product and of the smoother. It checks no bounds.</summary>
internal readonly ref struct RowProduct
{
    /// <summary>How far to prefetch. Gathers fill the processor's window, so by itself it does not read far enough ahead.</summary>
    public const int EntriesAhead = 512;

    /// <summary>Rows gather from neighbours far along the curve, so <c>u</c> has to arrive long before its own row.</summary>
    private const int ValuesAhead = 4096;

    private const int LeaksAhead = 128;
    private const int Height = SlicedRows.Height;

    private readonly ref int _start, _width, _columns;
    private readonly ref double _weights, _leak, _u;

    [MethodImpl(Simd.Inline)]
    public RowProduct(WeightMatrix matrix, double[] u)
    {
        _start = ref MemoryMarshal.GetArrayDataReference(matrix.Rows.Start);
        _width = ref MemoryMarshal.GetArrayDataReference(matrix.Rows.Width);
        _columns = ref MemoryMarshal.GetArrayDataReference(matrix.Rows.Columns);
        _weights = ref MemoryMarshal.GetArrayDataReference(matrix.Rows.Values);
        _leak = ref MemoryMarshal.GetArrayDataReference(matrix.Leak);
        _u = ref MemoryMarshal.GetArrayDataReference(u);
    }

    [MethodImpl(Simd.Inline)]
    public T At<T>(int row, bool prefetch)
        where T : struct, ILanes<T>
    {
        T own = T.Load(in Unsafe.Add(ref _u, row)), sum = T.Load(in Unsafe.Add(ref _leak, row)) * own;
        nuint slice = (uint)row / Height, k = (uint)Unsafe.Add(ref _start, slice) + (uint)row % Height;
        if (prefetch)
        {
            Simd.Prefetch(ref Unsafe.Add(ref _u, row), ValuesAhead);
            Simd.Prefetch(ref Unsafe.Add(ref _leak, row), LeaksAhead);
        }
        for (nuint end = k + (uint)Unsafe.Add(ref _width, slice) * Height; k < end; k += Height)
        {
            ref double weight = ref Unsafe.Add(ref _weights, k);
            ref int column = ref Unsafe.Add(ref _columns, k);
            if (prefetch)
            {
                Simd.Prefetch(ref weight, EntriesAhead);
                Simd.Prefetch(ref column, EntriesAhead);
            }
            sum = T.MultiplyAdd(T.Load(in weight), own - T.Gather(ref _u, ref column), sum);
        }
        return sum;
    }
}
