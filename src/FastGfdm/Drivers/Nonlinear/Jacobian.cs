using FastGfdm.Cells;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Linear;
using FastGfdm.Schemes;
using FastGfdm.Terms;

namespace FastGfdm.Drivers.Nonlinear;

/// <summary>
/// The matrix of Newton's method, always a symmetric M-matrix. Where η depends on <c>u</c>, the unknown is the change of Kirchhoff's
/// transform over a reference η, in which diffusion within one material is linear. What that leaves out at interfaces is left to the
/// acceleration. Collective.
/// </summary>
internal sealed class Jacobian(StateEquation state)
{
    /// <summary>A leak that has changed by less than this share does not slow the iteration enough to pay for a new matrix.</summary>
    private const double Drift = 0.25;

    private readonly SortedCloud _cloud = state.Cells.Cloud;
    private readonly Workers _workers = state.Cells.Workers;
    private readonly Coefficient _diffusivity = state.Terms.Coefficients.Diffusivity;
    private double[] _reference = [], _scales = [], _leak = [], _newLeak = [], _conductance = [];
    private int _weightsVersion = -1;

    public WeightMatrix Matrix { get; } = new();

    /// <summary>Whether to use Kirchhoff's transform. Without it, the diffusion is that of Picard's iteration.</summary>
    public bool Transforms { get; set; } = true;

    /// <summary>The change of <c>u</c> for a unit of each unknown, to first order.</summary>
    public double[] Scales => _scales;

    /// <summary>The part of each row's diagonal that is conduction to other points.</summary>
    public double[] Conductance => _conductance;

    private bool IsTransformed => Transforms && _diffusivity.DependsOnU;

    private SystemRows Rows => state.Equation.Rows;

    /// <summary>Takes all from the equation as it is assembled. Returns whether the weights are new.</summary>
    public bool Build()
    {
        int length = _cloud.PaddedCount;
        Buffers.Reserve(ref _reference, length);
        Buffers.Reserve(ref _scales, length);
        Buffers.Reserve(ref _conductance, length);
        bool hasNewWeights = _weightsVersion != state.Equation.WeightsVersion || _diffusivity.DependsOnU;
        if (IsTransformed)
            ChooseReference();
        if (hasNewWeights)
        {
            _weightsVersion = state.Equation.WeightsVersion;
            Matrix.Rows.Overlay(Rows.Matrix.Rows);
            _workers.For(length, SortedCloud.Grain, this, static (self, chunk) => self.WriteWeights(chunk));
            (Matrix.IsSymmetric, Matrix.IsMMatrix) = (Rows.Matrix.IsSymmetric, Rows.Matrix.IsMMatrix);
        }
        FindLeaks();
        TakeLeaks();
        return hasNewWeights;
    }

    /// <summary>Brings the scales up to date, and the leaks if they have drifted. Returns whether they had.</summary>
    public bool Follow()
    {
        FindLeaks();
        double drifted = _workers.Max(_cloud.Count, SortedCloud.Grain, (Old: _leak, New: _newLeak), static (s, chunk) =>
        {
            for (int i = chunk.Start; i < chunk.End; i++)
            {
                if (Math.Abs(s.New[i] - s.Old[i]) > Drift * Math.Max(s.New[i], s.Old[i]))
                    return 1;
            }
            return 0;
        });
        if (!state.Cells.Partition.Any(drifted > 0))
            return false;
        TakeLeaks();
        return true;
    }

    private void TakeLeaks()
    {
        (_leak, _newLeak) = (_newLeak, _leak);
        Matrix.Leak = _leak;
    }

