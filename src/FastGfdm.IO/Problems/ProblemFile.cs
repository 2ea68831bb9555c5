using FastGfdm.Geometry.Laws;
using FastGfdm.IO.Csv;
using FastGfdm.IO.Formulas;
using FastGfdm.IO.Problems;

namespace FastGfdm.IO;

/// <summary>A problem, its cloud and its options, read from a TOML file and checked.</summary>
/// <example>
/// <code>
/// ProblemFile file = ProblemFile.Load("interior.toml", "cloud.h=0.0125");
/// Solution solution = file.Solve();
/// </code>
/// </example>
public sealed partial class ProblemFile
{
    /// <summary>The positions on a line of probes that gives no count: a hundred steps.</summary>
    private const int DefaultLineCount = 101;

    private readonly FormulaScope _scope = new();
    private readonly OrderedDictionary<string, Point> _probes = [];
    private readonly OrderedDictionary<string, ProbeLine> _probeLines = [];
    private readonly Setting _probeSettings;

    private ProblemFile(Setting root, HashSet<string> declaredParameters, Func<string, string[]?, CsvTable> readTable)
    {
        CheckVersion(root["version"]);
        root.WithKeys(ProblemKeys.Root);
        Setting parameters = root.Section("parameters"), cloud = root.Section("cloud", ProblemKeys.Cloud);
        Setting method = root.Section("method", ProblemKeys.Method), solver = root.Section("solver", ProblemKeys.Solver);
        ReadParameters(parameters);
        TableReader.Read(root.Section("tables"), _scope);
        Setting? time = root["time"]?.WithKeys(ProblemKeys.Time);
        Restart? restart = time?["restart"] is { } result ? result.Locate(() => new Restart(result.AsPath())) : null;
        Time = time is null ? null : TimeReader.Read(time, _scope, restart);
        RestartTime = restart is null ? null : Time!.Start;
        _scope.HasTime = time is not null;
        Options = OptionsReader.Solver(root, _scope);
        Backend = solver["backend"]?.AsChoice(SolverOptions.BackendWords) ?? SolverOptions.BackendWords[0];
        Cells = method["cells"]?.AsChoice(SolverOptions.CellWords) ?? SolverOptions.CellWords[0];
        CloudOptions = OptionsReader.Cloud(root, _scope);

        Domain? domain = ReadDomain(root["domain"]);
        CloudPath = cloud["file"]?.AsPath();
        string[]? columns = ReadColumns(cloud["columns"]);
        CsvTable? table = CloudPath is null ? null : readTable(CloudPath, columns);
        _scope.Columns = table;
        Points = table is null ? null : new CsvCloud(table, domain);
        int dimension = Points?.Dimension ?? domain?.Dimension
            ?? throw root.Refuse("the problem has no shape. Add a [domain] with a box, polygon or file, or a cloud.file of points.");
        if (Cells == "delaunay" && dimension == 3)
            throw method["cells"]!.Refuse("method.cells = \"delaunay\" works in two dimensions only; use \"local\".");

        Radius = cloud["h"]?.AsFormula(_scope, FormulaUse.Domain, NumberRange.Positive);
        if (Accuracy is not null)
            RequireAdaptable(cloud, method);
        if (Accuracy is not null && restart is not null)
            throw time!["restart"]!.Refuse("time.restart needs the points of the result; give the same cloud.h and no cloud.accuracy.");
        if (Accuracy is double wanted && Time is not null && time!["accuracy"] is null)
            Time = Time with { Accuracy = Math.Min(Time.Accuracy, StepShare * wanted) };
        Problem = new EquationReader(_scope, domain, dimension).Read(root, restart);
        if (Time is not null || Problem.IsNonlinear)
            Options = OptionsReader.ForLaws(Options, root, Time is null ? "a problem that depends on u" : "a problem in time");
        Exact = _scope.Allowing(LawInputs.Time, () => root["equation"]?["exact"]?.AsFormula(_scope, FormulaUse.Domain).ToField());
        _probeSettings = root.Section("probes");
        Dimension = dimension;
        ReadProbes(dimension);

        RefuseIdleOverrides(parameters, declaredParameters);
        Notes = table is null ? [] : IgnoredColumnNotes(table, root["equation"]);
    }

