namespace FastGfdm.IO;

/// <summary>Replaces a file whole or not at all, by writing a neighbour and renaming it.</summary>
internal static class AtomicFile
{
    private const int BufferSize = 1 << 16;

    /// <summary>The callback may close its stream. If it throws, an earlier file stays as it was.</summary>
    public static void Write(string path, Action<Stream> write)
    {
        string folder = CheckedFolder(path);
        string draft = Path.Combine(folder, $".{Path.GetRandomFileName()}.tmp");
        try
        {
            using (var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.Write, FileShare.None, BufferSize))
            {
                if (!OperatingSystem.IsWindows() && File.Exists(path))
                    File.SetUnixFileMode(draft, File.GetUnixFileMode(path));
                write(stream);
            }
            File.Move(draft, path, overwrite: true);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            string cause = failure.Message.Replace(draft, path, StringComparison.Ordinal);
            throw new InvalidInputException($"{path}: the file cannot be written. {cause}", failure);
        }
        finally
        {
            if (File.Exists(draft))
                File.Delete(draft);
        }
    }

    /// <summary>The folder that will hold a file. Call it before long work, to refuse a bad path early.</summary>
    public static string CheckedFolder(string path)
    {
        if (string.IsNullOrWhiteSpace(path) || path.Contains('\0', StringComparison.Ordinal))
            throw new InvalidInputException("The name of the output file is empty or holds a null character.");
        if (Directory.Exists(path))
            throw new InvalidInputException($"{path}: this is a folder; give the name of a file.");
        string? folder = Path.GetDirectoryName(Path.GetFullPath(path));
        return Directory.Exists(folder)
            ? folder
            : throw new InvalidInputException($"{path}: the folder {folder} does not exist; create it first.");
    }
}
