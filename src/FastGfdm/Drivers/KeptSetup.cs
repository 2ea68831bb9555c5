using FastGfdm.Linear;

namespace FastGfdm.Drivers;

/// <summary>
/// A linear solver for a matrix whose numbers keep changing. The multigrid keeps its aggregates and takes only the new numbers, until
/// its iterations rise. Collective.
/// </summary>
internal sealed class KeptSetup(ILinearSolver solver)
{
    /// <summary>A new setup costs about as much as so many iterations beyond those of a fresh one.</summary>
    private const double SetupCost = 8;

    /// <summary>Iterations for each digit that a fresh setup needs on an easy matrix. A first solve that needs more sets the bar.</summary>
    private const double GoodPace = 2;

    /// <summary>A solve with a kept setup is given up after so many iterations, and repeated with a new one.</summary>
    private const int Patience = 60;

    private WeightMatrix? _matrix;
    private double _pace, _lost;
    private bool _isFresh;

    public ILinearSolver Solver => solver;

    public bool IsReady => _matrix is not null;

    /// <summary>The setups from scratch so far.</summary>
    public int Setups { get; private set; }

    /// <summary>Call it when the points or the matrix's pattern are new, or when another has used the solver.</summary>
    public void Forget() => _matrix = null;

    /// <summary>Call it after each change of the matrix's numbers.</summary>
    public void Renew(WeightMatrix matrix)
    {
        if (_matrix != matrix || _lost > SetupCost)
        {
            Setup(matrix);
            return;
        }
        solver.Refresh(matrix);
        _isFresh = false;
    }

    /// <summary>Solves from zero.</summary>
    public LinearResult Solve(double[] rhs, double[] x, double tolerance, int maxIterations, double scale = 0)
    {
        if (_lost > SetupCost)
            Setup(_matrix!);
        Array.Clear(x);
        solver.OnIteration = null;
        LinearResult result = solver.Solve(rhs, x, tolerance, _isFresh ? maxIterations : Math.Min(maxIterations, Patience), scale);
        if (!result.Converged && !_isFresh && result.Failure != LinearFailure.Precision)
        {
            Setup(_matrix!);
            LinearResult again = Solve(rhs, x, tolerance, maxIterations, scale);
            return again with { Iterations = result.Iterations + again.Iterations };
        }

        // The error estimate itself takes about a digit.
        double digits = 1 - Math.Log10(tolerance);
        if (_isFresh)
            _pace = Math.Max(_pace, result.Iterations / digits);
        else
            _lost += Math.Max(0, result.Iterations - _pace * digits);
        return result;
    }

    private void Setup(WeightMatrix matrix)
    {
        _matrix = null;
        solver.Setup(matrix);
        (_matrix, _pace, _lost, _isFresh) = (matrix, GoodPace, 0, true);
        Setups++;
    }
}
