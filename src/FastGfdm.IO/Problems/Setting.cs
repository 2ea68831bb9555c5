using System.Globalization;
using FastGfdm.IO.Formulas;

namespace FastGfdm.IO.Problems;

/// <summary>Where a value was written.</summary>
/// <param name="Source">The problem file, or the whole override.</param>
/// <param name="Line">From 1; 0 for an override, and for the file as a whole.</param>
/// <param name="LastLine">The line on which the value ends.</param>
/// <param name="IsOverride">Whether the value comes from outside the file.</param>
internal readonly record struct Origin(string Source, int Line = 0, int LastLine = 0, bool IsOverride = false)
{
    public override string ToString() => Line > 0 ? $"{Source} line {Line}" : Source;
}

/// <summary>A value of a problem file that knows its place, so that every refusal can give it.</summary>
/// <param name="key">The dotted key, for messages.</param>
/// <param name="origin">Where it was written.</param>
/// <param name="value">A double, bool, string, list of settings or ordered dictionary of them; null for a date.</param>
internal sealed class Setting(string key, Origin origin, object? value)
{
    public string Key => key;

    public Origin Origin => origin;

    public object? Value => value;

    /// <summary>Whether this is an override of a key that the file has too.</summary>
    public bool ReplacesFileValue { get; set; }

    public bool IsTable => value is OrderedDictionary<string, Setting>;

    public OrderedDictionary<string, Setting> Table => value as OrderedDictionary<string, Setting> ?? throw MustBe("a table");

    /// <summary>The entry of a table, or null if there is none.</summary>
    public Setting? this[string name] => Table.GetValueOrDefault(name);

    public static Setting NewTable(string key, Origin origin) => new(key, origin, new OrderedDictionary<string, Setting>());

    public string KeyOf(string name) => key == "" ? name : $"{key}.{name}";

    public InvalidInputException Refuse(string cause, Exception? inner = null) => new($"{origin}: {cause}", inner);

    public InvalidInputException MustBe(string what) => Refuse($"{key} is {Describe()}; it must be {what}.");

    /// <summary>Runs a step of the library on this value, and gives its refusal a place.</summary>
    public T Locate<T>(Func<T> step)
    {
        try
        {
            return step();
        }
        catch (InvalidInputException e)
        {
            throw Refuse($"{key}: {e.Message}", e);
        }
    }

    /// <summary>This table, once it is known to hold no other keys.</summary>
    public Setting WithKeys(params string[] known)
    {
        foreach ((string name, Setting entry) in Table)
        {
            if (!known.Contains(name))
                throw entry.Refuse($"unknown key {Spelling.Quote(entry.Key)}. {ProblemKeys.Suggest(name, known)}");
        }
        return this;
    }

    /// <summary>A table within this one, which is empty if it is left out. With no keys given, any are allowed.</summary>
    public Setting Section(string name, string[]? keys = null)
    {
        Setting section = this[name] ?? NewTable(KeyOf(name), origin);
        return keys is null ? section : section.WithKeys(keys);
    }

    /// <summary>Where two keys conflict, an override wins over the file.</summary>
    public bool Displaces(Setting rival) => origin.IsOverride && !rival.Origin.IsOverride;

    /// <summary>The one of several rival keys that this table has, if any.</summary>
    public (string Name, Setting Value)? OneOf(params string[] rivals)
    {
        List<string> given = [.. Table.Keys.Where(rivals.Contains)];
        given = given.FindAll(name => !given.Exists(other => Table[other].Displaces(Table[name])));
        return given switch
        {
            [] => null,
            [string name] => (name, Table[name]),
            _ => throw Table[given[1]].Refuse($"{key} has both {given[0]} and {given[1]}; keep one of {string.Join(", ", rivals)}."),
        };
    }

    public List<Setting> AsList(string what) => value as List<Setting> ?? throw MustBe(what);

    public bool AsBoolean() => value as bool? ?? throw MustBe("true or false");

    public string AsText() => value is string text && !string.IsNullOrWhiteSpace(text) ? text : throw MustBe("some text in quotes");

    /// <summary>A path in a file is relative to that file; in an override, to the working folder.</summary>
    public string AsPath() => origin.IsOverride ? AsText() : Path.Combine(Path.GetDirectoryName(origin.Source) ?? "", AsText());

    public string AsChoice(params string[] choices) =>
        Array.Find(choices, choice => choice.Equals(value as string, StringComparison.OrdinalIgnoreCase))
        ?? throw (value is string text
            ? Refuse($"{key} cannot be {Describe()}. {Spelling.Suggest(text, choices)}")
            : MustBe($"one of {string.Join(", ", choices)}"));

    /// <summary>A number, or a formula that comes to one.</summary>
    public double AsNumber(FormulaScope scope, NumberRange? range = null) =>
        AsFormula(scope, FormulaUse.Constant, range).ConstantValue!.Value;

    public int AsInteger(FormulaScope scope, int min, int max = int.MaxValue) => (int)AsNumber(scope, NumberRange.Whole(min, max));

    /// <summary>A number or a formula. The range of a constant is checked here; that of any other, point by point in the solver.</summary>
    public Formula AsFormula(FormulaScope scope, FormulaUse use, NumberRange? range = null)
    {
        Formula formula = value switch
        {
            double number => Formula.Of(number),
            string text => Parse(text, scope, use),
            _ => throw MustBe("a number, or a formula in quotes"),
        };
        if (formula.ConstantValue is not double constant || (double.IsFinite(constant) && range?.Contains(constant) != false))
            return formula;
        return double.IsFinite(constant)
            ? throw Refuse($"{key} is {Format(constant)}; it must be {range!.Description}.")
            : throw Refuse($"{key} is {Format(constant)}; it must be finite.");
    }

    public Func<Site, bool> AsCondition(FormulaScope scope, FormulaUse use) =>
        (value is string ? AsFormula(scope, use) : throw MustBe("a condition in quotes, such as \"x < 0\"")).ToCondition();

    private Formula Parse(string text, FormulaScope scope, FormulaUse use)
    {
        try
        {
            return FormulaParser.Parse(text, scope, use);
        }
        catch (FormulaException e)
        {
            // Counted from the end, because TOML drops a line break that directly follows the opening quotes.
            Origin place = origin with { Line = Math.Max(origin.Line, origin.LastLine - text.AsSpan(e.Offset).Count('\n')) };
            throw new InvalidInputException($"{place}: {key}, position {e.Offset + 1} of {Spelling.Quote(text)}: {e.Message}");
        }
    }

    private static string Format(double number) => number.ToString(CultureInfo.InvariantCulture);

    private string Describe() => value switch
    {
        double number => Format(number),
        bool truth => truth ? "true" : "false",
        string text => Spelling.Quote(text),
        List<Setting> list => $"a list of {list.Count}",
        null => "a date or a time",
        _ => "a table",
    };
}
