using System.Numerics.Tensors;
using FastGfdm.Hypre;
using FastGfdm.Hypre.OpenMpi;
using FastGfdm.Linear;

namespace FastGfdm.Perf.Targets;

/// <summary>BoomerAMG on a finished matrix. Its rows lie along the Hilbert curve, so each rank gets a compact half of the square.</summary>
internal static class HyprePeer
{
    /// <summary>With a stored diagonal, hypre alone is unreliable at 1e10.</summary>
    private const double Jump = 1e4;

    private const int MaxIterations = 200;

    public static Row Compare(Arena arena, Scheme scheme, Bound bound)
    {
        HypreLibrary.Load();
        if (Child.TryRun("mpirun", "--version") is null)
            throw new NativeLibraryException("mpirun is missing; install the Debian package openmpi-bin");
        Trial ours = arena.Trial(Work.WholeSolve, arena.H) with { Scheme = scheme };
        Trial hypre = ours with { Work = Work.Hypre, Input = arena.PathOf("system") };
        WriteSystem(ours with { Jump = Jump }, hypre.Input);

        string[] launcher = ["bash", Path.Combine(AppContext.BaseDirectory, "mpirun-local.sh"), $"{Arena.Cores}"];
        Reading[] sides =
            arena.Race(ours.Measure, () => hypre.Measure(launcher), () => (hypre with { AggressiveLevels = 1 }).Measure(launcher));
        Reading best = sides[1..].OrderBy(side => !side.Converged).ThenBy(side => side.Warm).First()
            with
        { Cold = sides[1..].Min(side => side.Cold) };
        static string Describe(Reading side) =>
            $"{Entry.Seconds(side.Warm)}, {side.Iterations} iterations, u off by {Entry.Error(side.Error)}";
        return Finding.Times(
            $"Whole solve, {scheme.Name()}, against BoomerAMG + {(scheme == Scheme.Voronoi ? "CG" : "GMRES")}", sides[0], best, bound,
            $"{sides[0].Points:N0} points. Ours: {sides[0].Iterations} iterations; {sides[0].Stages}. hypre's setup and solve at jump " +
            $"{Jump:0e0}, to a residual of 1e-8: default coarsening {Describe(sides[1])}; aggressive {Describe(sides[2])}.");
    }

    /// <summary>Solves as one rank of the job. Only the first rank returns the reading.</summary>
    public static Reading? RunRank(Trial trial)
    {
        Communicator world = Communicator.World();
        (CsrMatrix rows, int first, double[] rhs, double[] known) = ReadBlock(trial.Input, world);
        var settings = new AmgSettings(trial.Scheme == Scheme.Voronoi, Reduction: 1e-8, trial.AggressiveLevels);
        (double[] u, int iterations) = (new double[rhs.Length], 0);
        Reading reading = Reading.Repeat(trial.WarmSeconds, () =>
        {
            using var solver = new BoomerAmg(world, rows, first, settings);
            _ = world.Max(0); // A barrier: the copy into hypre is not timed.
            return world.Max(Reading.Time(() =>
            {
                solver.Setup();
                iterations = solver.Solve(rhs, u, MaxIterations);
            }));
        });

        TensorPrimitives.Subtract<double>(u, known, u);
        double Largest(double[] values) => world.Max(Math.Abs(TensorPrimitives.MaxMagnitude<double>(values)));
        reading = reading with { Iterations = iterations, Converged = iterations < MaxIterations, Error = Largest(u) / Largest(known) };
        return world.Rank == 0 ? reading : null;
    }

    /// <summary>Writes the matrix, the right-hand side, and our solution as a check on hypre's.</summary>
    private static void WriteSystem(Trial trial, string path)
    {
        PointCloud cloud = HostPoints.Read(trial.Input, trial.H).ToCloud(trial.Threads);
        using var solver = new DiffusionSolver(trial.Known().Problem, cloud, new SolverOptions { Scheme = trial.Scheme });
        double[] u = new double[cloud.Count], sorted = new double[Compute.SlicedRows.Padded(cloud.Count)];
        solver.Solve(u);
        solver.System.Cloud.FromHostOrder(u, sorted);
        CsrMatrix matrix = solver.System.Matrix.ToCsr();

        using FileStream file = File.Create(path);
        file.WriteArray(matrix.RowStarts);
        file.WriteArray(matrix.Columns);
        file.WriteArray(matrix.Values);
        file.WriteArray<double>(solver.System.RightHandSide);
        file.WriteArray<double>(sorted);
    }

    private static (CsrMatrix Rows, int First, double[] Rhs, double[] Solution) ReadBlock(string path, Communicator world)
    {
        using FileStream file = File.OpenRead(path);
        int[] starts = file.ReadArray<int>();
        long count = starts.Length - 1;
        int first = (int)(count * world.Rank / world.Size), end = (int)(count * (world.Rank + 1) / world.Size);
        Range entries = starts[first]..starts[end];
        int[] ownStarts = Array.ConvertAll(starts[first..(end + 1)], start => start - starts[first]);
        var rows = new CsrMatrix(end - first, (int)count, ownStarts, file.ReadArray<int>()[entries], file.ReadArray<double>()[entries]);
        return (rows, first, file.ReadArray<double>()[first..end], file.ReadArray<double>()[first..end]);
    }
}
