namespace FastGfdm.Perf.Targets;

/// <summary>The terms on which all sides of a comparison run, and the files that they share.</summary>
internal sealed class Arena(Settings settings) : IDisposable
{
    /// <summary>The threads of FastGfdm and MKL, and the ranks of hypre.</summary>
    public const int Cores = 2;

    private readonly DirectoryInfo _scratch = Directory.CreateTempSubdirectory("fastgfdm-perf-");

    public Settings Settings => settings;

    public double H { get; } = settings.FinestOr(3.125e-3, quick: 0.05);

    public int Rounds { get; } = settings.RunsOr(3);

    public double WarmSeconds { get; } = settings.Quick ? 1e-9 : 4;

    public string PathOf(string name) => Path.Combine(_scratch.FullName, name);

    /// <summary>A trial on the arena's terms, with its points in a file.</summary>
    public Trial Trial(Work work, double h, string problem = "interior")
    {
        var trial = new Trial(work, h) { Problem = problem, Threads = Cores, WarmSeconds = WarmSeconds, Input = PathOf($"{problem}-{h}") };
        if (!File.Exists(trial.Input))
            HostPoints.Write(trial.Input, trial.CreateCloud());
        return trial;
    }

    public Reading[] Race(params Func<Reading>[] sides) => Reading.Interleave(Rounds, sides);

    /// <summary>A side that runs in this process, on memory that is already there.</summary>
    public Func<Reading> Kernel(Action work) => () => Reading.Repeat(WarmSeconds / 8, () => Reading.Time(work));

    public void Dispose() => _scratch.Delete(recursive: true);
}
