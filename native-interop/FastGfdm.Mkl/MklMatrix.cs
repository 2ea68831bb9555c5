using FastGfdm.Linear;
using Microsoft.Win32.SafeHandles;

namespace FastGfdm.Mkl;

/// <summary>A square matrix of MKL's inspector-executor interface. <see cref="MklThreads"/> limits its threads.</summary>
internal sealed class MklMatrix : SafeHandleZeroOrMinusOneIsInvalid
{
    private const int NoTranspose = 10, ExpectedProducts = 1000;

    private readonly PinnedCsr _entries;

    private unsafe MklMatrix(PinnedCsr entries)
        : base(ownsHandle: true)
    {
        _entries = entries;
        int rows = entries.RowCount;
        fixed (int* starts = entries.RowStarts, columns = entries.Columns)
        fixed (double* values = entries.Values)
            Check(MklLibrary.CreateCsr(out handle, indexBase: 0, rows, rows, starts, starts + 1, columns, values), "create_csr");
    }

    public int RowCount => _entries.RowCount;

    /// <summary>A copy that MKL has inspected and laid out for many products.</summary>
    public static MklMatrix ForProducts(CsrMatrix matrix)
    {
        MklLibrary.Load();
        var copy = new MklMatrix(PinnedCsr.Copy(matrix));
        Check(MklLibrary.ExpectProducts(copy, NoTranspose, MatrixPart.Whole, ExpectedProducts), "set_mv_hint");
        Check(MklLibrary.Optimize(copy), "optimize");
        return copy;
    }

    /// <summary><c>y = A x</c></summary>
    public void Multiply(ReadOnlySpan<double> x, Span<double> y) =>
        Check(MklLibrary.Multiply(NoTranspose, 1, this, MatrixPart.Whole, x[..RowCount], 0, y[..RowCount]), "mv");

    protected override bool ReleaseHandle() => MklLibrary.Destroy(handle) == SparseStatus.Success;

    private static void Check(SparseStatus status, string call)
    {
        if (status != SparseStatus.Success)
            throw new NativeLibraryException($"MKL's sparse {call} failed with the status {status}");
    }
}
