using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using FastGfdm.Clouds;
using FastGfdm.Compute;

namespace FastGfdm.Terms;

/// <summary>
/// Sensible heat in one implicit stage: a unit of volume produces <c>−(∫ C du − known) / span</c>, with the integral from the step's
/// start. It is a source and a rate, so pieces see it in their curvature; a capacity that depends on <c>u</c> is linearized by Newton.
/// </summary>
internal sealed class StorageTerm(SortedCloud cloud, Workers workers, Moment moment, Coefficient capacity) : IVolumeTerm
{
    private double[] _start = [], _known = [], _mass = [], _rates = [], _sources = [];

    public Coefficient Capacity => capacity;

    /// <summary>The time over which the stage is implicit.</summary>
    public double Span { get; set; } = 1;

    /// <summary><c>u</c> at the step's start.</summary>
    public double[] Start => _start;

    /// <summary>The gain that earlier stages account for, in a unit of volume.</summary>
    public double[] Known => _known;

    /// <summary>The matter in each cell over the cell's volume. It is 1 until points move with their matter.</summary>
    public double[] Mass => _mass;

    /// <summary>The stage's rate at each point, as of the last assembly.</summary>
    public double[] Rates => _rates;

    public void Reserve()
    {
        int length = cloud.PaddedCount;
        Buffers.Reserve(ref _start, length).AsSpan().Clear();
        Buffers.Reserve(ref _known, length).AsSpan().Clear();
        Buffers.Reserve(ref _mass, length).AsSpan().Fill(1);
        Buffers.Reserve(ref _rates, length);
        Buffers.Reserve(ref _sources, length);
    }

    /// <summary>What a unit of a point's volume has gained since the step's start.</summary>
    [MethodImpl(Simd.Inline)]
    public double Gain(int i, double u) =>
        _mass[i] * (u - _start[i]) * (capacity.DependsOnU ? capacity.Mean(i, _start[i], u) : capacity.Values[i]);

    public void Update(Inputs changed)
    {
        capacity.Update(changed);
        workers.For(cloud.PaddedCount, SortedCloud.Grain, this, static (self, chunk) => self.Linearize(chunk));
    }

    public void AddSource(Chunk rows, Span<double> source) =>
        TensorPrimitives.Add(source, _sources.AsSpan(rows.Start, rows.Length), source);

    public void AddRate(Chunk rows, Span<double> rate) =>
        TensorPrimitives.Add(rate, _rates.AsSpan(rows.Start, rows.Length), rate);

    /// <summary>What a unit of volume stores in a unit of time, at a <c>u</c> close to that of the last assembly.</summary>
    [MethodImpl(Simd.Inline)]
    public double Storing(int i, in State u) => _rates[i] * u.High[i] - _sources[i] + _rates[i] * u.Low[i];

    [MethodImpl(Simd.Hot)]
    private void Linearize(Chunk rows)
    {
        (double[] u, double[] values, bool isLinear, double frequency) = (moment.U, capacity.Values, !capacity.DependsOnU, 1 / Span);
        for (int i = rows.Start; i < rows.End; i++)
        {
            double rate = _rates[i] = _mass[i] * values[i] * frequency;
            _sources[i] = isLinear ? rate * _start[i] + _known[i] * frequency : rate * u[i] + (_known[i] - Gain(i, u[i])) * frequency;
        }
    }
}
