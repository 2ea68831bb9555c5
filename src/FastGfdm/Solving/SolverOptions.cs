using FastGfdm.Cells;
using FastGfdm.Linear;
using FastGfdm.Schemes;
using FastGfdm.Stencils;
using static FastGfdm.OptionValues;
using Option = FastGfdm.OptionDeclaration<FastGfdm.SolverOptions>;

namespace FastGfdm;

/// <summary>How a problem is discretized and solved. The defaults suit most problems.</summary>
public sealed record SolverOptions
{
    /// <summary>Each cycle is a pass over the cloud, so a slip in a file would look like a hang.</summary>
    private const int MostSmoothingInFiles = 1000;

    /// <summary>More than any one machine has; a larger count is a slip.</summary>
    private const int MostThreads = 4096;

    /// <summary>Which row each point gets. The default is <see cref="Scheme.Hybrid"/>.</summary>
    public Scheme Scheme { get; init; } = Scheme.Hybrid;

    /// <summary>
    /// Fluxes are exact for polynomials of this degree, from 1 to 4, wherever a fit of that degree is safe. A higher degree than 1
    /// needs <see cref="Scheme.Voronoi"/>. The default is 1, or 4 for a <see cref="CloudOptions.Accuracy"/> below 1e-3.
    /// </summary>
    public int? Degree { get; init; }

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

    /// <summary>
    /// Whether cells are cut by the problem's materials, formulas and patches, with a point for each piece. By default that is done
    /// where a cloud is generated and fitted, and not to the host's own points. On a cut cloud every row is conservative.
    /// </summary>
    public bool? Cut { get; init; }

    /// <summary>
    /// Whether any imbalance of source and inflows is taken out of a body that nothing anchors, as for the pressure in a closed tank.
    /// By default one that quadrature does not explain is refused.
    /// </summary>
    public bool RemoveMean { get; init; }

    /// <summary>
    /// Whether to solve in spite of flaws in the host's points, which <see cref="DiffusionSolver.FlawedPoints"/> then lists. Duplicates
    /// share a cell, a normal that points into the body is turned, and a lone drop or a point of a thin jet gets a cell of its own size.
    /// </summary>
    public bool CarryOn { get; init; }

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

    /// <summary>The paper's schemes are defined on points alone.</summary>
    internal bool SchemeCanCut => Scheme is Scheme.Hybrid or Scheme.Voronoi;

    internal static string[] BackendWords { get; } = ["managed", "mkl", "hypre"];

    internal static string[] CellWords { get; } = ["local", "delaunay"];

    /// <summary>One for each property but <see cref="Progress"/>. Each has a row in <c>docs/options.md</c>.</summary>
    internal static Option[] Declarations { get; } =
    [
        Option.Of("method.scheme", Words<Scheme>(), o => o.Scheme, (o, value) => o with { Scheme = value },
            "Which row each point gets. The last three are [the paper's](paper.md)."),
        Option.Of("method.degree", WholeNumbers(1, MonomialBasis.MaxDegree).OrUnset("1, or 4 for an accuracy below 1e-3"),
            o => o.Degree, (o, value) => o with { Degree = value },
            "Fluxes are exact for polynomials of this [degree](degree.md). Above 1 it needs `voronoi`."),
        Option.Of("method.smoothing", WholeNumbers(0, maxInFiles: MostSmoothingInFiles).OrUnset("2 for strong, else 0"),
            o => o.Smoothing, (o, value) => o with { Smoothing = value },
            $"Cycles that smooth `η` for the strong rows. A problem file allows up to {MostSmoothingInFiles}."),
        Option.Of("method.log_scaling", TrueOrFalse, o => o.LogScaling, (o, value) => o with { LogScaling = value },
            "Whether the strong rows work with `log η`."),
        Option.Of("method.conservative_neumann", TrueOrFalse,
            o => o.ConservativeNeumann, (o, value) => o with { ConservativeNeumann = value },
            "Whether the scheme `conservative` also switches Neumann points."),
        Option.Of("method.distance", Words<Distance>(), o => o.Distance, (o, value) => o with { Distance = value },
            "The distance that defines neighbourhoods."),
        Option.Of("method.face_diffusivity", Words<FaceDiffusivity>(),
            o => o.FaceDiffusivity, (o, value) => o with { FaceDiffusivity = value },
            "`η` on the face between two cells."),
        Option.Of("method.cells", Packages<ITriangulator>(CellWords), o => o.Triangulator, (o, value) => o with { Triangulator = value },
            "How [cells](cells.md) are built: each by itself or, in 2D only, from one triangulation."),
        Option.Of("method.cut", TrueOrFalse.OrUnset("on where the cloud is fitted"), o => o.Cut, (o, value) => o with { Cut = value },
            "Whether cells are [cut](fitting.md) by materials, formulas and patches."),
        Option.Of("method.remove_mean", TrueOrFalse, o => o.RemoveMean, (o, value) => o with { RemoveMean = value },
            "Whether a [body that nothing anchors](method.md#boundaries) loses the mean of its source, however large."),
        Option.Of("method.carry_on", TrueOrFalse, o => o.CarryOn, (o, value) => o with { CarryOn = value },
            "Whether to solve in spite of [flawed points](embedding.md#flawed-points)."),
        Option.Of("solver.method", Words<LinearMethod>().OrUnset("suits the matrix and the back end"),
            o => o.Method, (o, value) => o with { Method = value },
            "The [linear solver](solvers.md)."),
        Option.Of("solver.backend", Packages<ILinearBackend>(BackendWords), o => o.Backend, (o, value) => o with { Backend = value },
            "The [library](native-libraries.md) that does the inner linear solves."),
        Option.Of("solver.tolerance", Numbers(NumberRange.Fraction), o => o.Tolerance, (o, value) => o with { Tolerance = value },
            "Bounds the [relative error in `u`](solvers.md#what-converged-means)."),
        Option.Of("solver.max_iterations", WholeNumbers(1), o => o.MaxIterations, (o, value) => o with { MaxIterations = value },
            "The most iterations of the linear solver."),
        Option.Of("solver.allow_unconverged", TrueOrFalse,
            o => !o.ThrowIfNotConverged, (o, value) => o with { ThrowIfNotConverged = !value },
            "Whether a solve that misses its tolerance returns all the same. The C# property has the opposite sense.", forHostsOnly: true),
        Option.Of("threads", WholeNumbers(0, MostThreads), o => o.Threads, (o, value) => o with { Threads = value },
            "The threads to use; 0 for all processors. The tool has `--threads`.", forHostsOnly: true),
    ];

    internal SolverOptions Validated()
    {
        foreach (Option option in Declarations)
            option.Check(this);
        if (Degree > 1 && Scheme != Scheme.Voronoi)
            throw InvalidInputException.Because($"the scheme {Scheme.ToString().ToLowerInvariant()} has no degree {Degree}; use voronoi");
        if (Degree > 1 && FaceDiffusivity != FaceDiffusivity.Harmonic)
            throw InvalidInputException.Because($"degree {Degree} integrates the diffusivity over each face; leave face_diffusivity unset");
        return Cut != true || SchemeCanCut
            ? this
            : throw new InvalidInputException($"the scheme {Scheme.ToString().ToLowerInvariant()} cannot cut cells; use voronoi or hybrid");
    }
}
