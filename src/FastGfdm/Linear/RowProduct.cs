using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastGfdm.Compute;

namespace FastGfdm.Linear;

/// <summary>Rows of <c>A u</c>, one in each lane: the inner loop of the product and of the smoother. It checks no bounds.</summary>
internal readonly ref struct RowProduct
{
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
    public T At<T>(int row)
        where T : struct, ILanes<T>
    {
        T own = T.Load(in Unsafe.Add(ref _u, row)), sum = T.Load(in Unsafe.Add(ref _leak, row)) * own;
        nuint slice = (uint)row / Height, k = (uint)Unsafe.Add(ref _start, slice) + (uint)row % Height;
        for (nuint end = k + (uint)Unsafe.Add(ref _width, slice) * Height; k < end; k += Height)
            sum = T.MultiplyAdd(T.Load(in Unsafe.Add(ref _weights, k)), own - T.Gather(ref _u, ref Unsafe.Add(ref _columns, k)), sum);
        return sum;
    }
}
