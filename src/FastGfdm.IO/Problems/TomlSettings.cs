using System.Text.RegularExpressions;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace FastGfdm.IO.Problems;

/// <summary>Turns TOML into settings. It works from Tomlyn's syntax tree, since the object model forgets the lines.</summary>
internal sealed partial class TomlSettings
{
    public const int MaxLength = 8_000_000;
    public const int MaxNesting = 32;

    /// <summary>Stands for bytes that are not UTF-8. Tomlyn refuses the decoder's own mark even in a comment.</summary>
    private const char Undecoded = '\uFFFC';

    private readonly HashSet<Setting> _headedTables = [];
    private readonly Origin _source;

    private TomlSettings(Origin source) => _source = source;

    public static Setting Read(string path)
    {
        string text = TextFile.Read(path, reader => reader.ReadAtMost(MaxLength + 1));
        return text.Length <= MaxLength
            ? Parse(text, new Origin(path))
            : throw new InvalidInputException($"{path} is longer than {MaxLength} characters, the limit for a problem file.");
    }

    public static Setting Parse(string text, Origin source) =>
        new TomlSettings(source).Build(text.Replace("\r\n", "\n").Replace('\r', '\n').Replace('\uFFFD', Undecoded));

    private Setting Build(string text)
    {
        DocumentSyntax document = ParseSyntax(text);
        Setting root = Setting.NewTable("", _source);
        foreach (KeyValueSyntax pair in document.KeyValues)
            Add(root, pair);
        foreach (TableSyntaxBase section in document.Tables)
        {
            Setting table = Open(root, section);
            foreach (KeyValueSyntax pair in section.Items)
                Add(table, pair);
        }
        return root;
    }

    private DocumentSyntax ParseSyntax(string text)
    {
        DiagnosticsBag faults;
        try
        {
            // Keys that are given twice are found while the settings are built, where both lines are known.
            // The final line break keeps Tomlyn from failing on a backslash at the very end.
            var options = new TomlSerializerOptions { MaxDepth = MaxNesting };
            DocumentSyntax document = SyntaxParser.Parse(text + "\n", options, null, validate: false);
            if (!document.HasErrors)
                return document;
            faults = document.Diagnostics;
        }
        catch (TomlException e)
        {
            if (LineTooDeep(text) is int deep)
            {
                throw new InvalidInputException(
                    $"{_source with { Line = deep }}: lists and tables are nested more than {MaxNesting} deep, which is the limit.", e);
            }
            faults = e.Diagnostics;
        }
        catch (ArgumentException e)
        {
            throw new InvalidInputException($"{_source}: a \\u or \\U in some text is not a character. In a path, write / for \\.", e);
        }

        // Text pasted from a web page has no-break spaces, which nobody can see.
        if (text.Contains('\u00A0'))
            return ParseSyntax(text.Replace('\u00A0', ' '));

        DiagnosticMessage? fault = faults.MinBy(message => (uint)message.Span.Start.Offset);
        string[] lines = text.Split('\n');
        int line = fault is { Span.Start.Line: >= 0 and int at } ? Math.Min(at, lines.Length - 1) : lines.Length - 1;

        // In Shift JIS, GBK and Big5 the second byte of a character may read as a backslash.
        if (lines[line].Split('#')[0].Contains(Undecoded))
            throw new InvalidInputException($"{_source with { Line = line + 1 }}: the line is not UTF-8. Save the file in that encoding.");
        string cause = string.Concat((fault?.Message ?? "").Take(200).Where(c => !char.IsControl(c))).TrimEnd('.');
        throw new InvalidInputException($"{_source with { Line = line + 1 }}: {Spelling.Quote(lines[line].Trim())} is not valid TOML. "
            + $"{cause}. Text and formulas take straight quotes, paths take /, and numbers a decimal point, as in 0.5.");
    }

    /// <summary>The line on which the brackets pass the limit, which Tomlyn does not report.</summary>
    private static int? LineTooDeep(string text)
    {
        int depth = 0;
        foreach (ValueMatch token in BracketOrText().EnumerateMatches(text))
        {
            depth += text[token.Index] switch { '[' or '{' => 1, ']' or '}' => -1, _ => 0 };
            if (depth > MaxNesting)
                return text.AsSpan(0, token.Index).Count('\n') + 1;
        }
        return null;
    }

