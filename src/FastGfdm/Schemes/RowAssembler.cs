using System.Runtime.CompilerServices;
using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Terms;

namespace FastGfdm.Schemes;

/// <summary>
/// Writes the implicit parts of the terms into the system's rows, and reports from what was written whether the matrix is symmetric and
/// an M-matrix. With no <paramref name="leastSquares"/> every row is conservative, as it is on a cut cloud.
/// </summary>
internal sealed class RowAssembler(
    ControlVolumes cells, TermList terms, BoundaryConditions conditions, WallContacts contacts, LeastSquaresRows? leastSquares)
{
    private readonly SortedCloud _cloud = cells.Cloud;
    private readonly RowWriter _writer = new(cells, terms);
    private bool[] _needsCell = [], _isConservative = [];

    public SystemRows Rows { get; } = new(new WallLinks(conditions, cells.Workers));

    private LeastSquaresRows? Stencils => cells.Cut is null ? leastSquares : null;

    /// <summary>Prepares for the points that the cloud has just loaded.</summary>
    public void Load()
    {
        Stencils?.FindNeighbours();
        Rows.Reserve(_cloud.PaddedCount);
        Buffers.Reserve(ref _needsCell, _cloud.PaddedCount);
        Buffers.Reserve(ref _isConservative, _cloud.PaddedCount);
    }

    /// <summary>Writes all rows anew. The given points get conservative ones in every scheme.</summary>
    public void Write(IEnumerable<int> conservativePoints)
    {
        Rows.Balances.ClearWalls();
        StartKinds();
        bool hasNegativeEntry = Stencils is null ? WriteConservativeRows() : WriteMixedRows(Stencils, conservativePoints);
        hasNegativeEntry |= AddWalls();
        _writer.EliminateDirichlet(Rows.Matrix.Rows, Rows.Kinds, conditions, Rows.Links);
        hasNegativeEntry |= WriteLeaks();

        Partition all = cells.Partition;
        Rows.HasLeastSquaresRows = all.Any(HasKind(RowKind.Strong) || HasKind(RowKind.NormalDerivative));
        Rows.Matrix.IsSymmetric = !all.Any(Rows.HasLeastSquaresRows || !terms.HasSymmetricWeights);
        Rows.Matrix.IsMMatrix = !all.Any(hasNegativeEntry);
    }

    private bool HasKind(RowKind kind) => Rows.Kinds.AsSpan(0, _cloud.Count).Contains(kind);

    /// <summary>Marks the points that have no row, and gives all others the same kind.</summary>
    private void StartKinds()
    {
        RowKind[] kinds = Rows.Kinds;
        kinds.AsSpan(0, _cloud.Count).Fill(Stencils is null ? RowKind.Conservative : RowKind.Strong);
        kinds.AsSpan(_cloud.Count.._cloud.PaddedCount).Fill(RowKind.Ghost);
        bool hasGhosts = cells.Partition.OwnedCount < _cloud.Count;
        for (int i = 0; hasGhosts && i < _cloud.Count; i++)
        {
            if (!cells.Partition.Owns(_cloud, i))
                kinds[i] = RowKind.Ghost;
        }
        foreach (int point in conditions.DirichletPoints)
            kinds[point] = RowKind.Dirichlet;
    }

    /// <summary>Returns whether a weight is negative.</summary>
    private bool WriteConservativeRows()
    {
        // The matrix borrows the columns of the faces, so no volume may be built later: not even a Dirichlet point's, for the flows.
        ListConservativeRows();
        cells.EnsureAll();
        terms.PrepareWeights(_isConservative);
        return _writer.WriteAllConservative(Rows.Matrix.Rows);
    }

    /// <summary>Returns whether a weight is negative.</summary>
    private bool WriteMixedRows(LeastSquaresRows stencils, IEnumerable<int> conservativePoints)
    {
        stencils.WriteStrongRows(Rows);
        terms.MarkCells(_needsCell.AsSpan(0, _cloud.Count));
        foreach (int point in conservativePoints.Concat(conditions.HeldInnerPoints))
            _needsCell[point] = true;
        SwitchMarkedRows();
        bool hasNegativeWeight = stencils.FinishRows(Rows);

        ListConservativeRows();
        cells.Ensure(_isConservative);
        cells.Ensure(_needsCell);

        // Flows need these volumes, and to build them later would move the faces under the deferred terms.
        if (terms.HasDeferredPart)
            cells.EnsureAlongWalls();
        terms.PrepareWeights(_isConservative);
        return _writer.InsertConservativeRows(Rows.Matrix.Rows, _isConservative) || hasNegativeWeight;
    }

    private void SwitchMarkedRows()
    {
        ReadOnlySpan<bool> marks = _needsCell.AsSpan(0, _cloud.Count);
        for (int i = marks.IndexOf(true); i >= 0 && i < marks.Length; i++)
        {
            if (marks[i] && Rows.HasRow(i))
                Rows.Kinds[i] = RowKind.Conservative;
        }
    }

    private void ListConservativeRows() => Rows.ConservativeCount = (int)cells.Workers.Sum(
        _cloud.PaddedCount, SortedCloud.Grain, (Rows.Kinds, Flags: _isConservative), [MethodImpl(Simd.Hot)] static (s, chunk) =>
        {
            for (int i = chunk.Start; i < chunk.End; i++)
                s.Flags[i] = s.Kinds[i] == RowKind.Conservative;
            return s.Flags.AsSpan(chunk.Start, chunk.Length).Count(true);
        });

    /// <summary>Returns whether a link's leak is negative.</summary>
    private bool AddWalls()
    {
        for (int index = 0; index < cells.WallFaces.Length; index++)
        {
            ref readonly BoundaryFace face = ref cells.WallFaces[index];
            if (_isConservative[face.Point])
                Rows.Balances.AddWall(contacts.Find(index, contacts.ConditionOn(face)), terms);
        }
        foreach (ref readonly WallLink link in Rows.Links.All)
        {
            if (link.Leaks && link.Weight < 0)
                return true;
        }
        return false;
    }

    /// <summary>Writes the leaks from the rates and the links. Returns whether a rate is negative.</summary>
    public bool WriteLeaks()
    {
        double negativeRates =
            cells.Workers.Sum(_cloud.PaddedCount, SortedCloud.Grain, this, static (self, chunk) => self.WriteLeaks(chunk));
        double[] leak = Rows.Matrix.Leak;
        foreach (ref readonly WallLink link in Rows.Links.All)
            leak[link.Row] += link.Leaks ? link.Weight : 0;
        return negativeRates > 0;
    }

    [MethodImpl(Simd.Hot)]
    private int WriteLeaks(Chunk chunk)
    {
        (RowKind[] kinds, double[] volumes, double[] leak) = (Rows.Kinds, Rows.Volumes, Rows.Matrix.Leak);
        terms.WriteRates(chunk, leak.AsSpan(chunk.Start, chunk.Length));
        int negativeRates = 0;
        for (int i = chunk.Start; i < chunk.End; i++)
        {
            volumes[i] = kinds[i] switch
            {
                RowKind.Strong => volumes[i],
                RowKind.Conservative => cells.Volumes[i],
                _ => 0,
            };
            bool hasRow = kinds[i] < RowKind.Dirichlet;
            negativeRates += hasRow && leak[i] < 0 ? 1 : 0;
            leak[i] = hasRow ? leak[i] * volumes[i] : 1;
        }
        return negativeRates;
    }
}
