using System.Globalization;

namespace FastGfdm.IO.Problems;

/// <summary>Applies <c>KEY=VALUE</c> to the settings of a file, before any of them is checked.</summary>
internal static class Overrides
{
    public static void Apply(Setting root, string assignment)
    {
        var origin = new Origin($"--set {Spelling.Quote(assignment)}", IsOverride: true);
        (List<string> path, string text) = Split(assignment, origin);
        Setting parent = root;
        foreach (string name in path[..^1])
        {
            if (parent.Value is List<Setting> entries)
            {
                parent = entries[IndexOf(parent, entries, name, origin)];
                continue;
            }
            bool isList = parent == root && name is "boundary" or "material";
            Setting empty = isList ? new Setting(name, origin, new List<Setting>()) : Setting.NewTable(parent.KeyOf(name), origin);
            TableOf(parent, origin).TryAdd(name, empty);
            parent = parent.Table[name];
        }

        Setting value = ParseValue(parent.KeyOf(path[^1]), text, origin);
        value.ReplacesFileValue = parent.IsTable && parent[path[^1]] is { Origin.IsOverride: false } or { ReplacesFileValue: true };
        if (parent.Value is List<Setting> list)
            list[IndexOf(parent, list, path[^1], origin)] = value;
        else
            TableOf(parent, origin)[path[^1]] = value;
    }

    /// <summary>The parts of the key, and the value. Quotes around a part protect its dots and equals signs.</summary>
    private static (List<string> Path, string Value) Split(string assignment, Origin origin)
    {
        List<string> path = [];
        bool isQuoted = false;
        for (int start = 0, k = 0; k < assignment.Length && path.Count < TomlSettings.MaxNesting; k++)
        {
            isQuoted ^= assignment[k] == '"';
            if (isQuoted || assignment[k] is not ('.' or '='))
                continue;
            path.Add(assignment[start..k].Trim().Trim('"'));
            start = k + 1;
            if (assignment[k] == '=' && !path.Contains(""))
                return (path, assignment[start..].Trim());
        }
        throw new InvalidInputException($"{origin}: write KEY=VALUE, as in cloud.h=0.01.");
    }

    private static Setting ParseValue(string key, string text, Origin origin)
    {
        try
        {
            if (TomlSettings.Parse($"value = {text}", origin).Table is { Count: 1 } table)
                return Renamed(table["value"], key);
        }
        catch (InvalidInputException)
        {
            // What is not TOML is a string, so that names, paths and formulas need no second pair of quotes.
        }
        return new Setting(key, origin, text);
    }

    private static Setting Renamed(Setting setting, string key) => new(key, setting.Origin, setting.Value switch
    {
        List<Setting> list => list.Select((item, k) => Renamed(item, $"{key}.{k + 1}")).ToList(),
        OrderedDictionary<string, Setting> table => new OrderedDictionary<string, Setting>(
            table.Select(entry => KeyValuePair.Create(entry.Key, Renamed(entry.Value, $"{key}.{entry.Key}")))),
        var scalar => scalar,
    });

    private static OrderedDictionary<string, Setting> TableOf(Setting setting, Origin origin) =>
        setting.Value as OrderedDictionary<string, Setting>
        ?? throw new InvalidInputException($"{origin}: {setting.Key} has no keys of its own.");

    /// <summary>Finds an entry by its name, or by its number from 1. The number after the last adds an entry.</summary>
    private static int IndexOf(Setting list, List<Setting> entries, string name, Origin origin)
    {
        List<string?> names = entries.ConvertAll(entry => entry.IsTable ? entry["name"]?.Value as string : null);
        if (names.Count(other => other == name) == 1)
            return names.IndexOf(name);
        if (int.TryParse(name, CultureInfo.InvariantCulture, out int number) && number >= 1 && number <= entries.Count + 1)
        {
            if (number > entries.Count)
                entries.Add(Setting.NewTable(list.KeyOf(name), origin));
            return number - 1;
        }

        string[] choices = [.. names.OfType<string>().Where(other => other != name).Distinct()];
        throw new InvalidInputException($"{origin}: {Spelling.Quote(name)} does not pick one of the {entries.Count} entries of {list.Key}. "
            + $"Give its name, or its number from 1, as in {list.Key}.1."
            + (choices.Length > 0 ? $" {Spelling.Suggest(name, choices)}" : ""));
    }
}
