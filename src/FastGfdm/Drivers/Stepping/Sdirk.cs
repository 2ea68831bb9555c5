using System.Runtime.CompilerServices;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Results;
using FastGfdm.Schemes;
using FastGfdm.Terms;

namespace FastGfdm.Drivers.Stepping;

/// <summary>
/// One step of Alexander's two-stage method, on the enthalpy: L-stable, of second order, with one matrix for both stages and no memory
/// of earlier steps. No method of second order is monotone at every step size. Where this one swings past its goal, the second stage is
/// repeated as a step of implicit Euler. Collective.
/// </summary>
/// <remarks>
/// With the gains <c>Q</c> since the start and the rates <c>k</c>: <c>Q₁ = γ h k₁</c> and <c>Q₂ = (1 − γ) h k₁ + γ h k₂</c>.
/// </remarks>
internal sealed class Sdirk(StateEquation state, StageSolver stages, Schedule schedule, GlobalVectors vectors)
{
    /// <summary><c>1 − 1/√2</c></summary>
    private const double Gamma = 0.29289321881345248;

    /// <summary>The local error of two steps of Euler, over <c>h (k₂ − k₁)</c>.</summary>
    private const double EulerError = Gamma / (1 - Gamma);

    /// <summary>Just after a sudden change, a point that turns back by this share of the largest change has swung too far.</summary>
    private const double SwingShare = 1e-3;

    /// <summary>The same where the inputs change within the step, and may turn a point back themselves.</summary>
    private const double DrivenSwingShare = 0.05;

    private readonly SortedCloud _cloud = state.Cells.Cloud;
    private readonly Workers _workers = state.Cells.Workers;
    private readonly StorageTerm _storage = state.Terms.Storage!;
    private readonly Snapshot _start = new(), _first = new();

    // For a unit of volume: the gains of the first stage, and the rates of that stage, of the second, and at the end of the last step.
    private double[] _sensible = [], _latent = [], _firstRate = [], _endRate = [], _lastRate = [], _error = [];
    private bool _hasLastRate;
    private double _size, _negligible;

    /// <summary>What the last attempt supplied and stored.</summary>
    public EnergyBalance Energy { get; private set; }

    /// <summary>Whether the last attempt fell back on implicit Euler.</summary>
    public bool FellBack { get; private set; }

    private SystemRows Rows => state.Equation.Rows;

    private LatentTerm? Latent => state.Latent;

    /// <summary>Call it when the state, the points or the inputs have jumped.</summary>
    public void Forget() => _hasLastRate = false;

    /// <summary>
    /// Advances <paramref name="u"/>. Then call <see cref="Accept"/> or <see cref="Reject"/>; the second if this is false.
    /// </summary>
    /// <param name="u">The state at the start.</param>
    /// <param name="from">The time at the start.</param>
    /// <param name="to">The time at the end.</param>
    /// <param name="size">Their difference, in the same bits for equal steps, which then share a matrix.</param>
    /// <param name="scales">What is negligible.</param>
    public bool Attempt(in State u, double from, double to, double size, in StepScales scales)
    {
        Begin(u);
        (_size, FellBack) = (size, false);
        bool extrapolates = !state.IsNonlinear && _hasLastRate;
        if (extrapolates)
            Predict(u);
        if (!SolveStage(u, from, from + Gamma * size, Gamma * size, 0, scales))
            return false;
        EnergyBalance first = stages.Rates;
        _first.Take(u, state.Latent, vectors.Length);
        NoteFirstStage(u);

        if (extrapolates)
            vectors.Combine(u.High, (1 / Gamma, u.High), (1 - 1 / Gamma, _storage.Start));
        double end = schedule.JustBefore(to);
        if (!SolveStage(u, from, end, Gamma * size, (1 - Gamma) / Gamma, scales))
            return false;
        NoteRates(u, _endRate);
        Energy = (1 - Gamma) * size * first + Gamma * size * stages.Rates;
        if (!HasSwung(u, scales, isDriven: schedule.Varies(from + Gamma * size, end)))
            return true;

        FellBack = true;
        _first.Restore(u, state.Latent, vectors.Length);
        if (!SolveStage(u, from, end, (1 - Gamma) * size, 1, scales))
            return false;
        NoteRates(u, _endRate);
        Energy = Gamma * size * first + (1 - Gamma) * size * stages.Rates;
        return true;
    }

