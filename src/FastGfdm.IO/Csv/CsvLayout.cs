using System.Text.RegularExpressions;
using FastGfdm.IO.Formulas;
using nietras.SeparatedValues;

namespace FastGfdm.IO.Csv;

/// <summary>Where a table's header is, and what separates its fields.</summary>
/// <param name="HeaderLine">The number of the header's line, from 1.</param>
/// <param name="Separator">A space stands for any run of spaces and tabs.</param>
/// <param name="Names">The columns' names as formulas spell them; empty for a column without one.</param>
internal sealed partial record CsvLayout(int HeaderLine, char Separator, string[] Names)
{
    public const int MaxTitleLines = 1000;
    private const int MaxTitleLength = 1 << 20;

    public bool IsAligned => Separator == ' ';

    /// <summary>Finds the header: the last line that names x and y before the numbers start. A title may mention them too.</summary>
    public static CsvLayout Detect(string path, TextReader reader)
    {
        using var start = new StringReader(reader.ReadAtMost(MaxTitleLength));
        CsvLayout? layout = null;
        string? firstLine = null;
        for (int number = 1; number <= MaxTitleLines + 1 && start.ReadLine() is { } line; number++)
        {
            if (layout is not null && Split(line, layout.Separator).Count(field => CsvNumber.TryParse(field, out _, out _)) >= 2)
                break;
            layout = AsHeader(line, number) ?? layout;
            firstLine ??= string.IsNullOrWhiteSpace(line) ? null : line;
        }

        return layout ?? throw new InvalidInputException(firstLine is null
            ? $"{path} is empty. It needs a header such as x,y and then a line for each point."
            : $"{path}: no line names the columns x and y; the file starts with {Spelling.Quote(firstLine)}. "
                + "It must be text, with a header such as x,y above the numbers.");
    }

    public SepReader OpenRows(TextReader reader) => OpenRows(reader, Separator);

    // Quotes stay in the fields, so that a stray one can be told from a quoted line break.
    private static SepReader OpenRows(TextReader reader, char separator) =>
        new SepReaderOptions(new Sep(separator)) { HasHeader = false, DisableColCountCheck = true }
            .From(separator == ' ' ? new TabsAsSpaces(reader) : reader);

    private static CsvLayout? AsHeader(string line, int number)
    {
        // NumPy and COMSOL write the header as a comment.
        string header = Unit().Replace(line.TrimStart('\uFEFF', '#', '%', ' '), "");
        foreach (char separator in "\t;,| ")
        {
            string[] names = [.. Split(header, separator).Select(ToName)];
            int count = Array.FindLastIndex(names, name => name != "") + 1;
            bool isPaddedWithTabs = separator == '\t' && header.Trim().Contains("\t\t", StringComparison.Ordinal);
            if (!isPaddedWithTabs && names.Any(name => name is "x" or "X") && names.Any(name => name is "y" or "Y"))
                return new CsvLayout(number, separator, names[..count]);
        }
        return null;
    }

    private static List<string> Split(string line, char separator)
    {
        using SepReader rows = OpenRows(new StringReader(line), separator);
        List<string> fields = [];
        if (rows.MoveNext())
        {
            for (int k = 0; k < rows.Current.ColCount; k++)
                fields.Add(rows.Current[k].ToString());
        }
        return separator == ' ' ? fields.FindAll(field => field != "") : fields;
    }

    private static string ToName(string field) =>
        string.Concat(CsvNumber.Bare(field).ToString().Select(c => FormulaLexer.IsNamePart(c) ? c : '_'));

    /// <summary>A unit in brackets after a name, as in <c>x [m]</c> or <c>k (W/(m K))</c>.</summary>
    [GeneratedRegex(@"(?<=\w) ?(\[[^\[\]]{0,40}\]|\(([^()]|\([^()]{0,40}\)){0,40}\))")]
    private static partial Regex Unit();

    private sealed class TabsAsSpaces(TextReader inner) : TextReader
    {
        public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

        public override int Read(Span<char> buffer)
        {
            int count = inner.Read(buffer);
            buffer[..count].Replace('\t', ' ');
            return count;
        }
    }
}
