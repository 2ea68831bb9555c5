using System.Runtime.CompilerServices;
using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Stencils;

namespace FastGfdm.Terms;

/// <summary><c>∇·(η∇u)</c> as two-point fluxes: the weight of a face is <c>η_ij |Γ_ij| / d_ij</c>.</summary>
internal sealed class DiffusionTerm(ControlVolumes cells, Coefficient diffusivity, FaceDiffusivity rule) : IFaceTerm
{
    private readonly SortedCloud _cloud = cells.Cloud;
    private double[] _interpolated = [];

    public Inputs MatrixDependsOn => Inputs.Diffusivity;

    public bool IsSymmetric => true;

    /// <summary>η in each volume.</summary>
    public double[] Diffusivity => diffusivity.Values;

    /// <summary>The range of η over all processes.</summary>
    public (double Least, double Greatest) Range { get; private set; }

    /// <summary>The faces at which the last <see cref="PrepareWeights"/> interpolated a value that is not positive.</summary>
    public int HarmonicFallbacks { get; private set; }

    public void Update(Inputs changed)
    {
        diffusivity.Update(changed);
        diffusivity.AverageOverPieces(cells);
        if ((changed & (Inputs.Points | Inputs.Diffusivity)) != 0)
            Range = (-Largest(sign: -1), Largest(sign: 1));
    }

    /// <summary>Marks none: the least-squares rows are this term's other form.</summary>
    public void MarkCells(Span<bool> needed)
    {
    }

    public void PrepareWeights(bool[] rows)
    {
        if (rule == FaceDiffusivity.Interpolated)
            Interpolate(rows);
    }

    [MethodImpl(Simd.Hot)]
    public void AddWeights(int slice, Span<double> weights)
    {
        int firstRow = slice * SlicedRows.Height;
        int start = cells.Faces.Start[slice];
        if (rule == FaceDiffusivity.Interpolated)
        {
            for (int k = 0; k < weights.Length; k++)
                weights[k] += cells.Faces.Values[start + k] * _interpolated[start + k];
            return;
        }

        if (diffusivity.DependsOnU)
        {
            AddMeanWeights(firstRow, start, weights);
            return;
        }

        double[] values = Diffusivity;
        for (int k = 0; k < weights.Length; k++)
            weights[k] += cells.FaceWeight(firstRow + (k & (SlicedRows.Height - 1)), start + k, values);
    }

    [MethodImpl(Simd.Hot)]
    private void AddMeanWeights(int firstRow, int start, Span<double> weights)
    {
        SlicedRows faces = cells.Faces;
        for (int k = 0; k < weights.Length; k++)
        {
            if (faces.Values[start + k] == 0)
                continue;
            (double own, double other) = diffusivity.Across(firstRow + (k & (SlicedRows.Height - 1)), faces.Columns[start + k]);
            weights[k] += faces.Values[start + k] * ControlVolumes.HarmonicMean(own, other);
        }
    }

    /// <summary>A fit centred on a face's midpoint is the same from either side, so the rows still conserve flux.</summary>
    private void Interpolate(bool[] rows)
    {
        List<(int Row, int Neighbour, int Position)> faces = [];
        for (int row = 0; row < _cloud.Count; row++)
        {
            if (!rows[row])
                continue;
            foreach (int position in cells.Faces.Row(row))
                faces.Add((row, cells.Faces.Columns[position], position));
        }

        int fallbacks = 0;
        Buffers.Reserve(ref _interpolated, cells.Faces.Used).AsSpan().Clear();
        var basis = new MonomialBasis(_cloud.Dimension, 2);
        var stencils = new TargetStencils(_cloud, cells.Workers, basis, Functional.Value) { AcceptsLinear = true };
        stencils.Compute(faces.Count, Midpoint, (face, _, stencil) =>
        {
            (int i, int j, int position) = faces[face];
            double mean = ControlVolumes.HarmonicMean(Diffusivity[i], Diffusivity[j]);
            double value = mean + stencil.Apply(0, Diffusivity, mean);
            _interpolated[position] = value > 0 ? value : mean;
            bool countsHere = i < j || !rows[j];
            if (!(value > 0) && countsHere)
                Interlocked.Increment(ref fallbacks);
        });
        HarmonicFallbacks = fallbacks;

        Target Midpoint(int face)
        {
            (int i, int j, _) = faces[face];
            return new Target(0.5 * (_cloud[i] + _cloud[j]), Math.Min(i, j));
        }
    }

    private double Largest(double sign)
    {
        double own = cells.Workers.Max(_cloud.Count, SortedCloud.Grain, (Diffusivity, sign), [MethodImpl(Simd.Hot)] static (s, chunk) =>
        {
            double largest = double.NegativeInfinity;
            foreach (double value in s.Diffusivity.AsSpan(chunk.Start, chunk.Length))
                largest = double.MaxNative(largest, s.sign * value);
            return largest;
        });
        return cells.Partition.Max(own);
    }
}
