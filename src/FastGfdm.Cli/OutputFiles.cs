using FastGfdm.Cli.Distributed;
using FastGfdm.Cli.Plotting;
using FastGfdm.IO;

namespace FastGfdm.Cli;

/// <summary>The files that a run is to write.</summary>
/// <param name="results">Those of <c>--out</c>.</param>
/// <param name="plot">That of <c>--plot</c>.</param>
/// <param name="section">The plane that it shows, if the user has picked one.</param>
/// <param name="lines">Those of <c>--lines</c>.</param>
/// <param name="shown">What the plot's colours stand for.</param>
/// <param name="history">Those of <c>--history</c>.</param>
internal sealed class OutputFiles(string[] results, string? plot, Section? section, string[] lines, PlotField shown, string[] history)
{
    private readonly Dictionary<string, PvdFile> _series = [];

    /// <summary>The points that were melting or freezing at any report time; null if nothing can melt.</summary>
    private bool[]? _fronts;

    public string[] History => history;

    /// <summary>Finds a wrong extension or folder before the solve, not after it.</summary>
    public void CheckWritable()
    {
        foreach (string path in results)
            Check("--out", path, ".vtu", ".csv", ".pvtu", ".pvd");
        if (plot is not null)
            Check("--plot", plot, ".png");
        else if (section is not null)
            throw new InvalidInputException("--section picks the plane of a picture; add --plot FILE.png.");
        else if (shown != PlotField.U)
            throw new InvalidInputException("--show picks the colours of a picture; add --plot FILE.png.");
        List<string?> taken = [.. results, plot];
        foreach ((string option, string[] paths) in ((string, string[])[])[("--lines", lines), ("--history", history)])
        {
            foreach (string path in paths)
            {
                Check(option, path, ".csv", ".png");
                if (taken.Exists(other => IsSameFile(path, other)))
                    throw new InvalidInputException($"{option} {path} is also the name of another output; choose another name.");
            }
            taken.AddRange(paths);
        }
    }

    /// <summary>What the user should know about the files, once they are written.</summary>
    public string[] Notes() => (plot ?? Array.Find([.. lines, .. history], path => HasExtension(path, ".png"))) is string picture
        && PlotFont.IsMissing
        ? [$"{picture} has no text, because this machine has no font; on Debian, install fonts-dejavu-core"]
        : [];

    /// <summary>The results of a run on several ranks, none of which holds the whole solution.</summary>
    public string[] CheckedForRanks()
    {
        CheckWritable();
        return (plot ?? Array.Find(results, path => !HasExtension(path, ".pvtu") && !HasExtension(path, ".pvd"))) is { } whole
            ? throw new InvalidInputException($"{whole} would need the whole solution in one process; under MPI, write --out FILE.pvtu.")
            : Array.FindAll(results, path => HasExtension(path, ".pvtu"));
    }

    public void CheckAgainst(ProblemFile file)
    {
        foreach ((string option, string[] paths) in ((string, string[])[])[("--out", results), ("--lines", lines), ("--history", history)])
        {
            if (Array.Find(paths, path => IsSameFile(path, file.CloudPath)) is { } same)
                throw new InvalidInputException($"{option} {same} would replace the file that the points come from; choose another name.");
        }
        if (lines.Length > 0 && file.ProbeLines.Count == 0)
            throw new InvalidInputException("--lines has nothing to write; under [probes], add NAME = { from, to, count }.");
        section?.Check(file.Dimension, file.Bounds);
        if (history.Length > 0 && file.Time is null)
            throw new InvalidInputException("--history has nothing to write, since the problem is steady; add a [time].");
        foreach (string path in results.Where(path => HasExtension(path, ".pvd")))
            _series[path] = new PvdFile(path, file.RestartTime);
    }

    public void WriteLines(Summary summary, string title)
    {
        foreach (string path in lines)
            LineFiles.Write(path, summary, title);
    }

    /// <summary>Adds a frame to each time series.</summary>
    public void WriteFrames(Solution solution, string extension, Action<string> write, bool lists = true)
    {
        foreach (PvdFile series in _series.Values)
            series.Add(solution.Time ?? 0, extension, write, lists);
    }

    /// <summary>At a report time: the frames, and each CSV, from which an interrupted run can go on.</summary>
    public void WriteReport(Solution solution)
    {
        WriteFrames(solution, ".vtu", path => VtuFile.Write(path, solution));
        foreach (string path in results.Where(path => HasExtension(path, ".csv")))
            CsvFile.Write(path, solution);
        for (int i = 0; plot is not null && i < solution.Liquid.Length; i++)
            (_fronts ??= new bool[solution.Liquid.Length])[i] |= solution.Liquid[i] is > 0 and < 1;
    }

    /// <summary>At the end: all that <see cref="WriteReport"/> leaves out.</summary>
    public void Write(Solution solution, string title, ProgressLine? progress, CancellationToken cancellation)
    {
        foreach (string path in plot is null ? results : [.. results, plot])
        {
            cancellation.ThrowIfCancellationRequested();
            progress?.Show($"Writing {path}");
            if (HasExtension(path, ".vtu"))
                VtuFile.Write(path, solution);
            else if (HasExtension(path, ".pvtu"))
                PvtuFile.Write(path, solution);
            else if (HasExtension(path, ".png"))
                SolutionPlot.Save(path, solution, title, section, shown, _fronts);
        }
    }

    private static void Check(string option, string path, params string[] extensions)
    {
        if (!Array.Exists(extensions, extension => HasExtension(path, extension)))
            throw new InvalidInputException($"{option} {path}: the name must end in {string.Join(" or ", extensions)}.");

        // Only an attempt tells whether a folder takes a new file.
        string folder = AtomicFile.CheckedFolder(path);
        try
        {
            File.Create(Path.Combine(folder, $".{Path.GetRandomFileName()}.tmp"), 1, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException($"{option} {path}: no file can be written in the folder {folder}.", failure);
        }
    }

    private static bool IsSameFile(string path, string? other) => other is not null && Path.GetFullPath(path) == Path.GetFullPath(other);

    public static bool HasExtension(string path, string extension) => path.EndsWith(extension, StringComparison.OrdinalIgnoreCase);
}
