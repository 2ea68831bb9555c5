using FastGfdm.Linear;

namespace FastGfdm;

/// <summary>What to do about a solve that did not converge. The library and the tool say the same.</summary>
internal static class ConvergenceAdvice
{
    /// <summary>The cause and the remedy, as a clause. It never suggests what is in use already.</summary>
    public static string For(LinearResult result, Scheme scheme, LinearMethod method) => result.Advice ?? result.Failure switch
    {
        LinearFailure.IterationLimit => "the solve stopped at the iteration limit; raise solver.max_iterations",
        LinearFailure.Precision => FormattableString.Invariant(
            $"rounding allows no tolerance below {OuterIteration.Rounding:0e0}; raise solver.tolerance"),
        LinearFailure.Cancellation =>
            "sources cancel in a region that is nearly insulated, so rounding decides its level and more iterations cannot help; "
            + "tie it down with a boundary value or a reaction, or raise solver.tolerance",
        _ => $"the solve stalled, so more iterations will not help; {AfterStall(scheme, method)}",
    };

    /// <summary>Multigrid on the symmetric M-matrix of the Voronoi scheme is the most robust pair.</summary>
    private static string AfterStall(Scheme scheme, LinearMethod method) => (scheme, method) switch
    {
        (Scheme.Voronoi, LinearMethod.Multigrid) => "raise solver.tolerance, or lower the largest jump of the diffusivity",
        (Scheme.Voronoi, _) => "set solver.method to multigrid",
        (Scheme.Hybrid, _) or (_, not LinearMethod.Multigrid) => "set method.scheme to voronoi",
        _ => "set solver.method to ilu, or method.scheme to voronoi",
    };
}
