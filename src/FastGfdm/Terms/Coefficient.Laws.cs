using System.Runtime.CompilerServices;
using FastGfdm.Cells;
using FastGfdm.Cells.Cutting;
using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Geometry.Laws;

namespace FastGfdm.Terms;

// A coefficient that depends on u or on the time, at some points or at all.
internal sealed partial class Coefficient
{
    private Law?[] _laws = [];

    /// <summary>
    /// For each point with a law of <c>u</c>: its value, and which knots its <c>u</c> lies between, or −1 if it lies on one.
    /// </summary>
    private (double Value, int Stretch)[] _samples = [];

    /// <summary>What the coefficient reads, at any point.</summary>
    public LawInputs Reads { get; private set; }

    /// <summary>The field, if it can be asked between the points: it is no law.</summary>
    public Field? OfPlace => Reads == LawInputs.None ? _field : null;

    public bool DependsOnU => (Reads & LawInputs.U) != 0;

    /// <summary>How long before the moment's time the coefficient is taken. A capacity holds over a step, so it is taken midway.</summary>
    public double Lag { get; set; }

    private double Time => moment.Time - Lag;

    /// <summary>The law of <c>u</c> at a point, if it has one.</summary>
    public Law? LawOfU(int i) => DependsOnU && _laws[i] is { OfState: true } law ? law : null;

    /// <summary>The value at a point for the moment's <c>u</c>, which in a piece is not the one in <see cref="Values"/>.</summary>
    public double AtUnknown(int i) => LawOfU(i) is null ? this[i] : _samples[i].Value;

    /// <summary>The value at a point for any <c>u</c>, unchecked.</summary>
    public double At(int i, double u) => LawOfU(i) is { } law ? law.Value(cloud.SiteAt(i), u, Time) : this[i];

    /// <summary>The mean of a positive coefficient at a point over a range of <c>u</c>; NaN if it is not positive throughout.</summary>
    public double TryMean(int i, double from, double to) =>
        LawOfU(i) is { } law ? new LawIntegral(law, cloud.SiteAt(i), Time).Mean(from, to) : _values[i];

    /// <summary>Like <see cref="TryMean"/>, but a value out of range is noted as the moment's fault.</summary>
    public double Mean(int i, double from, double to)
    {
        if (LawOfU(i) is not { } law)
            return _values[i];
        var integral = new LawIntegral(law, cloud.SiteAt(i), Time);
        double mean = integral.Mean(from, to);
        return double.IsNaN(mean) ? Blamed(i, At(i, integral.Fault), integral.Fault) : mean;
    }

    /// <summary>
    /// The values on both sides of a face: the means over the range of <c>u</c> between its points. The flux is then a difference of
    /// Kirchhoff's transform, which is exact in one dimension, and continuous and monotone in <c>u</c> even where the law jumps.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public (double Own, double Other) Across(int i, int j)
    {
        if (!DependsOnU)
            return (_values[i], _values[j]);
        if (_laws[i] is not { OfState: true } law || law != _laws[j] || (law.Inputs & LawInputs.Place) != 0)
            return (Mean(i, moment.U[i], moment.U[j]), Mean(j, moment.U[i], moment.U[j]));
        double mean = _samples[i].Stretch >= 0 && _samples[i].Stretch == _samples[j].Stretch && _samples[i].Value == _samples[j].Value
            ? _samples[i].Value
            : SharedMean(law, i, j);
        return (mean, mean);
    }

    /// <summary>
    /// Gives each piece the mean over the values of <c>u</c> within it. Its gradient is fitted with one η, which must not jump when
    /// the piece's unknown crosses a jump of the law. Collective.
    /// </summary>
    public void AverageOverPieces(ControlVolumes cells)
    {
        if (!DependsOnU || cells.Cut is not CutVolumes cut)
            return;
        workers.For(cut.Pieces.Length, SortedCloud.SliceGrain, (Self: this, cut, moment.U), static (s, chunk) =>
        {
            for (int piece = chunk.Start; piece < chunk.End; piece++)
            {
                int node = s.cut.Pieces[piece].Node;
                (double low, double high) = (s.U[node], s.U[node]);
                foreach (int side in s.cut.Sides(node))
                {
                    CutFace face = s.cut.SeenFrom(side);
                    double beside = face.IsInterface ? s.U[node] : s.U[face.Front.Node];
                    (low, high) = (Math.Min(low, beside), Math.Max(high, beside));
                }
                s.Self._values[node] = s.Self.Mean(node, low, high);
            }
        });
        cells.Partition.Exchange(_values);
    }

    /// <summary>Between two points of one law, Simpson's rule mostly needs only one more value.</summary>
    private double SharedMean(Law law, int i, int j)
    {
        (double from, double to) = (moment.U[i], moment.U[j]);
        if (_samples[i].Stretch < 0 || _samples[i].Stretch != _samples[j].Stretch)
            return Mean(i, from, to);
        double middle = law.Value(default, 0.5 * (from + to), Time);
        double bend = (_samples[i].Value - middle) + (_samples[j].Value - middle);
        return Math.Abs(bend) <= LawIntegral.Bend * middle && double.IsFinite(middle) ? middle + bend / 6 : Mean(i, from, to);
    }

    /// <summary>Finds each point's law, and the values of the points that have none.</summary>
    private void PlaceLaws(Law whole)
    {
        if (!moment.IsTransient && (whole.Inputs & LawInputs.NeedsTime) != 0)
            throw new InvalidInputException($"the {name} depends on the time, but the problem is steady; solve it in time");
        Buffers.Reserve(ref _samples, cloud.PaddedCount);
        if (_laws.Length < cloud.PaddedCount)
            _laws = new Law?[cloud.PaddedCount + cloud.PaddedCount / 8];
        workers.For(cloud.PaddedCount, SortedCloud.Grain, chunk =>
        {
            for (int i = chunk.Start; i < chunk.End; i++)
            {
                Field part = whole.PartAt?.Invoke(cloud.SiteAt(i)) ?? _field!;
                _laws[i] = i < cloud.Count ? Law.Behind(part) : null;
                _values[i] = Law.Behind(part) is null ? part(cloud.SiteAt(i)) : 1;
                if (!IsInRange(_values[i]))
                    throw Refusal(cloud.Cloud, cloud.HostIndex[i], _values[i]);
            }
        });
    }

    [MethodImpl(Simd.Hot)]
    private void EvaluateLaws(Chunk chunk)
    {
        (double[] u, double time) = (moment.U, Time);
        for (int i = chunk.Start; i < chunk.End; i++)
        {
            if (_laws[i] is not { } law)
                continue;
            double value = law.Value(cloud.SiteAt(i), u[i], time);
            _values[i] = IsInRange(value) ? value
                : law.OfState ? Blamed(i, value, u[i])
                : throw Refusal(cloud.Cloud, cloud.HostIndex[i], value, moment.When);
            int passed = LookupTable.CountUpTo(law.Knots, u[i]);
            _samples[i] = (_values[i], passed > 0 && law.Knots[passed - 1] == u[i] ? -1 : passed);
        }
    }

    /// <summary>Returns a harmless value, with which the assembly can run to its end in all processes.</summary>
    private double Blamed(int i, double value, double u)
    {
        moment.Blame(cloud, i, name, value, u, Requirement(value));
        return 1;
    }
}
