using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Linear;
using FastGfdm.Schemes;

namespace FastGfdm.Solving;

/// <summary>
/// Carries <c>u</c> past the digits of a double, as a head and a tail. Where η is huge, a flow is η times a difference of <c>u</c>
/// that lies below the solver's tolerance or below rounding, so an accurate <c>u</c> alone does not give an accurate flow.
/// </summary>
internal sealed class SolutionRefiner(Discretization system, ILinearSolver linear, SolverOptions options)
{
    private const int MaxPasses = 8;
    private const double PassTolerance = 1e-4, PassError = 10 * PassTolerance;

    /// <summary>Below this contrast the error of <c>u</c> does not swamp the flux beside a leak.</summary>
    private const double HarmlessContrast = 1e3;

    /// <summary>
    /// Whether flux vectors need the tail: η is huge beside a leak, or so large that even the rounding of <c>u</c> matters.
    /// </summary>
    public bool FluxNeedsTail()
    {
        (double least, double greatest) = system.DiffusivityRange;
        bool needed = greatest > RowSelector.ExtremeContrast * least;
        foreach (ref readonly BoundaryTerm term in system.Terms.All)
            needed |= term.Leaks && system.Coefficients.Diffusivity[term.Row] > HarmlessContrast * least;
        return system.Partition.Any(needed);
    }

    /// <summary>Corrects <c>head + tail</c> until the boundary's flows have settled to the tolerance. False if they do not.</summary>
    public bool Refine(double[] head, double[] tail)
    {
        int count = system.Cloud.PaddedCount;
        double[] residual = Buffers.Allocate<double>(count), step = Buffers.Allocate<double>(count);
        Action<int, double>? onIteration = linear.OnIteration;
        linear.OnIteration = null;
        try
        {
            (double firstDoubt, double conductance) = (0, SumOverTerms(static term => term.Leaks ? term.Weight : 0));
            double Throughput() => SumOverTerms(term => system.Terms.Inflow(term, head, tail));

            // An error that cannot move the flows by the tolerance need not be removed, unless the fluxes would show it.
            double scale = conductance == 0 || FluxNeedsTail() ? 0 : options.Tolerance * Throughput() / (2 * PassError * conductance);
            for (int pass = 0; pass < MaxPasses; pass++)
            {
                Residual(head, tail, residual);
                Array.Clear(step);
                if (!linear.Solve(residual, step, PassTolerance, options.MaxIterations, scale).Converged)
                    return false;
                system.Partition.Exchange(step);
                system.Workers.For(count, SortedCloud.Grain, chunk => Accumulate(head, tail, step, chunk));

                // The step's own error bounds what is left; a step that no longer moves the flows is as good a sign.
                double size = Math.Max(scale, system.Partition.Max(Math.Abs(TensorPrimitives.MaxMagnitude<double>(step))));
                double changed = SumOverTerms(term => term.Leaks ? term.Weight * step[term.Row] : 0);
                double doubt = Math.Min(changed, conductance * PassError * size);

                // Where nothing flows, the doubt falls for ever and never below the flows.
                firstDoubt = Math.Max(firstDoubt, doubt);
                if (doubt <= options.Tolerance * Throughput() || doubt <= 1e-22 * firstDoubt)
                    return true;
            }
            return false;
        }
        finally
        {
            linear.OnIteration = onIteration;
        }
    }

    /// <summary>Adds a step, and leaves in the tail exactly what the head cannot hold.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Accumulate(double[] head, double[] tail, double[] step, Chunk chunk)
    {
        for (int i = chunk.Start; i < chunk.End; i++)
        {
            double small = tail[i] + step[i], sum = head[i] + small, taken = sum - head[i];
            (head[i], tail[i]) = (sum, head[i] - (sum - taken) + (small - taken));
        }
    }

    /// <summary>Every term is a weight times a difference, so nothing large cancels.</summary>
    private void Residual(double[] head, double[] tail, double[] residual)
    {
        (SlicedRows rows, Coefficients coefficients) = (system.Matrix.Rows, system.Coefficients);
        system.Workers.For(system.Cloud.PaddedCount, SortedCloud.Grain, [MethodImpl(Simd.Hot)] (chunk) =>
        {
            for (int i = chunk.Start; i < chunk.End; i++)
            {
                double inflow =
                    system.Volumes[i] * (coefficients.Source[i] - coefficients.Reaction[i] * head[i] - coefficients.Reaction[i] * tail[i]);
                foreach (int position in rows.Row(i))
                {
                    int j = rows.Columns[position];
                    inflow += rows.Values[position] * (head[j] - head[i] + (tail[j] - tail[i]));
                }
                residual[i] = inflow;
            }
        });
        foreach (ref readonly BoundaryTerm term in system.Terms.All)
            residual[term.Row] += system.Terms.Inflow(term, head, tail);
        system.Floating.RemoveImbalance(residual);
    }

    /// <summary>Adds up the sizes of a quantity over the boundary's terms on all ranks.</summary>
    private double SumOverTerms(Func<BoundaryTerm, double> quantity)
    {
        double sum = 0;
        foreach (ref readonly BoundaryTerm term in system.Terms.All)
            sum += Math.Abs(quantity(term));
        return system.Partition.Sum(sum);
    }
}
