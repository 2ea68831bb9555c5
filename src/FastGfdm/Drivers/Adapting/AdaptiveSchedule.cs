using FastGfdm.Compute;
using FastGfdm.Results.Estimating;
using static System.FormattableString;

namespace FastGfdm.Drivers.Adapting;

/// <summary>Chooses the h of each round on the way to an accuracy, and says when to stop.</summary>
/// <param name="domain">The shape that is filled.</param>
/// <param name="accuracy">The error that is wanted.</param>
/// <param name="maxPoints">Null for what fits in memory.</param>
/// <param name="degree">That of the fluxes. A higher one takes twice the memory.</param>
internal sealed class AdaptiveSchedule(Domain domain, double accuracy, int? maxPoints, int degree)
{
    /// <summary>Points are about this many h apart.</summary>
    private const double SpacingInRadii = 0.4;

    /// <summary>With each round this much larger than the last, all of them together cost less than three times the last.</summary>
    private const double LeastGrowth = 1.6;

    /// <summary>A coarse cloud's estimate does not say where many times its points belong.</summary>
    private const double MostGrowth = 5;

    /// <summary>The last round aims at this share of the accuracy, so that it seldom takes one more.</summary>
    private const double Aim = 0.7;

    /// <summary>A plan misses the count of points by up to about this factor.</summary>
    private const double PlanSlack = 1.25;

    /// <summary>An error that has not fallen to this share of the least so far in some rounds has stopped falling.</summary>
    private const double Progress = 0.9;

    private const int Patience = 3;

    private readonly List<RefinementRound> _rounds = [];
    private double _leastError = double.PositiveInfinity;
    private int _idleRounds;
    private bool _wasWidened;

    public IReadOnlyList<RefinementRound> Rounds => _rounds;

    /// <summary>Why the last call of <see cref="Next"/> gave up; null if the accuracy was met.</summary>
    public string? Failure { get; private set; }

    /// <summary>What a solve with its estimate and the round before it take, with room to spare.</summary>
    public int MaxPoints { get; } =
        maxPoints ?? (int)Math.Min(int.MaxValue / 64, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes
            / (domain.Dimension == 2 ? 2000 : 5000) / Math.Min(degree, 2));

    /// <summary>No round has a larger h: the domain is at least some points across.</summary>
    public double LargestRadius => domain.Bounds.Size.Length / 4;

    /// <summary>
    /// Enough points to show the shape of a solution, within the domain and on its walls, and few enough to cost nothing.
    /// </summary>
    public double FirstRadius
    {
        get
        {
            double count = Math.Min(domain.Dimension == 2 ? 600 : 2000, MaxPoints / 4.0);
            double area = 0;
            foreach (ref readonly var facet in domain.Facets)
                area += facet.Measure;
            double spacing =
                Math.Max(Math.Pow(domain.Measure / count, 1.0 / domain.Dimension), Math.Pow(area / count, 1.0 / (domain.Dimension - 1)));
            return spacing / SpacingInRadii;
        }
    }

    private string TooManyPoints => Invariant($"more than {MaxPoints} points would be needed; raise cloud.max_points");

    /// <summary>Notes a finished round. Returns the h of the next, or null if there is none.</summary>
    public SizeField? Next(PointCloud cloud, DiscretizationError error, Workers workers)
    {
        _rounds.Add(new RefinementRound(cloud.Count, error.Largest));
        _idleRounds = error.LargestFinite < Progress * _leastError ? 0 : _idleRounds + 1;
        _leastError = Math.Min(_leastError, error.LargestFinite);

        double room = MaxPoints / PlanSlack / cloud.Count;
        Failure = error.LargestFinite <= accuracy ? (error.Largest <= accuracy ? null : "a flow has no finite value")
            : _idleRounds >= Patience ? "the error has stopped falling"
            : room < PlanSlack || _wasWidened ? TooManyPoints
            : null;
        if (error.LargestFinite <= accuracy || Failure is not null)
            return null;

        // The rounds that are left grow evenly, so that the last but one is not nearly as large as the last.
        var plan = new RefinementPlan(cloud, [.. error.Shares], error.Order);
        double needed = Math.Max(LeastGrowth, plan.SingularError > accuracy ? 0 : plan.PointsFor(Aim * accuracy) / plan.Count);
        double growth = Math.Pow(needed, 1 / Math.Ceiling(Math.Log(needed) / Math.Log(MostGrowth)));
        return plan.Sizes(Math.Min(growth, room) * plan.Count, Math.Max(LargestRadius, FirstRadius), workers);
    }

    /// <summary>The factor for h that brings a cloud with too many points within the limit. Null if that has failed before.</summary>
    public double? Widening(int count)
    {
        Failure = _wasWidened ? TooManyPoints : null;
        _wasWidened = true;
        return Failure is null ? Math.Pow(PlanSlack * count / MaxPoints, 1.0 / domain.Dimension) : null;
    }
}
