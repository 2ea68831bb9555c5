using FastGfdm.Cells;
using FastGfdm.Linear;
using FastGfdm.Schemes;

namespace FastGfdm;

/// <summary>How a problem is discretized and solved. The defaults suit most problems.</summary>
public sealed record SolverOptions
{
    /// <summary>Which row each point gets. The default is <see cref="Scheme.Hybrid"/>.</summary>
    public Scheme Scheme { get; init; } = Scheme.Hybrid;

    /// <summary>Cycles that smooth the diffusivity for the strong rows. The default is 2 for <see cref="Scheme.Strong"/>, else 0.</summary>
    public int? Smoothing { get; init; }

    /// <summary>Whether the strong rows smooth and differentiate <c>log η</c> in place of η. The default is true.</summary>
    public bool LogScaling { get; init; } = true;

    /// <summary>Whether <see cref="Scheme.Conservative"/> also switches Neumann points. The default is true.</summary>
    public bool ConservativeNeumann { get; init; } = true;

    /// <summary>The distance that defines neighbourhoods. The default is <see cref="Distance.D2"/>.</summary>
    public Distance Distance { get; init; } = Distance.D2;

    /// <summary>The diffusivity on the face between two cells. The default is the harmonic mean.</summary>
    public FaceDiffusivity FaceDiffusivity { get; init; } = FaceDiffusivity.Harmonic;

    /// <summary>Gives 2D cells as the dual of one Delaunay triangulation. By default each cell is built locally.</summary>
    public ITriangulator? Triangulator { get; init; }

    /// <summary>The linear solver. The default is the back end's own; with no back end, multigrid for an M-matrix and else ILU.</summary>
    public LinearMethod? Method { get; init; }

    /// <summary>A library that does the inner linear solves. By default FastGfdm does them itself.</summary>
    public ILinearBackend? Backend { get; init; }

    /// <summary>
    /// Bounds the largest error of <c>u</c> against the exact solution of the discrete equations, relative to the largest
    /// <c>|u|</c>. A converged solve is within ten times this. The default is 1e-8.
    /// </summary>
    public double Tolerance { get; init; } = 1e-8;

    /// <summary>The most iterations of the linear solver. The default is 1000.</summary>
    public int MaxIterations { get; init; } = 1000;

    /// <summary>
    /// Whether a solve that does not converge throws a <see cref="NotConvergedException"/>. The default is true; with false, check
    /// <see cref="SolveReport.Converged"/>.
    /// </summary>
    public bool ThrowIfNotConverged { get; init; } = true;

    /// <summary>The threads to use, the caller's included; 0, the default, for all processors. The result does not depend on it.</summary>
    public int Threads { get; init; }

    /// <summary>Told of each stage and iteration, on the caller's thread.</summary>
    public IProgress<SolveProgress>? Progress { get; init; }

    internal SchemeSettings SchemeSettings =>
        new(Scheme, Smoothing ?? (Scheme == Scheme.Strong ? 2 : 0), LogScaling, ConservativeNeumann, Distance, FaceDiffusivity);

    internal SolverOptions Validated()
    {
        Require(Enum.IsDefined(Scheme), "scheme", Scheme, "one of the known schemes");
        Require(Enum.IsDefined(Distance), "distance", Distance, "d1 or d2");
        Require(Enum.IsDefined(FaceDiffusivity), "face diffusivity", FaceDiffusivity, "harmonic or interpolated");
        Require(Method is null || Enum.IsDefined(Method.Value), "linear method", Method, "multigrid, ilu or direct");
        Require(Smoothing is not < 0, "count of smoothing cycles", Smoothing, "zero or more");
        Require(Tolerance is > 0 and < 1, "tolerance", Tolerance, "between 0 and 1");
        Require(MaxIterations > 0, "iteration limit", MaxIterations, "at least 1");
        Require(Threads is >= 0 and <= 4096, "thread count", Threads, "between 1 and 4096, or 0 for all processors");
        return this;
    }

    private static void Require<T>(bool holds, string name, T value, string requirement)
    {
        if (!holds)
            throw InvalidInputException.Because($"the {name} is {value}; it must be {requirement}");
    }
}
