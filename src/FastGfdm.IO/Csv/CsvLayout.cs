using nietras.SeparatedValues;

namespace FastGfdm.IO.Csv;

/// <summary>Where a table's rows start, what separates their fields, and what the columns are called.</summary>
/// <param name="HeaderLine">The number of the last line above the rows, from 1; 0 if there is none.</param>
/// <param name="Separator">A space stands for any run of spaces and tabs.</param>
/// <param name="Names">The columns' names as formulas spell them; empty for a column without one.</param>
/// <param name="Aliases">A second name for each column, which counts where no column has it as its first: x for <c>Points:0</c>.</param>
internal sealed record CsvLayout(int HeaderLine, char Separator, string[] Names, string[] Aliases)
{
    /// <summary>In the order in which they are tried. A comma may mark decimals, and a space may pad any of the others.</summary>
    public const string Separators = "\t;,| ";

    /// <summary>The longest row that Sep reads, 2²⁴ characters, in words.</summary>
    public const string MaxRowLength = "16 million";

    public bool IsAligned => Separator == ' ';

    /// <summary>Whether the names come from the user and not from the file.</summary>
    public bool IsGiven { get; init; }

    public bool StartsWithCoordinate => Names[0] is "x" or "X" or "y" or "Y" || Aliases[0] is "x" or "y";

    public static List<string> Split(string line, char separator)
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

    /// <summary>Whether a row has a field for each name, and nothing beyond them.</summary>
    public bool Fits(List<string> fields) =>
        fields.Count >= Names.Length && fields.FindLastIndex(field => !CsvNumber.Bare(field).IsEmpty) < Names.Length;

    public SepReader OpenRows(TextReader reader) => OpenRows(reader, Separator);

    // Quotes stay in the fields, so that a stray one can be told from a quoted line break.
    private static SepReader OpenRows(TextReader reader, char separator) =>
        new SepReaderOptions(new Sep(separator)) { HasHeader = false, DisableColCountCheck = true }
            .From(separator == ' ' ? new TabsAsSpaces(reader) : reader);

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
