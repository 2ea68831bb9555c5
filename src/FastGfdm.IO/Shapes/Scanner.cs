using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;

namespace FastGfdm.IO.Shapes;

/// <summary>
/// Reads the words and numbers of a file, as text or as binary values, and knows the place for a refusal.
/// Each <c>what</c> names the expected thing, as in "a node number".
/// </summary>
internal sealed class Scanner(string path, byte[] bytes)
{
    /// <summary>The fourth power of a length must not overflow.</summary>
    private const double LargestCoordinate = 1e60;

    private int _position = bytes.AsSpan().StartsWith(Encoding.UTF8.Preamble) ? Encoding.UTF8.Preamble.Length : 0;
    private int _lastRead;

    public string Path => path;

    public ReadOnlySpan<byte> Bytes => bytes;

    /// <summary>Numbers are binary values, and a place is a byte and not a line.</summary>
    public bool IsBinary { get; set; }

    public bool IsBigEndian { get; set; }

    /// <summary>A # hides the rest of its line.</summary>
    public bool HasComments { get; set; }

    private ReadOnlySpan<byte> Rest => bytes.AsSpan(_position);

    public static Scanner Open(string path)
    {
        try
        {
            return new Scanner(path, File.ReadAllBytes(path));
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = failure is FileNotFoundException or DirectoryNotFoundException ? "It does not exist." : failure.Message;
            throw new InvalidInputException($"{path}: the file cannot be read. {cause}", failure);
        }
    }

    /// <summary>A refusal at the place of the last thing read.</summary>
    public InvalidInputException Refusal(FormattableString cause)
    {
        (string unit, int place) = IsBinary ? ("byte", _lastRead) : ("line", 1 + Bytes[.._lastRead].Count((byte)'\n'));
        return InvalidInputException.Because($"{path} {unit} {place}: {FormattableString.Invariant(cause)}.");
    }

    public InvalidInputException Unexpected(ReadOnlySpan<byte> word, string what)
    {
        if (word.IsEmpty)
            return Refusal($"expected {what}, but the file ends here; it may have been cut short");
        string start = Encoding.Latin1.GetString(word[..Math.Min(word.Length, 40)]);
        string shown = string.Concat(start.Select(c => c is > ' ' and <= '~' ? c : '?'));
        return Refusal($"expected {what}, but found '{shown}'");
    }

    /// <summary>Skips blanks, and tells whether anything follows them.</summary>
    public bool HasMore()
    {
        while (_position < bytes.Length)
        {
            if (IsComment(bytes[_position]))
                SkipLine();
            else if (bytes[_position] <= ' ')
                _position++;
            else
                return true;
        }
        return false;
    }

    /// <summary>Skips blanks up to the end of the line, and tells whether anything follows them there.</summary>
    public bool HasMoreOnLine()
    {
        while (Rest is [(byte)' ' or (byte)'\t', ..])
            _position++;
        return Rest is [> (byte)' ' and var next, ..] && !IsComment(next);
    }

    /// <summary>The next run of characters that are not blank; empty at the end of the file.</summary>
    public ReadOnlySpan<byte> Word()
    {
        if (!HasMore())
            return [];
        _lastRead = _position;
        while (_position < bytes.Length && bytes[_position] > ' ' && !IsComment(bytes[_position]))
            _position++;
        return bytes.AsSpan(_lastRead.._position);
    }

    public void Expect(string keyword)
    {
        ReadOnlySpan<byte> word = Word();
        if (!Ascii.EqualsIgnoreCase(word, keyword))
            throw Unexpected(word, $"'{keyword}'");
    }

    /// <summary>
    /// Passes a keyword, given in lower case, if it comes next. Where it has a space, the file may have blanks, '_', '-' or nothing.
    /// Anything may follow directly, such as a name or a sign.
    /// </summary>
    public bool TakeLoosely(string keyword)
    {
        if (!HasMore())
            return false;
        int end = _position;
        foreach (char letter in keyword)
        {
            while (letter == ' ' && end < bytes.Length && bytes[end] is <= (byte)' ' or (byte)'_' or (byte)'-')
                end++;
            if (letter != ' ' && (end == bytes.Length || char.ToLowerInvariant((char)bytes[end++]) != letter))
                return false;
        }
        (_lastRead, _position) = (_position, end);
        return true;
    }

    public void ExpectLoosely(string keyword)
    {
        if (!TakeLoosely(keyword))
            throw Unexpected(Word(), $"'{keyword.Replace(" ", "", StringComparison.Ordinal)}'");
    }

    /// <summary>Moves to the start of the next line, and returns the text that it passed.</summary>
    public ReadOnlySpan<byte> SkipLine()
    {
        int length = Rest.IndexOfAny((byte)'\n', (byte)'\r');
        ReadOnlySpan<byte> line = length < 0 ? Rest : Rest[..length];
        _position += line.Length;
        _position += Rest.StartsWith("\r\n"u8) ? 2 : Math.Min(1, Rest.Length);
        return line;
    }

    /// <summary>The rest of the line as a name, without blanks and quotes at its ends.</summary>
    public string Name()
    {
        ReadOnlySpan<byte> line = SkipLine();
        return (System.Text.Unicode.Utf8.IsValid(line) ? Encoding.UTF8 : Encoding.Latin1).GetString(line).Trim().Trim('"');
    }

    public void SkipPast(ReadOnlySpan<byte> marker, string what)
    {
        int distance = Rest.IndexOf(marker);
        if (distance < 0)
            throw Unexpected([], what);
        _position += distance + marker.Length;
    }

    public void MoveTo(int position) => _position = position;

    public long TextInteger(string what)
    {
        ReadOnlySpan<byte> word = Word();
        return long.TryParse(word, NumberStyles.Integer, CultureInfo.InvariantCulture, out long value)
            ? value
            : throw Unexpected(word, what);
    }

    /// <summary>A whole number, which in a binary file takes <paramref name="size"/> bytes: 4 or 8.</summary>
    public long Integer(string what, int size = sizeof(int)) =>
        !IsBinary ? TextInteger(what) : size == sizeof(int) ? Binary<int>(what) : Binary<long>(what);

    public double Number(string what)
    {
        if (IsBinary)
            return Binary<double>(what);
        ReadOnlySpan<byte> word = Word();
        return double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            ? value
            : throw Unexpected(word, what);
    }

    public Point Position(int dimension) =>
        Checked(new Point(Number("a coordinate"), Number("a coordinate"), dimension == 3 ? Number("a coordinate") : 0));

    public Point Checked(Point position) => position.Length <= LargestCoordinate
        ? position
        : throw Refusal($"the position {position} is not finite, or is beyond {LargestCoordinate}");

    /// <summary>A count from a header, if the rest of the file is long enough for that many items of two bytes.</summary>
    public int Checked(long count, string items) => count >= 0 && count <= Rest.Length / 2
        ? (int)count
        : throw Refusal($"the count of {items} is {count}, but only {Rest.Length} bytes follow; the file is damaged or cut short");

    public T Binary<T>(string what)
        where T : unmanaged
    {
        T value = default;
        Span<byte> raw = MemoryMarshal.AsBytes(new Span<T>(ref value));
        _lastRead = _position;
        if (Rest.Length < raw.Length)
            throw Unexpected([], what);
        Rest[..raw.Length].CopyTo(raw);
        _position += raw.Length;
        if (IsBigEndian == BitConverter.IsLittleEndian)
            raw.Reverse();
        return value;
    }

    private bool IsComment(byte character) => character == '#' && HasComments;
}
