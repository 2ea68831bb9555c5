using System.Runtime.CompilerServices;

namespace FastGfdm;

/// <summary>
/// One option of the record <typeparamref name="TOptions"/>. Problem files, the C API, the checks of a C# host's values and the table
/// in <c>docs/options.md</c> all follow from it. Its default is that of the record's property.
/// </summary>
internal abstract class OptionDeclaration<TOptions>(string key, string property, string help)
    where TOptions : new()
{
    /// <summary>The name in the C API and in <c>--set</c>: a problem file's table, a dot, and its key there.</summary>
    public string Key => key;

    public string Property => property;

    /// <summary>What the option means, in Markdown.</summary>
    public string Help => help;

    /// <summary>Whether only a host program sets it, so that problem files have no such key.</summary>
    public bool IsForHostsOnly { get; private init; }

    /// <summary>Completes "it must be".</summary>
    public abstract string Range { get; }

    public abstract string Default { get; }

    /// <summary>Declares the option that <c>get</c> reads and <c>set</c> changes. The property's name is taken from <c>get</c>.</summary>
    public static OptionDeclaration<TOptions> Of<T>(
        string key, OptionValues<T> values, Func<TOptions, T> get, Func<TOptions, T, TOptions> set, string help, bool forHostsOnly = false,
        [CallerArgumentExpression(nameof(get))] string getter = "") =>
        new Typed<T>(key, getter[(getter.LastIndexOf('.') + 1)..], help, values, get, set) { IsForHostsOnly = forHostsOnly };

    /// <summary>The options with this one set to a value that a user has written.</summary>
    public abstract TOptions Read(TOptions options, IWrittenValue value);

    /// <summary>Refuses a value that a C# host has set out of range.</summary>
    public abstract void Check(TOptions options);

    private sealed class Typed<T>(
        string key, string property, string help, OptionValues<T> values, Func<TOptions, T> get, Func<TOptions, T, TOptions> set)
        : OptionDeclaration<TOptions>(key, property, help)
    {
        public override string Range => values.Description;

        public override string Default => values.Show(get(new TOptions()));

        public override TOptions Read(TOptions options, IWrittenValue value) => set(options, values.Read(value));

        public override void Check(TOptions options)
        {
            if (!values.Contains(get(options)))
                throw InvalidInputException.Because($"{typeof(TOptions).Name}.{Property} is {get(options)}; it must be {Range}");
        }
    }
}
