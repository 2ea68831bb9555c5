namespace FastGfdm.Mpi;

/// <summary>A <see cref="TransientSolver"/> on many ranks. Every method is collective, and spans hold this rank's own points.</summary>
public sealed class DistributedRun : IDisposable
{
    internal DistributedRun(DistributedCloud cloud, TransientSolver local) => (Cloud, Local) = (cloud, local);

    /// <summary>The points.</summary>
    public DistributedCloud Cloud { get; }

    /// <inheritdoc cref="TransientSolver.Time"/>
    public double Time => Local.Time;

    /// <inheritdoc cref="TransientSolver.Steps"/>
    public int Steps => Local.Steps;

    /// <inheritdoc cref="TransientSolver.HasEnded"/>
    public bool HasEnded => Local.HasEnded;

    /// <inheritdoc cref="TransientSolver.IsAtReport"/>
    public bool IsAtReport => Local.IsAtReport;

    /// <summary>This rank's points and ghosts.</summary>
    internal TransientSolver Local { get; }

    /// <inheritdoc cref="TransientSolver.Advance"/>
    public void Advance(CancellationToken cancellation = default) => Cloud.Ranks.Together(() => Local.Advance(cancellation));

    /// <inheritdoc cref="TransientSolver.AdvanceTo"/>
    public void AdvanceTo(double time, CancellationToken cancellation = default) =>
        Cloud.Ranks.Together(() => Local.AdvanceTo(time, cancellation));

    /// <inheritdoc cref="TransientSolver.Step"/>
    public void Step(double size, CancellationToken cancellation = default) => Cloud.Ranks.Together(() => Local.Step(size, cancellation));

    /// <inheritdoc cref="TransientSolver.Undo"/>
    public void Undo() => Cloud.Ranks.Together(Local.Undo);

    /// <inheritdoc cref="TransientSolver.Energy"/>
    public double Energy() => Cloud.Ranks.Together(Local.Energy);

    /// <inheritdoc cref="TransientSolver.GetSolution"/>
    public DistributedSolution GetSolution(CancellationToken cancellation = default) =>
        Cloud.Ranks.Together(() => new DistributedSolution(Cloud, Local.GetSolution(cancellation)));

    /// <inheritdoc cref="DiffusionSolver.SetDiffusivity(ReadOnlySpan{double})"/>
    public void SetDiffusivity(ReadOnlySpan<double> values) => Set(values, all => Local.SetDiffusivity(all));

    /// <inheritdoc cref="DiffusionSolver.SetSource(ReadOnlySpan{double})"/>
    public void SetSource(ReadOnlySpan<double> values) => Set(values, all => Local.SetSource(all));

    /// <inheritdoc cref="DiffusionSolver.SetReaction(ReadOnlySpan{double})"/>
    public void SetReaction(ReadOnlySpan<double> values) => Set(values, all => Local.SetReaction(all));

    /// <inheritdoc cref="DiffusionSolver.SetBoundaries"/>
    public void SetBoundaries(params IReadOnlyList<Boundary> boundaries) => Cloud.Ranks.Together(() => Local.SetBoundaries(boundaries));

    /// <summary>Replaces the value of one boundary. Nothing is rebuilt.</summary>
    /// <param name="boundary">The boundary's place in the list, from 0.</param>
    /// <param name="value">Its <c>u</c>, <c>∂u/∂n</c>, inflow, total or ambient; the same on every rank.</param>
    public void SetBoundaryValue(int boundary, double value) => Cloud.Ranks.Together(() => Local.SetBoundaryValues(boundary, [value]));

    /// <inheritdoc cref="TransientSolver.SetState"/>
    public void SetState(ReadOnlySpan<double> u, ReadOnlySpan<double> liquid = default)
    {
        double[] shares = Cloud.WithGhosts(liquid.IsEmpty ? new double[Cloud.Count] : liquid);
        Set(u, all => Local.SetState(all, shares));
    }

    /// <inheritdoc cref="TransientSolver.Dispose"/>
    public void Dispose() => Local.Dispose();

    private void Set(ReadOnlySpan<double> values, Action<double[]> set)
    {
        double[] all = Cloud.WithGhosts(values);
        Cloud.Ranks.Together(() => set(all));
    }
}
