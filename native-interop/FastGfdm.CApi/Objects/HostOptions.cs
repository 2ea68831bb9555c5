using System.Globalization;
using FastGfdm.Cells;
using FastGfdm.Hypre;
using FastGfdm.Linear;
using FastGfdm.Mkl;
using FastGfdm.Mpi;
using FastGfdm.Triangle;

namespace FastGfdm.CApi;

/// <summary>The options at one moment.</summary>
internal sealed record Settings(SolverOptions Solver, CloudOptions Cloud, Field? Grading, Ranks? Ranks)
{
    /// <summary>On ranks, a refusal of one rank's arguments must reach the others too.</summary>
    public T Together<T>(Func<T> step) => Ranks is null ? step() : Ranks.Together(step);

    /// <summary>h with its grading, or null if it has none.</summary>
    public Field? Graded(double h) => Grading is { } factor ? site => h * factor(site) : null;
}

internal sealed class HostOptions() : Cancellable("options")
{
    private static readonly Dictionary<string, Func<ILinearBackend?>> Backends = new()
    {
        ["managed"] = () => null,
        ["mkl"] = () => new MklBackend(),
        ["hypre"] = () => new HypreBackend(),
    };

    private static readonly Dictionary<string, Func<ITriangulator?>> Cells = new()
    {
        ["local"] = () => null,
        ["delaunay"] = () => new TriangleTriangulator(),
    };

    private static readonly Dictionary<string, Func<Settings, Entry, Settings>> Keys = new()
    {
        ["method.scheme"] = Solver((options, entry) => options with { Scheme = entry.Word<Scheme>() }),
        ["method.smoothing"] = Solver((options, entry) => options with { Smoothing = entry.Integer() }),
        ["method.log_scaling"] = Solver((options, entry) => options with { LogScaling = entry.Truth() }),
        ["method.conservative_neumann"] = Solver((options, entry) => options with { ConservativeNeumann = entry.Truth() }),
        ["method.distance"] = Solver((options, entry) => options with { Distance = entry.Word<Distance>() }),
        ["method.face_diffusivity"] = Solver((options, entry) => options with { FaceDiffusivity = entry.Word<FaceDiffusivity>() }),
        ["method.cells"] = Solver((options, entry) => options with { Triangulator = entry.OneOf(Cells)() }),
        ["solver.method"] = Solver((options, entry) => options with { Method = entry.Word<LinearMethod>() }),
        ["solver.backend"] = Solver((options, entry) => options with { Backend = entry.OneOf(Backends)() }),
        ["solver.tolerance"] = Solver((options, entry) => options with { Tolerance = entry.Number() }),
        ["solver.max_iterations"] = Solver((options, entry) => options with { MaxIterations = entry.Integer() }),
        ["solver.allow_unconverged"] = Solver((options, entry) => options with { ThrowIfNotConverged = !entry.Truth() }),
        ["threads"] = Solver((options, entry) => options with { Threads = entry.Integer() }),
        ["cloud.kind"] = (settings, entry) => settings with { Cloud = settings.Cloud with { Kind = entry.Word<CloudKind>() } },
        ["cloud.seed"] = (settings, entry) => settings with { Cloud = settings.Cloud with { Seed = entry.Integer() } },
        ["cloud.fit"] = (settings, entry) => settings with { Cloud = settings.Cloud with { Fit = entry.Truth() } },
    };

    private readonly Lock _lock = new();

    public Settings Settings { get; private set; } = new(new SolverOptions(), new CloudOptions(), null, null);

    /// <summary>The host's options, or the defaults for a null handle.</summary>
    public static HostOptions OrDefault(nint handle) => handle == 0 ? new HostOptions() : Handles.Get<HostOptions>(handle, "options");

    public void Set(string key, string value) =>
        Change(settings => Arguments.Named(Keys, key, "there is no option")(settings, new Entry(key, value)));

    public void Change(Func<Settings, Settings> change)
    {
        lock (_lock)
            Settings = change(Settings);
    }

    private static Func<Settings, Entry, Settings> Solver(Func<SolverOptions, Entry, SolverOptions> change) =>
        (settings, entry) => settings with { Solver = change(settings.Solver, entry).Validated() };

    private readonly record struct Entry(string Key, string Text)
    {
        public T OneOf<T>(Dictionary<string, T> words) => Arguments.Named(words, Text, $"{Key} has no value");

        public T Word<T>()
            where T : struct, Enum => OneOf(Enum.GetValues<T>().ToDictionary(value => value.ToString().ToLowerInvariant()));

        public bool Truth() => OneOf(new Dictionary<string, bool> { ["true"] = true, ["false"] = false });

        public double Number() => double.TryParse(Text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            ? number
            : throw new InvalidInputException($"{Key} is \"{Text}\"; it must be a number");

        public int Integer() => Number() is double number && number == (int)number
            ? (int)number
            : throw new InvalidInputException($"{Key} is {Text}; it must be a whole number that fits an int");
    }
}

/// <summary>Passes progress to the host's function, which may cancel.</summary>
internal sealed unsafe class HostProgress(delegate* unmanaged<int, int, double, nint, int> report, nint data) : IProgress<SolveProgress>
{
    public void Report(SolveProgress value)
    {
        if (report((int)value.Stage, value.Iteration, value.ErrorEstimate, data) != 0)
            throw new OperationCanceledException("the progress function has cancelled the call");
    }
}