    public void Accept() => (_lastRate, _endRate, _hasLastRate) = (_endRate, _lastRate, true);

    public void Reject(in State u) => _start.Restore(u, state.Latent, vectors.Length);

    /// <summary>Assembles the equation for a state that no stage has just solved for. Nothing is being stored in it.</summary>
    public void Hold(in State u, double time, double span)
    {
        state.MoveTo(time, u);
        FollowDirichletPoints(u);
        Begin(u);
        SetStage(time, time, span, 0);
        if (!state.TryAssemble(u))
            state.ThrowFault(state.Moment.Fault);
    }

    /// <summary>
    /// Assembles the equation again with the same rates of storage, but as if one stage had spanned a given time. Its matrix then tells
    /// how far an error has spread in that time.
    /// </summary>
    public void Stretch(in State u, double span)
    {
        for (int i = 0; i < vectors.Length; i++)
        {
            _storage.Known[i] = _storage.Gain(i, u.High[i]) - span * _storage.Storing(i, u);
            state.Latent?.Known[i] = state.Latent.Gain(i) - span * state.Latent.Storing(i);
        }
        _storage.Span = span;
        state.Equation.Invalidate(Inputs.Rates);
        state.TryAssemble(u);
    }

    /// <summary>
    /// The error of the last attempt in <c>u</c>, by the first-order method within it, so the true one is smaller. It is filtered through
    /// the stage's matrix, which removes what has decayed by the step's end. Where cells melt one by one, each makes a kink in
    /// <c>u</c> that shorter steps would only trace; there the root mean square counts, and the error of the total heat.
    /// </summary>
    public double Error(double negligible, double range)
    {
        double factor = (FellBack ? EulerError : Gamma) * _size;
        Buffers.Reserve(ref _error, vectors.Length);
        vectors.Combine(_error, (factor / _storage.Span, _endRate), (-factor / _storage.Span, _firstRate));
        double heat = _storage.Span * Sum(static (self, chunk) => self.ToInflows(chunk));
        double capacity = Sum(static (self, chunk) => self.Capacity(chunk, latentToo: false));
        stages.Respond(_error, negligible);
        if (state.Latent is null)
            return Math.Max(vectors.MaxNorm(_error), Math.Abs(heat) / capacity);

        double whole = capacity * range + Sum(static (self, chunk) => self.Capacity(chunk, latentToo: true));
        _negligible = negligible;
        double volume = Sum(static (self, chunk) => self.MeltingSum(chunk, squares: false));
        double squares = Sum(static (self, chunk) => self.MeltingSum(chunk, squares: true));
        double mean = volume > 0 ? Math.Sqrt(squares / volume) : 0;
        return Math.Max(Math.Max(vectors.MaxNorm(_error), mean), range * Math.Abs(heat) / whole);
    }

    private void Begin(in State u)
    {
        int length = vectors.Length;
        _start.Take(u, state.Latent, length);
        u.High.AsSpan(0, length).CopyTo(_storage.Start);
        state.Latent?.Liquid.AsSpan(0, length).CopyTo(state.Latent.Start);
        Buffers.Reserve(ref _sensible, length);
        Buffers.Reserve(ref _latent, length);
        Buffers.Reserve(ref _firstRate, length);
        Buffers.Reserve(ref _endRate, length);
    }

