using FastGfdm.IO.Formulas;

namespace FastGfdm.IO.Problems;

/// <summary>Reads the declared options. What a file leaves out keeps the library's default.</summary>
internal static class OptionsReader
{
    public static SolverOptions Solver(Setting root, FormulaScope scope)
    {
        SolverOptions options = Read(SolverOptions.Declarations, root, scope);
        return root["method"]?["scheme"] is null && ProblemKeys.AskForVoronoi(root) ? options with { Scheme = Scheme.Voronoi } : options;
    }

    /// <summary>Laws of <c>u</c> and storage need the balance of each cell.</summary>
    public static SolverOptions ForLaws(SolverOptions options, Setting root, string need) =>
        root["method"]?["scheme"] is { } named && options.Scheme != Scheme.Voronoi
            ? throw named.Refuse($"the scheme {named.AsText()} cannot solve {need}; use voronoi, or name none.")
            : options with { Scheme = Scheme.Voronoi };

    public static CloudOptions Cloud(Setting root, FormulaScope scope)
    {
        CloudOptions options = Read(CloudOptions.Declarations, root, scope);
        if (ProblemKeys.LeaveCloudOpen(root))
            return options with { Accuracy = options.Accuracy ?? DiffusionProblem.UsualAccuracy };
        if (root["cloud"]?["file"] is not { } file)
            return options;

        foreach (OptionDeclaration<CloudOptions> option in CloudOptions.Declarations)
        {
            // Switching a step off asks nothing of given points. An override that brings points displaces what the file says.
            if (Find(option, root) is { Value: not false } key && !file.Displaces(key))
                throw key.Refuse($"{key.Key} is for generated clouds; those of cloud.file stay as they are. Remove one of the two.");
        }
        return new CloudOptions();
    }

    private static TOptions Read<TOptions>(OptionDeclaration<TOptions>[] declarations, Setting root, FormulaScope scope)
        where TOptions : new()
    {
        var options = new TOptions();
        foreach (OptionDeclaration<TOptions> option in declarations)
        {
            if (Find(option, root) is { } setting)
                options = option.Read(options, new WrittenValue(setting, scope));
        }
        return options;
    }

    private static Setting? Find<TOptions>(OptionDeclaration<TOptions> option, Setting root)
        where TOptions : new() =>
        option.IsForHostsOnly ? null : option.Key.Split('.').Aggregate((Setting?)root, (table, name) => table?[name]);

    private sealed class WrittenValue(Setting setting, FormulaScope scope) : IWrittenValue
    {
        public bool IsFromFile => true;

        public bool AsBoolean() => setting.AsBoolean();

        public string AsWord(string[] words) => setting.AsChoice(words);

        public double AsNumber(NumberRange range) => setting.AsNumber(scope, range);

        /// <summary>This package refers to no native one; <see cref="ProblemFile"/> hands the word to the host.</summary>
        public object? FromPackage(string word) => null;
    }
}
