namespace FastGfdm;

/// <summary>Where the iterations start.</summary>
public enum InitialGuess
{
    /// <summary>From zero, so that the result does not depend on earlier solves.</summary>
    Zero,

    /// <summary>From the solver's last solution, or from zero if it has none for this many points.</summary>
    LastSolution,

    /// <summary>From the values that the host passes in <c>u</c>.</summary>
    Given,
}
