using System.Globalization;
using FastGfdm.Cli.Plotting;
using FastGfdm.IO;

namespace FastGfdm.Cli;

/// <summary>The values of <c>u</c> along a line of probes.</summary>
internal sealed record LineValues(string Name, ProbeLine Line, double[] U);

/// <summary>Writes all lines of probes into one table or one picture.</summary>
internal static class LineFiles
{
    public static void Write(string path, Summary summary, string title)
    {
        if (path.EndsWith(".png", StringComparison.OrdinalIgnoreCase))
            LinePlot.Save(path, summary.Lines, title, summary.Dimension);
        else
            AtomicFile.Write(path, stream => WriteTable(stream, summary.Lines, summary.Dimension));
    }

    private static void WriteTable(Stream stream, LineValues[] lines, int dimension)
    {
        using var text = new StreamWriter(stream) { NewLine = "\n" };
        text.WriteLine(dimension == 2 ? "probe,distance,x,y,u" : "probe,distance,x,y,z,u");
        foreach ((string name, ProbeLine line, double[] u) in lines)
        {
            for (int k = 0; k < line.Count; k++)
            {
                double[] numbers = [line.Distance(k), .. Enumerable.Range(0, dimension).Select(axis => line[k][axis]), u[k]];
                text.WriteLine(string.Join(',', numbers.Select(Field).Prepend(Field(name))));
            }
        }
    }

    private static string Field(double number) => double.IsNaN(number) ? "" : number.ToString(CultureInfo.InvariantCulture);

    /// <summary>A spreadsheet would run a field that starts like a formula, unless an apostrophe comes first.</summary>
    private static string Field(string name)
    {
        string text = name is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] ? "'" + name : name;
        return text.AsSpan().ContainsAny(",\"\r\n") ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }
}
