namespace FastGfdm.IO.Problems;

/// <summary>Every key that a problem file can have.</summary>
internal static class ProblemKeys
{
    /// <summary>The newest format. A file without the key <c>version</c> has version 1, whose meaning never changes.</summary>
    public const int Version = 1;

    public static readonly string[] Storage = ["capacity", "latent_heat", "melting"];
    public static readonly string[] Root =
        ["version", "parameters", "domain", "cloud", "equation", "material", "boundary", "method", "solver", "probes", "tables", "time"];
    public static readonly string[] Domain = ["box", "polygon", "holes", "file", "touching"];
    public static readonly string[] Cloud = ["h", .. OptionsUnder("cloud"), "file", "columns"];
    public static readonly string[] Equation = ["diffusivity", "source", "reaction", "exact", .. Storage, "guess"];
    public static readonly string[] Material =
        ["name", "box", "polygon", "holes", "where", "on", "ball", "cylinder", "file", "diffusivity", "source", "power", "reaction",
            .. Storage];
    public static readonly string[] Ball = ["centre", "radius"];
    public static readonly string[] Cylinder = ["from", "to", "radius"];
    public static readonly string[] Boundary =
        ["name", "on", "box", "where", "dirichlet", "held", "neumann", "flux", "flow", "robin", "radiation"];
    public static readonly string[] Robin = ["coefficient", "ambient"];
    public static readonly string[] ProbeLine = ["from", "to", "count"];
    public static readonly string[] Radiation = ["emissivity", "ambient"];
    public static readonly string[] Table = ["file", "columns"];
    public static readonly string[] Time = ["start", "end", "initial", "liquid", "restart", "step", "accuracy", "report"];
    public static readonly string[] Method = OptionsUnder("method");
    public static readonly string[] Solver = OptionsUnder("solver");

    /// <summary>The keys that make <c>voronoi</c> the default scheme. No file of release 1.0.0 has one, so those keep theirs.</summary>
    private static readonly (string Table, string[] Keys)[] VoronoiKeys =
    [
        ("material", ["ball", "cylinder", "file", "power"]), ("boundary", ["box", "flow"]), ("method", ["cut", "degree"]),
        ("cloud", ["accuracy"]),
    ];

    /// <summary>Whether a file says nothing of its points, and so leaves them to the usual accuracy.</summary>
    public static bool LeaveCloudOpen(Setting root) => root["cloud"]?["h"] is null && root["cloud"]?["file"] is null;

    public static bool AskForVoronoi(Setting root) => LeaveCloudOpen(root) || VoronoiKeys.Any(group =>
        root[group.Table] is { } table
        && (table.Value as List<Setting> ?? [table]).Exists(entry => entry.IsTable && group.Keys.Any(entry.Table.ContainsKey)));

    /// <summary>The nearest valid key and, for a key that is right but misplaced, its table.</summary>
    public static string Suggest(string name, string[] known)
    {
        (string Header, string[] Keys)[] tables =
        [
            ("[domain]", Domain), ("[cloud]", Cloud), ("[equation]", Equation), ("[[boundary]]", Boundary),
            ("[[material]]", Material), ("[method]", Method), ("[solver]", Solver), ("[time]", Time),
        ];
        string[] homes = [.. tables.Where(table => table.Keys.Contains(name)).Select(table => table.Header)];
        return (homes.Length > 0 ? $"{name} belongs under {string.Join(" or ", homes)}. " : "") + Spelling.Suggest(name, known);
    }

    /// <summary>The declared options that a table can hold.</summary>
    private static string[] OptionsUnder(string table)
    {
        IEnumerable<string> solver = SolverOptions.Declarations.Where(option => !option.IsForHostsOnly).Select(option => option.Key);
        IEnumerable<string> cloud = CloudOptions.Declarations.Where(option => !option.IsForHostsOnly).Select(option => option.Key);
        string prefix = table + ".";
        return [.. solver.Concat(cloud).Where(key => key.StartsWith(prefix, StringComparison.Ordinal)).Select(key => key[prefix.Length..])];
    }
}
