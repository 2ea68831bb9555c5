using FastGfdm.Hypre.OpenMpi;
using FastGfdm.Linear;
using static FastGfdm.Hypre.HypreLibrary;

namespace FastGfdm.Hypre;

/// <summary>How <see cref="BoomerAmg"/> runs. All else is at hypre's defaults.</summary>
/// <param name="IsSymmetric">Chooses CG rather than GMRES.</param>
/// <param name="Reduction">The fall of the residual at which to stop: in the preconditioner's norm for CG, else in the 2-norm.</param>
/// <param name="AggressiveLevels">The number of finest levels to coarsen aggressively.</param>
internal readonly record struct AmgSettings(bool IsSymmetric, double Reduction, int AggressiveLevels = 0);

/// <summary>CG or GMRES with one V-cycle of BoomerAMG as the preconditioner, on any number of ranks. Every call is collective.</summary>
internal sealed class BoomerAmg : IDisposable
{
    private const int Restart = 30;

    private readonly Stack<HypreHandle> _handles = new();
    private readonly HypreHandle _rhs, _solution, _krylov;
    private readonly nint _a, _b, _x;
    private readonly int[] _rows;
    private readonly bool _isSymmetric;

    /// <summary>Copies a matrix into hypre. <see cref="Setup"/> comes next.</summary>
    /// <param name="ranks">The ranks that share the matrix, in consecutive blocks of rows.</param>
    /// <param name="rows">This rank's rows, if any, with the column numbers of the whole matrix in any order.</param>
    /// <param name="firstRow">The number of rows on lower ranks.</param>
    /// <param name="settings">The same on every rank.</param>
    public BoomerAmg(Communicator ranks, CsrMatrix rows, int firstRow, AmgSettings settings)
    {
        (_rows, _isSymmetric) = ([.. Enumerable.Range(firstRow, rows.RowCount)], settings.IsSymmetric);
        int lastRow = firstRow + rows.RowCount - 1;
        lock (MpiRuntime.Gate)
        {
            Load();
            _a = CreateMatrix(ranks, rows, firstRow, lastRow);
            (_rhs, _b) = CreateVector(ranks, firstRow, lastRow);
            (_solution, _x) = CreateVector(ranks, firstRow, lastRow);
            HypreHandle cycle = CreateCycle(settings.AggressiveLevels);
            _krylov = _isSymmetric ? CreateCg(ranks, cycle, settings.Reduction) : CreateGmres(ranks, cycle, settings.Reduction);
        }
    }

    /// <summary>Builds the hierarchy.</summary>
    public void Setup()
    {
        lock (MpiRuntime.Gate)
            CheckNumerical(_isSymmetric ? HYPRE_PCGSetup(_krylov, _a, _b, _x) : HYPRE_GMRESSetup(_krylov, _a, _b, _x), "setup");
    }

    /// <summary>Solves for this rank's rows from a first guess of zero, and returns the iterations used.</summary>
    public int Solve(ReadOnlySpan<double> rhs, Span<double> solution, int maxIterations)
    {
        lock (MpiRuntime.Gate)
        {
            Load();
            Check(HYPRE_IJVectorSetValues(_rhs, _rows.Length, _rows, rhs[.._rows.Length]));
            Check(HYPRE_ParVectorSetConstantValues(_x, 0));
            int iterations = _isSymmetric ? RunCg(maxIterations) : RunGmres(maxIterations);
            Check(HYPRE_IJVectorGetValues(_solution, _rows.Length, _rows, solution[.._rows.Length]));
            return iterations;
        }
    }

    public void Dispose()
    {
        while (_handles.TryPop(out HypreHandle? handle))
            handle.Dispose();
    }

    private HypreHandle Own(nint created, Func<nint, int> destroy)
    {
        _handles.Push(new HypreHandle(created, destroy));
        return _handles.Peek();
    }

