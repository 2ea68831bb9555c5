using FastGfdm.IO.Formulas;

namespace FastGfdm.IO.Csv;

/// <summary>
/// The columns of a file of points. It knows the faults of the whole file, and holds all of its rows or some, each with its line.
/// </summary>
internal sealed class CsvTable : IFormulaColumns
{
    private readonly CsvLayout _layout;
    private readonly CsvRows _file;
    private readonly CsvColumn[] _columns;
    private readonly List<int> _lines = [];
    private readonly HashSet<CsvColumn> _used = [];

    private CsvTable(string path, IReadOnlyList<string>? names, bool keepsRows)
    {
        Path = path;
        CsvStart start = TextFile.Read(path, reader => reader.BaseStream.CanSeek
            ? new CsvStart(path, reader)
            : throw new InvalidInputException($"{path} is a pipe, but points are read more than once. Save them to a file first."));
        _layout = names is null ? start.ByHeader() : start.ByNames(names);
        _file = new CsvRows(path, _layout);
        _columns = [.. _layout.Names.Select((name, place) => new CsvColumn(path, name, place, _lines))];
        RowsInFile = _file.ForEach(row =>
        {
            foreach (CsvColumn column in _columns)
            {
                double value = column.Inspect(row);
                if (keepsRows && column.FirstText is null)
                    column.Add(value);
            }
            if (keepsRows)
                _lines.Add(row.Line);
        });
        if (RowsInFile == 0)
            throw new InvalidInputException($"{path} has no points below its header in line {_layout.HeaderLine}.");
    }

    public string Path { get; }

    public long RowsInFile { get; }

    /// <summary>The rows that are held.</summary>
    public int RowCount => _lines.Count;

    public IEnumerable<string> Names => _layout.Names.Where(FormulaLexer.IsName);

    private IEnumerable<CsvColumn> Used => _columns.Where(_used.Contains);

    /// <summary>Reads a file, whose columns have some given names or else those of its header.</summary>
    public static CsvTable Read(string path, IReadOnlyList<string>? names = null) => new(path, names, keepsRows: true);

    /// <summary>Checks the file as <see cref="Read"/> does, but holds no row until <see cref="Keep"/> chooses some.</summary>
    public static CsvTable Survey(string path, IReadOnlyList<string>? names = null) => new(path, names, keepsRows: false);

    /// <summary>Reads the file again, and holds just the wanted rows, of just the columns that have been asked for.</summary>
    public void Keep(Func<CsvRow, bool> isWanted)
    {
        CsvColumn[] used = [.. Used];
        _lines.Clear();
        Array.ForEach(_columns, column => column.Clear());
        long count = _file.ForEach(row =>
        {
            if (!isWanted(row))
                return;
            _lines.Add(row.Line);
            foreach (CsvColumn column in used)
                column.Add(column.Parse(row));
        });
        if (count != RowsInFile)
            throw new InvalidInputException($"{Path} changed while it was read, from {RowsInFile} points to {count}. Run again.");
    }

    /// <summary>Adds rows that other processes hold.</summary>
    /// <param name="fetch">Takes a value for each row held here, and gives the same quantity for each new row.</param>
    public void Append(Func<Func<int, double>, double[]> fetch)
    {
        _lines.AddRange(fetch(row => _lines[row]).Select(line => (int)line));
        foreach (CsvColumn column in Used)
            Array.ForEach(fetch(row => column.Values[row]), column.Add);
    }

    public string Describe(int row) => $"{Path} line {_lines[row]}";

    public bool HasUnused(string name) => Matches(name).Exists(column => !_used.Contains(column));

    Field? IFormulaColumns.Find(string name) => Column(name) is { } column ? column.Read : null;

    /// <summary>The column of that name or alias, in another case if need be, once it is known to hold numbers with one meaning.</summary>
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
        foreach (string[] names in (string[][])[_layout.Names, _layout.Aliases])
        {
            foreach (StringComparison comparison in (StringComparison[])[StringComparison.Ordinal, StringComparison.OrdinalIgnoreCase])
            {
                List<CsvColumn> matches = [.. _columns.Where((_, place) => names[place].Equals(name, comparison))];
                if (matches.Count > 0)
                    return matches;
            }
        }
        return [];
    }

    /// <summary>A mark that groups thousands, taken for a decimal one, would be wrong by a factor of 1000.</summary>
    private void CheckDecimalMarks()
    {
        const string Remedy = "Write all numbers with a decimal point and without grouped thousands.";
        string? First(Func<CsvColumn, string?> kind) => Used.Select(kind).FirstOrDefault(cell => cell is not null);

        string? comma = First(column => column.FirstComma), doubtful = First(column => column.FirstDoubtfulComma);
        if (First(column => column.FirstPoint) is { } point && (comma ?? doubtful) is { } other)
            throw new InvalidInputException($"{other}, but in {point}; one of the two marks may group thousands. {Remedy}");
        if (doubtful is not null && _layout.Separator != ';' && !Array.Exists(_columns, column => column.FirstComma is not null))
            throw new InvalidInputException($"{doubtful}, whose comma may mark decimals or group thousands. {Remedy}");
    }
}
