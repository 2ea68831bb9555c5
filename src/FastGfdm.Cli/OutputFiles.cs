using FastGfdm.Cli.Distributed;
using FastGfdm.Cli.Plotting;
using FastGfdm.IO;

namespace FastGfdm.Cli;

/// <summary>The files that a run is to write.</summary>
/// <param name="results">Those of <c>--out</c>.</param>
/// <param name="plot">That of <c>--plot</c>.</param>
internal sealed class OutputFiles(string[] results, string? plot)
{
    /// <summary>Finds a wrong extension or folder before the solve, not after it.</summary>
    public void CheckWritable()
    {
        foreach (string path in results)
            Check("--out", path, ".vtu", ".csv", ".pvtu");
        if (plot is not null)
            Check("--plot", plot, ".png");
    }

    /// <summary>What the user should know about the files, once they are written.</summary>
    public string[] Notes() => plot is not null && PlotFont.IsMissing
        ? [$"{plot} has no text, because this machine has no font; on Debian, install fonts-dejavu-core"]
        : [];

    /// <summary>The results of a run on several ranks, none of which holds the whole solution.</summary>
    public string[] CheckedForRanks()
    {
        CheckWritable();
        return (plot ?? Array.Find(results, path => !HasExtension(path, ".pvtu"))) is { } whole
            ? throw new InvalidInputException($"{whole} would need the whole solution in one process; under MPI, write --out FILE.pvtu.")
            : results;
    }

    public void CheckDistinctFrom(string? cloudPath)
    {
        if (cloudPath is not null && Array.Find(results, path => Path.GetFullPath(path) == Path.GetFullPath(cloudPath)) is { } same)
            throw new InvalidInputException($"--out {same} would replace the file that the points come from; choose another name.");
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
                SolutionPlot.Save(path, solution, title);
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

    private static bool HasExtension(string path, string extension) => path.EndsWith(extension, StringComparison.OrdinalIgnoreCase);
}