    private nint CreateMatrix(Communicator ranks, CsrMatrix rows, int first, int last)
    {
        Check(HYPRE_IJMatrixCreate(ranks.Handle, first, last, first, last, out nint created));
        HypreHandle matrix = Own(created, HYPRE_IJMatrixDestroy);
        Check(HYPRE_IJMatrixSetObjectType(matrix, ParCsr));

        // With exact sizes, hypre writes the entries in place and keeps no second copy.
        int[] own = new int[rows.RowCount], other = new int[rows.RowCount];
        for (int row = 0; row < rows.RowCount; row++)
        {
            foreach (int column in rows.Columns[rows.RowStarts[row]..rows.RowStarts[row + 1]])
                (column >= first && column <= last ? own : other)[row]++;
        }
        if (rows.RowCount > 0)
            Check(HYPRE_IJMatrixSetDiagOffdSizes(matrix, own, other));
        Check(HYPRE_IJMatrixInitialize(matrix));

        int[] lengths = [.. own.Zip(other, (a, b) => a + b)];
        Check(HYPRE_IJMatrixSetValues(matrix, rows.RowCount, lengths, _rows, rows.Columns, rows.Values));
        Check(HYPRE_IJMatrixAssemble(matrix));
        Check(HYPRE_IJMatrixGetObject(matrix, out nint parCsr));
        return parCsr;
    }

    private (HypreHandle Vector, nint ParVector) CreateVector(Communicator ranks, int first, int last)
    {
        Check(HYPRE_IJVectorCreate(ranks.Handle, first, last, out nint created));
        HypreHandle vector = Own(created, HYPRE_IJVectorDestroy);
        Check(HYPRE_IJVectorSetObjectType(vector, ParCsr));
        Check(HYPRE_IJVectorInitialize(vector));
        Check(HYPRE_IJVectorAssemble(vector));
        Check(HYPRE_IJVectorGetObject(vector, out nint parVector));
        return (vector, parVector);
    }

    private HypreHandle CreateCycle(int aggressiveLevels)
    {
        Check(HYPRE_BoomerAMGCreate(out nint created));
        HypreHandle cycle = Own(created, HYPRE_BoomerAMGDestroy);
        Check(HYPRE_BoomerAMGSetTol(cycle, 0));
        Check(HYPRE_BoomerAMGSetMaxIter(cycle, 1));
        Check(HYPRE_BoomerAMGSetAggNumLevels(cycle, aggressiveLevels));
        return cycle;
    }

    private HypreHandle CreateCg(Communicator ranks, HypreHandle cycle, double reduction)
    {
        Check(HYPRE_ParCSRPCGCreate(ranks.Handle, out nint created));
        HypreHandle cg = Own(created, HYPRE_ParCSRPCGDestroy);
        Check(HYPRE_PCGSetTol(cg, reduction));
        Check(HYPRE_PCGSetPrecond(cg, BoomerAmgSolve, BoomerAmgSetup, cycle));
        return cg;
    }

    private HypreHandle CreateGmres(Communicator ranks, HypreHandle cycle, double reduction)
    {
        Check(HYPRE_ParCSRGMRESCreate(ranks.Handle, out nint created));
        HypreHandle gmres = Own(created, HYPRE_ParCSRGMRESDestroy);
        Check(HYPRE_GMRESSetTol(gmres, reduction));
        Check(HYPRE_GMRESSetKDim(gmres, Restart));

        // At a large jump the true residual is rounding noise well above the goal, and GMRES would chase it to the limit.
        Check(HYPRE_GMRESSetSkipRealResidualCheck(gmres, 1));
        Check(HYPRE_GMRESSetPrecond(gmres, BoomerAmgSolve, BoomerAmgSetup, cycle));
        return gmres;
    }

    private int RunCg(int maxIterations)
    {
        Check(HYPRE_PCGSetMaxIter(_krylov, maxIterations));
        CheckNumerical(HYPRE_PCGSolve(_krylov, _a, _b, _x));
        Check(HYPRE_PCGGetNumIterations(_krylov, out int iterations));
        return iterations;
    }

    private int RunGmres(int maxIterations)
    {
        Check(HYPRE_GMRESSetMaxIter(_krylov, maxIterations));
        CheckNumerical(HYPRE_GMRESSolve(_krylov, _a, _b, _x));
        Check(HYPRE_GMRESGetNumIterations(_krylov, out int iterations));
        return iterations;
    }
}
