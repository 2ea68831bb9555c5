using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Schemes;
using FastGfdm.Terms;

namespace FastGfdm.Drivers.Nonlinear;

/// <summary>
/// Turns the solution of Newton's system into a new state. Each point moves until its own share of the balance, taken with its true
/// laws, has changed by what the matrix predicted. So a step is one in Kirchhoff's transform where conduction rules, and one in the
/// enthalpy where storage does. Collective.
/// </summary>
internal sealed class NewtonStep(StateEquation state, Jacobian jacobian)
{
    /// <summary>A point's own balance is met to this share of its change.</summary>
    private const double Closeness = 1e-7;

    /// <summary>A law that changes by less than this share over a step is as good as linear.</summary>
    private const double Flatness = 1e-4;

    /// <summary>Enough halvings to find a jump of the law to rounding.</summary>
    private const int MostTrials = 80;

    private readonly SortedCloud _cloud = state.Cells.Cloud;
    private readonly Workers _workers = state.Cells.Workers;
    private readonly Coefficient _diffusivity = state.Terms.Coefficients.Diffusivity;
    private double[] _swept = [];
    private (double Least, double Greatest) _range;

    private SystemRows Rows => state.Equation.Rows;

    /// <summary>
    /// Gives each melting point the unknown that balances its row. That is far below the linear solver's error, yet it sets the liquid
    /// share.
    /// </summary>
    public void BalanceMeltingRows(double[] residual, double[] unknowns)
    {
        if (state.Latent is not { } latent)
            return;
        state.Cells.Partition.Exchange(unknowns);
        Buffers.Reserve(ref _swept, _cloud.PaddedCount);
        _workers.For(_cloud.PaddedCount, SortedCloud.Grain, (Rows, jacobian, latent, residual, unknowns, Swept: _swept),
            static (s, chunk) =>
        {
            SlicedRows weights = s.jacobian.Matrix.Rows;
            for (int i = chunk.Start; i < chunk.End; i++)
            {
                s.Swept[i] = s.Rows.HasRow(i) ? s.unknowns[i] : 0;
                if (!s.latent.IsMushy(i) || !s.Rows.HasRow(i))
                    continue;
                double inflow = s.residual[i];
                foreach (int position in weights.Row(i))
                    inflow += weights.Values[position] * s.unknowns[weights.Columns[position]];
                s.Swept[i] = inflow / (s.jacobian.Conductance[i] + s.jacobian.Matrix.Leak[i]);
            }
        });
        _swept.AsSpan(0, _cloud.PaddedCount).CopyTo(unknowns);
    }

    /// <summary>Converts unknowns to changes of <c>u</c>, or back. A melting point gets the change that it would make unhindered.</summary>
    public void Weigh(double[] values, bool back) =>
        _workers.For(_cloud.PaddedCount, SortedCloud.Grain, (Self: this, values, back), static (s, chunk) =>
        {
            for (int i = chunk.Start; i < chunk.End; i++)
                s.values[i] = s.back ? s.values[i] / s.Self.Weight(i) : s.values[i] * s.Self.Weight(i);
        });

    /// <summary>Takes a share of the step from a <c>u</c> with a given range. Returns whether any point changed its phase.</summary>
    public bool Take(in State u, double[] unknowns, double share, (double Least, double Greatest) range)
    {
        _range = range;
        double changes = _workers.Sum(_cloud.PaddedCount, SortedCloud.Grain, (Self: this, u, unknowns, share), static (s, chunk) =>
            s.Self.Take(s.u, s.unknowns, s.share, chunk));
        Partition all = state.Cells.Partition;
        all.Exchange(u.High);
        all.Exchange(u.Low);
        return all.Any(changes > 0);
    }

    private double Weight(int i)
    {
        double scale = jacobian.Scales[i];
        if (state.Latent is not { } latent || !latent.IsMushy(i) || !Rows.HasRow(i))
            return scale;
        double unhindered = jacobian.Conductance[i] + scale * Rows.Matrix.Leak[i];
        return scale * (jacobian.Conductance[i] + jacobian.Matrix.Leak[i]) / unhindered;
    }

