using System.Text.RegularExpressions;
using FastGfdm.IO.Formulas;

namespace FastGfdm.IO.Csv;

/// <summary>Reads a line as the names of columns, in each way that it could be meant.</summary>
internal static partial class CsvHeader
{
    /// <summary>The reading of a line that names x and y just so, if there is one.</summary>
    public static CsvLayout? Plain(string line, int number)
    {
        foreach (char separator in SeparatorsOf(line))
        {
            string[] names = NamesIn(line, separator);
            if (!NamesAxes(names))
                continue;
            string[] tidy = NamesIn(Tidied(line), separator);
            string[] aliases = tidy.Length == names.Length ? tidy : names;
            return new CsvLayout(number, separator, names, CsvVectors.Renamed(aliases, CsvVectors.Normal) ?? aliases);
        }
        return null;
    }

    /// <summary>The readings of a line that names the axes in any way that programs do.</summary>
    public static IEnumerable<CsvLayout> Exported(string line, int number)
    {
        line = Tidied(line);
        List<(char Separator, string[] Names)> readings = [.. SeparatorsOf(line).Select(mark => (mark, NamesIn(line, mark)))];

        // Names that hold spaces stand over aligned numbers with wider gaps between them.
        readings.Add((' ', NamesIn(WideGap().Replace(Uncommented(line), "\t"), '\t')));
        foreach ((char separator, string[] names) in readings)
        {
            if ((NamesAxes(names) ? names : CsvVectors.Renamed(names, CsvVectors.Position)) is string[] aliases)
                yield return new CsvLayout(number, separator, names, CsvVectors.Renamed(aliases, CsvVectors.Normal) ?? aliases);
        }
    }

    public static bool NamesAxes(IReadOnlyList<string> names) =>
        names.Any(name => name is "x" or "X") && names.Any(name => name is "y" or "Y");

    /// <summary>Two tabs in a row align the columns, and so separate them as spaces do.</summary>
    private static IEnumerable<char> SeparatorsOf(string line)
    {
        bool isPaddedWithTabs = Unit().Replace(Uncommented(line), "").Trim().Contains("\t\t", StringComparison.Ordinal);
        return CsvLayout.Separators.Where(separator => separator != '\t' || !isPaddedWithTabs);
    }

    private static string[] NamesIn(string line, char separator)
    {
        string[] names = [.. CsvLayout.Split(Unit().Replace(Uncommented(line), ""), separator).Select(ToName)];
        int count = Array.FindLastIndex(names, name => name != "") + 1;
        return names[..count];
    }

    /// <summary>NumPy and COMSOL write the header as a comment.</summary>
    private static string Uncommented(string line) => line.TrimStart('\uFEFF', '#', '%', ' ');

    /// <summary>Without CloudCompare's two slashes and COMSOL's parameters, and with no component that looks like a unit.</summary>
    private static string Tidied(string line) =>
        Component().Replace(Parameters().Replace(Uncommented(line).TrimStart('/'), ""), "_$1");

    private static string ToName(string field) =>
        string.Concat(CsvNumber.Bare(field).ToString().Select(c => FormulaLexer.IsNamePart(c) ? c : '_'));

    /// <summary>A unit in brackets after a name, as in <c>x [m]</c> or <c>k (W/(m K))</c>.</summary>
    [GeneratedRegex(@"(?<=\w) ?(\[[^\[\]]{0,40}\]|\(([^()]|\([^()]{0,40}\)){0,40}\))")]
    private static partial Regex Unit();

    /// <summary>The time or the parameters of a value, as in <c>T (K) @ t=0, p=2</c>.</summary>
    [GeneratedRegex(""" ?@ (\d{1,9}: )?\w{1,40}=[^\s,;|"]{1,40}(, \w{1,40}=[^\s,;|"]{1,40})*""")]
    private static partial Regex Parameters();

    /// <summary>The axis in <c>Position[X]</c>.</summary>
    [GeneratedRegex(@"(?<=\w)\[([XYZxyz])\]")]
    private static partial Regex Component();

    [GeneratedRegex(@"\s{2,}|\t")]
    private static partial Regex WideGap();
}
