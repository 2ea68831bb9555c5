using System.Globalization;

namespace FastGfdm.IO.Csv;

/// <summary>How a number marks its decimals.</summary>
internal enum DecimalMark
{
    None,
    Point,
    Comma,

    /// <summary>As in 1,250: the comma may just as well group thousands.</summary>
    DoubtfulComma,
}

/// <summary>Reads numbers as spreadsheets and Fortran programs write them, whatever the locale of this process.</summary>
internal static class CsvNumber
{
    private const int MaxLength = 128;

    /// <summary>The field without padding and quotes. DOS programs end a file with Ctrl-Z.</summary>
    public static ReadOnlySpan<char> Bare(ReadOnlySpan<char> field) => field.Trim(" \t\"'\u00A0\u202F\u200B\uFEFF\u001A");

    public static bool TryParse(ReadOnlySpan<char> field, out double value, out DecimalMark mark)
    {
        mark = field.Contains('.') ? DecimalMark.Point : DecimalMark.None;
        if (double.TryParse(field, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
            return true;

        field = Bare(field);
        if (field.Length > MaxLength)
            return false;
        Span<char> plain = stackalloc char[field.Length];
        for (int k = 0; k < field.Length; k++)
            plain[k] = field[k] switch { ',' => '.', 'D' or 'd' => 'e', '\u2212' => '-', char c => c };
        if (field.Contains(','))
            mark = CouldGroupThousands(plain.TrimStart("+-")) ? DecimalMark.DoubtfulComma : DecimalMark.Comma;
        return double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out value);
    }

    private static bool CouldGroupThousands(ReadOnlySpan<char> digits) =>
        digits is [not '0', .., '.', _, _, _] && digits.Length <= 7 && !digits.ContainsAny('e', 'E');
}
