namespace FastGfdm.Linear;

/// <summary>How the outer iteration turns the sizes of its steps into an error, and when it gives up.</summary>
/// <param name="LeastRemainder">The error after a step is never taken to be less than this share of the step.</param>
/// <param name="Patience">The steps within which the correction must halve, or the iteration has stalled.</param>
/// <param name="StepsToKnowRate">The steps after which their rate of convergence is believed; at least 2.</param>
/// <param name="MayGiveUp">Whether a correction may be small only because the preconditioner found no better one.</param>
/// <param name="MostGrowth">A step of more than this many times the last one is not taken, and ends the run.</param>
internal readonly record struct StoppingRule(
    double LeastRemainder, int Patience, int StepsToKnowRate = 4, bool MayGiveUp = false, double MostGrowth = double.PositiveInfinity)
{
    /// <summary>
    /// For a method that has the last word. No step counts for more than a gain of three, and one of less than about 2% is a stall.
    /// </summary>
    public static StoppingRule Standard => new(LeastRemainder: 0.5, Patience: 30);
}