    private int Take(State u, double[] unknowns, double share, Chunk rows)
    {
        LatentTerm? latent = state.Latent;
        bool isCurved = (jacobian.Transforms && _diffusivity.DependsOnU) || state.Terms.Storage?.Capacity.DependsOnU == true;
        int phaseChanges = 0;
        for (int i = rows.Start; i < rows.End; i++)
        {
            if (!Rows.HasRow(i))
                continue;
            double change = share * jacobian.Scales[i] * unknowns[i];
            bool wasMushy = latent?.IsMushy(i) == true;
            if (latent?.Melts(i) == true && latent.Advance(i, u.High[i], change) is double melting)
            {
                (u.High[i], u.Low[i]) = (melting, 0);
                phaseChanges += latent.IsMushy(i) == wasMushy ? 0 : 1;
                continue;
            }
            u.Add(i, isCurved ? Curved(i, u.High[i], change) : change);
            if (isCurved && latent?.Melts(i) == true && latent.Advance(i, u.High[i], 0) is double edge)
            {
                (u.High[i], u.Low[i]) = (edge, 0);
                phaseChanges++;
            }
        }
        return phaseChanges;
    }

    private static bool IsFlat(Coefficient? coefficient, int i, double u) =>
        coefficient?.LawOfU(i) is null || Math.Abs(coefficient.At(i, u) - coefficient.AtUnknown(i)) <= Flatness * coefficient.AtUnknown(i);

    /// <summary>The change of <c>u</c> over which the row's diagonal, with its true laws, integrates to the linear prediction.</summary>
    private double Curved(int i, double u, double linear)
    {
        if (u + linear == u || (IsFlat(_diffusivity, i, u + linear) && IsFlat(state.Terms.Storage?.Capacity, i, u + linear)))
            return linear;
        var row = new Diagonal(state, jacobian, i);
        double target = Math.Abs(linear), sign = Math.Sign(linear);

        // Where η falls, the transform may lie far out or nowhere. Beyond the range of u, a point goes no farther than predicted.
        double predicted = Math.Min(target, Math.Max(_range.Greatest - _range.Least, target / jacobian.Scales[i]));
        double farthest = Math.Max(predicted, sign > 0 ? _range.Greatest - u : u - _range.Least);
        (double low, double gained, double high) = (0, 0, double.PositiveInfinity);
        double spread = _range.Greatest - _range.Least, trial = Math.Min(target, spread > 0 ? Math.Min(0.25 * spread, farthest) : farthest);
        for (int round = 0; round < MostTrials; round++)
        {
            double total = gained + (trial - low) * row.Mean(u + sign * low, u + sign * trial);
            if (Math.Abs(total - target) <= Closeness * target || (total < target && trial == farthest))
                return sign * trial;
            if (total < target)
                (low, gained) = (trial, total);
            else
                high = trial;

            // Far out, integrals are dear and Newton's method is slow: so the reach at most doubles, and a wide miss is halved.
            double next = trial + (target - total) / row.Mean(u + sign * trial, u + sign * trial);
            bool isSound = next > low && next < Math.Min(high, 2 * trial) && total < 2 * target;
            trial = Math.Min(isSound ? next : double.IsFinite(high) ? 0.5 * (low + high) : 2 * low, farthest);
            if (u + sign * trial == u + sign * low || u + sign * trial == u + sign * high)
                break;
        }

        // A law that ends short of the target is left to the assembly, which reports it. So is a jump that rounding hides.
        return sign * (double.IsFinite(high) ? high : low);
    }

    /// <summary>A row's diagonal as a function of its own <c>u</c>, over its present value.</summary>
    private readonly struct Diagonal
    {
        private readonly Coefficient? _diffusivity, _capacity;
        private readonly int _row;
        private readonly double _conduction, _storage, _rest;

        public Diagonal(StateEquation state, Jacobian jacobian, int row)
        {
            (Coefficient diffusivity, StorageTerm? storage) = (state.Terms.Coefficients.Diffusivity, state.Terms.Storage);
            double whole = jacobian.Conductance[row] + jacobian.Matrix.Leak[row];
            double stored = storage is null ? 0 : jacobian.Scales[row] * state.Cells.Volumes[row] * storage.Rates[row] / whole;
            double conducted = jacobian.Conductance[row] / whole;
            _row = row;
            _diffusivity = jacobian.Transforms && diffusivity.LawOfU(row) is not null ? diffusivity : null;
            _capacity = storage?.Capacity.LawOfU(row) is not null ? storage.Capacity : null;
            _conduction = _diffusivity is null ? 0 : conducted / _diffusivity.AtUnknown(row);
            _storage = _capacity is null ? 0 : stored / _capacity.AtUnknown(row);
            _rest = Math.Max(0, 1 - (_diffusivity is null ? 0 : conducted) - (_capacity is null ? 0 : stored));
        }

        public double Mean(double from, double to) =>
            _rest + _conduction * (_diffusivity?.TryMean(_row, from, to) ?? 0) + _storage * (_capacity?.TryMean(_row, from, to) ?? 0);
    }
}
