using FastGfdm.Terms;

namespace FastGfdm.Drivers;

/// <summary>A step that <see cref="DefectCorrection"/> has taken.</summary>
/// <param name="Step">The change of <c>u</c>.</param>
/// <param name="Understatement">The error before the step may have been this many times the step; at least 1.</param>
/// <param name="Remainder">A bound on the largest error that is left in <c>u</c>.</param>
/// <param name="Iterations">The linear solver's iterations in all steps so far.</param>
internal readonly record struct Correction(double[] Step, double Understatement, double Remainder, int Iterations);

/// <summary>Says when <see cref="DefectCorrection"/> is done. Every process must come to the same answers.</summary>
internal interface IStoppingRule
{
    /// <summary>An error of <c>u</c> so small that no linear solve needs to go below it; zero if there is none.</summary>
    double NegligibleError { get; }

    /// <summary>The iterations that the next linear solve may take, after so many in all.</summary>
    int IterationsAllowed(int spent);

    bool IsMet(in State u, in Correction correction);
}
