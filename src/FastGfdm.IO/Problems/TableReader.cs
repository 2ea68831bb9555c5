using FastGfdm.IO.Csv;
using FastGfdm.IO.Formulas;

namespace FastGfdm.IO.Problems;

/// <summary>Reads [tables]: measured data that formulas call like a function.</summary>
internal static class TableReader
{
    private const string Shape = "a list of pairs such as [[0, 1.5], [100, 2]], or the name of a CSV file";

    /// <summary>Far more than any measured curve has. A larger file is another file.</summary>
    private const int MostCharacters = 1 << 26;

    public static void Read(Setting tables, FormulaScope scope)
    {
        foreach ((string name, Setting table) in tables.Table)
        {
            if (!FormulaLexer.IsName(name) || FormulaScope.IsReserved(name))
                throw table.Refuse($"{Spelling.Quote(name)} cannot name a table; use a word that has no meaning in formulas.");
            scope.AddTable(name, table.Value is string || table.IsTable ? FromFile(table) : FromPairs(table, scope));
        }
    }

    private static LookupTable FromPairs(Setting table, FormulaScope scope)
    {
        List<Setting> rows = table.AsList(Shape);
        double[][] pairs =
        [
            .. rows.Select(row => row.Value is List<Setting> { Count: 2 } pair
                ? pair.Select(number => number.AsNumber(scope)).ToArray()
                : throw row.MustBe("a pair of numbers, such as [0, 1.5]")),
        ];
        return pairs.Length == 0
            ? throw table.MustBe(Shape)
            : new LookupTable([.. pairs.Select(pair => pair[0])], [.. pairs.Select(pair => pair[1])],
                row => $"{rows[row].Origin}: row {row + 1} of {table.Key}");
    }

    private static LookupTable FromFile(Setting table)
    {
        Setting file = table.IsTable ? table.WithKeys(ProblemKeys.Table)["file"] ?? throw table.MustBe(Shape) : table;
        string[]? names = table.IsTable && table["columns"] is { } columns
            ? columns.Value is List<Setting> { Count: 2 } pair ? [.. pair.Select(name => name.AsText())] : throw columns.MustBe("two names")
            : null;
        string path = file.AsPath();
        return table.Locate(() => Parse(path, TextFile.Read(path, reader => reader.ReadAtMost(MostCharacters)), names));
    }

    /// <summary>Whatever stands above the first row of numbers is a title or the header.</summary>
    private static LookupTable Parse(string path, string text, string[]? names)
    {
        (int Number, string Text)[] lines = [.. text.ReplaceLineEndings("\n").Split('\n').Select((line, place) => (place + 1, line.Trim()))
            .Where(line => line.Item2 != "" && !line.Item2.StartsWith('#'))];
        if (text.Length == MostCharacters || lines.Length == 0)
            throw new InvalidInputException($"{path} is {(lines.Length == 0 ? "empty" : "longer than 64 million characters, the limit")}.");
        char separator = CsvLayout.Separators.FirstOrDefault(lines[^1].Text.Contains, ',');
        List<string>[] rows = [.. lines.Select(line => CsvLayout.Split(line.Text, separator))];
        int first = Array.FindIndex(rows, row => CsvNumber.TryParse(row[0], out _, out _));
        if (first < 0)
            throw new InvalidInputException($"{path} has no row of numbers.");

        int[] columns = names is null ? [0, 1] : [.. names.Select(name => ColumnNamed(name, rows[..first], path))];
        double[] Column(int column) =>
        [
            .. Enumerable.Range(first, rows.Length - first).Select(row =>
                names is null && rows[row].Count != 2
                    ? throw new InvalidInputException($"{path} line {lines[row].Number} has {rows[row].Count} columns; a table has two. "
                        + "Pick them by their names, as in { file = \"data.csv\", columns = [\"T\", \"k\"] }.")
                : column < rows[row].Count && CsvNumber.TryParse(rows[row][column], out double value, out _) ? value
                : throw new InvalidInputException($"{path} line {lines[row].Number}: column {column + 1} is not a number.")),
        ];
        return new LookupTable(Column(columns[0]), Column(columns[1]), row => $"{path} line {lines[first + row].Number}");
    }

    private static int ColumnNamed(string name, List<string>[] headers, string path) =>
        headers.Select(header => header.FindIndex(cell => CsvNumber.Bare(cell).SequenceEqual(name))).FirstOrDefault(place => place >= 0, -1)
            is >= 0 and int column
            ? column
            : throw new InvalidInputException($"{path} has no column named {Spelling.Quote(name)} above its numbers.");
}
