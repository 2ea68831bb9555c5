using System.Text;

namespace FastGfdm.IO;

/// <summary>Opens text as editors, spreadsheets and PowerShell save it.</summary>
internal static class TextFile
{
    /// <summary>Gives the file's text to <paramref name="read"/>, and turns a failure of the file system into a refusal.</summary>
    public static T Read<T>(string path, Func<StreamReader, T> read)
    {
        try
        {
            using FileStream stream = Open(path);
            using var reader = new StreamReader(stream, GuessEncoding(stream), detectEncodingFromByteOrderMarks: true, 1 << 16);
            return read(reader);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            string cause = e is FileNotFoundException or DirectoryNotFoundException ? "There is no such file."
                : Directory.Exists(path) ? "It is a folder."
                : e.Message;
            throw new InvalidInputException($"Cannot read {path}. {cause}", e);
        }
    }

    /// <summary>The next characters, up to <paramref name="limit"/> of them.</summary>
    public static string ReadAtMost(this TextReader reader, int limit)
    {
        var text = new StringBuilder();
        Span<char> block = stackalloc char[4096];
        while (text.Length < limit && reader.Read(block[..Math.Min(block.Length, limit - text.Length)]) is > 0 and int count)
            text.Append(block[..count]);
        return text.ToString();
    }

    private static FileStream Open(string path) => path.Length == 0 || path.Contains('\0')
        ? throw new InvalidInputException($"{Spelling.Quote(path)} is not the name of a file.")
        : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite); // A spreadsheet may hold the file open.

    /// <summary>UTF-16 without a byte-order mark shows in the zero half of its first character.</summary>
    private static Encoding GuessEncoding(FileStream stream)
    {
        if (!stream.CanSeek)
            return Encoding.UTF8;
        (int, int) start = (stream.ReadByte(), stream.ReadByte());
        stream.Position = 0;
        return start switch { ( > 0, 0) => Encoding.Unicode, (0, > 0) => Encoding.BigEndianUnicode, _ => Encoding.UTF8 };
    }
}