    /// <summary>The equation, the materials and the boundary conditions.</summary>
    public DiffusionProblem Problem { get; }

    /// <summary>The scheme and the solver's settings, apart from <see cref="Backend"/> and <see cref="Cells"/>.</summary>
    public SolverOptions Options { get; }

    /// <summary>"managed", "mkl" or "hypre". The host sets <see cref="SolverOptions.Backend"/> from the package of that name.</summary>
    public string Backend { get; }

    /// <summary>"local" or "delaunay". For the second, the host sets <see cref="SolverOptions.Triangulator"/>.</summary>
    public string Cells { get; }

    /// <summary>The relative error that the cloud is to be found for; null if the file fixes <c>h</c> or the points.</summary>
    public double? Accuracy => CloudOptions.Accuracy;

    /// <summary>The span and the steps, for a <see cref="TransientSolver"/>; null if the problem is steady.</summary>
    public TimeOptions? Time { get; }

    /// <summary>The known solution, if the file gives one.</summary>
    public Field? Exact { get; }

    /// <summary>The positions at which to report <c>u</c>, in the file's order.</summary>
    public IReadOnlyDictionary<string, Point> Probes => _probes;

    /// <summary>The lines along which to report <c>u</c>, in the file's order.</summary>
    public IReadOnlyDictionary<string, ProbeLine> ProbeLines => _probeLines;

    /// <summary>Remarks for the user on what is valid but may not be meant.</summary>
    public IReadOnlyList<string> Notes { get; }

    internal int Dimension { get; }

    /// <summary>The box round the domain, or else round the file's points.</summary>
    internal Bounds Bounds => Problem.Domain?.Bounds ?? Points!.Bounds;

    /// <summary>The start of a run that goes on from a result; else null.</summary>
    internal double? RestartTime { get; }

    internal string? CloudPath { get; }

    internal CsvCloud? Points { get; }

    internal Formula? Radius { get; }

    internal CloudOptions CloudOptions { get; }

    /// <summary>Reads a problem file and the files that it names.</summary>
    /// <param name="path">The TOML file.</param>
    /// <param name="overrides">Keys to replace, each as <c>KEY=VALUE</c>, such as <c>method.scheme=voronoi</c>.</param>
    /// <exception cref="InvalidInputException">A file cannot be read or is faulty. The message gives the line.</exception>
    public static ProblemFile Load(string path, params IEnumerable<string> overrides) => Load(path, overrides, CsvTable.Read);

    /// <summary>A file of points is checked, but no row is held before <see cref="CsvCloud.KeepPart"/>.</summary>
    internal static ProblemFile LoadWithoutRows(string path, IEnumerable<string> overrides) => Load(path, overrides, CsvTable.Survey);

    private static ProblemFile Load(string path, IEnumerable<string> overrides, Func<string, string[]?, CsvTable> readTable)
    {
        Setting root = TomlSettings.Read(path);
        CheckVersion(root["version"]);
        HashSet<string> declaredParameters = [.. root.Section("parameters").Table.Keys];
        foreach (string assignment in overrides)
            Overrides.Apply(root, assignment);
        return new ProblemFile(root, declaredParameters, readTable);
    }

    /// <summary>Comes before all else, since a newer file may have keys that would be refused as unknown.</summary>
    private static void CheckVersion(Setting? version)
    {
        if (version?.AsInteger(new FormulaScope(), 1) is > ProblemKeys.Version and int newer)
            throw version.Refuse($"the file has version {newer}, but this FastGfdm reads up to {ProblemKeys.Version}. Update FastGfdm.");
    }