    /// <summary>A stage knows a multiple of the first stage's gain.</summary>
    private bool SolveStage(in State u, double from, double time, double span, double multiple, in StepScales scales)
    {
        SetStage(from, time, span, multiple);
        state.MoveTo(time, u);
        FollowDirichletPoints(u);
        if (multiple > 1)
            DifferenceDirichletPoints(u, span / (_size - Gamma * _size));
        return stages.Solve(u, scales.SmallChange, scales.NegligibleEnergy / _size);
    }

    private void SetStage(double from, double time, double span, double multiple)
    {
        if (span != _storage.Span)
            state.Equation.Invalidate(Inputs.Rates);
        _storage.Span = span;
        _storage.Capacity.Lag = 0.5 * (time - from);
        Scale(_storage.Known, multiple, _sensible);
        if (state.Latent is { } latent)
            Scale(latent.Known, multiple, _latent);
    }

    private void Scale(double[] target, double factor, double[] source)
    {
        if (factor == 0)
            target.AsSpan(0, vectors.Length).Clear();
        else
            vectors.Combine(target, (factor, source));
    }

    private void FollowDirichletPoints(in State u)
    {
        if (state.Latent is not { } latent)
            return;
        foreach (int point in state.Conditions.DirichletPoints)
            latent.Follow(point, u.High[point]);
    }

    /// <summary>The rate of a held cell shows only in the flows. A plain difference keeps a jump of its value out of them.</summary>
    private void DifferenceDirichletPoints(in State u, double share)
    {
        foreach (int point in state.Conditions.DirichletPoints)
        {
            double gain = _storage.Gain(point, u.High[point]);
            _storage.Known[point] = gain - share * (gain - _sensible[point]);
            if (state.Latent is { } latent)
                latent.Known[point] = latent.Gain(point) - share * (latent.Gain(point) - _latent[point]);
        }
    }

    private void Predict(in State u) =>
        _workers.For(_cloud.Count, SortedCloud.Grain, (Self: this, u.High), [MethodImpl(Simd.Hot)] static (s, chunk) =>
        {
            (double[] rates, double[] capacity, double[] mass) = (s.Self._lastRate, s.Self._storage.Capacity.Values, s.Self._storage.Mass);
            double span = Gamma * s.Self._size;
            for (int i = chunk.Start; i < chunk.End; i++)
                s.High[i] += span * rates[i] / (mass[i] * capacity[i]);
        });

    private void NoteFirstStage(in State u)
    {
        _workers.For(vectors.Length, SortedCloud.Grain, (Self: this, u), [MethodImpl(Simd.Hot)] static (s, chunk) =>
        {
            (StorageTerm storage, double[] sensible) = (s.Self._storage, s.Self._sensible);
            for (int i = chunk.Start; i < chunk.End; i++)
                sensible[i] = storage.Span * storage.Storing(i, s.u);
            for (int i = chunk.Start; s.Self.Latent is { } latent && i < chunk.End; i++)
                s.Self._latent[i] = latent.Gain(i);
        });
        NoteRates(u, _firstRate);
    }

    private void NoteRates(in State u, double[] rates) =>
        _workers.For(vectors.Length, SortedCloud.Grain, (Storage: _storage, state.Latent, u, rates),
            [MethodImpl(Simd.Hot)] static (s, chunk) =>
        {
            for (int i = chunk.Start; i < chunk.End; i++)
                s.rates[i] = s.Storage.Storing(i, s.u) + (s.Latent?.Storing(i) ?? 0);
        });

