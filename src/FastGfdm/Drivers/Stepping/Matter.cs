using System.Numerics.Tensors;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Schemes;
using FastGfdm.Terms;

namespace FastGfdm.Drivers.Stepping;

/// <summary>The state of a run: <c>u</c>, the liquid share and the matter of each point, and from them its energy.</summary>
internal sealed class Matter(StateEquation state)
{
    /// <summary>Enough doublings and halvings for any double.</summary>
    private const int MostTrials = 200;

    private readonly SortedCloud _cloud = state.Cells.Cloud;
    private readonly StorageTerm _storage = state.Terms.Storage!;
    private readonly LatentTerm _latent = state.Terms.Latent!;
    private double[] _high = [], _low = [];

    /// <summary>From here a capacity that depends on <c>u</c> is integrated. It need not be defined at zero.</summary>
    private double? _origin;

    public State U => new(_high, _low);

    /// <summary>Prepares for the points that the cloud has just loaded.</summary>
    public void Load()
    {
        Buffers.Reserve(ref _high, _cloud.PaddedCount).AsSpan().Clear();
        Buffers.Reserve(ref _low, _cloud.PaddedCount).AsSpan().Clear();
        state.Cells.EnsureAll();
        state.Moment.U = _high;
        _storage.Reserve();
        _latent.Reserve();
        _latent.Place();
    }

    /// <summary>Sets the state from values in the host's order. The liquid shares count only at a sharp melting point.</summary>
    public void Set(ReadOnlySpan<double> u, ReadOnlySpan<double> liquid)
    {
        for (int i = 0; i < _cloud.Count; i++)
        {
            int host = _cloud.HostIndex[i];
            (_high[i], _low[i], _latent.Liquid[i]) = (u[host], 0, liquid.IsEmpty ? 0 : liquid[host]);
            _latent.Follow(i, _high[i]);
        }
        ReadCapacity();
    }

    /// <summary>The matter of a point, as the volume that it had at the start.</summary>
    public double Mass(int i) => state.Cells.Partition.Owns(_cloud, i) ? _storage.Mass[i] * state.Cells.Volumes[i] : 0;

    public double Energy(int i) => Mass(i) * (Sensible(i, _high[i]) + _latent.LatentHeat[i] * _latent.Liquid[i]);

    public double Melted(int i) => Mass(i) * _latent.Liquid[i];

    /// <summary>Over all processes.</summary>
    public double Total(Func<int, double> amount)
    {
        double sum = 0;
        for (int i = 0; i < _cloud.Count; i++)
            sum += amount(i);
        return state.Cells.Partition.Sum(sum);
    }

    public double[] InHostOrder(Func<int, double> amount)
    {
        double[] values = new double[_cloud.Count];
        for (int i = 0; i < values.Length; i++)
            values[_cloud.HostIndex[i]] = amount(i);
        return values;
    }

    /// <summary>Gives each point a mass, in the host's order.</summary>
    public void Weigh(double[] masses)
    {
        for (int i = 0; i < _cloud.Count; i++)
        {
            _storage.Mass[i] = state.Cells.Partition.Owns(_cloud, i) ? masses[_cloud.HostIndex[i]] / state.Cells.Volumes[i] : 1;
            if (!double.IsNormal(_storage.Mass[i]))
                throw new InvalidInputException($"{_cloud.Describe(i)} has an empty cell, so it can carry no matter; mend the cloud");
        }
        state.Equation.Invalidate(Inputs.Rates);
    }

    /// <summary>
    /// Gives each point a mass and an energy, in the host's order. <see cref="Set"/> must have left a guess at its <c>u</c>.
    /// </summary>
    public void Carry(double[] masses, double[] energies)
    {
        Weigh(masses);
        for (int i = 0; i < _cloud.Count; i++)
            SetEnthalpy(i, energies[_cloud.HostIndex[i]] / masses[_cloud.HostIndex[i]]);
        ReadCapacity();
    }

    private void ReadCapacity()
    {
        state.Moment.ClearFault();
        _storage.Capacity.Lag = 0;
        _storage.Capacity.Update(Inputs.Points);
        if (state.Cells.Partition.Any(state.Moment.Fault is not null))
            state.ThrowFault(state.Moment.Fault);
        _origin ??= -state.Cells.Partition.Max(-TensorPrimitives.Min(_high.AsSpan(0, _cloud.Count)));
    }

    private double Sensible(int i, double u) => _storage.Capacity.LawOfU(i) is null
        ? _storage.Capacity[i] * u
        : (u - _origin!.Value) * _storage.Capacity.TryMean(i, _origin.Value, u);

    /// <summary>Inverts the enthalpy, which rises with <c>u</c>, by Newton's method within a bracket.</summary>
    private void SetEnthalpy(int i, double enthalpy)
    {
        (double latentHeat, MeltingRange range) = (_latent.LatentHeat[i], _latent.Melts(i) ? _latent.RangeAt(i) : default);
        (double low, double high, double u) = (double.NegativeInfinity, double.PositiveInfinity, _high[i]);
        (double liquid, double meltingSlope) = (0, 0);
        if (latentHeat > 0)
        {
            (double solid, double molten) = (Sensible(i, range.Solidus), Sensible(i, range.Liquidus) + latentHeat);
            liquid = Math.Clamp((enthalpy - solid) / (molten - solid), 0, 1);
            (low, high) = liquid == 0 ? (low, range.Solidus) : liquid == 1 ? (range.Liquidus, high) : (range.Solidus, range.Liquidus);
            meltingSlope = liquid is > 0 and < 1 && range.Width > 0 ? latentHeat / range.Width : 0;
            u = Math.Clamp(u, low, high);
        }
        for (int trial = 0; trial < MostTrials && low < high; trial++)
        {
            liquid = meltingSlope > 0 ? range.LiquidAt(u, liquid) : liquid;
            double lack = enthalpy - latentHeat * liquid - Sensible(i, u);
            double next = u + lack / (_storage.Capacity.At(i, u) + meltingSlope);
            if (!double.IsFinite(next))
                throw InvalidInputException.Because($"{_cloud.Describe(i)}: the capacity is not positive on the way to u = {u:G7}");
            if (next == u)
                break;
            (low, high) = lack > 0 ? (u, high) : (low, u);
            next = next > low && next < high ? next : 0.5 * (low + high);
            if (next <= low || next >= high)
                break;
            u = next;
        }
        (_high[i], _latent.Liquid[i]) = (u, liquid);
    }
}
