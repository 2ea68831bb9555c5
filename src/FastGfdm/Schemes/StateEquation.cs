using FastGfdm.Cells;
using FastGfdm.Geometry.Laws;
using FastGfdm.Terms;

namespace FastGfdm.Schemes;

/// <summary>The terms whose laws read <c>u</c> or the time. Storage and latent heat are null in a steady problem.</summary>
internal sealed record StateTerms(Coefficients Coefficients, SlopeTerm Slope, StorageTerm? Storage, LatentTerm? Latent);

/// <summary>Keeps an equation assembled for a <c>u</c> and a time, and redoes only what its laws make stale. Collective.</summary>
internal sealed class StateEquation(
    DiscreteEquation equation, ControlVolumes cells, BoundaryConditions conditions, Moment moment, StateTerms terms)
{
    /// <summary>A body that cools towards 0 K may pass it by the error of a step.</summary>
    private const double RoundedKelvin = 1e-3;

    public DiscreteEquation Equation => equation;

    public ControlVolumes Cells => cells;

    public BoundaryConditions Conditions => conditions;

    public Moment Moment => moment;

    public StateTerms Terms => terms;

    /// <summary>Null if nothing melts.</summary>
    public LatentTerm? Latent => terms.Latent is { IsActive: true } latent ? latent : null;

    public bool IsNonlinear => StaleAfter(LawInputs.U) != Inputs.None || Latent is not null;

    /// <summary>
    /// Whether a source, a reaction or a wall depends on <c>u</c>, so that one linearization may carry <c>u</c> anywhere.
    /// </summary>
    public bool HasNonlinearForcing => terms.Slope.IsActive || (StaleAfter(LawInputs.U) & Inputs.Boundaries) != 0;

    /// <summary>Moves to a time, and gives the Dirichlet points their values then.</summary>
    public void MoveTo(double time, in State u)
    {
        moment.Time = time;
        equation.Invalidate(Inputs.Time | StaleAfter(LawInputs.MaybeTime));
        equation.HoldDirichletPoints(u);
    }

    /// <summary>Assembles for a <c>u</c>. False in all processes if a law was out of range there, in any.</summary>
    public bool TryAssemble(in State u)
    {
        moment.U = u.High;
        moment.ClearFault();
        equation.Invalidate(Inputs.State | StaleAfter(LawInputs.U));
        equation.Assemble();
        return !IsNonlinear || !cells.Partition.Any(moment.Fault is not null);
    }

    /// <summary>Refuses the law that the last assembly found out of range.</summary>
    public void ThrowFault(InvalidInputException? own)
    {
        if (own is not null)
            throw own;

        // The process that has the fault does not come here, and tells the others.
        cells.Partition.Any(false);
        throw new InvalidInputException($"a law is out of range in another process{moment.When}");
    }

    /// <summary>A radiating wall below 0 K means that <c>u</c> is not in kelvin, or that more heat is drawn than can come in.</summary>
    public void RefuseNegativeKelvin()
    {
        WallLinks links = equation.Rows.Links;
        foreach (ref readonly WallLink link in links.All)
        {
            BoundarySite at = links.Sites[link.Site];
            if (conditions.Entries[at.Entry].Radiating is not null && moment.U[link.Row] < -RoundedKelvin)
                throw conditions.Refusal(at, "temperature on the radiating wall", moment.U[link.Row], "in kelvin, and not negative");
        }
    }

    private static Inputs If(LawInputs reads, LawInputs changed, Inputs stale) => (reads & changed) != 0 ? stale : Inputs.None;

    private Inputs StaleAfter(LawInputs changed)
    {
        Coefficients coefficients = terms.Coefficients;
        Inputs stale = If(coefficients.Diffusivity.Reads, changed, Inputs.Diffusivity)
            | If(coefficients.Reaction.Reads, changed, Inputs.Rates)
            | If(coefficients.Source.Reads, changed & LawInputs.U, Inputs.Rates)
            | If(terms.Storage?.Capacity.Reads ?? LawInputs.None, changed, Inputs.Rates);
        foreach (Boundary entry in conditions.Entries)
            stale |= If(entry.LinksRead, changed, Inputs.Boundaries);
        return stale;
    }
}