    /// <summary>
    /// A point has swung if it is on its way back at the step's end, though the rates before did not foretell a turn. That counts
    /// beyond the range that <c>u</c> had, and just after a sudden change within it too. Inputs that change may rightly leave that range.
    /// </summary>
    private bool HasSwung(in State u, in StepScales scales, bool isDriven)
    {
        if (isDriven && !scales.IsSudden)
            return false;
        (double low, double high) = vectors.Range(_storage.Start);
        (double firstLow, double firstHigh) = vectors.Range(_first.U);
        var limits = new Limits(Math.Min(low, firstLow) - scales.Noise, Math.Max(high, firstHigh) + scales.Noise, double.PositiveInfinity);
        if (isDriven)
            limits = limits with { Low = double.NegativeInfinity, High = double.PositiveInfinity };
        if (scales.IsSudden)
        {
            vectors.Combine(Buffers.Reserve(ref _error, vectors.Length), (1, u.High), (-1, _storage.Start));
            double swing = (isDriven ? DrivenSwingShare : SwingShare) * vectors.MaxNorm(_error);
            limits = limits with { Swing = Math.Max(scales.Noise, swing) };
        }
        double swung = _workers.Max(_cloud.Count, SortedCloud.Grain, (Self: this, u.High, limits), static (s, chunk) =>
            s.Self.HasSwung(s.High, s.limits, chunk) ? 1 : 0);
        return state.Cells.Partition.Any(swung > 0);
    }

    [MethodImpl(Simd.Hot)]
    private bool HasSwung(double[] u, Limits limits, Chunk rows)
    {
        double[] stageRates = _storage.Rates;
        for (int i = rows.Start; i < rows.End; i++)
        {
            (double first, double end) = (_firstRate[i], _endRate[i]);
            if (!(first * end < 0) || !Rows.HasRow(i))
                continue;
            bool isNotable = (end < 0 ? u[i] > limits.High : u[i] < limits.Low) || Math.Abs(end) > limits.Swing * stageRates[i];
            double before = _hasLastRate ? _lastRate[i] : 0;
            bool wasForetold = _hasLastRate && Math.Abs(before + (first - before) / Gamma - end) <= 0.5 * Math.Abs(end - before);
            if (isNotable && !wasForetold)
                return true;
        }
        return false;
    }

    private double Sum(Func<Sdirk, Chunk, double> part) =>
        state.Cells.Partition.Sum(_workers.Sum(vectors.Length, SortedCloud.Grain, this, part));

    [MethodImpl(Simd.Hot)]
    private double ToInflows(Chunk rows)
    {
        (double sum, double[] volumes) = (0, Rows.Volumes);
        for (int i = rows.Start; i < rows.End; i++)
            sum += _error[i] *= volumes[i];
        return sum;
    }

    [MethodImpl(Simd.Hot)]
    private double Capacity(Chunk rows, bool latentToo)
    {
        (double sum, double[] volumes, double[] values) =
            (0, Rows.Volumes, (latentToo ? state.Latent!.LatentHeat : _storage.Capacity).Values);
        for (int i = rows.Start; i < rows.End; i++)
            sum += volumes[i] * _storage.Mass[i] * values[i];
        return sum;
    }

    /// <summary>
    /// The volume of the cells that can melt, or the integral of their squared errors, which are then cleared. Cells at rest add no
    /// volume, or a large body would hide the error of a small pool.
    /// </summary>
    private double MeltingSum(Chunk rows, bool squares)
    {
        (double sum, LatentTerm latent) = (0, state.Latent!);
        for (int i = rows.Start; i < rows.End; i++)
        {
            if (!latent.Melts(i))
                continue;
            double change = Math.Max(Math.Abs(_first.U[i] - _storage.Start[i]), Math.Abs(_error[i]));
            sum += Rows.Volumes[i] * (squares ? _error[i] * _error[i] : change >= _negligible ? 1 : change / _negligible);
            _error[i] = squares ? 0 : _error[i];
        }
        return sum;
    }

    private readonly record struct Limits(double Low, double High, double Swing);
}

/// <summary>What a step may neglect.</summary>
/// <param name="SmallChange">The least change of <c>u</c> against which a stage's error is measured.</param>
/// <param name="Noise">An error of <c>u</c> that the solver may have left.</param>
/// <param name="NegligibleEnergy">An imbalance that would not show in that of the whole run.</param>
/// <param name="IsSudden">Whether the state or the inputs jumped a few steps ago.</param>
internal readonly record struct StepScales(double SmallChange, double Noise, double NegligibleEnergy, bool IsSudden);
