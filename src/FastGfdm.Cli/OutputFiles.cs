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
internal sealed class OutputFiles(string[] results, string? plot, Section? section, string[] lines, PlotField shown)
{
    /// <summary>Finds a wrong extension or folder before the solve, not after it.</summary>
    public void CheckWritable()
    {
        foreach (string path in results)
            Check("--out", path, ".vtu", ".csv", ".pvtu");
        if (plot is not null)
            Check("--plot", plot, ".png");
        else if (section is not null)
            throw new InvalidInputException("--section picks the plane of a picture; add --plot FILE.png.");
        else if (shown != PlotField.U)
            throw new InvalidInputException("--show picks the colours of a picture; add --plot FILE.png.");
        foreach (string path in lines)
        {
            Check("--lines", path, ".csv", ".png");
            if (results.Append(plot).Any(other => IsSameFile(path, other)))
                throw new InvalidInputException($"--lines {path} is also the name of another output; choose another name.");
        }
    }

    /// <summary>What the user should know about the files, once they are written.</summary>
    public string[] Notes() => (plot ?? Array.Find(lines, path => HasExtension(path, ".png"))) is string picture && PlotFont.IsMissing
        ? [$"{picture} has no text, because this machine has no font; on Debian, install fonts-dejavu-core"]
        : [];

    /// <summary>The results of a run on several ranks, none of which holds the whole solution.</summary>
    public string[] CheckedForRanks()
    {
        CheckWritable();
        return (plot ?? Array.Find(results, path => !HasExtension(path, ".pvtu"))) is { } whole
            ? throw new InvalidInputException($"{whole} would need the whole solution in one process; under MPI, write --out FILE.pvtu.")
            : results;
    }

    public void CheckAgainst(ProblemFile file)
    {
        foreach ((string option, string[] paths) in ((string, string[])[])[("--out", results), ("--lines", lines)])
        {
            if (Array.Find(paths, path => IsSameFile(path, file.CloudPath)) is { } same)
                throw new InvalidInputException($"{option} {same} would replace the file that the points come from; choose another name.");
        }
        if (lines.Length > 0 && file.ProbeLines.Count == 0)
            throw new InvalidInputException("--lines has nothing to write; under [probes], add NAME = { from, to, count }.");
        section?.Check(file.Dimension, file.Bounds);
    }

    public void WriteLines(Summary summary, string title)
    {
        foreach (string path in lines)
            LineFiles.Write(path, summary, title);
    }

    public void Write(Solution solution, string title, ProgressLine? progress, CancellationToken cancellation)
    {
        foreach (string path in plot is null ? results : [.. results, plot])
        {
            cancellation.ThrowIfCancellationRequested();
            progress?.Show($"Writing {path}");
            if (HasExtension(path, ".csv"))
                CsvFile.Write(path, solution);
            else if (HasExtension(path, ".vtu"))
                VtuFile.Write(path, solution);
            else if (HasExtension(path, ".pvtu"))
                PvtuFile.Write(path, solution);
            else
                SolutionPlot.Save(path, solution, title, section, shown);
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

    private static bool HasExtension(string path, string extension) => path.EndsWith(extension, StringComparison.OrdinalIgnoreCase);
}
