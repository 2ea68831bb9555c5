using System.Globalization;
using FastGfdm.Cli.Plotting;
using FastGfdm.IO;

namespace FastGfdm.Cli;

/// <summary>The probes and flows at every step: CSV files that grow by a whole row at a time, and pictures of them.</summary>
/// <param name="paths">Those of <c>--history</c>.</param>
/// <param name="title">The heading of pictures.</param>
/// <param name="restartTime">
/// The time from which the run goes on, if it does. Earlier rows of a CSV with the same columns then stay.
/// </param>
internal sealed class HistoryFiles(string[] paths, string title, double? restartTime) : IDisposable
{
    private readonly string[] _pictures = Array.FindAll(paths, path => OutputFiles.HasExtension(path, ".png"));
    private readonly List<Summary> _steps = [];
    private StreamWriter[]? _tables;

    public void Add(Summary step)
    {
        NamedValue[] row =
        [
            new("time", step.Time!.Value), new("min", step.Min), new("max", step.Max),
            .. step.Melted is double melted ? [new NamedValue("melted", melted)] : Array.Empty<NamedValue>(),
            .. step.Probes.Select(probe => probe with { Name = $"u_{probe.Name}" }),
            .. step.Flows.Select(flow => flow with { Name = $"flow_{flow.Name}" }),
        ];
        string header = string.Join(',', row.Select(column => Quoted(column.Name)));
        _tables ??= [.. paths.Except(_pictures).Select(path => Open(path, header))];
        foreach (StreamWriter table in _tables)
        {
            table.WriteLine(string.Join(',', row.Select(column => column.Value.ToString("R", CultureInfo.InvariantCulture))));
            table.Flush();
        }
        if (_pictures.Length > 0)
            _steps.Add(step with { Lines = [], Notes = [] });
    }

    public void Draw()
    {
        foreach (string path in _steps.Count > 1 ? _pictures : [])
            HistoryPlot.Save(path, _steps, title);
    }

    public void Dispose()
    {
        foreach (StreamWriter table in _tables ?? [])
            table.Dispose();
    }

    private static string Quoted(string name) =>
        name.AsSpan().ContainsAny(",\"\r\n") ? $"\"{name.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : name;

    private StreamWriter Open(string path, string header)
    {
        string[] old = restartTime is not null && File.Exists(path) ? File.ReadAllLines(path) : [];
        IEnumerable<string> kept = old.FirstOrDefault() != header ? [] : old.Skip(1).TakeWhile(line =>
            double.TryParse(line.Split(',')[0], CultureInfo.InvariantCulture, out double time) && time < restartTime);
        AtomicFile.Write(path, stream =>
        {
            using var text = new StreamWriter(stream) { NewLine = "\n" };
            foreach (string line in kept.Prepend(header))
                text.WriteLine(line);
        });
        return new StreamWriter(path, append: true) { NewLine = "\n" };
    }
}