    /// <summary>A bracket, or a comment or one of TOML's four kinds of text, in which brackets do not count.</summary>
    [GeneratedRegex(""""[\[\]{}]|#.*|"""(?>\\[\s\S]|[\s\S])*?("""|\z)|'''[\s\S]*?('''|\z)|"(?>\\.|[^"\n])*"?|'[^'\n]*'?"""")]
    private static partial Regex BracketOrText();

    /// <summary>The table that a <c>[header]</c> or <c>[[header]]</c> starts.</summary>
    private Setting Open(Setting root, TableSyntaxBase section)
    {
        Origin origin = OriginOf(section.Name!);
        (Setting parent, string name) = Descend(root, section.Name!);
        string key = parent.KeyOf(name);
        if (section is TableArraySyntax)
        {
            parent.Table.TryAdd(name, new Setting(key, origin, new List<Setting>()));
            List<Setting> entries = parent.Table[name].Value as List<Setting> ?? throw GivenTwice(parent.Table[name], origin);
            entries.Add(Setting.NewTable($"{key}.{entries.Count + 1}", origin));
            return entries[^1];
        }

        parent.Table.TryAdd(name, Setting.NewTable(key, origin));
        Setting table = parent.Table[name];
        return table.IsTable && _headedTables.Add(table) ? table : throw GivenTwice(table, origin);
    }

    private void Add(Setting table, KeyValueSyntax pair)
    {
        (Setting parent, string name) = Descend(table, pair.Key!);
        Setting value = Convert(parent.KeyOf(name), pair.Value!);
        if (!parent.Table.TryAdd(name, value))
            throw GivenTwice(parent.Table[name], value.Origin);
    }

    /// <summary>The table that holds the last part of a dotted key, and that part.</summary>
    private (Setting Parent, string Name) Descend(Setting table, KeySyntax key)
    {
        if (key.DotKeys.ChildrenCount >= MaxNesting)
            throw new InvalidInputException($"{OriginOf(key)}: the key has more than {MaxNesting} parts, which is the limit.");
        string name = NameOf(key.Key!);
        foreach (DottedKeyItemSyntax part in key.DotKeys)
        {
            table.Table.TryAdd(name, Setting.NewTable(table.KeyOf(name), OriginOf(key)));
            table = table.Table[name].Value is List<Setting> and [.., Setting last] ? last : table.Table[name];
            name = NameOf(part.Key!);
        }
        return (table, name);
    }

    private Setting Convert(string key, ValueSyntax syntax)
    {
        if (syntax is InlineTableSyntax inline)
        {
            Setting table = Setting.NewTable(key, OriginOf(syntax));
            foreach (InlineTableItemSyntax item in inline.Items)
                Add(table, item.KeyValue!);
            return table;
        }
        return new Setting(key, OriginOf(syntax), syntax switch
        {
            IntegerValueSyntax integer => (double)integer.Value,
            FloatValueSyntax number => number.Value,
            BooleanValueSyntax truth => truth.Value,
            StringValueSyntax text => TextOf(text),
            ArraySyntax array => array.Items.Select((item, k) => Convert($"{key}.{k + 1}", item.Value!)).ToList(),
            _ => null,
        });
    }

    private string NameOf(BareKeyOrStringValueSyntax part) =>
        part is BareKeySyntax bare ? bare.Key!.Text! : TextOf((StringValueSyntax)part);

    private string TextOf(StringValueSyntax text) => text.Value?.Contains(Undecoded) == true
        ? throw new InvalidInputException($"{OriginOf(text)}: the text in quotes is not UTF-8. Save the file in that encoding.")
        : text.Value ?? "";

    private Origin OriginOf(SyntaxNode node) =>
        _source.IsOverride ? _source : _source with { Line = node.Span.Start.Line + 1, LastLine = node.Span.End.Line + 1 };

    private static InvalidInputException GivenTwice(Setting first, Origin again) => new(
        $"{again}: {Spelling.Quote(first.Key)} is already given in {first.Origin}."
        + (first.Key is "boundary" or "material" ? $" Start each entry with [[{first.Key}]]." : " Keep one of the two."));
}
