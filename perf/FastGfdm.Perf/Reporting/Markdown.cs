namespace FastGfdm.Perf.Reporting;

/// <summary>Writes a report for people, with each figure's ratio to a saved run if there is one.</summary>
internal static class Markdown
{
    public static string Of(Report report, Report? baseline)
    {
        var text = new StringWriter();
        text.WriteLine($"# FastGfdm: {report.Part}\n\nRun as `{report.Arguments}` at {report.Started:u}.\n");
        if (report.Quick)
            text.WriteLine("**Quick mode.** The sizes are tiny, so the times and the verdicts mean nothing.\n");
        foreach ((string name, string value) in report.Machine)
            text.WriteLine($"- {name}: {value}{Difference(value, baseline?.Machine.GetValueOrDefault(name))}");
        if (baseline is not null)
            text.WriteLine($"\nIn brackets: each figure over that of `{baseline.Arguments}` at {baseline.Started:u}.");
        foreach (Table table in report.Tables)
            Write(text, table, baseline?.Tables.Find(saved => saved.Title == table.Title));
        return text.ToString();
    }

    private static string Difference(string now, string? saved) => saved is null || saved == now ? "" : $" (the saved run: {saved})";

    private static void Write(StringWriter text, Table table, Table? saved)
    {
        text.WriteLine($"\n## {table.Title}\n\n{table.Note}\n");
        if (table.Picture is not null)
            text.WriteLine($"![{table.Title}]({table.Picture})\n");
        text.WriteLine(Line(table.Columns));
        text.WriteLine(Line(table.Columns.Select(_ => "---")));
        foreach (Row row in table.Rows)
        {
            IEnumerable<string> entries = row.Entries.Select((entry, k) => Compared(entry, Find(saved, row.Label, table.Columns[k + 1])));
            text.WriteLine(Line([row.Label, .. entries]));
        }
        if (table.Rows.Any(row => row.Entries.Any(entry => entry.Text.EndsWith('†'))))
            text.WriteLine("\n† The solver reported that it had not converged.");
    }

    private static double? Find(Table? table, string label, string column) =>
        table?.Rows.Find(row => row.Label == label)?.Entries.ElementAtOrDefault(Array.IndexOf(table.Columns, column) - 1)?.Value;

    private static string Compared(Entry entry, double? saved) => (entry.Value, saved) switch
    {
        (null, _) or (_, null) => entry.Text,
        (not 0, 0) => $"{entry.Text} [was 0]",
        var (now, then) => $"{entry.Text} [{(now == then ? 1 : now / then):F2}]",
    };

    private static string Line(IEnumerable<string> entries) => $"| {string.Join(" | ", entries)} |";
}