    private void RequireAdaptable(Setting cloud, Setting method)
    {
        Setting? obstacle = !Options.SchemeCanCut ? method["scheme"] : CloudOptions.Kind != CloudKind.Irregular ? cloud["kind"] : null;
        string remedy = cloud["accuracy"] is null ? "give cloud.h" : "give cloud.h without cloud.accuracy";
        if (obstacle is not null)
        {
            throw obstacle.Refuse(
                $"an accuracy needs an irregular cloud and the scheme voronoi or hybrid. Remove {obstacle.Key}, or {remedy}.");
        }
    }

    private string[]? ReadColumns(Setting? columns)
    {
        if (columns is null)
            return null;
        if (CloudPath is null)
            throw columns.Refuse("cloud.columns names the columns of cloud.file, but there is none. Add the file, or remove the names.");
        List<Setting> entries = columns.AsList("a list of names, such as [\"x\", \"y\", \"k\"]");
        string[] names = [.. entries.Select(entry => entry.Value as string ?? throw entry.MustBe("a name in quotes"))];
        return CsvStart.FaultOf(names) is { } fault ? throw columns.Refuse($"cloud.columns: {fault}") : names;
    }

    private void ReadParameters(Setting parameters)
    {
        foreach ((string name, Setting value) in parameters.Table)
        {
            if (!FormulaLexer.IsName(name))
                throw value.Refuse($"{Spelling.Quote(name)} cannot be a parameter; use a letter, then letters, digits or _.");
            if (FormulaScope.IsReserved(name))
                throw value.Refuse($"{name} already has a meaning in formulas; give the parameter another name.");
            _scope.AddParameter(name, value.AsNumber(_scope));
        }
    }

    private void ReadProbes(int dimension)
    {
        var shapes = new ShapeReader(_scope);
        foreach ((string name, Setting probe) in _probeSettings.Table)
        {
            if (!probe.IsTable)
            {
                _probes.Add(name, Settled(shapes.Position(probe, dimension)));
                continue;
            }
            probe.WithKeys(ProblemKeys.ProbeLine);
            Point End(string key) => shapes.Position(
                probe[key] ?? throw probe.Refuse($"{probe.KeyOf(key)} is missing; a line is {{ from, to, count }}."), dimension);
            (Point from, Point to) = (Settled(End("from")), Settled(End("to")));
            int count = probe["count"]?.AsInteger(_scope, 2, ProbeLine.MostPositions) ?? DefaultLineCount;
            _probeLines.Add(name, probe.Locate(() => new ProbeLine(from, to, count)));
        }
    }

    private Domain? ReadDomain(Setting? table)
    {
        if (table is null)
            return null;
        (string kind, _) = table.WithKeys(ProblemKeys.Domain).OneOf("box", "polygon", "file")
            ?? throw table.Refuse("[domain] has no shape; give it one of box, polygon, file.");
        ShapeReader.RefuseStrayHoles(table, kind);
        return new ShapeReader(_scope).Shape(table, kind);
    }

    /// <summary>A misspelt parameter in an override would otherwise give a whole study the same answer.</summary>
    private void RefuseIdleOverrides(Setting parameters, HashSet<string> declared)
    {
        foreach ((string name, Setting value) in parameters.Table)
        {
            if (!declared.Contains(name) && !_scope.WasUsed(name))
                throw value.Refuse($"the file has no parameter {Spelling.Quote(name)}. {Spelling.Suggest(name, declared)}");
        }
    }

    private static string[] IgnoredColumnNotes(CsvTable table, Setting? equation) =>
    [
        .. ProblemKeys.Equation.Except([.. ProblemKeys.Storage, "guess"]).Where(key => equation?[key] is null && table.HasUnused(key))
            .Select(key => $"The column {key} of {table.Path} is not used. To use it, write {key} = \"{key}\" under [equation]."),
    ];
}
