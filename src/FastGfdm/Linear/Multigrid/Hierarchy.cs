using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using FastGfdm.Compute;

namespace FastGfdm.Linear.Multigrid;

/// <summary>
/// Algebraic multigrid by plain aggregation, with every level in weights-and-leak form. The cycle visits each coarse level twice and
/// combines the two results by a fixed polynomial (AMLI). Factors found from inner products would suit only the material with the most
/// energy; fixed ones treat all alike. It smooths only after the coarse correction, so it needs no residual on the way down.
/// </summary>
internal sealed class Hierarchy(Workers workers) : IPreconditioner
{
    private const int CoarsestRows = 128;

    // Piecewise constant values are too stiff, so a cycle falls short. Where one cycle gains the share λ of an error, two
    // gain Overcorrection · (1 − (1 − Stride · λ)²). That stays positive from level to level, because Stride · Overcorrection < 2.
    private const double Stride = 1.3, Overcorrection = 1.35;

    private readonly List<Level> _levels = [new(workers)];
    private readonly PerWorker<GalerkinProduct> _products = new(workers, () => new GalerkinProduct());
    private readonly DenseElimination _elimination = new();
    private int _coarsest;

    public void Setup(WeightMatrix matrix)
    {
        _levels[0].Matrix = matrix;
        for (_coarsest = 0; _levels[_coarsest].Matrix.Count > CoarsestRows; _coarsest++)
        {
            if (_levels.Count == _coarsest + 1)
                _levels.Add(new Level(workers));
            Coarsen(_levels[_coarsest], _levels[_coarsest + 1]);
        }
        _elimination.Factor(_levels[_coarsest].Matrix);
    }

    /// <summary>Takes the new numbers of the matrix of the last setup. The aggregates stay.</summary>
    public void Refresh()
    {
        for (int depth = 0; depth < _coarsest; depth++)
            Project(_levels[depth], _levels[depth + 1]);
        _elimination.Factor(_levels[_coarsest].Matrix);
    }

    public int Apply(double[] residual, double[] correction, int maxIterations = 1)
    {
        Cycle(0, residual, correction);
        return 1;
    }

    public override string ToString()
    {
        var text = new StringBuilder("level       rows  entries a row  colours");
        for (int depth = 0; depth <= _coarsest; depth++)
        {
            WeightMatrix matrix = _levels[depth].Matrix;
            text.AppendLine().Append(CultureInfo.InvariantCulture, $"{depth,5} {matrix.Count,10} {MeanWidth(matrix.Rows),14:F1}");
            text.Append(CultureInfo.InvariantCulture, $" {(depth < _coarsest ? _levels[depth].Smoother.Colours : "dense"),8}");
        }
        return text.ToString();
    }

    [MethodImpl(Simd.Hot)]
    private static double MeanWidth(SlicedRows rows)
    {
        long sum = 0;
        foreach (int width in rows.Width.AsSpan(0, rows.SliceCount))
            sum += width;
        return sum / (double)Math.Max(1, rows.SliceCount);
    }

    private void Coarsen(Level fine, Level coarse)
    {
        // The smoother reaches further on wider rows, which allows larger aggregates.
        double width = MeanWidth(fine.Matrix.Rows);
        fine.Aggregation.Build(fine.Matrix, size: (int)Math.Clamp(4 + width / 6, 5, 12));
        Project(fine, coarse);
    }

    private void Project(Level fine, Level coarse)
    {
        double width = MeanWidth(fine.Matrix.Rows);
        Aggregation aggregation = fine.Aggregation;
        fine.Smoother.Setup(fine.Matrix);

        coarse.Reset(aggregation.Count, (long)(2 * width * aggregation.Count));
        workers.For(aggregation.Rows, aggregation.BlockRows, (Products: _products, fine, coarse), static (s, block) =>
            s.Products[block].Build(s.fine.Matrix, s.fine.Aggregation, block, s.coarse.Matrix));
        if (!_levels[0].Matrix.IsSymmetric)
            Symmetrization.Apply(coarse.Matrix.Rows, workers);
    }

    private void Cycle(int depth, double[] rhs, double[] x)
    {
        if (depth == _coarsest)
        {
            _elimination.Solve(rhs, x);
            return;
        }

        (Level level, Level coarse) = (_levels[depth], _levels[depth + 1]);
        level.Aggregation.Restrict(rhs, coarse.Rhs);
        SolveCoarse(depth + 1);
        level.Aggregation.Prolong(coarse.Solution, x);
        level.Smoother.Smooth(rhs, x);
    }

    private void SolveCoarse(int depth)
    {
        Level level = _levels[depth];
        (double[] rhs, double[] first, double[] second) = (level.Rhs, level.Solution, level.Second);
        Cycle(depth, rhs, first);
        if (depth == _coarsest)
        {
            level.Vectors.Combine(first, (Overcorrection, first));
            return;
        }

        level.Matrix.Multiply(first, second, workers);
        level.Vectors.Combine(rhs, (1, rhs), (-Stride, second));
        Cycle(depth, rhs, second);
        level.Vectors.Combine(first, (Overcorrection * Stride, first), (Overcorrection * Stride, second));
    }
}
