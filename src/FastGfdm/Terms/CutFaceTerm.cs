using FastGfdm.Cells;
using FastGfdm.Cells.Cutting;
using FastGfdm.Compute;

namespace FastGfdm.Terms;

/// <summary>
/// <c>∇·(η∇u)</c> through the faces of pieces. The two-point flux is implicit, and keeps the matrix a symmetric M-matrix. What it misses
/// is deferred: the step between two unknowns is not along the face's normal, and a source bends <c>u</c> between them. With that, the
/// flux is exact between flat interfaces for a <c>u</c> that is linear along them and a parabola across.
/// </summary>
internal sealed class CutFaceTerm(ControlVolumes cells, Coefficient diffusivity, PieceFields fields) : IFaceTerm, IDeferredTerm
{
    private const int FacesInChunk = 4096;

    /// <summary>What each face lets into its back beyond the two-point flux.</summary>
    private double[] _corrections = [];

    public Inputs MatrixDependsOn => Inputs.Diffusivity;

    public bool IsSymmetric => true;

    public bool IsActive => cells.Cut is { Pieces.Length: > 0 };

    public void Update(Inputs changed) => fields.Update(changed);

    /// <summary>Marks none, since every row of a cut cloud is conservative.</summary>
    public void MarkCells(Span<bool> needed)
    {
    }

    public void AddWeights(int slice, Span<double> weights)
    {
        if (cells.Cut is not CutVolumes cut)
            return;
        for (int row = slice * SlicedRows.Height; row < (slice + 1) * SlicedRows.Height; row++)
        {
            foreach (int side in cut.Sides(row))
                weights[cut.Slot(side)] += fields.Weight(side / 2);
        }
    }

    public void PrepareCells() => fields.Prepare();

    public void PrepareInflow(in State u)
    {
        fields.Fit(u);
        int count = cells.Cut!.CutFaces.Length;
        Buffers.Reserve(ref _corrections, count);
        cells.Workers.For(count, FacesInChunk, this, static (self, chunk) => self.Correct(chunk));
    }

    public void AddFaceInflow(Chunk rows, in State u, Span<double> inflow)
    {
        CutVolumes cut = cells.Cut!;
        for (int row = rows.Start; row < rows.End; row++)
        {
            foreach (int side in cut.Sides(row))
                inflow[row - rows.Start] += side % 2 == 0 ? _corrections[side / 2] : -_corrections[side / 2];
        }
    }

    public double WallInflow(in WallContact wall, in State u)
    {
        if (cells.Cut!.PieceWalls[wall.Index] is not PieceWall lie)
            return 0;
        var side = new FaceSide(wall.Face.Point, lie.Depth, lie.Step, lie.Bent, 0);
        return fields.WallWeight(wall.Index) * (fields.Sag(side) - Point.Dot(lie.Along, fields.GradientOn(side)));
    }

    /// <summary>
    /// The gradient on a face is the mean of both sides', weighted by <c>η V</c>: the side that conducts more knows it better.
    /// </summary>
    private void Correct(Chunk faces)
    {
        CutFace[] all = cells.Cut!.CutFaces;
        for (int f = faces.Start; f < faces.End; f++)
        {
            ref readonly CutFace face = ref all[f];
            double back = face.Back.Volume * diffusivity[face.Back.Node];
            double front = face.Front.Volume * diffusivity[face.Front.Node];
            Point gradient = back + front > 0
                ? back / (back + front) * fields.GradientOn(face.Back) + front / (back + front) * fields.GradientOn(face.Front)
                : default;
            _corrections[f] = fields.Weight(f) * (fields.Sag(face.Back) - fields.Sag(face.Front) - Point.Dot(face.Along, gradient));
        }
    }
}
