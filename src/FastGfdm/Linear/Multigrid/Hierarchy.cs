using System.Globalization;
using System.Text;
using FastGfdm.Compute;

namespace FastGfdm.Linear.Multigrid;

/// <summary>
/// Algebraic multigrid by plain aggregation, with every level in weights-and-leak form, applied as the K-cycle of Notay and
/// Vassilevski. A cycle is not a linear map, so the method around it must be a flexible one.
/// </summary>
internal sealed class Hierarchy(Workers workers) : IPreconditioner
{
    private const int CoarsestRows = 128;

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
            SlicedRows rows = _levels[depth].Matrix.Rows;
            double entries = rows.Width.Take(rows.SliceCount).DefaultIfEmpty().Average();
            text.AppendLine().Append(CultureInfo.InvariantCulture, $"{depth,5} {rows.Count,10} {entries,14:F1}");
            text.Append(CultureInfo.InvariantCulture, $" {(depth < _coarsest ? _levels[depth].Smoother.Colours : "dense"),8}");
        }
        return text.ToString();
    }

    private void Coarsen(Level fine, Level coarse)
    {
        Aggregation aggregation = fine.Aggregation;
        fine.Smoother.Setup(fine.Matrix);
        aggregation.Build(fine.Matrix, _coarsest == 0 ? Tuning.Size0 : Tuning.Size);
        coarse.Reset(aggregation.Count, 2L * fine.Matrix.Rows.Used * aggregation.Count / aggregation.Rows);
        workers.For(aggregation.Rows, aggregation.BlockRows, (Products: _products, fine, coarse), static (s, block) =>
            s.Products[block].Build(s.fine.Matrix, s.fine.Aggregation, block, s.coarse.Matrix));
    }

    private void Cycle(int depth, double[] rhs, double[] x)
    {
        if (depth == _coarsest)
        {
            _elimination.Solve(rhs, x);
            return;
        }

        (Level level, Level coarse) = (_levels[depth], _levels[depth + 1]);
        int n = level.Aggregation.Rows;
        if (Tuning.Pre > 0)
        {
            Buffers.Reserve(ref level.T1, n); Buffers.Reserve(ref level.T2, n); level.Vectors.Length = n;
            Array.Clear(level.T1);
            level.Smoother.Smooth(rhs, level.T1, Tuning.Pre);
            level.Matrix.Residual(rhs, level.T1, level.T2, workers);
        }
        level.Aggregation.Restrict(Tuning.Pre > 0 ? level.T2 : rhs, coarse.Rhs);
        Cycle(depth + 1, coarse.Rhs, coarse.Solution);
        if (depth + 1 < _coarsest)
            Accelerate(depth + 1);
        if (Tuning.Over != 1) coarse.Vectors.Combine(coarse.Solution, (Tuning.Over, coarse.Solution));
        level.Aggregation.Prolong(coarse.Solution, x);
        if (Tuning.Pre > 0) level.Vectors.Combine(x, (1, x), (1, level.T1));
        for (int i = 0; i < Tuning.Global; i++)
        level.Smoother.Smooth(rhs, x, depth == 0 ? Tuning.Sweeps0 : Tuning.Sweeps);
    }

    /// <summary>Runs a second cycle on what the first has left, and takes the combination of the two that is best in energy.</summary>
    private void Accelerate(int depth)
    {
        Level level = _levels[depth];
        (double[] rhs, double[] first, double[] second, VectorKernels vectors) = (level.Rhs, level.Solution, level.Second, level.Vectors);
        Span<double> dots = stackalloc double[4];

        level.Matrix.Multiply(first, level.FirstImage, workers);
        vectors.Dots(dots, (first, level.FirstImage), (first, rhs));
        double energy = dots[0], length = dots[1] / energy;
        if (!(energy > 0 && double.IsFinite(length)))
            return;
        vectors.Combine(rhs, (1, rhs), (-length, level.FirstImage));

        Cycle(depth, rhs, second);
        level.Matrix.Multiply(second, level.SecondImage, workers);
        vectors.Dots(dots, (second, level.SecondImage), (second, level.FirstImage), (first, level.SecondImage), (second, rhs));
        double overlap = dots[2] / energy, newEnergy = dots[0] - overlap * dots[1];
        double secondLength = newEnergy > 1e-8 * Math.Abs(dots[0]) ? dots[3] / newEnergy : 0;
        vectors.Combine(first, (length - overlap * secondLength, first), (secondLength, second));
    }
}
