namespace FastGfdm.Fitting;

/// <summary>
/// The distances of fitting, as multiples of h. Here and throughout the fitter, odd last digits keep one number from
/// being a simple multiple of another. That keeps decisions away from ties, which rounding would settle.
/// </summary>
/// <param name="Step">From a foot to the next one that it offers.</param>
/// <param name="Gap">An offer is refused if a foot of the same sheet is nearer than this share of its step.</param>
/// <param name="Cover">No place on a sheet is farther from a foot than this share of the step.</param>
/// <param name="Offset">From a foot to each point of its pair, where there is room.</param>
internal sealed record Gauge(double Step, double Gap, double Cover, double Offset)
{
    /// <summary>Sheets nearer to each other than this disturb each other's pairs.</summary>
    public const double Layer = 0.613;

    /// <summary>The radius of a ring where there is room.</summary>
    public const double RingRadius = 0.293;

    /// <summary>The radius of the sphere round a corner where there is room.</summary>
    public const double CornerRadius = 0.431;

    /// <summary>How far from a foot a feature is looked for.</summary>
    public const double FeatureReach = 0.907;

    /// <summary>The smallest detail that is resolved.</summary>
    public const double Detail = 4.7e-4;

    /// <summary>Far enough from a sheet or a feature, at the precision of <see cref="Detail"/>, to be clearly beside it.</summary>
    public const double StandOff = 4 * Detail;

    /// <summary>How far a cell reaches from its point: a little more than the widest hole of a fitted cloud.</summary>
    public const double CellReach = 0.53;

    /// <summary>The most that a step grows from one pair or ring to the next, so that neighbouring faces are alike in size.</summary>
    public const double Growth = 1.9;

    /// <summary>Distances that differ by less count as equal when things are sorted.</summary>
    private const double TieWidth = 0.0317;

    private static readonly Gauge Plane = new(Step: 0.347, Gap: 0.57, Cover: 0.8, Offset: 0.151);
    private static readonly Gauge Space = new(Step: 0.397, Gap: 0.69, Cover: 0.93, Offset: 0.163);

    public static Gauge Of(int dimension) => dimension == 2 ? Plane : Space;

    /// <summary>A distance in coarse steps, so that the rounding of coordinates does not decide between equals.</summary>
    public static int Rank(double distance, double h) => (int)(distance / (TieWidth * h));
}
