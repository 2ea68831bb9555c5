using FastGfdm.Cells;
using FastGfdm.Compute;

namespace FastGfdm.Terms;

/// <summary>
/// A share of what flows into each control volume. A term implements one or more of the interfaces below, and states each part once:
/// the matrix, the right-hand side, the residual, the flows and the balance all follow from that.
/// <para>
/// Methods that take a chunk or a slice run on several threads at once, and their spans start at its first row. Those said to be
/// collective are reached by every process in turn, so they may exchange halos and run loops of the workers.
/// </para>
/// </summary>
internal interface ITerm
{
    /// <summary>The inputs whose change has the matrix assembled anew. New points always do.</summary>
    Inputs MatrixDependsOn => Inputs.None;

    /// <summary>Reads the term's coefficients, before every solve. Collective. With no change to the matrix it allocates nothing.</summary>
    void Update(Inputs changed)
    {
    }
}

/// <summary>A term that may use the faces of control volumes, which a least-squares row does not have.</summary>
internal interface ICellTerm : ITerm
{
    /// <summary>Sets the flag of each point at which the term acts. It then gets the conservative row in every scheme.</summary>
    void MarkCells(Span<bool> needed);
}

/// <summary>Produces <c>source − rate · u</c> in a unit of volume. Both are asked for at all points, ghosts and padding too.</summary>
internal interface IVolumeTerm : ITerm
{
    /// <summary>Adds to the right-hand side.</summary>
    void AddSource(Chunk rows, Span<double> source)
    {
    }

    /// <summary>Adds to the matrix's leak.</summary>
    void AddRate(Chunk rows, Span<double> rate)
    {
    }
}

/// <summary>Lets <c>weight · (u_j − u_i)</c> flow in through each face. The weights go into the matrix.</summary>
internal interface IFaceTerm : ICellTerm
{
    /// <summary>Whether each face gets the same weight from both sides.</summary>
    bool IsSymmetric { get; }

    /// <summary>Called before the weights of these rows are asked for, once their volumes exist. Collective.</summary>
    void PrepareWeights(bool[] rows)
    {
    }

    /// <summary>Adds a weight for each entry of one slice of <see cref="ControlVolumes.Faces"/>, and zero for its padding.</summary>
    void AddWeights(int slice, Span<double> weights);
}

/// <summary>Ties volumes to the values of the boundary conditions. The links' weights go into the matrix.</summary>
internal interface IWallTerm : ITerm
{
    /// <summary>Called before each assembly of the matrix, once the conditions are placed. It may build volumes. Collective.</summary>
    void MeasureWalls()
    {
    }

    void AddLinks(in WallContact wall, WallLinks links);
}

/// <summary>
/// An inflow that depends on <c>u</c> and is in the residual only, so the solve iterates on it. It may be larger than the implicit
/// parts. It cannot anchor a body that they leave floating.
/// </summary>
internal interface IDeferredTerm : ICellTerm
{
    /// <summary>Whether the term has anything to add, as of the last assembly. If so in one process, it runs in all.</summary>
    bool IsActive => true;

    /// <summary>Called after each assembly of the matrix. The faces and the wall faces then stay in place. Collective.</summary>
    void PrepareCells()
    {
    }

    /// <summary>Called for each new <c>u</c> before the methods below: the place to fit gradients and exchange them. Collective.</summary>
    void PrepareInflow(in State u)
    {
    }

    /// <summary>Adds what enters each marked volume through its faces. Those of Dirichlet points count too: flows come from them.</summary>
    void AddFaceInflow(Chunk rows, in State u, Span<double> inflow)
    {
    }

    /// <summary>Adds what a unit of volume produces. It counts in the balance.</summary>
    void AddProduction(Chunk rows, in State u, Span<double> production)
    {
    }

    /// <summary>
    /// What enters through a wall face, and zero if its volume is not marked. It counts in that boundary's flow. Insulated walls are not
    /// asked about, nor the Dirichlet walls of Dirichlet points, which pass whatever their volume lacks.
    /// </summary>
    double WallInflow(in WallContact wall, in State u) => 0;
}
