using FastGfdm.Clouds;
using FastGfdm.Compute;
using FastGfdm.Geometry.Materials;

namespace FastGfdm.Terms;

/// <summary>
/// Latent heat in one implicit stage. The liquid share is a state of its own beside <c>u</c>, so a sharp melting point needs no range
/// and no step can pass it without paying. It is taken up at a front and bends no piece, so pieces do not see this term.
/// </summary>
internal sealed class LatentTerm(SortedCloud cloud, Workers workers, StorageTerm storage, MaterialMap materials, Coefficient latentHeat)
    : IVolumeTerm
{
    /// <summary>
    /// The matrix takes a sharp point for a range of this share of <c>L / C</c>. The residual does not, so <c>u</c> is exact.
    /// </summary>
    private const double SharpWidth = 1e-12;

    /// <summary>A point that starts to melt goes no farther before the matrix knows of it.</summary>
    private const double FirstShare = 0.5;

    private double[] _liquid = [], _start = [], _known = [];
    private MeltingRange[] _ranges = [];

    public Coefficient LatentHeat => latentHeat;

    public bool IsActive => !latentHeat.IsAbsent;

    /// <summary>The liquid share of each point, from 0 to 1.</summary>
    public double[] Liquid => _liquid;

    /// <summary>The same at the step's start.</summary>
    public double[] Start => _start;

    /// <summary>The gain that earlier stages account for, in a unit of volume.</summary>
    public double[] Known => _known;

    public bool Melts(int i) => latentHeat[i] > 0;

    public MeltingRange RangeAt(int i) => _ranges[i];

    public bool IsMushy(int i) => _liquid[i] is > 0 and < 1;

    public void Reserve()
    {
        Buffers.Reserve(ref _liquid, cloud.PaddedCount).AsSpan().Clear();
        Buffers.Reserve(ref _start, cloud.PaddedCount).AsSpan().Clear();
        Buffers.Reserve(ref _known, cloud.PaddedCount).AsSpan().Clear();
        Buffers.Reserve(ref _ranges, cloud.PaddedCount);
    }

    /// <summary>Reads the latent heat and the melting range of each point. Call it before the state is set on new points.</summary>
    public void Place()
    {
        latentHeat.Update(Inputs.Points);
        if (!IsActive)
            return;
        latentHeat.Values.AsSpan(cloud.Count..cloud.PaddedCount).Clear();
        workers.For(cloud.Count, SortedCloud.Grain, chunk =>
        {
            for (int i = chunk.Start; i < chunk.End; i++)
            {
                _ranges[i] = !Melts(i) ? default : materials.MeltingAt(cloud.SiteAt(i))
                    ?? throw new InvalidInputException($"{cloud.Describe(i)} has a latent heat but no melting point; give it one");
            }
        });
    }

    /// <summary>Makes a point's liquid share agree with a <c>u</c> that was set from outside.</summary>
    public void Follow(int i, double u) => _liquid[i] = Melts(i) ? _ranges[i].LiquidAt(u, _liquid[i]) : 0;

    /// <summary>What a unit of a point's volume has gained since the step's start.</summary>
    public double Gain(int i) => storage.Mass[i] * latentHeat[i] * (_liquid[i] - _start[i]);

    /// <summary>What a unit of volume stores in a unit of time.</summary>
    public double Storing(int i) => (Gain(i) - _known[i]) / storage.Span;

    /// <summary>The slope of <see cref="Storing"/> by <c>u</c>.</summary>
    public double Slope(int i) => IsMushy(i) ? storage.Mass[i] * latentHeat[i] / (Width(i) * storage.Span) : 0;

    public void AddSource(Chunk rows, Span<double> source)
    {
        for (int i = rows.Start; IsActive && i < rows.End; i++)
            source[i - rows.Start] -= Storing(i);
    }

    /// <summary>
    /// Newton's step in the enthalpy, for a change of <c>u</c> that the matrix has predicted. The point stops where its phase changes.
    /// Returns the new <c>u</c> if the point melts or freezes, and else null.
    /// </summary>
    public double? Advance(int i, double u, double change)
    {
        (double solidus, double liquidus) = _ranges[i];
        if (IsMushy(i))
        {
            _liquid[i] = Math.Clamp(_liquid[i] + change / Width(i), 0, 1);
        }
        else
        {
            double excess = _liquid[i] == 0 ? Math.Max(u - solidus + change, 0) : Math.Min(u - liquidus + change, 0);
            double share = Math.Clamp(excess / (Leap(i) + liquidus - solidus), -FirstShare, FirstShare);
            if (excess == 0)
                return null;
            _liquid[i] += share;
        }
        return _liquid[i] == 1 ? liquidus : solidus + _liquid[i] * (liquidus - solidus);
    }

    /// <summary>The rise of <c>u</c> that the latent heat would pay for.</summary>
    public double Leap(int i) => latentHeat[i] / storage.Capacity[i];

    private double Width(int i) => Math.Max(_ranges[i].Width, SharpWidth * Leap(i));
}
