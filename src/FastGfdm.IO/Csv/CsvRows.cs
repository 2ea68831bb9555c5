using System.Globalization;
using nietras.SeparatedValues;

namespace FastGfdm.IO.Csv;

/// <summary>The row of one point, with a field for each column of the header.</summary>
/// <param name="row">The row as it stands in the file.</param>
/// <param name="fields">The place in it of each column's field.</param>
/// <param name="number">The count of points before this one.</param>
/// <param name="line">Its first line in the file.</param>
internal readonly ref struct CsvRow(SepReader.Row row, List<int> fields, long number, int line)
{
    private readonly SepReader.Row _row = row;

    public long Number => number;

    public int Line => line;

    public ReadOnlySpan<char> this[int column] => _row[fields[column]].Span;
}

/// <summary>Streams the rows of a file that are points, past comments, units and empty rows. It keeps none of them.</summary>
internal sealed class CsvRows(string path, CsvLayout layout)
{
    private readonly List<int> _fields = [];

    /// <summary>Reads the file from its start, and returns the count of points.</summary>
    public long ForEach(Action<CsvRow> visit) => TextFile.Read(path, reader =>
    {
        for (int line = 0; line < layout.HeaderLine; line++)
            reader.ReadLine();
        (long count, int lastLine) = (0, layout.HeaderLine);
        (long Count, int Line)? declared = null;
        try
        {
            using SepReader rows = layout.OpenRows(reader);
            foreach (SepReader.Row row in rows)
            {
                // Without a header of its own, Sep reports for the first row the line after it.
                int line = layout.HeaderLine + (row.RowIndex == 0 ? 1 : row.LineNumberFrom);
                if (row.RowIndex == 0 && DeclaredCount(row) is long points)
                    declared = (points, line);
                else if (IsPoint(row, line, mayBeUnits: count == 0))
                    visit(new CsvRow(row, _fields, count++, lastLine = line));
            }
            if (declared is (long expected, int place) && expected != count)
                throw new InvalidInputException($"{path} line {place} announces {expected} points, but {count} follow it.");
            return count;
        }
        catch (Exception e) when (e is NotSupportedException or InvalidDataException)
        {
            throw new InvalidInputException(
                $"{path}: the row after line {lastLine} does not end within {CsvLayout.MaxRowLength} characters, which is the limit. "
                + "Look for a quote that is never closed.", e);
        }
    });

    /// <summary>CloudCompare can put the number of points on a line of its own below the header.</summary>
    private static long? DeclaredCount(SepReader.Row row) =>
        long.TryParse(row.Span.Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out long count) ? count : null;

    /// <summary>Also finds the row's fields.</summary>
    private bool IsPoint(SepReader.Row row, int line, bool mayBeUnits)
    {
        _fields.Clear();
        int filled = 0, named = layout.Names.Length;
        for (int k = 0; k < row.ColCount; k++)
        {
            ReadOnlySpan<char> field = row[k].Span.Trim(' ');
            if (field.ContainsAny('\n', '\r') && field is not ['"', .., '"'])
                throw new InvalidInputException($"{path} line {line}: a quote is not closed. Remove it, or quote the field and double it.");
            if (!(layout.IsAligned && field.IsEmpty))
                _fields.Add(k);
            if (!CsvNumber.Bare(field).IsEmpty)
                filled = _fields.Count;
        }
        if (filled == 0 || IsComment(row) || (mayBeUnits && IsUnits(row)))
            return false;
        if (_fields.Count < named || filled > named)
            throw WrongFieldCount(line, filled > named ? filled : _fields.Count);
        return true;
    }

    /// <summary>A row that starts with a spreadsheet's #N/A, or with a label such as #12, is a point all the same.</summary>
    private bool IsComment(SepReader.Row row)
    {
        ReadOnlySpan<char> first = row[_fields[0]].Span.Trim();

        // The fence that ends a table copied from Markdown.
        if (first is "```" && _fields.Count == 1)
            return true;
        if (first is not ['#' or '%', ..])
            return false;
        bool isLabel = !layout.StartsWithCoordinate && first is [_, not ' ', ..], isError = first is "#N/A" or "#NAME?" or [.., '!'];
        return _fields.Count != layout.Names.Length || !(isLabel || isError);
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
        int named = layout.Names.Length;
        string fault = $"{path} line {line} has {count} field{(count == 1 ? "" : "s")}";
        if (layout.IsGiven)
            return new($"{fault}, but cloud.columns names {named}. Each row needs a field for each name; \"\" skips a column.");
        string hint = count < named ? "The line or the file may be cut short."
            : layout.Separator == ',' ? "If the numbers have decimal commas, separate the fields with semicolons."
            : "Put quotes around text that holds the separator.";
        return new($"{fault}, but the header names {named}. {hint} If the header is at fault, name the columns in cloud.columns.");
    }
}
