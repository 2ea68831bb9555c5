using FastGfdm.IO.Formulas;
using nietras.SeparatedValues;

namespace FastGfdm.IO.Csv;

/// <summary>The columns of a file of points, each of which remembers its line.</summary>
internal sealed class CsvTable : IFormulaColumns
{
    private readonly CsvLayout _layout;
    private readonly CsvColumn[] _columns;
    private readonly List<int> _lines = [];
    private readonly HashSet<CsvColumn> _used = [];

    private CsvTable(string path, CsvLayout layout)
    {
        (Path, _layout) = (path, layout);
        _columns = Array.ConvertAll(_layout.Names, name => new CsvColumn(name, Describe));
    }

    public string Path { get; }

    public int RowCount => _lines.Count;

    /// <summary>The row of each point, if the cloud is a part of the file.</summary>
    public int[]? RowOfPoint { get; set; }

    public IEnumerable<string> Names => _layout.Names.Where(FormulaLexer.IsName);

    public static CsvTable Read(string path)
    {
        var table = new CsvTable(path, TextFile.Read(path, reader => CsvLayout.Detect(path, reader)));
        return TextFile.Read(path, table.ReadRows) > 0
            ? table
            : throw new InvalidInputException($"{path} has no points below its header in line {table._layout.HeaderLine}.");
    }

    public string Describe(int row) => $"{Path} line {_lines[row]}";

    public bool HasUnused(string name) => Matches(name).Exists(column => !_used.Contains(column));

    Field? IFormulaColumns.Find(string name) =>
        Column(name) is { } column ? site => column.Read(RowOfPoint is null ? site : site with { Index = RowOfPoint[site.Index] }) : null;

    /// <summary>The column of that name, in another case if need be, once it is known to hold numbers with one meaning.</summary>
    public CsvColumn? Column(string name)
    {
        List<CsvColumn> matches = Matches(name);
        if (matches.Count > 1)
            throw new InvalidInputException($"{Path} line {_layout.HeaderLine}: {matches.Count} columns are named {name}; keep one.");
        if (matches is not [CsvColumn column])
            return null;
        if (column.FirstText is { } text)
            throw new InvalidInputException($"{text}; it must be a plain number, such as 1250.5, with no unit and no grouped thousands.");
        _used.Add(column);
        CheckDecimalMarks();
        return column;
    }

    private List<CsvColumn> Matches(string name)
    {
        List<CsvColumn> exact = [.. _columns.Where(column => column.Name == name)];
        return exact.Count > 0 ? exact : [.. _columns.Where(column => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase))];
    }

    /// <summary>A mark that groups thousands, taken for a decimal one, would be wrong by a factor of 1000.</summary>
    private void CheckDecimalMarks()
    {
        const string Remedy = "Write all numbers with a decimal point and without grouped thousands.";
        string? First(Func<CsvColumn, string?> kind) =>
            _columns.Where(_used.Contains).Select(kind).FirstOrDefault(cell => cell is not null);

        string? comma = First(column => column.FirstComma), doubtful = First(column => column.FirstDoubtfulComma);
        if (First(column => column.FirstPoint) is { } point && (comma ?? doubtful) is { } other)
            throw new InvalidInputException($"{other}, but in {point}; one of the two marks may group thousands. {Remedy}");
        if (doubtful is not null && _layout.Separator != ';' && !Array.Exists(_columns, column => column.FirstComma is not null))
            throw new InvalidInputException($"{doubtful}, whose comma may mark decimals or group thousands. {Remedy}");
    }

    private int ReadRows(TextReader reader)
    {
        for (int line = 0; line < _layout.HeaderLine; line++)
            reader.ReadLine();
        try
        {
            using SepReader rows = _layout.OpenRows(reader);
            List<int> fields = [];
            foreach (SepReader.Row row in rows)
                ReadRow(row, fields);
            return RowCount;
        }
        catch (Exception e) when (e is NotSupportedException or InvalidDataException)
        {
            int line = RowCount > 0 ? _lines[^1] : _layout.HeaderLine;
            throw new InvalidInputException($"{Path}: the row after line {line} does not end. Look for a quote that is never closed.", e);
        }
    }

    private void ReadRow(SepReader.Row row, List<int> fields)
    {
        // Without a header of its own, Sep reports for the first row the line after it.
        int line = _layout.HeaderLine + (row.RowIndex == 0 ? 1 : row.LineNumberFrom);
        fields.Clear();
        int filled = 0;
        for (int k = 0; k < row.ColCount; k++)
        {
            ReadOnlySpan<char> field = row[k].Span.Trim(' ');
            if (field.ContainsAny('\n', '\r') && field is not ['"', .., '"'])
                throw new InvalidInputException($"{Path} line {line}: a quote is not closed. Remove it, or quote the field and double it.");
            if (!(_layout.IsAligned && field.IsEmpty))
                fields.Add(k);
            if (!CsvNumber.Bare(field).IsEmpty)
                filled = fields.Count;
        }
        if (filled == 0 || IsComment(row, fields) || (RowCount == 0 && IsUnits(row)))
            return;
        if (fields.Count < _columns.Length || filled > _columns.Length)
            throw WrongFieldCount(line, filled > _columns.Length ? filled : fields.Count);

        _lines.Add(line);
        for (int k = 0; k < _columns.Length; k++)
            _columns[k].Add(row[fields[k]].Span);
    }

    /// <summary>A row that starts with a spreadsheet's #N/A, or with a label such as #12, is a point all the same.</summary>
    private bool IsComment(SepReader.Row row, List<int> fields)
    {
        ReadOnlySpan<char> first = row[fields[0]].Span.Trim();
        if (first is not ['#' or '%', ..])
            return false;
        bool startsWithCoordinate = _layout.Names[0] is "x" or "X" or "y" or "Y";
        bool isLabel = !startsWithCoordinate && first is [_, not ' ', ..], isError = first is "#N/A" or "#NAME?" or [.., '!'];
        return fields.Count != _columns.Length || !(isLabel || isError);
    }

    /// <summary>Below the header may stand a row of units or a rule, in which nothing is a number.</summary>
    private static bool IsUnits(SepReader.Row row)
    {
        for (int k = 0; k < row.ColCount; k++)
        {
            if (CsvNumber.Bare(row[k].Span).TrimStart("+-.") is [>= '0' and <= '9', ..] and not ['1', '/', ..])
                return false;
        }
        return true;
    }

    private InvalidInputException WrongFieldCount(int line, int count)
    {
        string hint = count < _columns.Length ? "The line or the file may be cut short."
            : _layout.Separator == ',' ? "If the numbers have decimal commas, separate the fields with semicolons."
            : "Put quotes around text that holds the separator.";
        return new($"{Path} line {line} has {count} field{(count == 1 ? "" : "s")}, but the header names {_columns.Length}. {hint}");
    }
}
