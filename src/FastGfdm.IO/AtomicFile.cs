namespace FastGfdm.IO;

/// <summary>Replaces a file whole or not at all, by writing a neighbour and renaming it.</summary>
internal static class AtomicFile
{
    private const int BufferSize = 1 << 16;

    /// <summary>The drafts that are being written. A draft is made, renamed and abandoned under <see cref="DraftsLock"/>.</summary>
    private static readonly HashSet<string> Drafts = [];
    private static readonly Lock DraftsLock = new();
    private static bool _isAbandoned;

    /// <summary>The callback may close its stream. If it throws, an earlier file stays as it was.</summary>
    public static void Write(string path, Action<Stream> write)
    {
        string folder = CheckedFolder(path);
        string draft = Path.Combine(folder, $".{Path.GetRandomFileName()}.tmp");
        try
        {
            using (FileStream stream = Begin(draft))
            {
                if (!OperatingSystem.IsWindows() && File.Exists(path))
                    File.SetUnixFileMode(draft, File.GetUnixFileMode(path));
                write(stream);
            }
            lock (DraftsLock)
            {
                ThrowIfAbandoned();
                File.Move(draft, path, overwrite: true);
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            string cause = failure.Message.Replace(draft, path, StringComparison.Ordinal);
            throw new InvalidInputException($"{path}: the file cannot be written. {cause}", failure);
        }
        finally
        {
            lock (DraftsLock)
            {
                if (Drafts.Remove(draft))
                    Delete(draft);
            }
        }
    }

    /// <summary>For a process that is about to end: deletes every draft, and cancels each write that is under way or to come.</summary>
    public static void AbandonAll()
    {
        lock (DraftsLock)
        {
            _isAbandoned = true;
            foreach (string draft in Drafts)
                Delete(draft);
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

    private static FileStream Begin(string draft)
    {
        lock (DraftsLock)
        {
            ThrowIfAbandoned();

            // Windows deletes an open file only if it is shared for that.
            var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.Write, FileShare.Delete, BufferSize);
            Drafts.Add(draft);
            return stream;
        }
    }

    private static void ThrowIfAbandoned()
    {
        if (_isAbandoned)
            throw new OperationCanceledException();
    }

    private static void Delete(string draft)
    {
        try
        {
            File.Delete(draft);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // The folder has gone or is locked. That must not hide why the write ended.
        }
    }
}
