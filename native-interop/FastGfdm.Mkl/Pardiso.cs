using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using FastGfdm.Linear;
using Microsoft.Win32.SafeHandles;

namespace FastGfdm.Mkl;

/// <summary>
/// MKL's sparse direct solver. It replaces pivots that are small beside the norm of the whole matrix, as all those of the poor
/// conductor would be. So it gets <c>S A S</c>, whose diagonal is near one.
/// </summary>
internal sealed class Pardiso : SafeHandleZeroOrMinusOneIsInvalid, IApproximateInverse
{
    private const int StateLength = 64, SettingCount = 64;

    // Not the positive definite type: rounding can make the last pivot of a floating region negative, and that type gives up there.
    private const int SymmetricIndefinite = -2, Unsymmetric = 11;

    private readonly PinnedCsr _matrix;
    private readonly int[] _settings;
    private readonly double[] _scale, _rhs;
    private readonly int _type, _threads;

    public unsafe Pardiso(CsrMatrix matrix, bool isSymmetric, int threads)
        : base(ownsHandle: true)
    {
        (_type, _threads, _settings) = (isSymmetric ? SymmetricIndefinite : Unsymmetric, threads, Settings(isSymmetric));
        (_scale, _rhs) = (PinnedCsr.SymmetricScales(matrix), new double[matrix.RowCount]);
        _matrix = isSymmetric ? UpperTriangle(matrix) : PinnedCsr.Copy(matrix);
        _matrix.Transform((row, column, value) => value * _scale[row] * _scale[column]);

        SetHandle((nint)NativeMemory.AllocZeroed(StateLength, (nuint)sizeof(nint)));
        if (Run(Phase.AnalyseAndFactor, [], []) is int error and not 0)
        {
            Dispose();
            throw Failure(error);
        }
    }

    private enum Phase
    {
        Release = -1,
        AnalyseAndFactor = 12,
        Solve = 33,
    }

    public int Apply(ReadOnlySpan<double> residual, Span<double> correction, int maxIterations, CancellationToken cancellation)
    {
        ObjectDisposedException.ThrowIf(IsClosed, this);
        cancellation.ThrowIfCancellationRequested();
        TensorPrimitives.Multiply(residual, _scale, _rhs);
        if (Run(Phase.Solve, _rhs, correction[.._rhs.Length]) is int error and not 0)
            throw Failure(error);
        TensorPrimitives.Multiply(correction, _scale, correction);
        return 1;
    }

    protected override unsafe bool ReleaseHandle()
    {
        int error = Run(Phase.Release, [], []);
        NativeMemory.Free((void*)handle);
        return error == 0;
    }

    /// <summary>The array <c>iparm</c>.</summary>
    private static int[] Settings(bool isSymmetric)
    {
        int[] settings = new int[SettingCount];
        settings[0] = 1; // No defaults.
        settings[1] = 2; // Nested dissection by METIS.
        settings[9] = 15; // Replace only pivots under 1e-15.
        settings[10] = settings[12] = isSymmetric ? 0 : 1; // Scale and match, since a strong row need not be dominant.
        settings[34] = 1; // Indices from zero.
        return settings;
    }

    /// <summary>The matrix is symmetric only up to rounding. The diagonal takes up the difference, which would act as a leak.</summary>
    private static PinnedCsr UpperTriangle(CsrMatrix matrix)
    {
        int entries = 0;
        for (int row = 0; row < matrix.RowCount; row++)
        {
            foreach (int column in matrix.Columns[matrix.RowStarts[row]..matrix.RowStarts[row + 1]])
                entries += column >= row ? 1 : 0;
        }

        var upper = new PinnedCsr(matrix.RowCount, entries);
        double[] asymmetry = new double[matrix.RowCount];
        int next = upper.RowStarts[0] = 0;
        for (int row = 0; row < matrix.RowCount; row++)
        {
            for (int k = matrix.RowStarts[row]; k < matrix.RowStarts[row + 1]; k++)
            {
                (int column, double value) = (matrix.Columns[k], matrix.Values[k]);
                if (column < row)
                {
                    asymmetry[row] += value;
                    continue;
                }
                (upper.Columns[next], upper.Values[next]) = (column, column == row ? value + asymmetry[row] : value);
                asymmetry[column] -= value;
                next++;
            }
            upper.RowStarts[row + 1] = next;
        }
        return upper;
    }

    private static NativeLibraryException Failure(int error) => new(error switch
    {
        -2 or -9 => "MKL's PARDISO ran out of memory; use fewer points, or an iterative method",
        -8 => "the factors are too large for the 32-bit indices of MKL's PARDISO; use fewer points, or an iterative method",
        _ => FormattableString.Invariant($"MKL's PARDISO failed with the code {error}"),
    });

    private unsafe int Run(Phase phase, Span<double> b, Span<double> x)
    {
        using var limit = new MklThreads(_threads);
        MklLibrary.Pardiso(
            handle, 1, 1, _type, (int)phase, _matrix.RowCount, _matrix.Values, _matrix.RowStarts, _matrix.Columns, null,
            1, _settings, 0, b, x, out int error);
        GC.KeepAlive(this);
        return error;
    }
}
