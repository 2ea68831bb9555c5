using FastGfdm.Terms;

namespace FastGfdm;

public sealed partial class TransientSolver
{
    /// <inheritdoc cref="DiffusionSolver.SetDiffusivity(ReadOnlySpan{double})"/>
    public void SetDiffusivity(ReadOnlySpan<double> values) => Changed().SetDiffusivity(values);

    /// <inheritdoc cref="DiffusionSolver.SetDiffusivity(Field)"/>
    public void SetDiffusivity(Field field) => Rescheduled().SetDiffusivity(field);

    /// <inheritdoc cref="DiffusionSolver.SetSource(ReadOnlySpan{double})"/>
    public void SetSource(ReadOnlySpan<double> values) => Changed().SetSource(values);

    /// <inheritdoc cref="DiffusionSolver.SetSource(Field)"/>
    public void SetSource(Field field) => Rescheduled().SetSource(field);

    /// <inheritdoc cref="DiffusionSolver.SetReaction(ReadOnlySpan{double})"/>
    public void SetReaction(ReadOnlySpan<double> values) => Changed().SetReaction(values);

    /// <inheritdoc cref="DiffusionSolver.SetReaction(Field)"/>
    public void SetReaction(Field field) => Rescheduled().SetReaction(field);

    /// <inheritdoc cref="DiffusionSolver.SetBoundaries"/>
    public void SetBoundaries(params IReadOnlyList<Boundary> boundaries) => Rescheduled().SetBoundaries(boundaries);

    /// <inheritdoc cref="DiffusionSolver.SetBoundaryValues"/>
    public void SetBoundaryValues(int boundary, ReadOnlySpan<double> values) => Changed().SetBoundaryValues(boundary, values);

    /// <summary>Replaces the capacity everywhere, materials included. <c>u</c> stays as it is, unless the points have just moved.</summary>
    /// <param name="values">One value for each point. They are copied.</param>
    public void SetCapacity(ReadOnlySpan<double> values)
    {
        Changed().States.Terms.Storage!.Capacity.Set(values, Cloud);
        _solver.System.Invalidate(Inputs.Rates);
    }

    /// <summary>Replaces the capacity everywhere, materials included. <c>u</c> stays as it is, unless the points have just moved.</summary>
    /// <param name="field">The new coefficient.</param>
    public void SetCapacity(Field field)
    {
        Rescheduled().States.Terms.Storage!.Capacity.Set(field ?? throw new ArgumentNullException(nameof(field)));
        _solver.System.Invalidate(Inputs.Rates);
    }

    /// <summary>Replaces the latent heat everywhere, materials included. The melting ranges stay those of the problem.</summary>
    /// <param name="values">One value for each point. They are copied.</param>
    public void SetLatentHeat(ReadOnlySpan<double> values)
    {
        Pending state = _pending ?? Present();
        _solver.States.Terms.Latent!.LatentHeat.Set(values, Cloud);
        _pending = state;
    }

    /// <summary>Replaces the state. The time stays.</summary>
    /// <param name="u">One value for each point. They are copied.</param>
    /// <param name="liquid">
    /// The liquid share of each point, or none for 0. It counts only where <c>u</c> is at a sharp melting point.
    /// </param>
    public void SetState(ReadOnlySpan<double> u, ReadOnlySpan<double> liquid = default)
    {
        PointCloud.RequireLength("u", u.Length, Cloud.Count);
        if (!liquid.IsEmpty)
            PointCloud.RequireLength("the liquid share", liquid.Length, Cloud.Count);
        for (int i = 0; i < u.Length; i++)
        {
            if (!double.IsFinite(u[i]))
                throw InvalidInputException.Because($"{Cloud.Describe(i)}: u is {u[i]}; it must be finite");
            if (!liquid.IsEmpty && liquid[i] is not (>= 0 and <= 1))
                throw InvalidInputException.Because($"{Cloud.Describe(i)}: the liquid share is {liquid[i]}; it must be from 0 to 1");
        }
        _pending = new Pending([.. u], [.. liquid], (_pending ?? Present()).Masses);
        _courseBefore = null;
    }

    /// <summary>
    /// Moves the points with their matter: each keeps its mass and its energy, however its cell changes. Fields are evaluated anew.
    /// </summary>
    /// <param name="cloud">The same points at their new places.</param>
    public void MovePoints(PointCloud cloud)
    {
        ArgumentNullException.ThrowIfNull(cloud);
        PointCloud.RequireLength("the moved cloud", cloud.Count, Cloud.Count);
        Move(cloud, Carried());
    }

    /// <summary>
    /// Moves the points with their matter, and follows their upkeep: points that merge or fill a hole share their mass and energy, so
    /// both totals stay. Values that were given as spans must be set again.
    /// </summary>
    /// <param name="mended">What <see cref="CloudUpkeep.Mend"/> made of the present points, once they had moved.</param>
    public void MovePoints(MendedCloud mended)
    {
        ArgumentNullException.ThrowIfNull(mended);
        Pending old = Carried();
        Move(mended.Cloud, new Pending(mended.Copy<double>(old.U), [], mended.Share(old.Masses), mended.Share(old.Energies)));
    }

    /// <summary>The matter of each point, as the volume that it filled at the start.</summary>
    public double[] Masses()
    {
        Prepare(default);
        return _matter.InHostOrder(_matter.Mass);
    }

    private void Move(PointCloud cloud, Pending state)
    {
        if (_solver.Options.Degree > 1)
            throw InvalidInputException.Because(
                $"method.degree = {_solver.Options.Degree} cannot move points with their matter; use degree 1");
        if (Cloud.IsCut || cloud.IsCut || _solver.Options.Cut == true)
            throw new InvalidInputException("the pieces of a cut cloud cannot move with their matter; use points that are not cut");
        _solver.MovePoints(cloud);
        (_pending, _courseBefore) = (state, null);
    }

    private Pending Carried()
    {
        Prepare(default);
        _solver.States.Terms.Storage!.Capacity.Update(Inputs.State);
        return Present() with { Energies = _matter.InHostOrder(_matter.Energy) };
    }

    private Pending Present()
    {
        (double[] u, double[] liquid) = (_matter.U.High, _solver.States.Terms.Latent!.Liquid);
        return new Pending(_matter.InHostOrder(i => u[i]), _matter.InHostOrder(i => liquid[i]), _matter.InHostOrder(_matter.Mass));
    }

    private DiffusionSolver Changed()
    {
        _driver.Disturb();
        _isAssembled = false;
        return _solver;
    }

    private DiffusionSolver Rescheduled()
    {
        _isScheduled = false;
        return Changed();
    }
}
