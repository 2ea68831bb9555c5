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
    private const double PassTolerance = 1e-4;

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
            double firstDoubt = 0;
            for (int pass = 0; pass < MaxPasses; pass++)
            {
                Residual(head, tail, residual);
                Array.Clear(step);
                if (!linear.Solve(residual, step, PassTolerance, options.MaxIterations).Converged)
                    return false;
                system.Partition.Exchange(step);
                system.Workers.For(count, SortedCloud.Grain, chunk => Accumulate(head, tail, step, chunk));

                // Where nothing flows, the doubt falls for ever and never below the flows.
                (double doubt, double throughput) = Weigh(head, tail, step);
                firstDoubt = Math.Max(firstDoubt, doubt);
                if (doubt <= options.Tolerance * throughput || doubt <= 1e-22 * firstDoubt)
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

    /// <summary>How much the flows may still be off after a step, and how large they are.</summary>
    private (double Doubt, double Throughput) Weigh(double[] head, double[] tail, double[] step)
    {
        double changed = 0, conductance = 0, throughput = 0;
        foreach (ref readonly BoundaryTerm term in system.Terms.All)
        {
            throughput += Math.Abs(system.Terms.Inflow(term, head, tail));
            conductance += term.Leaks ? Math.Abs(term.Weight) : 0;
            changed += term.Leaks ? Math.Abs(term.Weight * step[term.Row]) : 0;
        }

        // The step's own error bounds what is left; a step that no longer moves the flows is as good a sign.
        Partition all = system.Partition;
        double stepError = 10 * PassTolerance * all.Max(Math.Abs(TensorPrimitives.MaxMagnitude<double>(step)));
        return (Math.Min(all.Sum(changed), all.Sum(conductance) * stepError), all.Sum(throughput));
    }
}
