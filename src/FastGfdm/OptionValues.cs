using System.Globalization;

namespace FastGfdm;

/// <summary>An option's value as a user wrote it, in a problem file or through the C API. A refusal names the key and the place.</summary>
internal interface IWrittenValue
{
    bool IsFromFile { get; }

    bool AsBoolean();

    /// <summary>The one of the words that was written.</summary>
    string AsWord(string[] words);

    double AsNumber(NumberRange range);

    /// <summary>The object that a native package provides under a word, or null if it is left to the host to attach it.</summary>
    object? FromPackage(string word);
}

/// <summary>The values that an option can take.</summary>
/// <param name="Description">Completes "it must be".</param>
/// <param name="Read">Turns what a user wrote into a value, or refuses it.</param>
/// <param name="Contains">Whether a value is allowed.</param>
/// <param name="Show">A value as a user would write it.</param>
internal sealed record OptionValues<T>(string Description, Func<IWrittenValue, T> Read, Func<T, bool> Contains, Func<T, string> Show);

/// <summary>The kinds of option.</summary>
internal static class OptionValues
{
    public static OptionValues<bool> TrueOrFalse { get; } =
        new("true or false", value => value.AsBoolean(), _ => true, truth => truth ? "true" : "false");

    /// <summary>The members of an enumeration, named in lower case.</summary>
    public static OptionValues<T> Words<T>()
        where T : struct, Enum
    {
        string[] words = Array.ConvertAll(Enum.GetNames<T>(), name => name.ToLowerInvariant());
        return new(
            Either(words),
            value => Enum.Parse<T>(value.AsWord(words), ignoreCase: true),
            Enum.IsDefined,
            member => member.ToString().ToLowerInvariant());
    }

    /// <summary>An object from a native package, named by a word. The first word stands for none, and a C# host may pass its own.</summary>
    public static OptionValues<T?> Packages<T>(string[] words)
        where T : class
    {
        T? Read(IWrittenValue value)
        {
            string word = value.AsWord(words);
            return word == words[0] ? null : (T?)value.FromPackage(word);
        }
        return new(Either(words), Read, _ => true, package => package?.GetType().Name ?? words[0]);
    }

    public static OptionValues<double> Numbers(NumberRange range) =>
        new(range.Description, value => value.AsNumber(range), range.Contains, number => number.ToString(CultureInfo.InvariantCulture));

    public static OptionValues<int> WholeNumbers(int min, int max = int.MaxValue, int? maxInFiles = null)
    {
        NumberRange range = NumberRange.Whole(min, max), inFiles = NumberRange.Whole(min, maxInFiles ?? max);
        return new(
            range.Description,
            value => (int)value.AsNumber(value.IsFromFile ? inFiles : range),
            number => range.Contains(number),
            number => number.ToString(CultureInfo.InvariantCulture));
    }

    /// <summary>These values or null, which <paramref name="meaning"/> explains.</summary>
    public static OptionValues<T?> OrUnset<T>(this OptionValues<T> values, string meaning)
        where T : struct => new(
        values.Description,
        value => values.Read(value),
        given => given is not T set || values.Contains(set),
        given => given is T set ? values.Show(set) : meaning);

    private static string Either(string[] words) => $"{string.Join(", ", words[..^1])} or {words[^1]}";
}
