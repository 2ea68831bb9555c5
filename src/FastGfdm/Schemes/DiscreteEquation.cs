using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Linear;
using FastGfdm.Terms;

namespace FastGfdm.Schemes;

/// <summary>
/// A list of terms over control volumes. <see cref="Inflow"/> is the only statement of the balance; with no deferred term,
/// <see cref="Residual"/> is <c>RightHandSide − Matrix · u</c> without that form's cancellation. Every method is collective.
/// </summary>
internal sealed class DiscreteEquation
{
    private readonly ControlVolumes _cells;
    private readonly TermList _terms;
    private readonly BoundaryConditions _conditions;
    private readonly RowAssembler _assembler;
    private readonly FloatingBodies _floating;
    private double[] _rightHandSide = [];
    private Inputs _changed = Inputs.All;

    public DiscreteEquation(ControlVolumes cells, TermList terms, BoundaryConditions conditions, RowAssembler assembler)
    {
        _cells = cells;
        _terms = terms;
        _conditions = conditions;
        _assembler = assembler;
        _floating = new FloatingBodies(Cloud, cells.Partition, Rows, new QuadratureError(cells, terms, Rows.Links));
        Constraints = new Constraints(Cloud, cells.Partition, conditions, Rows.Links, _floating);
    }

    /// <summary>The points, in the order of every vector here.</summary>
    public SortedCloud Cloud => _cells.Cloud;

    public SystemRows Rows => _assembler.Rows;

    public WeightMatrix Matrix => Rows.Matrix;

    /// <summary>Counts the assemblies of the matrix, so that a linear solver can tell whether its setup still holds.</summary>
    public int MatrixVersion { get; private set; }

    /// <summary>Counts those in which more than the leaks changed.</summary>
    public int WeightsVersion { get; private set; }

    /// <summary>The inflow of the implicit parts where all unknowns are zero.</summary>
    public double[] RightHandSide => _rightHandSide;

    public Constraints Constraints { get; }

    /// <summary>Whether every row has a leak, as with storage, so that no body can float.</summary>
    public bool IsAlwaysAnchored { get; init; }

    /// <summary>Whether the residual holds more than the matrix and the right-hand side do.</summary>
    public bool HasDeferredPart => _terms.HasDeferredPart;

    /// <summary>Sorts new points and finds their neighbours.</summary>
    public void Load(PointCloud points)
    {
        Invalidate(Inputs.Points);
        Cloud.Load(points);
        _cells.Partition.Attach(Cloud);
        _cells.Reset();
        _assembler.Load();
        Buffers.Reserve(ref _rightHandSide, Cloud.PaddedCount);
    }

    public void Invalidate(Inputs changed) => _changed |= changed;

    /// <summary>Gives the Dirichlet points their present values, which laws of <c>u</c> need before an assembly.</summary>
    public void HoldDirichletPoints(in State u)
    {
        if ((_changed & (Inputs.Points | Inputs.Boundaries)) != 0)
            _conditions.Resolve(_cells);
        for (int place = 0; place < _conditions.DirichletPoints.Count; place++)
        {
            int point = _conditions.DirichletPoints[place];
            (u.High[point], u.Low[point]) = (_conditions.ValueAt(_conditions.DirichletSites[place]), 0);
        }
    }

    /// <summary>
    /// Assembles the right-hand side, which allocates nothing, and the matrix if it is stale. After an exception it can be called again.
    /// </summary>
    public void Assemble()
    {
        _terms.Update(_changed);
        if ((_changed & _terms.MatrixDependsOn) != 0)
            AssembleMatrix();
        else if ((_changed & Inputs.Rates) != 0)
            AssembleLeaks();
        _changed = Inputs.None;
        AssembleRightHandSide();
    }

    /// <summary>What each row of the system gains at <c>u</c>. It is zero at the solution, and at points that have no row.</summary>
    public void Residual(in State u, double[] residual, bool implicitOnly = false)
    {
        using (_terms.Pause(implicitOnly))
            Inflow(Rows.Balances, u, residual);
        _floating.RemoveImbalance(residual);
        if (HasDeferredPart)
            _cells.Workers.For(Cloud.PaddedCount, SortedCloud.Grain, (Rows, residual), ClearWhereNoRow);
    }

    /// <summary>
    /// What each of some rows gains from all terms: by production, through its faces and through its walls. Each flux is a weight times
    /// a difference, so nothing large cancels.
    /// </summary>
    public void Inflow(Balances rows, in State u, double[] inflow)
    {
        _terms.PrepareInflow(u);
        _cells.Workers.For(Cloud.PaddedCount, SortedCloud.Grain, (Equation: this, rows, u, inflow), static (s, chunk) =>
            s.Equation.WriteInnerInflow(s.rows, s.u, chunk, s.inflow.AsSpan(chunk.Start, chunk.Length)));
        foreach (ref readonly WallLink link in rows.Links.All)
            inflow[link.Row] += rows.Links.Inflow(link, u);
        foreach (ref readonly WallContact wall in CollectionsMarshal.AsSpan(rows.DeferredWalls))
            inflow[wall.Face.Point] += _terms.DeferredWallInflow(wall, u);
    }

    [MethodImpl(Simd.Hot)]
    private static void ClearWhereNoRow((SystemRows Rows, double[] Values) s, Chunk chunk)
    {
        for (int i = chunk.Start; i < chunk.End; i++)
        {
            if (!s.Rows.HasRow(i))
                s.Values[i] = 0;
        }
    }

    [MethodImpl(Simd.Hot)]
    private void WriteInnerInflow(Balances rows, State u, Chunk chunk, Span<double> inflow)
    {
        SlicedRows weights = rows.Weights;
        _terms.WriteProduction(chunk, u, inflow);
        for (int i = chunk.Start; i < chunk.End; i++)
        {
            double sum = rows.Volumes[i] * inflow[i - chunk.Start];
            foreach (int position in weights.Row(i))
                sum += weights.Values[position] * u.Difference(weights.Columns[position], i);
            inflow[i - chunk.Start] = sum;
        }
        _terms.AddDeferredFaceInflow(chunk, u, inflow);
    }

    /// <summary>Rates may anchor a body or set it free, unless it stores heat.</summary>
    private void AssembleLeaks()
    {
        if (!IsAlwaysAnchored)
        {
            AssembleMatrix();
            return;
        }
        MatrixVersion++;
        _assembler.WriteLeaks();
    }

    private void AssembleMatrix()
    {
        MatrixVersion++;
        WeightsVersion++;
        _conditions.Resolve(_cells);
        _terms.MeasureWalls();
        _terms.SelectDeferredTerms();

        // A body that nothing anchors has a solution only if its rows add up exactly, so it gets conservative rows throughout.
        _floating.Clear();
        do
            _assembler.Write(_floating.Points);
        while (!IsAlwaysAnchored && _floating.FindAnyNotConservative());
        _floating.Pin();
        _terms.PrepareCells();
    }

    private void AssembleRightHandSide()
    {
        Rows.Links.ReadValues();
        _cells.Workers.For(Cloud.PaddedCount, SortedCloud.Grain, this, static (self, chunk) =>
        {
            Span<double> part = self._rightHandSide.AsSpan(chunk.Start, chunk.Length);
            self._terms.WriteSources(chunk, part);
            TensorPrimitives.Multiply(self.Rows.Volumes.AsSpan(chunk.Start, chunk.Length), part, part);
        });
        Rows.Links.AddToRightHandSide(_rightHandSide);
        _floating.Balance(_rightHandSide);
    }
}
