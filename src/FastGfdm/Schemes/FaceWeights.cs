using System.Runtime.CompilerServices;
using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Stencils;

namespace FastGfdm.Schemes;

/// <summary>The weights of the conservative rows: <c>η_ij |Γ_ij| / d_ij</c> for each face of a cell.</summary>
internal sealed class FaceWeights(SortedCloud cloud, VoronoiCells cells, Coefficient diffusivity, FaceDiffusivity rule, Workers workers)
{
    private double[] _interpolated = [];

    /// <summary>The faces at which the last <see cref="Prepare"/> interpolated a value that is not positive.</summary>
    public int HarmonicFallbacks { get; private set; }

    /// <summary>The same bits for either order of the two, and no overflow.</summary>
    [MethodImpl(Simd.Inline)]
    public static double HarmonicMean(double a, double b)
    {
        double low = double.MinNative(a, b), high = double.MaxNative(a, b);
        return low * (2 * high / (low + high));
    }

    /// <summary>The weight of the face at a position in a row of <see cref="VoronoiCells.Faces"/>.</summary>
    [MethodImpl(Simd.Inline)]
    public double At(int row, int position) => cells.Faces.Values[position] * (rule == FaceDiffusivity.Interpolated
        ? _interpolated[position]
        : HarmonicMean(diffusivity.Values[row], diffusivity.Values[cells.Faces.Columns[position]]));

    /// <summary>Makes <see cref="At"/> valid for the wanted rows, whose cells must exist.</summary>
    public void Prepare(bool[] wanted)
    {
        if (rule != FaceDiffusivity.Interpolated)
            return;
        List<(int Row, int Position)> faces = [];
        for (int row = 0; row < cloud.Count; row++)
        {
            if (!wanted[row])
                continue;
            foreach (int position in cells.Faces.Row(row))
                faces.Add((row, position));
        }

        // A fit centred on the midpoint is the same from either side, so the rows still conserve flux.
        int fallbacks = 0;
        Buffers.Reserve(ref _interpolated, cells.Faces.Used).AsSpan().Clear();
        int Neighbour(int face) => cells.Faces.Columns[faces[face].Position];
        new TargetStencils(cloud, workers, new MonomialBasis(cloud.Dimension, 2), Functional.Value) { AcceptsLinear = true }.Compute(
            faces.Count,
            face => new Target(0.5 * (cloud[faces[face].Row] + cloud[Neighbour(face)]), Math.Min(faces[face].Row, Neighbour(face))),
            (face, _, stencil) =>
            {
                (int i, int j) = (faces[face].Row, Neighbour(face));
                double mean = HarmonicMean(diffusivity.Values[i], diffusivity.Values[j]);
                double value = mean + stencil.Apply(0, diffusivity.Values, mean);
                _interpolated[faces[face].Position] = value > 0 ? value : mean;
                if (!(value > 0) && (i < j || !wanted[j]))
                    Interlocked.Increment(ref fallbacks);
            });
        HarmonicFallbacks = fallbacks;
    }

    /// <summary>Fills the values of rows whose columns are the faces of all cells.</summary>
    public void FillAll(SlicedRows rows) => workers.For(cloud.SliceCount, 4 * SortedCloud.SliceGrain, [MethodImpl(Simd.Hot)] (chunk) =>
    {
        double[] values = rows.Values;
        for (int slice = chunk.Start; slice < chunk.End; slice++)
        {
            for (int k = 0, start = rows.Start[slice], end = rows.Width[slice] * SlicedRows.Height; k < end; k++)
                values[start + k] = At(slice * SlicedRows.Height + (k & (SlicedRows.Height - 1)), start + k);
        }
    });
}
