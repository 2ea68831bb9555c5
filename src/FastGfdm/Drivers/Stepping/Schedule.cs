using FastGfdm.Geometry.Laws;

namespace FastGfdm.Drivers.Stepping;

/// <summary>The course in time of all laws of a problem. Every process gets the same answers.</summary>
internal sealed class Schedule(Bounds box, Func<double, double> leastOverProcesses)
{
    /// <summary>Times that differ by less than this share are one: a switch that close to a step's end lies on it.</summary>
    public const double Margin = 1e-13;

    private readonly List<ITimeline> _timelines = [];

    public void Clear() => _timelines.Clear();

    public void Add(Field? field)
    {
        if (Law.Behind(field) is { } law)
            _timelines.AddRange(law.Timelines);
    }

    /// <summary>The time at which a step that ends at a time reads its laws: just before a switch there.</summary>
    public double JustBefore(double time) => HasSwitchAt(time) ? time - Margin * Math.Abs(time) : time;

    public bool HasSwitchAt(double time) => double.IsFinite(Least(time - Margin * Math.Abs(time), time + Margin * Math.Abs(time), false));

    /// <summary>The first switch that lies well between two times, or else the second time.</summary>
    public double FirstSwitch(double from, double to)
    {
        double margin = Margin * Math.Max(Math.Abs(from), Math.Abs(to));
        return Math.Min(to, Least(from + margin, to - margin, pulses: false));
    }

    /// <summary>A time within the first pulse between two times with no switch between them, or else the second time.</summary>
    public double FirstPulse(double from, double to)
    {
        double margin = Margin * Math.Max(Math.Abs(from), Math.Abs(to));
        return Math.Min(to, Least(from + margin, to - margin, pulses: true));
    }

    public bool IsResolved(double from, double to)
    {
        double margin = Margin * Math.Max(Math.Abs(from), Math.Abs(to));
        bool isResolved = true;
        foreach (ITimeline timeline in _timelines)
            isResolved &= timeline.IsResolved(from + margin, to - margin, box);
        return _timelines.Count == 0 || leastOverProcesses(isResolved ? 1 : 0) > 0;
    }

    /// <summary>Whether any law may differ between two times.</summary>
    public bool Varies(double first, double second)
    {
        bool varies = false;
        foreach (ITimeline timeline in _timelines)
            varies = varies || timeline.MayDiffer(first, second, box);
        return _timelines.Count > 0 && leastOverProcesses(varies ? 0 : 1) == 0;
    }

    private double Least(double from, double to, bool pulses)
    {
        if (_timelines.Count == 0 || !(to > from))
            return double.PositiveInfinity;
        double least = double.PositiveInfinity;
        foreach (ITimeline timeline in _timelines)
            least = Math.Min(least, pulses ? timeline.FirstPulse(from, to, box) : timeline.FirstSwitch(from, to, box));
        return leastOverProcesses(least);
    }
}
