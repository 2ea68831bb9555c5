using System.Globalization;
using FastGfdm.IO.Formulas;

namespace FastGfdm.IO.Csv;

/// <summary>The first lines of a table, which show its layout.</summary>
internal sealed class CsvStart
{
    private const int MaxTitleLines = 1000;
    private const int MaxTitleLength = 1 << 20;

    /// <summary>The lines that are read beyond the lowest header: its units, a blank line or two, and a row.</summary>
    private const int LinesBelow = 8;

    private readonly string _path;
    private readonly List<string> _lines = [];
    private readonly bool _isCut;

    public CsvStart(string path, TextReader reader)
    {
        _path = path;
        string text = reader.ReadAtMost(MaxTitleLength);
        using var start = new StringReader(text);
        while (_lines.Count <= MaxTitleLines + LinesBelow && start.ReadLine() is { } line)
            _lines.Add(line);
        _isCut = text.Length == MaxTitleLength || _lines.Count > MaxTitleLines + 1;
    }

    private string Limit => _isCut
        ? $" At most {MaxTitleLines} lines, or a million characters with the header, may stand above the numbers; that is the limit."
        : "";

    /// <summary>Why some names cannot stand for the columns of a table, or null if they can.</summary>
    public static string? FaultOf(IReadOnlyList<string> columns)
    {
        if (columns.FirstOrDefault(name => name != "" && !FormulaLexer.IsName(name)) is { } bad)
            return $"{Spelling.Quote(bad)} cannot name a column; use a letter, then letters, digits or _, or \"\" to skip it.";
        if (columns.Where(name => name != "").CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } twice)
            return $"two columns are named {twice}; keep one.";
        return CsvHeader.NamesAxes(columns) ? null : "the columns must include x and y.";
    }

    /// <summary>The layout that the header gives. One that names x and y comes first, if the rows agree with it.</summary>
    public CsvLayout ByHeader()
    {
        CsvLayout? plain = LastHeader(CsvHeader.Plain);
        if (plain is not null && FitsFirstRow(plain))
            return plain;
        CsvLayout? exported = LastHeader(
            (line, number) => CsvHeader.Exported(line, number).Select(WithRowLabels).FirstOrDefault(FitsFirstRow));

        // A header that no row fits is taken all the same, so that the refusal names the row.
        return exported ?? plain ?? LastHeader((line, number) => CsvHeader.Exported(line, number).FirstOrDefault())
            ?? throw new InvalidInputException(_lines.Find(line => !string.IsNullOrWhiteSpace(line)) is { } first
                ? $"{_path}: no line names the columns x and y; the file starts with {Spelling.Quote(first)}. "
                    + "It must be text, with a header such as x,y above the numbers. "
                    + $"Or name its columns in order, as in cloud.columns = [\"x\", \"y\", \"k\"].{Limit}"
                : $"{_path} is empty. It needs a header such as x,y and then a line for each point.{Limit}");
    }

    /// <summary>The layout for names that the user gives. Whatever stands above the first row of numbers is passed over.</summary>
    public CsvLayout ByNames(IReadOnlyList<string> columns)
    {
        if (FaultOf(columns) is { } fault)
            throw new InvalidInputException($"{_path}: {fault}");
        string[] names = [.. columns];
        int x = Array.FindIndex(names, name => name is "x" or "X");
        int y = Array.FindIndex(names, name => name is "y" or "Y");
        for (int above = 0; above < Math.Min(_lines.Count, MaxTitleLines + 2); above++)
        {
            if (_lines[above].AsSpan().TrimStart("\uFEFF \t") is ['#' or '%', ' ', ..])
                continue;
            var readings = CsvLayout.Separators.Select(separator => (
                Layout: new CsvLayout(above, separator, names, names) { IsGiven = true },
                Fields: CsvLayout.Split(_lines[above], separator))).ToList();
            int best = readings.FindIndex(row => row.Layout.Fits(row.Fields) && IsNumber(row.Fields[x]) && IsNumber(row.Fields[y]));

            // A faulty first row is no title. It starts the rows too, and is refused as one of them.
            if (best < 0)
                best = readings.FindIndex(row => IsMostlyNumbers(row.Fields));
            if (best < 0)
                best = readings.FindIndex(row => row.Layout.Fits(row.Fields) && (IsNumber(row.Fields[x]) || IsNumber(row.Fields[y])));
            if (best < 0)
                continue;
            RefuseNumberedHeader(readings[best].Fields, above + 1);
            return readings[best].Layout;
        }
        throw new InvalidInputException($"{_path}: no line has a field for each of the {names.Length} names of cloud.columns, "
            + $"with numbers for x and y.{Limit}");
    }

    private static bool IsNumber(string field) => CsvNumber.TryParse(field, out _, out _);

    private static bool IsMostlyNumbers(List<string> fields) =>
        fields.Count >= 2 && 2 * fields.Count(IsNumber) > fields.Count(field => !CsvNumber.Bare(field).IsEmpty);

    /// <summary>The fields of a line if it holds a point, which takes two numbers.</summary>
    private static List<string>? AsRow(string line, CsvLayout layout)
    {
        List<string> fields = CsvLayout.Split(line, layout.Separator);
        return fields.Count(IsNumber) >= 2 ? fields : null;
    }

    /// <summary>The last header before the numbers start. A title may mention the axes too.</summary>
    private CsvLayout? LastHeader(Func<string, int, CsvLayout?> asHeader)
    {
        CsvLayout? layout = null;
        for (int k = 0; k < Math.Min(_lines.Count, MaxTitleLines + 1); k++)
        {
            if (layout is not null && AsRow(_lines[k], layout) is not null)
                break;
            layout = asHeader(_lines[k], k + 1) ?? layout;
        }
        return layout;
    }

    private List<string>? FirstRow(CsvLayout layout) => _lines.Skip(layout.HeaderLine).Take(LinesBelow)
        .Where(line => line.AsSpan().TrimStart() is not ['#' or '%', ' ', ..])
        .Select(line => AsRow(line, layout))
        .FirstOrDefault(fields => fields is not null);

    private bool FitsFirstRow(CsvLayout layout) => FirstRow(layout) is { } fields && layout.Fits(fields);

    /// <summary>R starts each row with a label that the header does not name. Only its quotes tell it from a number.</summary>
    private CsvLayout WithRowLabels(CsvLayout layout)
    {
        if (FirstRow(layout) is not [['"', ..], .. List<string> rest] || rest.Count != layout.Names.Length)
            return layout;
        bool quotesNumbers = rest.TrueForAll(field => field is ['"', ..] || !IsNumber(field));
        return quotesNumbers || CsvNumber.Bare(rest[^1]).IsEmpty
            ? layout
            : layout with { Names = ["", .. layout.Names], Aliases = ["", .. layout.Aliases] };
    }

    /// <summary>pandas heads columns that have no names with 0, 1, 2, which would pass for a point.</summary>
    private void RefuseNumberedHeader(List<string> fields, int line)
    {
        string[] filled = [.. fields.Select(field => CsvNumber.Bare(field).ToString()).Where(field => field != "")];
        if (filled.Length >= 2 && filled.Index().All(field => field.Item == field.Index.ToString(CultureInfo.InvariantCulture)))
        {
            throw new InvalidInputException($"{_path} line {line} counts from 0, so it may be a point or a header. "
                + "Remove it if it is a header, and else write 0.0 for its 0.");
        }
    }
}
