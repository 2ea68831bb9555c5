using System.Runtime.InteropServices;
using FastGfdm.Linear;
using static FastGfdm.CApi.Arguments;

namespace FastGfdm.CApi;

// Operators and matrices.
internal static unsafe partial class Exports
{
    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_cloud_derivative")]
    public static Status Derivative(nint cloud, int dx, int dy, int dz, int degree, nint options, nint* matrix) =>
        Border.Create(matrix, () => new HostMatrix(Operators(cloud, options).Derivative(dx, dy, dz, degree)));

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_cloud_laplacian")]
    public static Status Laplacian(nint cloud, int degree, nint options, nint* matrix) =>
        Border.Create(matrix, () => new HostMatrix(Operators(cloud, options).Laplacian(degree)));

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_cloud_interpolation")]
    public static Status Interpolation(nint cloud, int count, double* x, double* y, double* z, int degree, nint options, nint* matrix) =>
        Border.Create(matrix, () => new HostMatrix(Operators(cloud, options).Interpolation(Points(count, x, y, z), degree)));

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_cloud_cells")]
    public static Status Cells(nint cloud, nint options, nint* matrix) =>
        Border.Create(matrix, () => new HostMatrix(Operators(cloud, options).Cells()));

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_matrix_csr")]
    public static Status Csr(nint matrix, int first, int rows, int entries, int* rowStarts, int* columns, double* values) =>
        Border.Run(() =>
        {
            CsrMatrix csr = MatrixOf(matrix);
            Rebase(csr.RowStarts, first, Array(rowStarts, rows + 1, "row_starts", csr.RowCount + 1));
            Rebase(csr.Columns, first, Array(columns, entries, "columns", csr.Columns.Length));
            csr.Values.CopyTo(Array(values, entries, "values"));
        });

    [UnmanagedCallersOnly(EntryPoint = "fastgfdm_matrix_multiply")]
    public static Status Multiply(nint matrix, int columns, double* x, int rows, double* y) => Border.Run(() =>
    {
        CsrMatrix csr = MatrixOf(matrix);
        Span<double> factor = Array(x, columns, "x", csr.ColumnCount), product = Array(y, rows, "y", csr.RowCount);
        csr.Multiply(factor.Overlaps(product) ? throw new InvalidInputException("x and y overlap") : factor, product);
    });

    private static CsrMatrix MatrixOf(nint handle) => Handles.Get<HostMatrix>(handle, "a matrix").Matrix;

    private static CloudOperators Operators(nint cloud, nint options) =>
        new(CloudOf(cloud).Whole, HostOptions.OrDefault(options).Settings.Solver.Threads);
}