    /// <summary>η at the mean <c>u</c> of the interfaces between laws, where the unknowns of both sides then have one scale.</summary>
    private void ChooseReference()
    {
        (double[] u, SlicedRows weights) = (state.Moment.U, Rows.Matrix.Rows);
        Span<double> sums = stackalloc double[4];
        for (int i = 0; i < _cloud.Count; i++)
        {
            if (!Rows.HasRow(i) || _diffusivity.LawOfU(i) is not { } law)
                continue;
            (sums[0], sums[1]) = (sums[0] + u[i], sums[1] + 1);
            foreach (int position in weights.Row(i))
            {
                if (_diffusivity.LawOfU(weights.Columns[position]) != law)
                    (sums[2], sums[3]) = (sums[2] + weights.Values[position] * u[i], sums[3] + weights.Values[position]);
            }
        }
        state.Cells.Partition.Sum(sums);
        double level = sums[3] > 0 ? sums[2] / sums[3] : sums[0] / sums[1];
        _workers.For(_cloud.PaddedCount, SortedCloud.Grain, (Self: this, level), static (s, chunk) =>
        {
            for (int i = chunk.Start; i < chunk.End; i++)
            {
                double value = s.Self._diffusivity.At(i, s.level);
                s.Self._reference[i] = value is > 0 and <= double.MaxValue ? value : s.Self._diffusivity[i];
            }
        });
    }

    private void WriteWeights(Chunk rows)
    {
        (SlicedRows secant, double[] weights, double[] geometric) = (Rows.Matrix.Rows, Matrix.Rows.Values, state.Cells.Faces.Values);
        for (int slice = rows.Start / SlicedRows.Height; slice < rows.End / SlicedRows.Height; slice++)
            secant.Values.AsSpan(secant.Start[slice], secant.Width[slice] * SlicedRows.Height).CopyTo(weights.AsSpan(secant.Start[slice]));
        for (int i = rows.Start; i < rows.End; i++)
        {
            Law? law = IsTransformed ? _diffusivity.LawOfU(i) : null;
            double sum = 0;
            foreach (int position in secant.Row(i))
            {
                int j = secant.Columns[position];
                if (law is not null && weights[position] != 0 && _diffusivity.LawOfU(j) == law)
                    weights[position] = GeometricWeight(i, j, weights[position], geometric[position]) * Mean(_reference[i], _reference[j]);
                sum += weights[position];
            }
            _conductance[i] = sum;
        }
    }

    private static double Mean(double a, double b) => ControlVolumes.HarmonicMean(a, b);

    /// <summary>The cells list no weight for the faces of pieces.</summary>
    private double GeometricWeight(int i, int j, double secant, double listed)
    {
        if (listed != 0)
            return listed;
        (double own, double other) = _diffusivity.Across(i, j);
        return secant / Mean(own, other);
    }

    private void FindLeaks()
    {
        Buffers.Reserve(ref _newLeak, _cloud.PaddedCount);
        _workers.For(_cloud.PaddedCount, SortedCloud.Grain, this, static (self, chunk) => self.FindLeaks(chunk));
        if (!IsTransformed)
            return;

        // A link to a given u is a difference of the transform too.
        WallLinks links = Rows.Links;
        foreach (ref readonly WallLink link in links.All)
        {
            int i = link.Row;
            if (!link.Leaks || _diffusivity.LawOfU(i) is null || !state.Conditions.IsDirichlet(links.Sites[link.Site].Entry))
                continue;
            double scale = _reference[i] / _diffusivity.Mean(i, state.Moment.U[i], links.Values[link.Site]);
            _newLeak[i] = Math.Max(_newLeak[i] + link.Weight * (scale - _scales[i]), link.Weight * scale);
        }
    }

    private void FindLeaks(Chunk rows)
    {
        (double[] leak, double[] volumes, LatentTerm? latent) = (Rows.Matrix.Leak, Rows.Volumes, state.Latent);
        bool isTransformed = IsTransformed;
        for (int i = rows.Start; i < rows.End; i++)
        {
            bool hasRow = Rows.HasRow(i);
            _scales[i] = isTransformed && hasRow ? _reference[i] / _diffusivity.AtUnknown(i) : 1;
            _newLeak[i] = _scales[i] * (leak[i] + (hasRow && latent is not null ? volumes[i] * latent.Slope(i) : 0));
        }
    }
}
