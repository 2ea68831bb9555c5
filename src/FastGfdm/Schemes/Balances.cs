using FastGfdm.Compute;
using FastGfdm.Terms;

namespace FastGfdm.Schemes;

/// <summary>
/// What the terms have written for some rows: those of the system, or the volumes along the walls, from which flows are measured.
/// <see cref="DiscreteEquation.Inflow"/> evaluates either.
/// </summary>
internal sealed class Balances(SlicedRows weights, WallLinks links)
{
    /// <summary>The weights to other points.</summary>
    public SlicedRows Weights => weights;

    public WallLinks Links => links;

    /// <summary>The factor of what a unit of volume produces.</summary>
    public double[] Volumes { get; set; } = [];

    /// <summary>The wall faces that deferred terms are asked about.</summary>
    public List<WallContact> DeferredWalls { get; } = [];

    public void ClearWalls()
    {
        links.Reset();
        DeferredWalls.Clear();
    }

    /// <summary>Lets the terms act on a wall face, unless it is insulated.</summary>
    public void AddWall(WallContact? contact, TermList terms)
    {
        if (contact is not WallContact wall)
            return;
        terms.AddLinks(wall, links);
        if (terms.HasDeferredPart)
            DeferredWalls.Add(wall);
    }
}
