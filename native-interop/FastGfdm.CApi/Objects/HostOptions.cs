using System.Globalization;
using FastGfdm.Hypre;
using FastGfdm.Mkl;
using FastGfdm.Mpi;
using FastGfdm.Triangle;

namespace FastGfdm.CApi;

/// <summary>The options at one moment.</summary>
internal sealed record Settings(SolverOptions Solver, CloudOptions Cloud, Field? Grading, Ranks? Ranks)
{
    /// <summary>On ranks, a refusal of one rank's arguments must reach the others too.</summary>
    public T Together<T>(Func<T> step) => Ranks is null ? step() : Ranks.Together(step);

    /// <summary>For a step that cannot choose the points.</summary>
    public void RefuseAccuracy()
    {
        if (Cloud.Accuracy is not null)
        {
            throw new InvalidInputException(
                "cloud.accuracy needs a cloud that fastgfdm_cloud_generate finds for it; for other points, see fastgfdm_solution_radii");
        }
    }

    /// <summary>h with its grading, or null if it has none.</summary>
    public Field? Graded(double h) => Grading is { } factor ? site => h * factor(site) : null;
}

internal sealed class HostOptions() : Cancellable("options")
{
    private static readonly Dictionary<string, Func<Settings, Entry, Settings>> Keys = DeclaredKeys();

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

    private static Dictionary<string, Func<Settings, Entry, Settings>> DeclaredKeys()
    {
        Dictionary<string, Func<Settings, Entry, Settings>> keys = [];
        foreach (OptionDeclaration<SolverOptions> option in SolverOptions.Declarations)
            keys.Add(option.Key, (settings, entry) => settings with { Solver = option.Read(settings.Solver, entry) });
        foreach (OptionDeclaration<CloudOptions> option in CloudOptions.Declarations)
            keys.Add(option.Key, (settings, entry) => settings with { Cloud = option.Read(settings.Cloud, entry) });
        return keys;
    }

    private sealed class Entry(string key, string text) : IWrittenValue
    {
        public bool IsFromFile => false;

        public bool AsBoolean() => AsWord(["true", "false"]) == "true";

        public string AsWord(string[] words) => Arguments.Named(words.ToDictionary(word => word), text, $"{key} has no value");

        public double AsNumber(NumberRange range)
        {
            if (!double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number))
                throw new InvalidInputException($"{key} is \"{text}\"; it must be a number");
            if (!double.IsFinite(number) || !range.Contains(number))
                throw new InvalidInputException($"{key} is {text}; it must be {range.Description}");
            return number;
        }

        public object FromPackage(string word) => word switch
        {
            "mkl" => new MklBackend(),
            "hypre" => new HypreBackend(),
            "delaunay" => new TriangleTriangulator(),
            _ => throw new NativeLibraryException($"{key} cannot be {word} in the C library, which lacks that package"),
        };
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
