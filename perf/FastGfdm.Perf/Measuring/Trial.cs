using System.Text.Json;
using FastGfdm.Mkl;
using FastGfdm.Triangle;

namespace FastGfdm.Perf.Measuring;

internal enum Work
{
    /// <summary>Generating the cloud.</summary>
    Cloud,

    /// <summary>From arrays of coordinates to <c>u</c>, on a new solver.</summary>
    WholeSolve,

    /// <summary>Generating the cloud, and solving on it.</summary>
    CloudAndSolve,

    /// <summary>Sorting, and all cells.</summary>
    Cells,

    /// <summary>Sorting, the stored neighbourhoods, and all cells.</summary>
    NeighboursAndCells,

    /// <summary>Triangle's Delaunay step.</summary>
    Triangle,

    /// <summary>hypre's setup and solve, as one rank of a job.</summary>
    Hypre,
}

/// <summary>Work to be timed in a fresh process. The defaults are the paper's timed problem with our default scheme.</summary>
internal sealed record Trial(Work Work, double H)
{
    /// <summary>The first argument of such a process; the second is the trial as JSON.</summary>
    public const string Command = "trial";

    public string Problem { get; init; } = "interior";

    public double Jump { get; init; } = 1e10;

    public Scheme Scheme { get; init; } = Scheme.Hybrid;

    public bool Fit { get; init; }

    /// <summary>Solve as the paper does: BiCGStab(2) with ILU, and cells from a Delaunay triangulation.</summary>
    public bool AsInPaper { get; init; }

    public int Threads { get; init; }

    public int AggressiveLevels { get; init; }

    /// <summary>The file of the points, or for hypre that of the linear system.</summary>
    public string Input { get; init; } = "";

    public double WarmSeconds { get; init; }

    public KnownProblem Known() => Problem switch
    {
        "smooth-2d" => Smooth(PaperProblems.Square),
        "smooth-3d" => Smooth(PaperProblems.Cube),
        _ => PaperProblems.Named(Problem, Jump),
    };

    public SolverOptions Options()
    {
        var options = new SolverOptions { Scheme = Scheme, Threads = Threads, ThrowIfNotConverged = false, MaxIterations = 200 };
        return !AsInPaper ? options : options with
        {
            Method = LinearMethod.Ilu,
            Backend = new MklBackend(),
            Triangulator = Scheme == Scheme.Strong ? null : new TriangleTriangulator(),
        };
    }

    public PointCloud CreateCloud() => Known().Problem.CreateCloud(H, Options(), new CloudOptions { Fit = Fit });

    /// <summary>Runs the trial in a new process, started by a launcher if one is given.</summary>
    public Reading Measure(string[] launcher) => Child.Measure([.. launcher, .. Child.Self, Command, JsonSerializer.Serialize(this)]);

    public Reading Measure() => Measure([]);

    /// <summary>η = e^(x + y + z) and u = sin(x + 2y + z).</summary>
    private static KnownProblem Smooth(Domain domain)
    {
        static double Diffusivity(Site p) => Math.Exp(p.X + p.Y + p.Z);
        static double Phase(Site p) => p.X + 2 * p.Y + p.Z;
        int d = domain.Dimension;
        double Source(Site p) => Diffusivity(p) * ((d + 3) * Math.Sin(Phase(p)) - (d + 1) * Math.Cos(Phase(p)));
        return PaperProblems.Held(domain, Diffusivity, Source, p => Math.Sin(Phase(p)));
    }
}
